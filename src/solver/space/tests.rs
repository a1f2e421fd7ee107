//! What the three hosts promise the sediment round them.

use super::{Channel, Host, Links, Opening, Plane, River, Update};
use crate::Scenario;
use crate::scenario::end::Flow;
use serde_json::json;

const SLOPE: f64 = 0.001;
const SAND: &str = "law=meyer-peter-muller";
const ROCK: &str = r#"bedrock={"level":{"kind":"plane","level":-1},"cover":3}"#;
const RIVER: &str = r#"sections=[{"x":0,"points":[[0,9],[3,1],[12,1.2],[16,9]]},{"x":1000,"points":[[0,8],[2,0],[14,0.1],[17,8]]}]
    left.flow={"kind":"total-inflow","discharge":20}"#;
const JUNCTION: &str = r#"tributaries=[{"x":500,"discharge":2}]"#;
const MESH: &str = r#"plan={"mesh":{"kind":"polygon"}} cells=150"#;

/// 2 m²/s down a slope over a fixed bed, with settings written as `path=value path=value`.
fn scenario(settings: &[&str]) -> Scenario {
    let problem = json!({
        "length": 1000, "cells": 21, "friction": { "kind": "manning", "n": 0.02 }, "sediment": { "law": "none" },
        "bed": { "kind": "formula", "expression": "1 - x/1000" },
        "water": { "kind": "depth", "depth": 1.4, "discharge": 2 },
        "left": { "flow": { "kind": "inflow", "discharge": 2 } },
        "right": { "flow": { "kind": "normal-depth", "slope": SLOPE } },
    });
    let run = json!({ "order": 1, "linear_tolerance": 1e-11 });
    let mut scenario = Scenario::from_value(json!({ "problem": problem, "runs": [run] })).unwrap();
    let pairs = settings.iter().flat_map(|some| some.split_whitespace());
    scenario.set_all(pairs.map(|pair| pair.split_once('=').unwrap())).unwrap();
    scenario
}

/// The space that a scenario asks for, and its first state.
fn host(settings: &[&str]) -> (Box<dyn Host>, Vec<f64>) {
    let Scenario { problem, runs, .. } = scenario(settings);
    let (start, physics) = (problem.start().unwrap(), problem.physics());
    let host: Box<dyn Host> = match (&start.valley, &start.mesh) {
        (Some(valley), _) => Box::new(River::new(&problem, &runs[0], &start, valley, physics)),
        (_, Some(mesh)) => Box::new(Plane::new(&problem, &runs[0], &start, mesh, physics)),
        _ => Box::new(Channel::new(&problem, &runs[0], &start, physics)),
    };
    (host, start.state)
}

fn random(count: usize, [least, most]: [f64; 2]) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(count as u64);
    (0..count).map(|_| least + (most - least) * random.f64()).collect()
}

fn moved(state: &[f64], change: &[f64], share: f64) -> Vec<f64> {
    state.iter().zip(change).map(|(value, change)| value + share * change).collect()
}

/// The same with no two values alike.
fn ruffled(settings: &[&str]) -> (Box<dyn Host>, Vec<f64>) {
    let (host, state) = host(settings);
    (host, moved(&state, &random(state.len(), [0.0, 0.1]), 1.0))
}

fn rate(host: &mut dyn Host, state: &[f64]) -> Update {
    let mut rate = host.no_update();
    host.evaluate(state, 0.0, &mut rate);
    rate
}

/// After many implicit steps of 1000 s.
fn settled(host: &mut dyn Host, state: Vec<f64>) -> Vec<f64> {
    (0..150).fold(state, |state, _| {
        let mut change = rate(host, &state);
        host.linearise(&state, 0.0, 1e-3);
        host.solve(&mut change).unwrap();
        moved(&state, &change.cells, 1.0)
    })
}

/// Of two lists, as a share of the second's largest value.
fn gap(found: &[f64], right: &[f64]) -> f64 {
    let largest = |values: &[f64]| values.iter().map(|value| value.abs()).max_by(f64::total_cmp).unwrap();
    largest(&moved(found, right, -1.0)) / largest(right)
}

/// What `fluxes` take out of a cell, for each unit of its size.
fn divergence(links: &impl Links, fluxes: &[f64], cell: usize) -> f64 {
    links.faces_of(cell).map(|(face, sign)| sign * fluxes[face]).sum::<f64>() * links.per_size(cell)
}

#[test]
fn a_uniform_roughness_is_a_larger_manning_n() {
    let total = r#"left.flow={"kind":"total-inflow","discharge":2000}"#;
    for grid in [&[][..], &[RIVER], &[MESH], &[MESH, total]] {
        for order in ["order=1", "order=2"] {
            let outcome = |n: &str, factor: Option<f64>| {
                let (mut host, state) = ruffled(&[grid, &[order, n]].concat());
                // What a host has kept of this state must not outlive the change.
                rate(&mut *host, &state);
                factor.into_iter().for_each(|factor| host.roughen(&vec![factor; host.grid().cells()]));
                let rate = rate(&mut *host, &state);
                let (mut softened, mut solved) = (rate.cells.clone(), rate.clone());
                host.soften_sources(&state, 1e3, &mut softened);
                host.linearise(&state, 0.0, 0.01);
                host.solve(&mut solved).unwrap();
                [rate.cells, rate.faces, softened, solved.cells, solved.faces]
            };
            let (right, smooth) = (outcome("friction.n=0.03", None), outcome("friction.n=0.02", None));
            for (part, found) in outcome("friction.n=0.02", Some(2.25)).iter().enumerate() {
                let gaps = [gap(found, &right[part]), gap(&smooth[part], &right[part])];
                assert!(gaps[0] < 1e-9 && gaps[1] > 1e-4, "{grid:?} {order}, part {part}: {gaps:?}");
            }
        }
    }
}

#[test]
fn a_step_in_roughness_gives_two_normal_depths() {
    let long = r#"length=20000 right.flow.slope=0.001"#;
    let sections = r#"sections=[{"x":0,"points":[[0,1],[1e4,1]]},{"x":20000,"points":[[0,-19],[1e4,-19]]}]"#;
    let strip = r#"plan={"mesh":{"kind":"rectangle","width":2000}} cells=400"#;
    for grid in ["cells=60", &format!("cells=60 {sections}"), strip] {
        let (mut host, mut state) = host(&[long, grid]);
        let (places, width) = (host.grid().x().to_vec(), host.bed_breadth(0));
        host.roughen(&places.iter().map(|&x| if x < 1e4 { 0.64 } else { 2.25 }).collect::<Vec<_>>());
        state = settled(&mut *host, state);
        for (cell, &x) in places.iter().enumerate().filter(|(_, x)| !(4e3..1.4e4).contains(*x)) {
            let n = if x < 1e4 { 0.016 } else { 0.03 };
            let (found, normal) = (state[cell] / width, (2.0 * n / SLOPE.sqrt()).powf(0.6));
            assert!((found / normal - 1.0).abs() < 0.005, "{grid} at {x}: {found} for {normal}");
        }
    }
}

/// `links` are those of the host that the settings give.
fn assert_weighted_solve_inverts_differences(settings: &[&str], links: &impl Links) {
    let (mut host, mut state) = ruffled(settings);
    let (cells, faces, bed, shift) = (host.grid().cells(), links.faces(), host.grid().bed_range(), 0.02);
    let (weights, given) = (random(faces, [0.0, 3.0]), random(state.len(), [-1.0, 1.0]));
    host.roughen(&random(cells, [0.5, 2.0]));
    // A river's Jacobian holds its upwinding still, which is right only as far as its faces are in balance.
    let is_river = settings.contains(&RIVER);
    if is_river {
        state = settled(&mut *host, state);
    }
    let mut solved = Update { cells: given.clone(), ..host.no_update() };
    host.linearise_weighted(&state, 0.0, shift, &weights);
    host.solve(&mut solved).unwrap();
    let [ahead, behind] = [1e-8, -1e-8].map(|nudge| {
        let mut rate = rate(&mut *host, &moved(&state, &solved.cells, nudge));
        rate.faces[faces..].iter_mut().zip(&weights).for_each(|(flux, weight)| *flux *= weight);
        for cell in 0..cells {
            rate.cells[bed.start + cell] = -divergence(links, &rate.faces[faces..], cell);
        }
        rate
    });
    let slopes = |ahead: &[f64], behind: &[f64]| -> Vec<f64> {
        ahead.iter().zip(behind).map(|(ahead, behind)| (ahead - behind) / 2e-8).collect()
    };
    let (by_cell, by_face) = (slopes(&ahead.cells, &behind.cells), slopes(&ahead.faces, &behind.faces));
    let right = moved(&given.iter().map(|given| -given).collect::<Vec<_>>(), &solved.cells, shift);
    let gaps = [
        gap(&by_cell, &right),
        gap(&by_cell[bed.clone()], &right[bed]),
        gap(&solved.faces[faces..], &by_face[faces..]),
    ];
    let most = if is_river { 0.02 } else { 1e-4 };
    assert!(gaps.iter().all(|&gap| gap < most), "{settings:?}: {gaps:?}");
}

#[test]
fn a_weighted_solve_inverts_the_differences_of_the_weighted_rate() {
    // A mesh's Jacobian holds its banks still, and without friction it has none.
    let smooth = r#"friction=none right.flow={"kind":"level","level":1.4} law=grass"#;
    for settings in [&[SAND, ROCK][..], &[RIVER, SAND, JUNCTION], &[MESH, smooth, ROCK]] {
        let twin: Box<dyn std::any::Any> = host(settings).0;
        match (twin.downcast_ref::<Channel>(), twin.downcast_ref::<River>(), twin.downcast_ref::<Plane>()) {
            (Some(channel), ..) => assert_weighted_solve_inverts_differences(settings, channel),
            (_, Some(river), _) => assert_weighted_solve_inverts_differences(settings, river),
            (.., plane) => assert_weighted_solve_inverts_differences(settings, plane.unwrap()),
        }
    }
}

#[test]
fn a_mesh_recalls_the_weights_and_the_roughness_of_its_factors() {
    let [(mut first, state), (mut second, _)] = [(); 2].map(|()| ruffled(&[MESH, SAND]));
    let (nodes, slots) = (first.grid().cells(), first.no_update().faces.len() / 2);
    let solve = |host: &mut dyn Host, most: f64| {
        host.roughen(&random(nodes, [1.0, most]));
        let mut update = rate(host, &state);
        host.linearise_weighted(&state, 0.0, 0.01, &random(slots, [1.0, most]));
        (host.solve(&mut update).unwrap(), update.cells)
    };
    solve(&mut *first, 1.5);
    assert!(second.recall(&first.memory()));
    assert!(solve(&mut *first, 1.51) == solve(&mut *second, 1.51));
}

#[test]
fn a_stream_gives_the_load_that_its_host_shows() {
    use crate::Quantity;
    for (grid, quantity) in [("", Quantity::LOAD), (RIVER, Quantity::TOTAL_LOAD), (MESH, Quantity::LOAD)] {
        let (host, state) = ruffled(&[grid, SAND, ROCK]);
        let (cells, bed, shown) = (host.grid().cells(), host.grid().bed_range(), host.observe(&state));
        let row = host.declaration().shown.iter().position(|&one| one == quantity).unwrap();
        let load = |state: &[f64], cell: usize| {
            let flow = host.stream(state, cell);
            host.physics().load_under(flow.depth, flow.speed, flow.drag) * flow.breadth * flow.available
        };
        let found: Vec<f64> = (0..cells).map(|cell| load(&state, cell).value).collect();
        assert!(gap(&found, &shown.row(row).to_vec()) < 1e-12, "{grid}");
        for (slope, at) in [(0, 4), (1, cells + 4), (3, bed.start + 4)] {
            let [ahead, behind] = [1e-6, -1e-6].map(|nudge| {
                let mut nudged = state.clone();
                nudged[at] += nudge;
                load(&nudged, 4).value
            });
            let gap = gap(&[load(&state, 4).slopes[slope]], &[(ahead - behind) / 2e-6]);
            assert!(gap < 1e-3, "{grid}, slope {slope}: {gap}");
        }
    }
}

#[test]
fn openings_are_the_ends_and_the_junctions() {
    let kinds = |settings: &[&str]| {
        let (host, _) = host(settings);
        let kind = |face| match host.opening(face)? {
            Opening::End(end) if matches!(end.flow, Flow::NormalDepth(_)) => Some((face, "outlet")),
            Opening::End(_) => Some((face, "inlet")),
            Opening::Junction(_) => Some((face, "junction")),
        };
        (0..host.no_update().faces.len() / 2).filter_map(kind).collect::<Vec<_>>()
    };
    assert_eq!(kinds(&[]), [(0, "inlet"), (21, "outlet")]);
    assert_eq!(kinds(&["left.flow=periodic right.flow=periodic"]), []);
    assert_eq!(kinds(&[RIVER, JUNCTION]), [(0, "inlet"), (21, "outlet"), (22, "junction")]);
}
