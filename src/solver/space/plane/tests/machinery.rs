use super::*;
use crate::math::number::Instructions;
use crate::physics::Acceleration;
use crate::solver::space::Space;
use crate::solver::space::plane::Plane;
use crate::solver::state::Fault;

const ROUGH: Settings = &[
    ("plan.mesh", IRREGULAR),
    ("cells", "900"),
    ("friction", "manning"),
    ("law", "meyer-peter-muller"),
    ("bedrock", r#"{"level": {"kind": "plane", "level": -0.5}, "cover": 1}"#),
];

/// A space, and a state with no two values alike.
fn ruffled(settings: Settings) -> (Plane, Vec<f64>) {
    let Scenario { problem, runs, .. } = scenario("dune-2d-slow", &[ROUGH, settings].concat());
    let (start, mut random) = (problem.start().unwrap(), fastrand::Rng::with_seed(5));
    let plane = Plane::new(&problem, &runs[0], &start, start.mesh.as_ref().unwrap(), problem.physics());
    (plane, start.state.iter().map(|value| value + 0.2 * random.f64()).collect())
}

#[test]
fn a_solve_inverts_the_differences_of_the_rate() {
    let sideways = [
        ("slope_effect", "{}"),
        ("secondary_flow", "{}"),
        ("viscosity", "mixing-length"),
        ("wall_roughness", "0.03"),
    ];
    let ring = [("plan.mesh", "rectangle"), ("left.flow", "periodic"), ("right.flow", "periodic")];
    for (scheme, acceleration, more) in [
        ("roe", Acceleration::None, &[][..]),
        ("srnh", Acceleration::Masspeed, &[]),
        ("roe", Acceleration::Morfac, &sideways),
        ("roe", Acceleration::None, &ring),
    ] {
        let (mut plane, mut state) =
            ruffled(&[&[("order", "1"), ("scheme", scheme), ("linear_tolerance", "1e-11")], more].concat());
        plane.seam.join_state(&mut state);
        plane.accelerate(acceleration.factors(3.0));
        let (shift, mut update) = (1e-3, plane.no_update());
        plane.evaluate(&state, 0.0, &mut update);
        let rate = update.clone();
        plane.linearise(&state, 0.0, shift);
        assert!(plane.solve(&mut update).unwrap() <= 4);
        // The Jacobian holds still which way the banks run, and the head that friction takes. Where
        // that head is capped at the bed's step, the rate has a kink at this very state.
        let Plane { banks, geometry, values, .. } = &plane;
        let is_capped = |&slot: &usize| {
            let [from, to] = geometry.pair(slot).map(|node| values[node][3]);
            banks.as_ref().unwrap().head[slot].abs() == (to - from).abs()
        };
        let kinked: Vec<usize> = (0..geometry.faces)
            .filter(is_capped)
            .flat_map(|slot| geometry.pair(slot))
            .flat_map(|node| [node].into_iter().chain(plane.seam.twin(node)))
            .collect();
        let nodes = values.len();
        let [ahead, behind] = [1e-6, -1e-6].map(|step| {
            let (mut rate, moved) =
                (plane.no_update(), state.iter().zip(&update.cells).map(|(w, d)| w + step * d));
            plane.load_values(&moved.collect::<Vec<_>>());
            plane.loaded_rate(false, 0.0, &mut rate);
            rate
        });
        let linearised = |[own, ahead, behind]: [&Vec<f64>; 3]| -> Vec<f64> {
            (0..own.len()).map(|k| own[k] + (ahead[k] - behind[k]) / 2e-6).collect()
        };
        let right = linearised([&rate.cells, &ahead.cells, &behind.cells]);
        let smooth = (0..right.len()).filter(|k| !kinked.contains(&(k % nodes)));
        let gap = smooth.map(|k| (shift * update.cells[k] - right[k]).abs()).fold(0.0, f64::max);
        let flux_gap = largest_gap(&update.faces, &linearised([&rate.faces, &ahead.faces, &behind.faces]));
        assert!(gap < 1e-7 && flux_gap < 1e-5, "{scheme} {more:?}: {gap:e}, {flux_gap:e}");
        assert!(kinked.len() < nodes / 4, "{}", kinked.len());
    }
}

#[test]
fn a_solve_that_cannot_converge_is_a_fault_and_is_counted() {
    let (mut plane, state) = ruffled(&[]);
    let mut update = plane.no_update();
    plane.evaluate(&state, 0.0, &mut update);
    plane.linear_tolerance = 0.0;
    plane.linearise(&state, 0.0, 1e-3);
    assert_eq!(plane.solve(&mut update), Err(Fault::NotConverged));
    let effort = plane.take_effort();
    assert_eq!((effort.factorisations, effort.lost_iterations), (1, 20));
}

#[test]
fn threads_and_instructions_change_no_digit() {
    let outcome = |threads: usize, instructions| {
        let (mut plane, state) = ruffled(&[("limiter", "mc")]);
        plane.instructions = instructions;
        let mut update = plane.no_update();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let pace = pool.install(|| plane.rate(threads > 1, &state, 0.0, &mut update));
        assert_eq!(plane.take_effort().shared_seconds > 0.0, threads > 1);
        plane.threads.worthwhile = threads > 1;
        plane.linearise(&state, 0.0, 0.01);
        plane.solve(&mut update).unwrap();
        (pace.courant_rate, update.cells, update.faces)
    };
    let alone = outcome(1, Instructions::best());
    assert!(alone == outcome(3, Instructions::best()));
    assert!(
        [4, 1].map(|lanes| outcome(1, Instructions::best().no_wider_than(lanes))) == [alone.clone(), alone]
    );
}

#[test]
fn a_resumed_run_gives_the_same_digits_and_the_same_counts() {
    let scenario = scenario("dune-2d-slow", &[("cells", "200"), ("tolerance", "0.02")]);
    let mut whole = Simulation::new(&scenario).unwrap();
    whole.run_while(|run| run.steps() < 12);
    let saved = serde_json::to_string(&whole.checkpoint()).unwrap();
    let mut resumed = Simulation::resume(&scenario, 0, &serde_json::from_str(&saved).unwrap()).unwrap();
    assert_eq!((whole.run(), resumed.run()), (Status::Finished, Status::Finished));
    assert!(whole.frame() == resumed.frame());
    assert_eq!(whole.report().work, resumed.report().work);
}

#[test]
fn steps_allocate_nothing() {
    for (preset, time) in [("widening-flume", "explicit"), ("dune-2d-slow", "implicit")] {
        let mut run = Simulation::new(&scenario(preset, &[("cells", "300"), ("time", time)])).unwrap();
        run.run_while(|run| run.steps() < 2);
        let counted = allocation_counter::measure(|| {
            run.run_while(|run| run.steps() < 40);
        });
        assert_eq!((run.steps(), counted.count_total), (40, 0));
    }
}

#[test]
fn sections_and_other_meshes_see_a_plane_bed_exactly() {
    let tilted =
        [("bed", "formula"), ("expression", "x/500 - y/250"), ("plan.mesh", IRREGULAR), ("cells", "300")];
    let frame = Simulation::new(&scenario("dune-2d-fast", &tilted)).unwrap().frame();
    let section = frame.section([[100.0, 100.0], [400.0, 500.0]], 50).unwrap();
    for (cell, along) in section.x().iter().enumerate() {
        assert!((section.of(Quantity::BED)[cell] - (-0.2 - 0.002 * along)).abs() < 1e-12);
        assert!((section.of(Quantity::DISCHARGE)[cell] - 6.0).abs() < 0.01);
    }
    assert!(
        frame.section([[1.0; 2]; 2], 50).is_none()
            && frame.sample_at(Quantity::BED, [760.0, 200.0]).is_none()
    );
    let square = scenario("dune-2d-fast", &[("cells", "200")]).problem.grid().unwrap();
    let moved = frame.on_mesh(&square).unwrap();
    let places = square.mesh().unwrap().nodes().iter().zip(moved.of(Quantity::BED));
    let exact = places.filter(|([x, y], z)| (*z - (x / 500.0 - y / 250.0)).abs() < 1e-12).count();
    let outside = moved.of(Quantity::BED).iter().filter(|z| z.is_nan()).count();
    assert!((5..40).contains(&outside) && exact + outside == square.cells());
}

#[test]
fn the_methods_of_a_channel_refuse_a_mesh() {
    for method in [("time", "preissmann"), ("scheme", "flux-wave")] {
        let mut run = Simulation::new(&scenario("dune-2d-fast", &[("cells", "50"), method])).unwrap();
        assert_eq!(run.run(), Status::Failed);
        assert!(run.report().failure.unwrap().cause.contains("one dimension only"));
    }
}

#[test]
fn bad_plans_are_refused_with_their_place() {
    let crossed = r#"{"kind": "polygon", "outline": {"corners": [[0, 0], [1, 1], [1, 0], [0, 1]]}}"#;
    let flat =
        r#"{"kind": "imported", "data": {"nodes": [[0, 0], [1, 0], [2, 0]], "triangles": [[0, 1, 2]]}}"#;
    for (settings, words) in [
        (&[("plan.inlet", "lef")][..], "The choices are: bottom, left"),
        (&[("plan.outlet", "left")], "has conditions already"),
        (&[("left.flow", "periodic"), ("right.flow", "periodic"), ("plan.mesh", IRREGULAR)], "no shift lays"),
        (
            &[
                ("left.flow", "periodic"),
                ("right.flow", "periodic"),
                ("bed", "plane"),
                ("bed.slope", "0.001"),
            ],
            "does not match",
        ),
        (&[("left.flow", "periodic"), ("right.flow", "periodic"), ("lag", "{}")], "takes no mixed sizes"),
        (&[("plan.mesh", "bends"), ("mesh.width", "400")], "folds the inner bank"),
        (
            &[(
                "plan.mesh",
                r#"{"kind": "bends", "reaches": [{"length": 3000, "turn": 350}, {"length": 900}]}"#,
            )],
            "overlap itself",
        ),
        (&[("plan.mesh", r#"{"kind": "centre-line", "points": [[1, 1], [1, 1]]}"#)], "do not make a line"),
        (&[("slope_effect", "{}")], "zero without friction"),
        (&[("zones", "[{}]")], "is not Manning's"),
        (
            &[("friction", "manning"), ("zones", r#"[{"corners": [[-9, 0], [-8, 0], [-8, 1]]}]"#)],
            "holds no node",
        ),
        (
            &[("friction", "manning"), ("plan.roughness", r#"{"manning": {"kind": "plane", "level": 30}}"#)],
            "Strickler's K",
        ),
        (&[("friction", "manning"), ("right.flow", "normal-depth")], "no slope"),
        (&[("openings", r#"[{"end": {"flow": {"kind": "normal-depth", "slope": 0.1}}}]"#)], "openings.0.end"),
        (&[("plan.mesh", crossed)], "crosses"),
        (&[("plan.mesh", flat)], "element 0"),
        (&[("bed", "raster"), ("length", "2000")], "has no value at x = "),
        (&[("bed", "scattered"), ("origin", "5000")], "off the mesh"),
        (&[("bed", "scattered"), ("plan", "null")], "varies with y"),
        (&[("bed", "formula"), ("expression", "sqrt(500 - y)")], "y = "),
    ] {
        let message =
            scenario("dune-2d-fast", &[("cells", "50")]).set_all(settings.iter().copied()).unwrap_err();
        assert!(message.to_string().contains(words), "{message}");
    }
}

#[test]
fn a_bend_with_all_its_terms_allocates_nothing_and_resumes_to_the_same_bits() {
    let all = [
        ("cells", "200"),
        ("repose_angle", "2"),
        ("viscosity", "mixing-length"),
        ("zones", r#"[{"corners": [[12, 0], [20, 0], [20, 9]]}]"#),
    ];
    for method in [
        [("time", "explicit"), ("cfl", "0.8"), ("end_time", "20")],
        [("tolerance", "null"), ("cfl", "500"), ("end_time", "3000")],
    ] {
        let scenario = scenario("flume-bend", &[&all[..], &method].concat());
        let mut whole = Simulation::new(&scenario).unwrap();
        whole.run_while(|run| run.steps() < 7);
        let mut resumed = Simulation::resume(&scenario, 0, &whole.checkpoint()).unwrap();
        let counts = allocation_counter::measure(|| assert_eq!(whole.run(), Status::Finished));
        resumed.run();
        assert!(counts.count_total == 0 && resumed.frame() == whole.frame(), "{method:?}: {counts:?}");
    }
}
