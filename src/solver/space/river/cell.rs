//! One cell's section, and how it follows the bed's area.
//!
//! The points move only once the bed has changed by a little of the depth. Until then the change
//! is *pending*: it displaces water from the channel, which is right to first order.

use super::side::{Local, Side, Traits, ramp};
use crate::math::number::{Real, TINY};
use crate::physics::section::{BedChange, Outline, Table};
use crate::physics::{DRY, Drag, Physics};
use crate::solver::space::Stream;
use crate::solver::space::channel::available;
use crate::solver::space::films::THIN;

/// The points move when the lowest is owed this share of the depth.
const MOST_PENDING: f64 = 0.01;
/// Or sooner, when the water spreads over a bed that is wider or narrower by this share.
const NEW_WIDTH: f64 = 0.2;
/// Banks and rock are looked at again when the level has moved by this share of the depth.
const NEW_LEVEL: f64 = 0.02;
/// In metres. Slopes are taken at this depth or more, since a V has no width at its tip.
const SHALLOW: f64 = 1e-4;
/// Stands in for the conveyance of a section without friction.
pub(super) const BOUNDLESS: f64 = 1e100;

pub(super) struct Cell {
    pub outline: Outline,
    pub table: Table,
    drag: Drag,
    /// What multiplies the channel's conveyance, where its roughness follows the bed.
    pub smoothness: f64,
    /// The level of the rock, or minus infinity.
    rock: f64,
    /// The thickness of sediment that gives the full load.
    cover: f64,
    /// The bed area with all that can ever move gone. Minus infinity without rock.
    pub least_bed_area: f64,
    pub books: Books,
}

/// What a cell remembers besides its points.
#[derive(Clone, Copy)]
pub(super) struct Books {
    /// The bed area that the points stand for.
    pub settled: f64,
    /// The least bed area that the water can leave.
    pub floor: f64,
    /// The mean level and lift while the pending change built up.
    level: f64,
    lift: f64,
    /// The level at which banks and rock were last looked at.
    checked: f64,
}

impl Books {
    pub const SIZE: usize = 5;
    /// Far below any level or area, and yet a number that a checkpoint can hold.
    pub const NONE: f64 = -1e30;

    pub fn to_array(self) -> [f64; Self::SIZE] {
        [self.settled, self.floor, self.level, self.lift, self.checked]
    }

    pub fn from_array([settled, floor, level, lift, checked]: [f64; Self::SIZE]) -> Self {
        Self { settled, floor, level, lift, checked }
    }
}

impl Cell {
    /// `rock` is its level and its full cover.
    pub fn new(
        outline: &Outline,
        bed_area: f64,
        rock: Option<[f64; 2]>,
        gravity: f64,
        change: &BedChange,
    ) -> Self {
        let rock = rock.or((!outline.can_move()).then_some([outline.lowest(), 0.01]));
        let floor = rock.map_or(Books::NONE, |[level, _]| bed_area - outline.stock(f64::INFINITY, level));
        let least_bed_area = if rock.is_some() { floor } else { f64::NEG_INFINITY };
        let [rock, cover] = rock.unwrap_or([f64::NEG_INFINITY, 1.0]);
        Self {
            table: Table::new(outline, gravity, change.spreading),
            drag: outline.channel_drag(),
            smoothness: 1.0,
            least_bed_area,
            outline: outline.clone(),
            rock,
            cover,
            books: Books {
                settled: bed_area,
                floor,
                level: outline.lowest(),
                lift: 0.0,
                checked: Books::NONE,
            },
        }
    }

    pub fn level(&self, area: f64, bed_area: f64) -> f64 {
        let filled = area.max(0.0) + (bed_area - self.books.settled);
        self.table.lowest + self.table.rung(filled).depth_of(filled)
    }

    /// The wetted area under a level.
    pub fn area(&self, level: Local, bed_area: Local) -> Local {
        let [area, width] = self.table.size_at(level.value - self.table.lowest);
        ((level - level.value) * width + area - (bed_area - self.books.settled)).at_least(0.0)
    }

    pub fn side(&self, physics: &Physics, state: [f64; 3]) -> Side<Local> {
        self.flow(physics, state, None)
    }

    /// What the grains on its bed feel.
    pub fn stream(&self, physics: &Physics, state: [f64; 3]) -> Stream<Local> {
        let [depth, none] = [DRY, 0.0].map(Local::fixed);
        let mut stream = Stream {
            depth,
            speed: none,
            drag: self.drag.at(depth),
            breadth: none,
            discharge: none,
            volume: none,
            available: none,
        };
        let side = self.flow(physics, state, Some(&mut stream));
        Stream {
            discharge: side.discharge.abs().at_least(TINY.sqrt()),
            volume: side.area.at_least(DRY * side.traits.width),
            available: available(side.cover),
            ..stream
        }
    }

    /// If it is wet, this also gives a `stream` what a transport law needs. Inlined, so that `side` pays nothing for that.
    #[inline(always)]
    fn flow(&self, physics: &Physics, state: [f64; 3], stream: Option<&mut Stream<Local>>) -> Side<Local> {
        let [area, discharge, bed_area] = [0, 1, 2].map(|k| Local::variable(state[k], k));
        let pending = bed_area - self.books.settled;
        let area = if area.value < 0.0 { area - area.value } else { area };
        // Water and pending sediment together fill the section as it was.
        let filled = area + pending;
        let rung = self.table.rung(filled.value);
        let height = rung.depth_of(filled.value);
        let width = if height < SHALLOW { self.table.size_at(SHALLOW)[1] } else { rung.width_at(height) };
        let height = (filled - filled.value) * width.recip() + height;
        let tabled = self.table.properties(&self.outline, height.value);
        let at = |[value, slope]: [f64; 2]| (height - height.value) * slope + value;

        let least = DRY * width;
        let (wet, held) = (area.at_least(least), filled.at_least(least));
        let lift = tabled.lift[0].max(0.01 / width);
        let rise = (pending * tabled.lift[0]).at_least(self.rock - self.table.lowest - 1e-12);
        let depth = (height - rise).min(height * area / held * 4.0).max(area * (0.5 / width));

        let other_area = at(tabled.other_area);
        let elsewhere = pending * (1.0 - tabled.channel_share[0]);
        let channel = (wet - other_area + elsewhere).max(wet * 1e-3);
        let shrunk = (channel / (held - other_area).max(held * 1e-3)).at_most(3.0);
        let channel_conveyance =
            (at(tabled.channel_conveyance) * self.drag.conveyance_ratio(shrunk) * self.smoothness)
                .at_least(TINY);
        let (mut conveyance, mut momentum) =
            (channel_conveyance, channel_conveyance * channel_conveyance / channel);
        if tabled.other_conveyance[0] > 0.0 {
            let shrunk = (-elsewhere / other_area.at_least(least) + 1.0).at_least(0.1).at_most(3.0);
            let gain =
                if tabled.channel_share[0] < 1.0 { self.drag.conveyance_ratio(shrunk) } else { shrunk };
            conveyance = conveyance + at(tabled.other_conveyance) * gain;
            momentum = momentum + at(tabled.other_momentum) * gain * gain / shrunk;
        }
        let discharge = if depth.value > DRY { discharge } else { discharge.constant(0.0) };
        let per_conveyance = conveyance.recip();
        let current = discharge * (momentum * per_conveyance * per_conveyance).max(wet.recip());
        let hydrostatic =
            wet / at([width, if height.value < SHALLOW { 0.0 } else { rung.flare }]) * physics.gravity;
        // What the momentum flux Q · current gains with the area is part of the waves' speed.
        let [by_area, _, by_bed] = (discharge * current).slopes;
        let excess = (by_area + current.value * current.value).max(-0.9 * hydrostatic.value);
        let celerity2 = hydrostatic + if depth.value > SHALLOW { excess } else { 0.0 };
        let tilt = ((hydrostatic.value + by_bed) / celerity2.value).clamp(0.1, 10.0);

        let mut load = area.constant(0.0);
        if (stream.is_some() || !physics.bed_is_fixed()) && depth.value > DRY {
            let radius = (channel / at(tabled.channel_perimeter).at_least(TINY)).min(depth).at_least(DRY);
            let speed_per_root = channel_conveyance / channel;
            let drag = match self.drag {
                Drag::None => area.constant(0.0),
                _ => radius * physics.gravity / (speed_per_root * speed_per_root),
            };
            let velocity = discharge * per_conveyance * speed_per_root;
            load = physics.load_under(radius, velocity, drag) * at(tabled.channel_width) * physics.bulking;
            // A film moves no grains, and no flow carries more bed than water.
            let wetness = ramp(depth * (1.0 / THIN) - 0.1);
            let unbounded = load * wetness;
            load = unbounded.within(discharge.abs());
            if let Some(stream) = stream {
                let kept = if load.value == unbounded.value { wetness } else { wetness * load / unbounded };
                let breadth = at(tabled.channel_width) * kept;
                *stream = Stream { depth: radius, speed: velocity.abs(), drag, breadth, ..*stream };
            }
        }
        // A bed that pushes the flow together changes the load by itself. `Waves` has no place for
        // that, so it goes where it gives the bed wave the same speed.
        let calm = 1.0 - current.value * current.value / celerity2.value;
        let psi_h = load.slopes[0] * tilt - load.slopes[2] * calm;
        let psi_h = if psi_h * current.value < 0.0 { psi_h } else { 0.0 };
        Side {
            area,
            discharge,
            level: height + self.table.lowest,
            depth,
            current,
            celerity2,
            conveyance: if self.drag == Drag::None { area.constant(BOUNDLESS) } else { conveyance },
            load,
            cover: ((bed_area - self.books.floor) * (lift / self.cover)).at_most(1.0),
            traits: Traits { width, lift, psi_h, psi_q: load.slopes[1].max(0.0) * tilt, tilt },
        }
    }

    /// Takes note of a step between two pairs of wetted area and bed area, in which the flow was
    /// like `side`. Returns whether that changed what [`Self::side`] gives.
    pub fn follow(&mut self, [before, after]: [[f64; 2]; 2], side: &Side<Local>, change: &BedChange) -> bool {
        let (gained, is_watched) = (after[1] - before[1], change.collapse.is_some() || self.rock.is_finite());
        if gained == 0.0 && !is_watched {
            return false;
        }
        let (levels, lift, depth) =
            ([before, after].map(|[area, bed]| self.level(area, bed)), side.traits.lift, side.depth.value);
        let most = (MOST_PENDING * depth / lift).min(5.0 * MOST_PENDING * after[0]);
        let mut has_moved = false;
        if (before[1] - self.books.settled).abs() > 0.02 * most
            && (lift - self.books.lift).abs() > NEW_WIDTH * lift
        {
            has_moved = self.settle(before[1], change);
        }
        if gained != 0.0 {
            let share = gained.abs() / (gained.abs() + (before[1] - self.books.settled).abs());
            self.books.level += share * (levels[0].mean(levels[1]) - self.books.level);
            self.books.lift += share * (lift - self.books.lift);
        }
        if (after[1] - self.books.settled).abs() > most {
            has_moved |= self.settle(after[1], change);
        }
        let is_due = is_watched && (has_moved || (levels[1] - self.books.checked).abs() > NEW_LEVEL * depth);
        if is_due {
            self.books.checked = levels[1];
            if let Some(collapse) = &change.collapse {
                has_moved |= self.outline.collapse(collapse, levels[0].max(levels[1]), self.rock);
            }
            if self.rock.is_finite() {
                self.books.floor =
                    (self.books.settled - self.outline.stock(levels[1], self.rock)).min(after[1]);
            }
        }
        if has_moved {
            self.table.renew(&self.outline);
        }
        has_moved || is_due
    }

    /// The level under which `pending` is spread. It has room for a deposit, however little water there was.
    fn spreading_level(&self, pending: f64) -> f64 {
        self.books.level.max(self.level(pending.max(0.0), self.books.settled + pending))
    }

    fn settle(&mut self, bed_area: f64, change: &BedChange) -> bool {
        let pending = bed_area - self.books.settled;
        let held = self.outline.spread(pending, self.spreading_level(pending), change.spreading, self.rock);
        self.books.settled = bed_area - held;
        held != pending
    }

    /// The levels of its points, with what is pending in place.
    pub fn levels(&self, bed_area: f64, change: &BedChange) -> Vec<f64> {
        let mut outline = self.outline.clone();
        let pending = bed_area - self.books.settled;
        outline.spread(pending, self.spreading_level(pending), change.spreading, self.rock);
        outline.levels
    }
}
