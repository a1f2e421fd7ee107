//! The ground and the water across a river, at one place along it.

use super::{BED_CHANGE, Scene};
use crate::base::units::digits;
use crate::output::chart::{Area, Axis, Chart, Colour, Dash, Figure, Label, Line, Marker, Rule, Values};
use crate::physics::FILM;
use crate::scenario::Problem;
use crate::scenario::section::Section;
use crate::{Frame, Quantity};

/// Left free above and below the ground, as a share of its height.
const MARGIN: f64 = 0.08;

/// The x that was `asked` for if it lies in the reach, or else the middle.
pub(crate) fn place(problem: &Problem, asked: Option<f64>) -> f64 {
    let [origin, length] = problem.extent();
    asked.filter(|x| ((x - origin) / length - 0.5).abs() <= 0.5 + 1e-9).unwrap_or(origin + length / 2.0)
}

/// The cell of a frame that holds `x`.
pub(crate) fn cell_at(frame: &Frame, x: f64) -> Option<usize> {
    let line = frame.grid.line().filter(|_| frame.ground.is_some())?;
    Some(super::spot::cell_holding(line, x))
}

/// The place in the list of the surveyed section that is nearest to `x`.
pub(crate) fn nearest(sections: &[Section], x: f64) -> usize {
    let gap = |index: &usize| (sections[*index].x - x).abs();
    (0..sections.len()).min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0)
}

/// Its name in the survey, or else its number.
pub(crate) fn name(sections: &[Section], index: usize) -> String {
    match sections[index].name.trim() {
        "" => format!("section {}", index + 1),
        name => format!("section \"{name}\""),
    }
}

/// Such as `x = 1250 m, 50 m after section "4.2"`.
fn whereabouts(sections: &[Section], x: f64) -> String {
    let index = nearest(sections, x);
    let gap = x - sections[index].x;
    let side = if gap < 0.0 { "before" } else { "after" };
    let relation = if gap.abs() < 1e-3 { "at".into() } else { format!("{} m {side}", digits(gap.abs(), 4)) };
    format!("x = {} m, {relation} surveyed {}", digits(x, 6), name(sections, index))
}

/// The level of the water in the cell that holds `x`, unless it is dry.
pub(crate) fn water_level(frame: &Frame, x: f64) -> Option<f64> {
    let cell = cell_at(frame, x).filter(|&cell| frame.of(Quantity::DEPTH)[cell] > FILM)?;
    Some(frame.of(Quantity::SURFACE)[cell])
}

/// What a run has in the cell that holds `x`: a few names, each with its value and unit.
pub(crate) fn readings(frame: &Frame, x: f64) -> Option<Vec<(&'static str, String)>> {
    let (cell, ground) = cell_at(frame, x).zip(frame.ground.as_ref())?;
    let of =
        |quantity: Quantity, count| format!("{} {}", digits(frame.of(quantity)[cell], count), quantity.unit);
    let signed = |value: f64, unit: &str| {
        let value = (value * 1e6).round() / 1e6;
        format!("{}{} {unit}", if value < 0.0 { "−" } else { "+" }, digits(value.abs(), 3))
    };
    let lowest = ground.levels(cell).iter().copied().fold(f64::INFINITY, f64::min);
    let rise = signed(lowest - ground.first(cell).lowest(), "m");
    let gain = signed(frame.of(Quantity::BED_AREA)[cell], "m²");
    Some(vec![
        ("water level", water_level(frame, x).map_or("dry".into(), |level| format!("{level:.3} m"))),
        ("Q", of(Quantity::TOTAL_DISCHARGE, 4)),
        ("area", of(Quantity::FLOW_AREA, 4)),
        ("width", of(Quantity::WIDTH, 4)),
        ("bed change", format!("{rise} ({gain})")),
    ])
}

/// The [`readings`] of the run with this name, for a caption.
pub(crate) fn sentence(run: &str, frame: &Frame, x: f64) -> Option<String> {
    let parts: Vec<String> =
        readings(frame, x)?.iter().map(|(name, value)| format!("{name} {value}")).collect();
    Some(format!("\"{run}\" at x = {} m: {}.", digits(frame.x()[cell_at(frame, x)?], 6), parts.join(", ")))
}

/// The figure along a reach with each x marked on it, over a row of the sections there.
pub(crate) fn beneath(mut figure: Figure, sections: impl IntoIterator<Item = (f64, Chart)>) -> Figure {
    let (places, charts): (Vec<f64>, Vec<Chart>) = sections.into_iter().unzip();
    if charts.is_empty() {
        return figure;
    }
    super::spot::mark(&mut figure, &places);
    let weight = figure.rows.iter().map(|row| 1.6 * row.weight).fold(1.0, f64::max);
    charts.chunks(3).fold(figure, |figure, row| figure.row(weight, row.to_vec()))
}

/// The points of the ground, with one more wherever it passes through `level`.
fn with_shores(stations: &[f64], levels: &[f64], level: f64) -> (Vec<f64>, Vec<f64>) {
    let points = (0..levels.len()).flat_map(|k| {
        let crossing = levels.get(k + 1).filter(|&&next| (next < level) != (levels[k] < level));
        let shore = crossing.map(|next| {
            (stations[k] + (stations[k + 1] - stations[k]) * (level - levels[k]) / (next - levels[k]), level)
        });
        [(stations[k], levels[k])].into_iter().chain(shore)
    });
    points.unzip()
}

/// The water's surface, broken where the ground stands out of it.
fn surface(stations: &[f64], levels: &[f64], level: f64) -> (Values, Values) {
    let (stations, levels) = with_shores(stations, levels, level);
    (stations.into(), levels.iter().map(|&ground| if ground <= level { level } else { f64::NAN }).collect())
}

/// A chart across a section, with its ground and any water filled, that holds the levels of `range`.
fn filled(stations: &[f64], levels: &[f64], water: Option<f64>, [low, high]: [f64; 2]) -> Chart {
    let (ends, margin) = ([0, stations.len() - 1], MARGIN * (high - low).max(1e-3));
    let [left, right] = ends.map(|end| stations[end]);
    let across = Axis::new("Station", "m").range(left - 0.01 * (right - left), right + 0.01 * (right - left));
    let mut chart = Chart::new(across, Axis::new("Level", "m").range(low - margin, high + margin));
    if let Some(level) = water {
        let (x, ground) = with_shores(stations, levels, level);
        let top: Values = ground.iter().map(|ground| ground.max(level)).collect();
        chart.push(Area::between("water", x, ground, top, Colour::Water));
        for end in ends.into_iter().filter(|&end| levels[end] < level) {
            let wall = Line::new("", [stations[end]; 2], [levels[end], high + margin]);
            chart.push(wall.colour(Colour::Muted).dash(Dash::Dotted));
        }
    }
    chart.with(Area::under("bed", stations, levels, Colour::Bed))
}

fn extent(levels: impl IntoIterator<Item = f64>) -> [f64; 2] {
    levels.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], z| [low.min(z), high.max(z)])
}

/// A surveyed section with these `points` in place of its own, on the axes of its own.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub(crate) fn surveyed(problem: &Problem, index: usize, points: &[[f64; 2]], water: Option<f64>) -> Chart {
    let (section, outline) = (&problem.sections[index], problem.outline(&problem.sections[index]));
    let (stations, levels): (Vec<f64>, Vec<f64>) = points.iter().map(|point| (point[0], point[1])).unzip();
    // Room to drag into.
    let [low, high] = extent(section.points.iter().map(|point| point[1]));
    let [left, right] = extent(section.points.iter().map(|point| point[0]));
    let (above, beside) = (0.15 * (high - low).max(0.02 * (right - left)), 0.04 * (right - left));
    let mut chart = filled(&stations, &levels, water, [low - above, high + above]);
    chart.x.range = Some([left - beside, right + beside]);
    for bank in [*outline.channel().start(), *outline.channel().end()].map(|bank| outline.stations[bank]) {
        chart.push(Rule::vertical("", bank, Colour::Muted));
        chart.push(Label::new("bank", [bank, high + above], Colour::Muted));
    }
    let title = format!("Surveyed {} at x = {} m", name(&problem.sections, index), digits(section.x, 6));
    chart.with(Line::new("", stations, levels)).titled(title)
}

impl Scene<'_> {
    /// The cell that holds `x`, in each run. `None` if no run has cross-sections.
    pub fn cross_section(&self, problem: &Problem, x: f64) -> Option<Chart> {
        let leader = self.leader_among(|frame| frame.ground.is_some()).filter(|_| problem.has_sections())?;
        let (cell, ground) = cell_at(leader, x).zip(leader.ground.as_ref())?;
        let (first, levels, water) = (ground.first(cell), ground.levels(cell), water_level(leader, x));
        // As deep as any bed has cut and as high as any water has stood, so that the axis holds still.
        let bounds = [(BED_CHANGE, 0), (Quantity::DEPTH, 1)];
        let bounds =
            bounds.map(|(quantity, end)| Some(first.lowest() + self.ranges.get(quantity.name)?[end]));
        let all = first.levels.iter().chain(levels).copied().chain(water).chain(bounds.into_iter().flatten());
        let mut chart = filled(&first.stations, levels, water, extent(all));
        if let Some(rock) = &self.backdrop.rock {
            let level = self.backdrop.line.interpolate(rock, leader.x()[cell]);
            chart.push(Rule::horizontal("bedrock", level, Colour::Rock));
        }
        let start = Line::new("bed at the start", &first.stations[..], &first.levels[..]);
        chart.push(start.colour(Colour::Muted).dash(Dash::Dashed).width(1.2));
        for curve in &self.curves {
            let section = cell_at(curve.frame, x).and_then(|cell| curve.frame.cross_section(cell));
            let Some((stations, levels)) = section else { continue };
            if let Some((x, y)) = water_level(curve.frame, x).map(|level| surface(stations, levels, level)) {
                chart.push(Line { name: String::new(), ..curve.line(x, y).width(1.3) });
            }
            chart.push(curve.line(stations.into(), levels));
        }
        let banks = [*first.channel().start(), *first.channel().end()];
        let [stations, levels] = [&first.stations[..], levels].map(|all| banks.map(|bank| all[bank]));
        chart.push(Line::points("banks", stations, levels, Marker::Diamond));
        Some(chart.titled(whereabouts(&problem.sections, leader.x()[cell])))
    }
}
