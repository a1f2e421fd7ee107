//! Shallow water over a bed of size classes, whose load may lag and may be suspended. It is wrapped round
//! a host, which moves the water and upwinds a bed load of one size.

mod accounts;
mod active;
mod between;
mod cargo;
mod column;
mod dense;
mod euler;
mod falls;
mod fluxes;
mod layout;
mod linear;
mod network;
mod observe;
mod rates;
mod repair;
mod response;
mod sight;
mod store;
mod sweep;
mod waves;

use crate::math::mesh::Grid;
use crate::physics::mixture::Mixture;
use crate::physics::{Factors, Physics, Waves};
use crate::scenario::{Advection, Order, Problem, Run, Sorting, Start, Time};
use crate::solver::space::{Effort, Host, Links, Moment, Pace, Picture, SortingWaves, Space, Update, Worst};
use crate::solver::state::{Budget, Declaration, Fault, Ledger, Total};
use active::ActiveLayer;
use fluxes::{Passage, Scene};
use layout::Layout;
use ndarray::Array2;
use network::Network;
use observe::shown;
use rates::Haste;
use response::Response;
use sight::Sight;
use std::any::Any;
use std::mem::take;
use store::Store;
use sweep::System;

pub(crate) struct Carried {
    host: Box<dyn Host>,
    network: Network,
    layout: Layout,
    declaration: Declaration,
    run: Run,
    pub mixture: Mixture,
    submerged_density: f64,
    has_rock: bool,
    /// `None` for a bed of one size.
    active: Option<ActiveLayer>,
    /// Each patch's cover of each cell, and its fractions.
    patches: Vec<(Vec<f64>, Vec<f64>)>,
    /// What multiplies each cell's drag. Empty unless that follows the surface.
    roughness: Vec<f64>,
    first_d90: f64,
    /// The time of the last evaluation, while what it left still holds. The fields below are of its state.
    evaluated_at: Option<f64>,
    seen: Vec<f64>,
    sight: Sight,
    passages: Vec<Passage>,
    hosts: Update,
    rate: Update,
    hosts_pace: Pace,
    haste: Haste,
    lanes: Vec<f64>,
    /// Most explicit runs never need it.
    response: Option<Box<Response>>,
}

impl dyn Space {
    /// Itself, if its sediment has classes or cargoes.
    pub fn sorted(&self) -> Option<&Carried> {
        (self as &dyn Any).downcast_ref()
    }
}

impl Carried {
    pub fn new(host: impl Host + Links + 'static, problem: &Problem, run: &Run, start: &Start) -> Self {
        let (sediment, cells, hosts) = (&problem.sediment, host.grid().cells(), host.no_update());
        let layout = Layout::new(sediment, cells, host.faces(), hosts.cells.len());
        let grading = sediment.grading.as_ref();
        let patches = start.patches.iter().zip(&problem.patches);
        let patches =
            patches.filter_map(|(cover, patch)| Some((cover.clone(), grading?.or_surface(&patch.fractions))));
        let sorting = if layout.is_graded { run.sorting } else { Sorting::Coupled };
        let mut carried = Self {
            network: Network::new(&host, cells),
            declaration: host.declaration().clone().with_unknowns(layout.fields).showing(&shown(&layout)),
            run: Run { sorting, ..run.clone() },
            mixture: Mixture::new(sediment, problem.gravity),
            submerged_density: sediment.submerged_density(),
            has_rock: (0..cells).any(|cell| host.bed_floor(cell).is_finite()),
            active: grading.map(|grading| ActiveLayer::new(grading, sorting, cells)),
            patches: patches.collect(),
            roughness: vec![1.0; if grading.is_some_and(|grading| grading.roughens) { cells } else { 0 }],
            first_d90: sediment.first_percentile(0.9),
            evaluated_at: None,
            seen: vec![0.0; layout.fields * cells],
            sight: Sight::new(&layout, cells),
            passages: vec![Passage::default(); layout.faces],
            rate: Update { cells: vec![0.0; layout.fields * cells], faces: vec![0.0; layout.crossings()] },
            hosts_pace: Pace { courant_rate: 1.0, ill_posed: None },
            haste: Haste::default(),
            lanes: vec![0.0; layout.lanes()],
            response: None,
            host: Box::new(host),
            hosts,
            layout,
        };
        if run.time == Time::Implicit || sorting == Sorting::WuImplicit {
            carried.response = Some(Box::new(Response::new(&carried)));
        }
        carried
    }

    /// Brings the rate up to a state and a time. An implicit step asks for the same one twice, and for the same state thrice.
    fn update(&mut self, state: &[f64], time: f64) {
        let is_seen = self.evaluated_at.is_some() && self.seen == state;
        if is_seen && self.evaluated_at == Some(time) {
            return;
        }
        if !is_seen {
            let mut sight = take(&mut self.sight);
            self.see(state, &mut sight);
            self.sight = sight;
            self.seen.copy_from_slice(state);
        }
        self.hosts_pace = self.host.evaluate(&state[..self.layout.front], time, &mut self.hosts);
        self.find_rate(state, time, 0.0);
        self.evaluated_at = Some(time);
    }

    fn find_rate(&mut self, state: &[f64], time: f64, step: f64) {
        let (mut passages, mut lanes, mut rate) =
            (take(&mut self.passages), take(&mut self.lanes), take(&mut self.rate));
        self.haste = self.balance(
            Scene { state, sight: &self.sight, time, step },
            &mut passages,
            &mut lanes,
            &mut rate,
        );
        (self.passages, self.lanes, self.rate) = (passages, lanes, rate);
    }

    /// The sediment's part of [`Space::linearise`], at the state last evaluated.
    fn linearised(&mut self, state: &[f64], time: f64, shift: f64) -> Box<Response> {
        let mut response = self.response.take().unwrap_or_else(|| Box::new(Response::new(self)));
        let mut lanes = take(&mut self.lanes);
        self.differentiate(
            Scene { state, sight: &self.sight, time, step: 0.0 },
            shift,
            &mut lanes,
            &mut response.linear,
        );
        self.lanes = lanes;
        response
    }

    fn with_system<T>(
        &mut self,
        work: impl FnOnce(&mut response::Search, &mut dyn Host, System) -> T,
    ) -> Option<T> {
        let (water_scale, rolls_anew) = (self.water_scale(), self.run.sorting.rolls_anew());
        let Self { layout, network, host, response, .. } = self;
        let Response { linear, search, .. } = &mut **response.as_mut()?;
        Some(work(search, &mut **host, System { layout, network, linear, water_scale, rolls_anew }))
    }

    /// Splits off the strata from the front of a memory or a history.
    fn recall_strata<'a>(&mut self, memory: &'a [f64]) -> Option<&'a [f64]> {
        self.evaluated_at = None;
        self.active.as_mut().map_or(Some(memory), |active| active.spare.recall(active.store.recall(memory)?))
    }

    fn with_strata(&self, hosts: Vec<f64>) -> Vec<f64> {
        self.active
            .iter()
            .flat_map(|active| [&active.store, &active.spare])
            .flat_map(Store::memory)
            .chain(hosts)
            .collect()
    }
}

impl Space for Carried {
    fn grid(&self) -> &Grid {
        self.host.grid()
    }

    fn physics(&self) -> &Physics {
        self.host.physics()
    }

    fn declaration(&self) -> &Declaration {
        &self.declaration
    }

    fn wrapped(&self) -> Option<&dyn Space> {
        Some(&*self.host)
    }

    fn wrapped_mut(&mut self) -> Option<&mut dyn Space> {
        Some(&mut *self.host)
    }

    fn accelerate(&mut self, factors: Factors) {
        self.evaluated_at = None;
        self.host.accelerate(factors);
    }

    fn no_update(&self) -> Update {
        Update { cells: vec![0.0; self.seen.len()], faces: vec![0.0; self.layout.crossings()] }
    }

    fn complete_start(&mut self, state: &mut [f64]) {
        self.fill_start(state);
    }

    fn begin_step(&mut self, before: &[f64]) {
        self.begin(before);
    }

    fn evaluate(&mut self, state: &[f64], time: f64, rate: &mut Update) -> Pace {
        self.update(state, time);
        rate.cells.copy_from_slice(&self.rate.cells);
        rate.faces.copy_from_slice(&self.rate.faces);
        Pace { courant_rate: self.hosts_pace.courant_rate.max(self.haste.explicit), ..self.hosts_pace }
    }

    fn water_share(&self) -> f64 {
        (self.hosts_pace.courant_rate / self.haste.explicit).min(1.0)
    }

    fn longest_step(&self) -> f64 {
        self.haste.lagged.recip()
    }

    fn soften_sources(&self, state: &[f64], dt: f64, rate: &mut [f64]) {
        let front = self.layout.front;
        self.host.soften_sources(&state[..front], dt, &mut rate[..front]);
    }

    fn prepare_euler(&mut self, state: &[f64], dt: f64, rate: &mut Update) -> Result<(), Fault> {
        let time = self.evaluated_at.unwrap_or_default();
        if self.run.advection == Advection::Quickest && self.run.order == Order::First {
            self.find_rate(state, time, dt);
            self.evaluated_at = None;
            rate.cells.clone_from(&self.rate.cells);
            rate.faces.clone_from(&self.rate.faces);
        }
        if self.run.sorting == Sorting::WuImplicit {
            self.response = Some(self.linearised(state, time, 1.0 / dt));
            self.with_system(|search, _, system| search.solve_for_sediment(system, rate)).transpose()?;
            rate.cells.iter_mut().for_each(|change| *change /= dt);
        } else {
            let scene = Scene { state, sight: &self.sight, time, step: dt };
            if self.run.sorting == Sorting::Newton {
                self.solve_each_cell(scene, &mut rate.cells);
            }
            self.soften_trades(scene, &mut rate.cells);
        }
        self.soften_sources(state, dt, &mut rate.cells);
        Ok(())
    }

    fn linearise(&mut self, state: &[f64], time: f64, shift: f64) {
        self.update(state, time);
        let mut response = self.linearised(state, time, shift);
        response.weights.iter_mut().zip(&self.passages).for_each(|(weight, passage)| *weight = passage.ratio);
        self.network.copy_to_twin(&mut response.weights);
        self.host.linearise_weighted(&state[..self.layout.front], time, shift, &response.weights);
        self.response = Some(response);
    }

    fn solve(&mut self, update: &mut Update) -> Result<u64, Fault> {
        self.with_system(|search, host, system| search.solve(host, system, update)).unwrap_or(Ok(0))
    }

    fn take_effort(&mut self) -> Effort {
        self.host.take_effort()
    }

    fn follow(&mut self, before: &[f64], after: &mut [f64]) {
        self.move_floors(after);
        self.slump(after);
        self.host.follow(&before[..self.layout.front], &mut after[..self.layout.front]);
    }

    fn follow_in_passing(&mut self, after: &mut [f64]) {
        self.move_floors(after);
        self.slump(after);
    }

    fn fork(&mut self) {
        self.active.iter_mut().for_each(|active| active.spare.copy(&active.store));
    }

    fn swap_solutions(&mut self) {
        self.evaluated_at = None;
        self.active.iter_mut().for_each(|active| std::mem::swap(&mut active.store, &mut active.spare));
    }

    fn history(&self) -> Vec<f64> {
        self.with_strata(self.host.history())
    }

    fn inherit(&mut self, history: &[f64]) {
        if let Some(rest) = self.recall_strata(history) {
            self.host.inherit(rest);
        }
    }

    fn memory(&self) -> Vec<f64> {
        self.with_strata(self.host.memory())
    }

    fn recall(&mut self, memory: &[f64]) -> bool {
        self.recall_strata(memory).is_some_and(|rest| self.host.recall(rest))
    }

    fn repair(&self, state: &mut [f64], faces: &mut [f64], span: f64) -> Worst {
        self.repair_all(state, faces, span)
    }

    fn count_passage(&self, faces: &[f64], span: f64, ledger: &mut Ledger) {
        self.host.count_passage(&faces[..2 * self.layout.faces], span, ledger);
        self.count_classes(faces, span, ledger);
    }

    fn budgets(&self, states: [&[f64]; 2], ledger: &Ledger) -> Vec<(Total, Budget)> {
        self.total_budgets(states, ledger)
    }

    fn class_budgets(&self, states: [&[f64]; 2], ledger: &Ledger) -> Vec<Budget> {
        self.budgets_by_class(states, ledger)
    }

    fn sawtooth(&self, state: &[f64], floor: f64) -> Worst {
        self.host.sawtooth(&state[..self.layout.front], floor)
    }

    fn has_drift(&self) -> bool {
        self.host.has_drift() || !self.layout.cargoes.is_empty()
    }

    fn waves(&self, state: &[f64], cell: usize) -> Waves<f64> {
        self.bed_waves(state, cell)
    }

    fn sorting(&self, state: &[f64], cell: usize) -> Option<SortingWaves> {
        self.sorting_waves(state, cell)
    }

    fn observe(&self, state: &[f64]) -> Array2<f64> {
        self.depict(state, Moment::Now).values
    }

    fn picture(&self, state: &[f64], moment: Moment) -> Picture {
        self.depict(state, moment)
    }

    fn resolved_until(&self, time: f64) -> f64 {
        self.host.resolved_until(time)
    }
}
