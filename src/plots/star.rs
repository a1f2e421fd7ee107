//! The spreading angle, drawn on a map.

use super::backdrop::Site;
use crate::chart::{Chart, Colour, Dash, Line, Marker, Surface, distance};

/// The arms are drawn on past the tips by this share of the mound's first breadth.
const OVERSHOOT: f64 = 0.9;

/// Outlines the mound, and draws its arms and De Vriend's. Returns the angle, once it can be measured.
pub(super) fn draw(chart: &mut Chart, site: &Site, surface: &mut Surface) -> Option<f64> {
    let mound = site.mound.as_ref().filter(|_| surface.mesh == site.mesh)?;
    let tips = mound.tips(&site.mesh, &surface.ground.heights);
    let angle = tips.and_then(|tips| mound.angle(tips));
    surface.outline = Some(mound.level);

    let overshoot = OVERSHOOT * distance(mound.first_tips[0], mound.first_tips[1]);
    let (mut measured, mut predicted, mut marks) = (Vec::new(), Vec::new(), Vec::new());
    for (side, from) in mound.first_tips.into_iter().enumerate() {
        let tip = tips.filter(|_| angle.is_some()).map(|tips| tips[side]);
        let length = overshoot + tip.map_or(0.0, |tip| distance(from, tip));
        let ray = |heading: [f64; 2]| [from, [0, 1].map(|k| from[k] + length * heading[k]), [f64::NAN; 2]];
        if let Some(tip) = tip {
            measured.extend(ray([0, 1].map(|k| (tip[k] - from[k]) / distance(from, tip))));
            marks.extend([from, tip]);
        }
        if let Some(angle) = site.predicted {
            let ((sin, cos), outward) = (angle.to_radians().sin_cos(), mound.outward()[side]);
            predicted.extend(ray([0, 1].map(|k| cos * mound.heading[k] + sin * outward[k])));
        }
    }
    let line = |name: &str, points: &[[f64; 2]]| {
        let [x, y] = [0, 1].map(|k| points.iter().map(|point| point[k]).collect::<Vec<_>>());
        Line::new(name, x, y)
    };
    // Even while it is empty, so that the legend holds still.
    chart.push(line("path of the tips", &measured).colour(Colour::Good).width(2.0));
    if let Some(angle) = site.predicted {
        chart.push(line(&format!("De Vriend's {angle:.1}°"), &predicted).dash(Dash::Dashed).width(1.3));
    }
    chart
        .push(Line { dash: None, ..line("", &marks).colour(Colour::Good).marker(Marker::Circle).width(1.2) });
    angle
}
