//! References on the plots of the channel, and where along it the errors lie.

use crate::app::session::Session;
use crate::chart::{Axis, Chart, Colour, Dash, Figure, Line, Rule, Values};
use crate::plots::{Curve, Scene};
use crate::study::reference::{References, found};
use crate::{Frame, Quantity};

pub(super) struct Differences {
    quantity: Quantity,
    x: Values,
    /// The run less its small-step reference, and that less the truth. Empty while one is missing.
    parts: [Values; 2],
}

impl Differences {
    pub fn of(frame: &Frame, references: &References) -> Option<Self> {
        let small_steps = frame.grid.line().and(found(&references.small_steps))?;
        let (quantity, (converged, _)) = (small_steps.measure.quantity, small_steps.at(frame.bed_time)?);
        let less =
            |a: &Frame, b: &Frame| a.of(quantity).iter().zip(b.of(quantity)).map(|(a, b)| a - b).collect();
        let truth = found(&references.truth).and_then(|truth| truth.at(frame.bed_time));
        let grid = truth.map_or_else(Values::default, |(truth, _)| less(&converged, &truth));
        Some(Self { quantity, x: frame.x().into(), parts: [less(frame, &converged), grid] })
    }

    /// Grows in leaps to round numbers, so that an axis seldom moves and has ticks at its ends.
    pub fn widen(&self, largest: &mut [f64; 2]) {
        for (largest, part) in largest.iter_mut().zip(&self.parts) {
            let size = part.iter().fold(0.0, |size, value| value.abs().max(size));
            if size > *largest {
                let decade = 10f64.powf(size.log10().floor());
                *largest =
                    [2.0, 5.0].into_iter().find(|times| times * decade >= size).unwrap_or(10.0) * decade;
            }
        }
    }
}

/// Adds to `scene` the solutions that are asked for, and to its figure the difference plots.
pub(in crate::app) fn overlay<'a>(
    session: &'a Session,
    mut scene: Scene<'a>,
    draw: impl FnOnce(&Scene) -> Figure,
) -> Figure {
    let live = &session.bench.live;
    for ((name, frame), dash) in live.curves.iter().zip([Dash::Dotted, Dash::Dashed]) {
        // Under the runs, it shows just where they depart from it.
        scene.curves.insert(0, Curve { dash, ..Curve::reference(*name, frame) });
    }
    let figure = draw(&scene);
    if !session.settings.shown.differences {
        return figure;
    }
    let known =
        || live.runs.iter().enumerate().filter_map(|(index, run)| Some((index, run.differences.as_ref()?)));
    let of = known().next().map_or(Quantity::BED, |(_, differences)| differences.quantity).name;
    let chart = |part: usize, name: &str| -> Chart {
        let size = 1.1 * if live.largest[part] > 0.0 { live.largest[part].max(1e-12) } else { 1.0 };
        let mut chart = scene.chart(Axis::new(format!("{name} error in {of}"), "m").range(-size, size));
        chart.push(Rule::horizontal("", 0.0, Colour::Muted).dash(Dash::Solid));
        for (index, Differences { x, parts, .. }) in known().filter(|(_, it)| !it.parts[part].is_empty()) {
            chart.push(Line::new("", x.clone(), parts[part].clone()).run(index));
        }
        chart
    };
    figure.row(1.3, [chart(0, "Step"), chart(1, "Grid")])
}
