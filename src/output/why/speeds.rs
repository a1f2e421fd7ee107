//! The wave speeds along the channel, and the ratio of the fastest to the bed's.

use super::{Explanation, Moment, SORTING, Unavailable, Wave, decades, fastest, greatest};
use crate::base::schema::Choice;
use crate::base::units::{digits, percent};
use crate::output::chart::{Axis, Chart, Colour, Dash, Line, Values};
use crate::solver::state::Quantity;

const BED: usize = Wave::Bed as usize;

pub(super) fn explain(moment: &Moment) -> Result<Explanation, Unavailable> {
    let x: Values = moment.line()?.centres().into();
    let (run, [true_medium, solved]) = (moment.run()?, moment.media()?);
    let truth = true_medium.along(moment.frame);
    let accelerated = solved.is_accelerated().then(|| solved.along(moment.frame));
    let method = format!("{} {}", run.acceleration.label(), digits(moment.factor, 3));

    let all = || truth.iter().chain(accelerated.iter().flatten());
    let ratio = |cell: &[f64; 3]| fastest(*cell) / cell[BED].abs();
    let sorting = moment.frame.of(Quantity::SORTING_SPEED);
    let to_sorting: Values = truth.iter().zip(sorting).map(|(&cell, speed)| fastest(cell) / speed).collect();
    let [slowest, quickest] = decades(all().flatten().chain(sorting).copied(), 9.0);
    let [inverse_most, inverse_least] =
        decades(all().map(ratio).chain(to_sorting.iter().copied()).map(f64::recip), 9.0);
    let along = Axis::new("Distance", "m");
    let mut speeds =
        Chart::new(along.clone(), Axis::new("Size of the wave speed", "m/s").log().range(slowest, quickest));
    let slow = if sorting.is_empty() { "bed wave" } else { "slow wave" };
    let ratio_axis = Axis::new(format!("Fastest wave / {slow}"), "").log();
    let mut ratios =
        Chart::new(along, ratio_axis.range(inverse_least.recip().min(1.0), inverse_most.recip()));
    for (cells, is_true) in [(&truth, true)].into_iter().chain(accelerated.iter().map(|cells| (cells, false)))
    {
        let dash = if is_true { Dash::Solid } else { Dash::Dashed };
        for wave in Wave::ALL {
            let y: Values = cells.iter().map(|cell| cell[wave as usize].abs()).collect();
            let name = if is_true { name_of_size(wave, cells) } else { String::new() };
            // The two surface waves often lie on top of each other.
            let width = if wave == Wave::Forward { 3.4 } else { 1.8 };
            speeds.push(Line::new(name, x.clone(), y).colour(wave.colour()).dash(dash).width(width));
        }
        let name = if !is_true {
            &method
        } else if accelerated.is_some() {
            "true equations"
        } else if !sorting.is_empty() {
            "to the bed wave"
        } else {
            "ratio"
        };
        ratios.push(Line::new(name, x.clone(), cells.iter().map(ratio).collect::<Values>()).dash(dash));
        if !is_true {
            // Gives the dashes their entry in this chart's own legend.
            speeds.push(Line::new(name, [], []).dash(dash));
        }
    }

    if !sorting.is_empty() {
        speeds.push(Line::new("fastest sorting wave", x.clone(), sorting).colour(SORTING));
        ratios.push(Line::new("to the sorting wave", x, to_sorting).colour(SORTING));
    }

    let most = greatest(&truth)?;
    let (mut verdict, mut tone) = (describe(most) + &describe_sorting(sorting, most[BED]), Colour::Ink);
    if let Some(cells) = accelerated.filter(|_| most[BED] > 0.0) {
        let departure = bed_wave_departure(&truth, &cells);
        let most = greatest(&cells)?;
        verdict += &format!(
            " On the bed's clock, {method} slows the surface waves until the ratio is {}, and changes the bed wave's speed by up to {}.",
            digits(fastest(most) / most[BED], 2),
            percent(departure)
        );
        if departure > 1.5 * run.acceleration_tolerance {
            tone = Colour::Warning;
        }
    }
    Ok(Explanation { charts: vec![speeds, ratios], verdict, tone })
}

/// A logarithmic axis has no sign, so the legend says which way a wave runs.
fn name_of_size(wave: Wave, cells: &[[f64; 3]]) -> String {
    let runs = |sign: f64| cells.iter().any(|cell| sign * cell[wave as usize] > 0.0);
    let way = match [runs(1.0), runs(-1.0)] {
        [true, true] => " (runs both ways)",
        [true, false] => " (runs right)",
        [false, true] => " (runs left)",
        [false, false] => "",
    };
    let name = match wave {
        Wave::Forward => "surface wave |u + c|",
        Wave::Backward => "surface wave |u − c|",
        Wave::Bed => wave.label(),
    };
    format!("{name}{way}")
}

fn describe(most: [f64; 3]) -> String {
    let water = digits(fastest(most), 3);
    if most[BED] == 0.0 {
        return format!("The fastest surface wave runs at {water} m/s, and the bed is at rest.");
    }
    format!(
        "The fastest surface wave runs at {water} m/s and the fastest bed wave at {} m/s: a ratio of {}.",
        digits(most[BED], 2),
        digits(fastest(most) / most[BED], 2)
    )
}

fn describe_sorting(speeds: &[f64], bed_wave: f64) -> String {
    let most = speeds.iter().copied().fold(0.0, f64::max);
    if most == 0.0 || bed_wave == 0.0 {
        return String::new();
    }
    format!(
        " Changes in the surface's make-up run at up to {} m/s, {} times as fast as the bed wave, and a long step must follow them too.",
        digits(most, 2),
        digits(most / bed_wave, 2)
    )
}

/// The largest relative change that acceleration makes to the bed wave's speed in any cell.
fn bed_wave_departure(truth: &[[f64; 3]], accelerated: &[[f64; 3]]) -> f64 {
    let departures = truth.iter().zip(accelerated).map(|(truth, cell)| (cell[BED] / truth[BED] - 1.0).abs());
    departures.filter(|departure| departure.is_finite()).fold(0.0, f64::max)
}
