use super::*;
use crate::analysis::spreading::{Spreading, predicted_angle};

#[test]
fn the_slow_dune_spreads_evenly_at_de_vriends_angle() {
    let scenario = scenario("dune-2d-slow", &[("cfl", "3000"), ("corrections", "2")]);
    let run = finish(&scenario);
    let (first, last) = (run.first_frame(), run.frame());
    let lopsided =
        mean_error(&last, Quantity::BED, |x, y| last.sample_at(Quantity::BED, [x, 1000.0 - y]).unwrap());
    assert!(lopsided < 1e-8, "{lopsided:e}");
    let predicted = predicted_angle(&scenario.problem.sediment.law).unwrap();
    let star = Spreading::measure(&first, &last).unwrap();
    assert!((predicted - 21.787).abs() < 1e-3 && (star.angle - predicted).abs() < 3.0, "{star:?}");
    assert_eq!(Spreading::measure(&first, &first), None);
    assert_budgets_close(&run);
    let work = run.report().work;
    assert!(work.iterations < 3 * work.solves && 10 * work.factorisations < work.jacobians, "{work:?}");
}

#[test]
fn a_mound_that_grows_as_it_moves_has_the_angle_it_was_given() {
    let mound = |settings: Settings| Simulation::new(&scenario("dune-2d-fast", settings)).unwrap().frame();
    // At a twentieth of its height a mound is 0.8564 times as broad as at its toes.
    let expected = (0.8564_f64 * 100.0 / 250.0).atan().to_degrees();
    let star = Spreading::measure(&mound(&[]), &mound(&[("centre", "650"), ("breadth", "400")])).unwrap();
    assert!((star.angle - expected).abs() < 0.5, "{star:?}");
}

#[test]
fn long_steps_a_tolerance_and_acceleration_keep_the_slow_dune() {
    let coarse = [("cells", "400")];
    let reference = solve("dune-2d-slow", &[&coarse, &[("cfl", "300"), ("corrections", "3")]]);
    let automatic =
        [("acceleration_tolerance", "0.02"), ("steady_start", "true"), ("cfl", "20"), ("corrections", "2")];
    for (method, most) in [
        (&[("cfl", "1000")][..], 0.02),
        (&[("tolerance", "0.01")], 0.01),
        (&[&automatic[..], &[("acceleration", "morfac")]].concat(), 0.02),
        (&[&automatic[..], &[("acceleration", "masspeed")]].concat(), 0.02),
    ] {
        let run = solve("dune-2d-slow", &[&coarse, method]);
        let (error, report) = (bed_error(&run, &reference), run.report());
        assert!(
            error < most && (report.factor > 10.0) == (method.len() > 1),
            "{method:?}: {error}, {report:?}"
        );
        assert_budgets_close(&run);
    }
}

#[test]
fn the_fast_dune_agrees_between_explicit_and_implicit() {
    for scheme in ["roe", "srnh"] {
        let coarse = [("cells", "400"), ("scheme", scheme)];
        let explicit = solve("dune-2d-fast", &[&coarse]);
        let implicit = solve("dune-2d-fast", &[&coarse, &[("time", "implicit"), ("cfl", "1")]]);
        let error = bed_error(&implicit, &explicit);
        assert!(error < 0.01, "{scheme}: {error}");
        [explicit, implicit].iter().for_each(assert_budgets_close);
    }
}

#[test]
fn explicit_steps_hold_at_cfl_one_and_are_caught_when_they_fail() {
    for (mesh, order) in [(IRREGULAR, "1"), (IRREGULAR, "2"), ("rectangle", "1"), ("rectangle", "2")] {
        let settings = [("cells", "300"), ("plan.mesh", mesh), ("order", order), ("ag", "0.01")];
        solve("dune-2d-fast", &[&settings, &[("cfl", "1")]]);
        let mut run =
            Simulation::new(&scenario("dune-2d-fast", &[&settings[..], &[("cfl", "3")]].concat())).unwrap();
        assert_eq!(run.run(), Status::Unstable);
        assert!(run.report().failure.unwrap().remedy.contains("CFL"));
    }
}
