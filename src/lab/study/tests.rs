use super::advice::{self, Advice};
use super::advisor::Advisor;
use super::compare::Comparison;
use super::contender::Contender;
use super::convergence::{Convergence, Refined};
use super::parameter::Parameter;
use super::reference::Library;
use super::reference::{Gap, Need, References, found, transfer};
use super::regimes::{Regime, Regimes};
use super::reproduce::{Item, Reproduction};
use super::sweep::{Shard, Sweep};
use super::*;
use crate::math::mesh::{Grid, Line};
use crate::scenario::{Change, Run, Time};
use crate::{Frame, Quantity, Scenario, Simulation};
use std::sync::Arc;

fn preset(name: &str, settings: &[(&str, &str)]) -> Scenario {
    let mut scenario = Scenario::preset(name).unwrap();
    scenario.set_all(settings.iter().copied()).unwrap();
    scenario
}

fn alone(scenario: &Scenario, index: usize) -> Scenario {
    scenario.solved_by(scenario.runs[index].clone())
}

fn frame_at(scenario: &Scenario, time: f64) -> Frame {
    Simulation::start(scenario, 0).unwrap().run_to(time)
}

fn bed(length: f64, levels: Vec<f64>) -> Frame {
    let grid = Grid::Line(Line::new(0.0, length, levels.len()));
    let values = ndarray::Array2::from_shape_vec((1, levels.len()), levels).unwrap();
    Frame {
        bed_time: 0.0,
        flow_time: 0.0,
        grid,
        quantities: &[Quantity::BED],
        values,
        ground: None,
        strata: None,
    }
}

fn column(findings: &Findings, heading: &str) -> Vec<String> {
    let columns = findings.tables[0].1.columns();
    columns
        .iter()
        .find(|column| column.heading == heading)
        .unwrap()
        .cells
        .iter()
        .map(|&cell| cell.into())
        .collect()
}

#[track_caller]
fn assert_near(value: f64, expected: f64, share: f64) {
    assert!((value / expected - 1.0).abs() <= share, "{value} is not within {share} of {expected}");
}

/// The fine beds come from an independent solver, on 2000 and 4000 cells.
#[test]
fn the_dunes_errors_and_references_match_an_independent_solver() {
    let slow = include_str!("../../../tests/data/dune-slow-fine.csv");
    let fast = include_str!("../../../tests/data/dune-fast-fine.csv");
    for (name, fine, step, grid) in [("dune-slow", slow, 0.0066, 0.085), ("dune-fast", fast, 0.0033, 0.084)] {
        let (scenario, lab) = (alone(&preset(name, &[]), 1), Lab::new(DEFAULT_BUDGET));
        let errors = lab.trial(&scenario, lab.budget, Measured::All).unwrap().errors;
        assert_near(errors.step.unwrap().value, step, 0.03);
        assert_near(errors.grid.unwrap().value, grid, 0.03);

        let truth = lab.reference(&Need::truth(&scenario)).unwrap().unwrap();
        let (ours, doubt) = truth.at(scenario.end_time()).unwrap();
        let levels = fine.lines().skip(1).map(|line| line.split_once(',').unwrap().1.parse().unwrap());
        let missed =
            truth.measure.error(&ours, &transfer(&bed(1000.0, levels.collect()), &ours.grid)).unwrap();
        assert!(missed < 1.5 * doubt && doubt < 0.2 * grid, "{name}: off by {missed}, and claims {doubt}");
    }
}

#[test]
fn live_references_are_as_good_as_they_claim_at_any_time_and_follow_changes() {
    let mut random = fastrand::Rng::with_seed(3);
    for order in ["1", "2"] {
        let mut scenario =
            alone(&preset("dune-medium", &[("cells", "50"), ("order", order), ("end_time", "20000")]), 0);
        scenario.changes.push(Change { time: 8000.0, path: "sediment.law.ag".into(), value: 0.02.into() });
        let references = References::of(
            &Lab::sharing(&Library::for_all_times(), DEFAULT_BUDGET),
            &scenario,
            0,
            Measured::Step,
        )
        .unwrap();
        assert!(references.labels(1e4)[0].contains("implicit steps"));
        let mut explicit = Simulation::start(&scenario.with("cfl", 0.2).unwrap(), 0).unwrap();
        for part in 1..8 {
            let gap =
                references.errors(&explicit.run_to(2500.0 * (f64::from(part) + random.f64()))).step.unwrap();
            assert!(gap.value < 2.0 * gap.doubt + 1e-4 && gap.doubt < 1e-3, "order {order}: {gap:?}");
        }
    }
}

#[test]
fn a_reference_is_shared_by_runs_that_differ_only_in_time_and_is_not_kept_if_cancelled() {
    let scenario = preset("dune-fast", &[("cells", "20")]);
    let need = Need::small_steps(&scenario, 0);
    assert_eq!(need, Need::small_steps(&scenario.with("acceleration", "morfac").unwrap(), 1));
    for (path, value) in [("limiter", "mc"), ("scheme", "srnh"), ("order", "1"), ("porosity", "0.3")] {
        assert_ne!(
            need,
            Need::small_steps(&preset("dune-fast", &[("cells", "20"), (path, value)]), 0),
            "{path}"
        );
    }
    let (lab, cancelled) = (Lab::new(DEFAULT_BUDGET), Lab::new(DEFAULT_BUDGET));
    cancelled.control.cancel();
    assert!(lab.library.get(&cancelled, &need).is_none() && lab.library.peek(&need).is_none());
    let [first, second] = [(); 2].map(|()| lab.reference(&need).unwrap().unwrap());
    assert!(Arc::ptr_eq(&first, &second));
}

#[test]
fn a_fixed_bed_is_judged_by_its_depth_against_the_exact_solution() {
    let scenario = preset("stoker", &[]);
    let references =
        References::of(&Lab::sharing(&Library::for_all_times(), DEFAULT_BUDGET), &scenario, 0, Measured::All)
            .unwrap();
    let (truth, time) = (found(&references.truth).unwrap(), 0.7 * scenario.end_time());
    assert!(truth.is_exact_at(time) && truth.measure.quantity == Quantity::DEPTH);
    let error = |index| references.errors(&frame_at(&alone(&scenario, index), time)).total.unwrap().value;
    assert!(0.0 < error(0) && error(0) < error(1) && error(1) < 0.1, "{} {}", error(0), error(1));
}

#[test]
fn an_error_below_the_references_own_is_shown_as_a_bound() {
    assert_eq!(Gap { value: 0.0066, doubt: 1e-4 }.to_string(), "0.66%");
    assert_eq!(Gap { value: 2e-5, doubt: 1e-4 }.to_string(), "< 0.012%");
}

#[test]
fn transfer_keeps_the_volume_and_the_bounds_for_any_ratio() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let coarse = random.usize(2..40);
        let fine = bed(7.0, (0..random.usize(coarse..200)).map(|_| random.f64()).collect());
        let moved = transfer(&fine, &Grid::Line(Line::new(0.0, 7.0, coarse)));
        let volume = |frame: &Frame| frame.grid.integrate(|cell| frame.of(Quantity::BED)[cell]);
        assert_near(volume(&moved), volume(&fine), 1e-12);
        assert!(moved.values.iter().all(|level| (0.0..=1.0).contains(level)));
    }
}

#[test]
fn a_dear_run_is_given_up_early_with_the_right_cost() {
    let trial = Lab::new(1e7).trial(&alone(&preset("dune-slow", &[]), 0), 1e7, Measured::All).unwrap();
    assert_eq!((&trial.ending, trial.errors.step), (&Ending::OverBudget, None));
    assert_near(trial.steps, 1_698_017.0, 1e-3);
}

#[test]
fn held_work_waits_until_it_is_released_or_cancelled() {
    let scenario = alone(&preset("dune-fast", &[]), 0);
    for is_cancelled in [false, true] {
        let lab = Lab::new(DEFAULT_BUDGET);
        lab.control.set_throttle(Throttle::Held);
        std::thread::scope(|scope| {
            let worker = scope.spawn(|| lab.trial(&scenario, lab.budget, Measured::None));
            while lab.control.progress().0 == 0.0 {
                std::thread::yield_now();
            }
            std::thread::sleep(std::time::Duration::from_millis(100));
            assert!(lab.control.progress().0 < 0.1);
            if is_cancelled {
                lab.control.cancel()
            } else {
                lab.control.set_throttle(Throttle::Full)
            }
            assert_eq!(worker.join().unwrap().is_none(), is_cancelled);
        });
    }
}

#[test]
fn every_method_races_and_a_point_loads_the_run_that_made_it() {
    let scenario = preset("dune-quick", &[("cells", "20"), ("end_time", "1000")]);
    let (study, lab) =
        (Comparison::new(scenario.clone(), Contender::all(), Measured::Step, true), Lab::new(1e7));
    study.run(&lab);
    assert_eq!(lab.control.progress().0, lab.control.progress().1 as f64);
    let findings = study.findings(&[Metric::StepError]);
    let raced = findings.tables[1].1.columns().swap_remove(0).cells;
    assert!(
        Contender::all().iter().all(|one| raced.contains(&&*one.word()) == one.suits(&scenario)),
        "{raced:?}"
    );
    let point = findings.panels[0].trial(1, 2).unwrap();
    let mut again = Simulation::new(&point.scenario).unwrap();
    again.run();
    assert_eq!((again.steps() as f64, point.run().time), (point.steps, Time::Implicit));
}

#[test]
fn a_method_that_shortens_its_own_steps_gives_each_point_once() {
    let quasi_steady = vec![Contender::Time(Time::QuasiSteady, 1)];
    let scenario = alone(&preset("dune-slow", &[("cells", "40")]), 1);
    let study = Comparison::new(scenario, quasi_steady, Measured::Step, true);
    study.run(&Lab::new(1e7));
    let findings = study.findings(&[Metric::StepError]);
    let columns = findings.tables[1].1.columns();
    let steps = &columns.iter().find(|column| column.heading == "steps").unwrap().cells;
    assert!(steps.len() > 2 && steps.windows(2).all(|pair| pair[0] != pair[1]), "{steps:?}");
}

#[test]
fn ranges_are_linear_logarithmic_or_listed() {
    let scenario = preset("dune-fast", &[]);
    let values =
        |text| serde_json::Value::from(Parameter::parse(&scenario, text).unwrap().values).to_string();
    assert_eq!(values("porosity=0.1:0.4:4"), "[0.1,0.2,0.3,0.4]");
    assert_eq!(values("ag=1e-3:1:4:log"), "[0.001,0.01,0.1,1.0]");
    assert_eq!(values("cells=10:12:9"), "[10.0,11.0,12.0]");
    assert_eq!(values("scheme=roe, srnh"), r#"["roe","srnh"]"#);
}

#[test]
fn a_sweep_marks_what_cannot_run_and_can_keep_the_travel() {
    let scenario = alone(&preset("dune-quick", &[("cells", "40"), ("end_time", "2000")]), 0);
    let parameters =
        ["ag=0.02,0.1", "bed.height=1,20"].map(|text| Parameter::parse(&scenario, text).unwrap());
    let study =
        Sweep::new(scenario, parameters.to_vec(), Measured::None).unwrap().with_same_travel().unwrap();
    study.run(&Lab::new(DEFAULT_BUDGET));
    let findings = study.findings(&[Metric::Crest]);
    assert_eq!(column(&findings, "status"), ["finished", "finished", "invalid", "invalid"]);
    let [slow, quick] = [0, 1].map(|cell| findings.panels[0].trial(0, cell).unwrap());
    assert_eq!((slow.scenario.end_time(), slow.crest[0]), (10_000.0, quick.crest[0]));
    assert_near(slow.moved, quick.moved, 0.02);
}

#[test]
fn the_map_of_regimes_has_implicit_winning_on_a_slow_bed_only() {
    let scenario = preset("dune-slow", &[("cells", "50")]);
    let given = ["ag=0.001,1", "cfl=0.5,300,30000"].map(|text| Parameter::parse(&scenario, text).unwrap());
    let study = Regimes::new(&scenario, given.to_vec(), 0.01, Shard::WHOLE).unwrap();
    study.run(&Lab::new(1e8));
    let cells: Vec<_> =
        study.cells.all().into_values().map(|cell| (cell.regime, cell.explicit.has_cost())).collect();
    let (cheaper, inaccurate) = ((Regime::ExplicitCheaper, true), (Regime::TooInaccurate, false));
    assert_eq!(cells, [cheaper, cheaper, (Regime::ImplicitWins, false), inaccurate, inaccurate, inaccurate]);
}

#[test]
fn observed_orders_are_those_of_the_methods() {
    let smooth = r#"{"kind": "hump", "height": 0.3, "centre": 400, "radius": 100, "base": 0}"#;
    for (order, expected) in [("1", 1.0), ("2", 2.0)] {
        let settings =
            [("bed", smooth), ("cells", "200"), ("order", order), ("limiter", "mc"), ("end_time", "1e5")];
        let run = Run { cfl: 5000.0, corrections: 5, ..preset("dune-slow", &settings).runs[1].clone() };
        let study = Convergence::new(
            preset("dune-slow", &settings).solved_by(run),
            vec![Refined::Grid, Refined::Step],
            4,
        );
        study.run(&Lab::new(DEFAULT_BUDGET));
        for refined in [Refined::Grid, Refined::Step] {
            assert_near(study.series(refined, 0)[2].1, expected, 0.15);
        }
    }
}

fn advise(scenario: &Scenario, tolerance: f64, contenders: Vec<Contender>) -> Advice {
    let advisor = Advisor::new(scenario, tolerance, contenders).unwrap();
    advisor.run(&Lab::new(DEFAULT_BUDGET));
    advisor.verdict().unwrap().unwrap()
}

#[test]
fn advice_meets_its_tolerance_and_flips_between_the_slow_and_the_fast_dune() {
    // Each is checked against a run that the advisor never saw.
    for (name, cfl, time) in [("dune-slow", 100.0, Time::Implicit), ("dune-fast", 0.1, Time::Explicit)] {
        let scenario = preset(name, &[("cells", "100")]);
        let truth = scenario.solved_by(Run { time, cfl, corrections: 4, ..Run::default() });
        let measure = reference::Measure::new(&truth, &frame_at(&truth, 0.0));
        let truth = frame_at(&truth, truth.end_time());
        for tolerance in [0.02, 0.002] {
            let advice = advise(&scenario, tolerance, Contender::usual());
            let mut applied = scenario.clone();
            let [index, again] = [0; 2].map(|_| advice::apply(advice.run.clone(), &mut applied).unwrap());
            assert_eq!((again, applied.runs.len()), (index, scenario.runs.len() + 1));
            let error =
                measure.error(&frame_at(&alone(&applied, index), scenario.end_time()), &truth).unwrap();
            assert!(error <= tolerance, "{name}: {error} from {}", advice.sentence());
            let is_plain = advice.run.time == Time::Explicit && advice.trial.factor < 1.5;
            assert!(tolerance > 0.01 || is_plain == (name == "dune-fast"), "{name}: {}", advice.sentence());
        }
    }
}

#[test]
fn every_offer_runs_as_the_advice_says_and_the_grid_is_not_forgotten() {
    for (ag, end, tolerance) in [("0.004", "20000", 0.02), ("0.6", "400", 0.02)] {
        let scenario = preset("dune-medium", &[("cells", "40"), ("ag", ag), ("end_time", end)]);
        let (advice, lab) = (advise(&scenario, tolerance, Contender::all()), Lab::new(DEFAULT_BUDGET));
        let titles: Vec<String> = advice.offers.iter().map(|offer| offer.title()).collect();
        assert_eq!(titles[..4], ["Explicit", "Implicit", "MORFAC", "MASSPEED"]);
        assert!(advice.offers[4..].iter().all(|other| other.is_cheapest && other.introduction().is_some()));
        assert_eq!(advice.offers.iter().filter(|offer| offer.is_cheapest).count(), 1);
        for (offer, run) in advice.offers.iter().filter_map(|offer| Some((offer, offer.run()?))) {
            let alone = scenario.solved_by(run);
            let mut simulation = Simulation::new(&alone).unwrap();
            for tenth in 1..=10 {
                simulation.run_to(0.1 * f64::from(tenth) * alone.end_time());
                assert!(
                    !simulation.report().warnings.concat().contains("probably not accurate"),
                    "{ag}: {}",
                    offer.title()
                );
            }
            let errors = lab.trial(&alone, DEFAULT_BUDGET, Measured::Step).unwrap().errors;
            let (said, shown) = (offer.error.unwrap(), errors.step.unwrap());
            assert!(
                (said.value - shown.value).abs() <= 2.0 * (said.doubt + shown.doubt),
                "{ag}: {said} {shown}"
            );
            assert!(
                offer.trial.as_ref().unwrap().work >= advice.trial.work
                    || !offer.trial.as_ref().unwrap().warnings.is_empty()
            );
        }
        assert!(advice.notes().last().unwrap().contains("more than this tolerance"), "{:?}", advice.notes());
    }
}

#[test]
fn a_first_draft_of_each_reference_is_cheap_and_near_the_last_word() {
    let scenario = preset("dune-medium", &[("cells", "60")]);
    let (lab, last) = (Lab::new(DEFAULT_BUDGET), frame_at(&alone(&scenario, 1), scenario.end_time()));
    for need in [reference::Need::small_steps(&scenario, 1), reference::Need::truth(&scenario)] {
        assert_eq!(need.drafts(), [1.0]);
        let [draft, whole] =
            [lab.draft(&need, 1.0), lab.reference(&need)].map(|sought| sought.unwrap().unwrap());
        let [rough, fine] = [&draft, &whole].map(|reference| reference.gap(&last).unwrap());
        assert!(draft.is_rough_at(1.0) && !whole.is_rough_at(1.0));
        assert!((rough.value - fine.value).abs() <= rough.doubt + fine.doubt, "{rough:?} {fine:?}");
        let early = lab.draft(&need, 0.25).unwrap().unwrap();
        assert!(early.reach() == 0.25 * scenario.end_time() && early.gap(&last).is_none());
    }
    let shares = reference::Need::truth(&preset("river-decade", &[])).drafts();
    assert!(shares.len() > 1 && shares[0] < 0.1 && shares.is_sorted(), "{shares:?}");
}

#[test]
fn table_5_has_the_errors_of_an_independent_solver_beside_the_printed_times() {
    let study = Reproduction::new(&[Item::Table5], true).unwrap();
    study.run(&Lab::new(DEFAULT_BUDGET));
    let findings = study.findings(&[]);
    assert_eq!(column(&findings, "printed cpu (s)")[5..10], ["0.6", "1.4", "3.6", "3.6", "1"]);
    assert_eq!(column(&findings, "printed gain")[8], "0.389");
    let errors = column(&findings, "step error");
    for (row, expected) in [(3, 0.6), (4, 1.2)] {
        assert_near(errors[row].trim_end_matches('%').parse().unwrap(), expected, 0.05);
    }
}
