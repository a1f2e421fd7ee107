use super::characteristics::Paths;
use super::stencil::{Rule, eigenvalue};
use super::*;
use crate::scenario::Order;
use crate::{Quantity, Simulation, Status};
use std::f64::consts::PI;

fn scenario(preset: &str, settings: &[(&str, &str)]) -> Scenario {
    let whole = Scenario::preset(preset).unwrap();
    let mut scenario = whole.solved_by(whole.runs[0].clone());
    scenario.set_all(settings.iter().copied()).unwrap();
    scenario
}

fn at_start<T>(scenario: &Scenario, look: impl FnOnce(&Moment) -> T) -> T {
    let simulation = Simulation::new(scenario).unwrap();
    look(&Moment::new(scenario, 0, &simulation.frame(), &simulation.report()))
}

/// Ripples cannot leave this channel, as the analysis assumes.
const RING: [(&str, &str); 3] = [("left.flow", "periodic"), ("right.flow", "periodic"), ("cells", "100")];

#[test]
fn defect_correction_has_the_moduli_of_martin_and_guillard() {
    // At CFL 50 and a quarter turn a cell: about 1/2 with one correction, and under 1/4 with two.
    for (corrections, modulus) in [(1, 0.5215), (2, 0.2403), (60, 0.0869)] {
        assert!((Rule::Bdf2 { corrections }.growth(50.0, PI / 2.0) - modulus).abs() < 1e-4);
    }
}

#[test]
fn each_boundary_is_where_nothing_grows_or_decays() {
    for along in (0..=50).map(|i| f64::from(i) / 50.0) {
        let [euler, heun, implicit, bdf2] =
            [Rule::Euler, Rule::RungeKutta, Rule::ImplicitEuler, Rule::Bdf2 { corrections: 1 }]
                .map(|rule| rule.boundary(along));
        let root = ((bdf2 * 2.0 + 1.0).sqrt() + 2.0) / (-bdf2 * 2.0 + 3.0);
        for growth in [euler + 1.0, heun * heun * 0.5 + heun + 1.0, implicit - 1.0, root] {
            assert!((growth.norm() - 1.0).abs() < 1e-9, "{along}: {growth}");
        }
        assert!([euler, heun, implicit, bdf2].iter().all(|z| z.im > -1e-12));
    }
    assert!((eigenvalue(Order::Second, 1.0, PI).re + 2.0).abs() < 1e-12);
}

#[test]
fn runs_go_unstable_just_where_the_verdict_says() {
    let methods = [("1", "minmod"), ("2", "minmod"), ("2", "van-leer"), ("2", "mc")];
    let steps = [("explicit", "0.99"), ("explicit", "1.03"), ("implicit", "30")];
    for ((order, limiter), scheme) in methods.into_iter().zip(["roe", "srnh", "dot", "roe"]) {
        for (time, cfl) in steps {
            let method =
                [("order", order), ("limiter", limiter), ("scheme", scheme), ("time", time), ("cfl", cfl)];
            let scenario = scenario("dune-quick", &[&RING[..], &method, &[("end_time", "1500")]].concat());
            let tone = at_start(&scenario, |moment| Topic::Stability.explain(moment, &[]).unwrap().tone);
            let status = Simulation::new(&scenario).unwrap().run();
            assert_eq!(tone == Colour::Danger, cfl == "1.03", "{method:?}");
            assert_eq!(status == Status::Unstable, cfl == "1.03", "{method:?}");
        }
    }
}

#[test]
fn a_sawtooth_grows_at_the_predicted_rate() {
    for order in ["1", "2"] {
        let ripple =
            [("bed", "formula"), ("bed.expression", "1e-9 sin(pi x / 10)"), ("order", order), ("cfl", "1.1")];
        let scenario = scenario("dune-fast", &[&RING[..], &ripple].concat());
        let mut simulation = Simulation::new(&scenario).unwrap();
        let mut tooth = |steps| {
            simulation.run_while(|run| run.steps() < steps);
            let frame = simulation.frame();
            (frame.of(Quantity::DEPTH)[0] - frame.of(Quantity::DEPTH)[1]).abs()
        };
        let (early, late) = (tooth(50), tooth(60));
        let predicted = at_start(&scenario, |moment| moment.growth().unwrap());
        assert!(((late / early).powf(0.1) / predicted - 1.0).abs() < 1e-3, "{early} {late} {predicted}");
    }
}

#[test]
fn a_method_with_no_region_says_so() {
    for (setting, label) in [(("time", "imex"), "IMEX"), (("scheme", "price-c"), "PRICE-C")] {
        let refusal =
            at_start(&scenario("dune-fast", &[setting]), |moment| Topic::Stability.explain(moment, &[]));
        assert!(matches!(refusal, Err(Unavailable::NoRegion(what)) if what.contains(label)));
    }
}

#[test]
fn speeds_are_those_of_shallow_water_and_of_a_slow_bed() {
    let flat = [("bed.height", "0"), ("bed.base", "0")];
    let [forward, backward, bed] =
        at_start(&scenario("dune-slow", &flat), |moment| moment.greatest_speeds().unwrap());
    let (c, froude_squared) = (98.1f64.sqrt(), 1.0 / 98.1);
    assert!((forward - (c + 1.0)).abs() < 0.01 && (backward - (c - 1.0)).abs() < 0.01);
    assert!((bed / (3.0 * 0.001 / 0.6 / 10.0 / (1.0 - froude_squared)) - 1.0).abs() < 1e-3);

    // Past critical flow, the bed wave turns upstream and both surface waves run down.
    let dune = scenario("dune-slow", &[]);
    let (medium, frame) =
        (Medium::new(&dune.problem, Factors::NONE), Simulation::new(&dune).unwrap().frame());
    let [forward, backward, bed] = medium.speeds(0.1, 2.0, (&frame, 0));
    assert!(forward > backward && backward > 0.0 && bed < 0.0);
}

#[test]
fn an_automatic_factor_moves_the_bed_wave_by_its_tolerance() {
    for method in ["morfac", "masspeed"] {
        let scenario = scenario("dune-slow", &[("acceleration", method)]);
        let waves = at_start(&scenario, |moment| Topic::Waves.explain(moment, &[]).unwrap());
        assert!(waves.verdict.ends_with("by up to 1%."), "{}", waves.verdict);
        assert_eq!(waves.tone, Colour::Ink);
    }
    let reckless = scenario("dune-slow", &[("acceleration", "morfac"), ("factor", "100")]);
    assert_eq!(
        at_start(&reckless, |moment| Topic::Waves.explain(moment, &[]).unwrap().tone),
        Colour::Warning
    );
}

fn paths(settings: &[(&str, &str)]) -> (Paths, Vec<Frame>) {
    let scenario = scenario("dune-slow", &[&[("end_time", "1e5"), ("limiter", "mc")], settings].concat());
    let mut simulation = Simulation::new(&scenario).unwrap();
    let frames: Vec<Frame> = (0..=40).map(|i| simulation.run_to(2500.0 * f64::from(i))).collect();
    let moment = Moment::new(&scenario, 0, &frames[40], &simulation.report());
    (Paths::of(&moment, &frames.iter().collect::<Vec<_>>()).unwrap(), frames)
}

#[test]
fn the_bed_keeps_its_level_along_a_characteristic() {
    let (paths, frames) = paths(&[("time", "implicit"), ("cfl", "1000"), ("corrections", "2")]);
    let line = crate::math::mesh::Line::new(0.0, 1000.0, 250);
    let level = |frame: usize, x| line.interpolate(frames[frame].of(Quantity::BED), x);
    assert!(paths.accelerated.is_empty());
    for path in &paths.truth[..23] {
        let (start, end) = (path[0], path[path.len() - 1]);
        assert!(end - start > 50.0 && (level(40, end) - level(0, start)).abs() < 0.01, "{start} to {end}");
    }
    assert!(paths.truth[24].last().unwrap().is_nan(), "the last has left the channel");
}

#[test]
fn morfac_moves_the_characteristics_and_masspeed_barely_does() {
    let shift = |method, factor| paths(&[("acceleration", method), ("factor", factor)]).0.shift();
    assert!(shift("morfac", "100") > 3.0);
    assert!((1e-4..0.05).contains(&shift("masspeed", "1e4")));
}

#[test]
fn every_preset_is_explained_or_says_why_not() {
    for name in Scenario::preset_names() {
        let scenario = Scenario::preset(name).unwrap();
        let mut simulation = Simulation::new(&scenario).unwrap();
        let first = simulation.frame();
        simulation.run_while(|run| run.steps() < 1);
        let frame = simulation.frame();
        let moment = Moment::new(&scenario, 0, &frame, &simulation.report());
        for topic in Topic::ALL {
            let words =
                topic.explain(&moment, &[&first, &frame]).map_or_else(|why| why.to_string(), |it| it.verdict);
            assert!(!words.contains("NaN") && !words.contains(" inf"), "{name}: {words}");
        }
        assert!(Topic::Characteristics.explain(&moment, &[&first]).is_err());
    }
}

fn gravel(settings: &[(&str, &str)]) -> (Scenario, [Frame; 2], Report) {
    let mut scenario = Scenario::from_json(include_str!("../../../tests/data/gravel.json")).unwrap();
    scenario.set_all(settings.iter().copied()).unwrap();
    let mut simulation = Simulation::new(&scenario).unwrap();
    let first = simulation.frame();
    simulation.run();
    let (last, report) = (simulation.frame(), simulation.report());
    (scenario, [first, last], report)
}

#[test]
fn the_bed_wave_of_a_mixture_or_a_suspension_is_the_one_that_the_run_reports() {
    let sand = [("sediment.grading", "null"), ("sediment.law", "van-rijn"), ("grain_size", "3e-4")];
    let suspended = [&sand[..], &[("sediment.suspension.layers", "1"), ("end_time", "60")]].concat();
    for settings in [&[][..], &[("sediment.grading.roughens", "true")], &suspended[..]] {
        let (scenario, [_, frame], report) = gravel(settings);
        let speeds = Moment::new(&scenario, 0, &frame, &report).greatest_speeds().unwrap();
        let courant = speeds[Wave::Bed as usize] * report.dt / 10.0;
        assert!(
            (courant / report.bed_courant - 1.0).abs() < 0.02,
            "{settings:?}: {courant}, {}",
            report.bed_courant
        );
    }
}

#[test]
fn the_sorting_wave_runs_ahead_in_the_picture_of_paths() {
    let (scenario, [first, last], report) = gravel(&[("end_time", "600")]);
    let moment = Moment::new(&scenario, 0, &last, &report);
    let chart = &Topic::Characteristics.explain(&moment, &[&first, &last]).unwrap().charts[0];
    let path = &crate::output::plots::river_tests::line(chart, "fastest sorting wave").x;
    let [early, late] = [&first, &last].map(|frame| 600.0 * frame.of(Quantity::SORTING_SPEED)[0]);
    assert!((late..early).contains(&(path[path.len() - 1] - path[0])), "{path:?} {early} {late}");
}
