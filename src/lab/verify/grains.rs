//! Graded beds and suspended load, against flumes and against Rouse's profile.

use super::ending;
use super::rivers::Check;
use crate::{Frame, InputError, Quantity};
use rayon::prelude::*;

type Checks = Result<Vec<Check>, InputError>;

fn lowest(values: &[f64]) -> usize {
    (0..values.len()).min_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or_default()
}

fn finest(frame: &Frame) -> &[f64] {
    frame.of(Quantity::FRACTION.numbered(0))
}

fn armouring() -> Checks {
    let basis = "At first order. A separate script of Stecca's scheme gives 0.43 and 0.056 m, and the paper under 0.5.";
    let mut checks = Vec::new();
    for (scheme, sand, scour) in [
        ("roe", "`armouring`, Roe: sand in the first cell", "`armouring`, Roe: scour there (m)"),
        (
            "stecca",
            "`armouring`, Stecca's DOT: sand in the first cell",
            "`armouring`, Stecca's DOT: scour there (m)",
        ),
    ] {
        let (frame, rises) = ending("armouring", &[("order", "1"), ("scheme", scheme)])?;
        checks.push(Check { what: sand, found: finest(&frame)[0], accepted: 0.42..=0.44, basis });
        checks.push(Check { what: scour, found: -rises[0], accepted: 0.053..=0.059, basis: "The same." });
    }
    Ok(checks)
}

fn ribberink() -> Checks {
    let after = |hours: f64| ending("ribberink-flume", &[("end_time", &(3600.0 * hours).to_string())]);
    let mut miss = 0.0_f64;
    for (hours, kink) in [(5.0, 5.5), (10.0, 10.5), (15.0, 15.0), (20.0, 19.5)] {
        let (frame, _) = after(hours)?;
        let bends: Vec<f64> =
            finest(&frame).windows(3).map(|three| three[0] - 2.0 * three[1] + three[2]).collect();
        // The inlet's own cells are first order.
        miss = miss.max((frame.x()[lowest(&bends[5..]) + 6] - kink).abs());
    }
    let [(middle, _), (late, _), (_, last)] = [after(40.0)?, after(55.0)?, after(120.0)?];
    let free =
        finest(&middle).iter().position(|&fine| fine > 0.005).map_or(f64::NAN, |cell| middle.x()[cell]);
    Ok(vec![
        Check {
            what: "`ribberink-flume`: worst miss of the kink in the fine fraction (m)",
            found: miss,
            accepted: 0.0..=1.0,
            basis: "Stecca et al. have it near 5.5, 10.5, 15 and 19.5 m after 5, 10, 15 and 20 h.",
        },
        Check {
            what: "`ribberink-flume`: reach without fine sand after 40 h (m)",
            found: free,
            accepted: 14.0..=16.0,
            basis: "They have about 15 m.",
        },
        Check {
            what: "`ribberink-flume`: fine sand at the outlet after 55 h",
            found: finest(&late).last().map_or(f64::NAN, |fine| (fine * 1e4).round() / 1e4),
            accepted: 0.0..=0.001,
            basis: "They have none. In the flume it lasted 80 h.",
        },
        Check {
            what: "`ribberink-flume`: last rise of the outlet's bed (m)",
            found: last.last().copied().unwrap_or(f64::NAN),
            accepted: 0.008..=0.012,
            basis: "They have about 0.01 m.",
        },
    ])
}

fn guenter() -> Checks {
    let (frame, _) = ending("guenter-armour", &[])?;
    let scripted = [0.003, 0.047, 0.264, 0.322, 0.364].into_iter().enumerate();
    let misses =
        scripted.map(|(class, share)| (frame.of(Quantity::FRACTION.numbered(class))[35] - share).abs());
    Ok(vec![
        Check {
            what: "`guenter-armour`: the surface's mean d50 (mm)",
            found: 1e3 * frame.of(Quantity::D50).iter().sum::<f64>() / frame.x().len() as f64,
            accepted: 0.8 * 4.18..=1.2 * 4.18,
            basis: "Within 20% of the 4.18 mm that Günter measured.",
        },
        Check {
            what: "`guenter-armour`: worst miss of a fraction at 35 m",
            found: misses.fold(0.0, f64::max),
            accepted: 0.0..=0.01,
            basis: "Against a separate backwater script with the same parameters.",
        },
    ])
}

fn fining() -> Checks {
    let runs = [
        ("`downstream-fining`, run 1: the front (m)", 0.1884, 16.83, "0.38", 36.8),
        ("`downstream-fining`, run 2: the front (m)", 0.0942, 32.4, "0.42", 36.8),
        ("`downstream-fining`, run 3: the front (m)", 0.0471, 65.0, "0.46", 35.0),
    ];
    let check = |&(what, feed, hours, level, measured): &(&'static str, f64, f64, &str, f64)| {
        let [rate, end_time] = [feed / 2650.0 / 0.3, 3600.0 * hours].map(|value| value.to_string());
        let steps = [("tolerance", "null"), ("cfl", "300"), ("corrections", "2")];
        let flume = [
            ("left.feed.rate", &rate[..]),
            ("end_time", &end_time),
            ("water.level", level),
            ("right.flow.level", level),
        ];
        let (frame, rises) = ending("downstream-fining", &[&steps[..], &flume].concat())?;
        let face = lowest(&rises.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>());
        let (found, basis) =
            (0.5 * (frame.x()[face] + frame.x()[face + 1]), "Within 2 m of where Seal et al. measured it.");
        Ok(Check { what, found, accepted: measured - 2.0..=measured + 2.0, basis })
    };
    runs.par_iter().map(check).collect()
}

/// The summed error of the layers in the middle of `rouse-column`, from the formula itself.
fn rouse_error(layers: usize, order: &str) -> Result<f64, InputError> {
    let settings = [
        ("layers", &layers.to_string()[..]),
        ("order", order),
        ("time", "implicit"),
        ("tolerance", "0.01"),
        ("end_time", "1500"),
    ];
    let (frame, _) = ending("rouse-column", &settings)?;
    let (depth, speed) = (frame.of(Quantity::DEPTH)[5], frame.of(Quantity::VELOCITY)[5]);
    let rouse = 0.02 / (0.4 * 0.02 * speed * (9.81 / depth.cbrt()).sqrt());
    let shape = |layer: usize| {
        let height = 0.05 + 0.95 * (layer as f64 + 0.5) / layers as f64;
        ((1.0 - height) / height * 0.05 / 0.95).powf(rouse)
    };
    let near_bed = frame.of(Quantity::ROUSE_CONCENTRATION.numbered(0))[5] / shape(0);
    let miss = |layer: usize| {
        (frame.of(Quantity::LAYER_CONCENTRATION.numbered(layer))[5] - near_bed * shape(layer)).abs()
    };
    Ok((0..layers).map(miss).sum::<f64>() / (near_bed * (0..layers).map(shape).sum::<f64>()))
}

fn rouse() -> Checks {
    let order = |order: &str| Ok::<_, InputError>((rouse_error(40, order)? / rouse_error(80, order)?).log2());
    let basis =
        "From 40 to 80 layers. The profile has a cusp at the surface, which costs second order a little.";
    Ok(vec![
        Check {
            what: "`rouse-column`: error of the profile, 40 layers",
            found: rouse_error(40, "2")?,
            accepted: 0.0..=0.01,
            basis: "Against Rouse's formula, summed over the layers.",
        },
        Check {
            what: "`rouse-column`, first order: observed order",
            found: order("1")?,
            accepted: 0.75..=1.25,
            basis: "From 40 to 80 layers.",
        },
        Check {
            what: "`rouse-column`, second order: observed order",
            found: order("2")?,
            accepted: 1.5..=2.25,
            basis,
        },
    ])
}

fn taipei() -> Checks {
    // Wu multiplies the stress by k_t, which is to divide the threshold by it. The preset has 1 + 1.5 ρs/ρ.
    let scour = |multiple: f64| {
        let critical = (0.0164 * (1.0 + 1.5 * 1.048) / (1.0 + multiple * 1.048)).to_string();
        ending("taipei-dam-break", &[("critical_shields", &critical)])
            .map(|(_, rises)| -rises[lowest(&rises)])
    };
    let jump = |time: &str| {
        let (frame, _) = ending("taipei-dam-break", &[("end_time", time)])?;
        let falls: Vec<f64> = frame.of(Quantity::SURFACE).windows(2).map(|pair| pair[0] - pair[1]).collect();
        Ok::<_, InputError>(frame.x()[lowest(&falls)])
    };
    Ok(vec![
        Check {
            what: "`taipei-dam-break`: growth of the scour from k_t = 1 + ρs/ρ to 1 + 2ρs/ρ",
            found: scour(2.0)? / scour(1.0)? - 1.0,
            accepted: 0.105..=0.315,
            basis: "Within half of Wu's 0.21. His threshold, his time and his dam's place are not printed.",
        },
        Check {
            what: "`taipei-dam-break`: travel of the jump from 0.4 to 0.5 s (m)",
            found: jump("0.5")? - jump("0.4")?,
            accepted: -0.1..=-0.005,
            basis: "It forms at the gate and moves upstream, as Wu's does.",
        },
    ])
}

pub(super) fn checks() -> Checks {
    let all: Result<Vec<_>, _> =
        [armouring, ribberink, guenter, fining, rouse, taipei].par_iter().map(|checks| checks()).collect();
    Ok(all?.into_iter().flatten().collect())
}

#[test]
fn the_flumes_and_the_column_give_their_figures() {
    let checks = checks().unwrap();
    assert!(checks.iter().all(Check::passes), "{}", super::rivers::table(&checks));
}
