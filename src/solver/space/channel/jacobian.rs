//! The Jacobian of the first-order rate, from the same flux code run on dual numbers.

use super::reconstruct::load;
use super::sweep::{over_rock, stress};
use super::{Channel, fields, fields_mut};
use crate::math::linear::{Block, BlockTridiagonal};
use crate::math::number::{Dual, Kernel, Real, Vector, starts};
use crate::physics::Drag;
use crate::solver::space::Update;
use crate::solver::space::face::{Face, Flux, Side};

/// The parts of a [`Flux`], in the order in which their derivatives are stored.
const WATER: usize = 0;
const ON_LEFT: usize = 1;
const ON_RIGHT: usize = 2;
const BED: usize = 3;

/// Far from any disturbance a solution decays into subnormal numbers, which some processors take a
/// hundred times as long over. A speck on the right-hand side keeps it above them, and adding and
/// taking away the far larger dust rounds the speck's effect back to zero.
const SPECK: f64 = 1e-100;
const DUST: f64 = 1e-40;

pub(super) struct Jacobian {
    /// For each part of the flux and each of the six unknowns beside a face, the derivative at
    /// every face, in bed time.
    faces: [[Vec<f64>; 6]; 4],
    /// The derivatives of each cell's friction by h and by q, in bed time.
    friction: [Vec<f64>; 2],
    matrix: BlockTridiagonal,
    unknowns: Vec<[f64; 3]>,
}

#[inline(always)]
fn variables<T: Real>([h, q, z]: [T; 3], first: usize) -> [Dual<T, 6>; 3] {
    [Dual::variable(h, first), Dual::variable(q, first + 1), Dual::variable(z, first + 2)]
}

/// A cell's `cover`, as it varies with its bed level `z`.
#[inline(always)]
fn cover_of<T: Real>(z: Dual<T, 6>, cover: T, full: f64) -> Dual<T, 6> {
    Dual { value: cover, ..z * (1.0 / full) }
}

#[inline(always)]
fn store<V: Vector>(faces: &mut [[Vec<f64>; 6]; 4], face: usize, flux: Flux<Dual<V, 6>>, scales: [f64; 3]) {
    let parts =
        [flux.water * scales[0], flux.momentum_left * scales[1], flux.momentum_right * scales[1], flux.bed];
    for (part, arrays) in parts.iter().zip(faces) {
        for (slope, array) in part.slopes.iter().zip(arrays) {
            slope.store(array, face);
        }
    }
}

struct Differentiate<'a> {
    channel: &'a Channel,
    jacobian: &'a mut Jacobian,
}

impl Kernel for Differentiate<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        let Channel { sides, rock, scheme, spacing, roughness, .. } = self.channel;
        let (physics, scales) = (&self.channel.physics, self.channel.time_scales());
        let [lefts, rights] = sides.arrays();
        for start in starts::<V>(lefts[0].len()) {
            let (left, right) =
                (variables(load(zero, lefts, start), 0), variables(load(zero, rights, start), 3));
            let reach = Dual::fixed(roughness.at_faces(zero + *spacing, start));
            let face = Face::rubbing(physics, Side::new(left), Side::new(right), Some(reach));
            let mut flux = face.solve(*scheme, &face.waves.speeds()).flux;
            if let Some(rock) = rock {
                let covers = [
                    cover_of(left[2], zero.load(&sides.cover, start), rock.cover),
                    cover_of(right[2], zero.load(&sides.cover, start + 1), rock.cover),
                ];
                flux.bed = over_rock(flux.bed, covers);
            }
            store(&mut self.jacobian.faces, start, flux, scales);
        }
        if physics.drag != Drag::None {
            for cell in starts::<V>(lefts[0].len() - 1) {
                let [h, q, _] = load(zero, rights, cell);
                let friction =
                    stress(physics, Dual::<V, 2>::variable(h, 0), Dual::variable(q, 1)) * scales[1];
                roughness.in_cells(friction.slopes[0], cell).store(&mut self.jacobian.friction[0], cell);
                roughness.in_cells(friction.slopes[1], cell).store(&mut self.jacobian.friction[1], cell);
            }
        }
    }
}

impl Jacobian {
    pub fn new(channel: &Channel) -> Self {
        let cells = channel.grid.cells();
        Self {
            faces: std::array::from_fn(|_| std::array::from_fn(|_| vec![0.0; cells + 1])),
            friction: [vec![0.0; cells], vec![0.0; cells]],
            matrix: BlockTridiagonal::new(cells, channel.ends.is_none()),
            unknowns: vec![[0.0; 3]; cells],
        }
    }

    /// Differentiates at the first-order sides that `channel` holds.
    pub fn differentiate(&mut self, channel: &Channel, time: f64) {
        channel.instructions.run(Differentiate { channel, jacobian: self });
        for (end, boundary) in channel.ends.iter().flatten().enumerate() {
            let (inside, cover) = channel.sides.inside(end);
            let inside = variables(inside, if end == 0 { 3 } else { 0 });
            let cover =
                cover.zip(channel.rock.as_ref()).map(|(cover, rock)| cover_of(inside[2], cover, rock.cover));
            let (flux, _) = boundary.flux(&channel.physics, Side::new(inside), cover, time, channel.spacing);
            store(&mut self.faces, end * self.unknowns.len(), flux, channel.time_scales());
        }
    }

    pub fn weigh_bed_flux(&mut self, weights: &[f64]) {
        for slopes in &mut self.faces[BED] {
            slopes.iter_mut().zip(weights).for_each(|(slope, weight)| *slope *= weight);
        }
    }

    /// Factorises `shift · I − D`.
    pub fn factorise(&mut self, channel: &Channel, shift: f64) {
        let Self { faces, friction, matrix, .. } = self;
        // With one length, all the arrays share their bounds checks.
        let (cells, per_length) = (friction[0].len(), 1.0 / channel.spacing);
        let faces = faces.each_ref().map(|part| part.each_ref().map(|slopes| &slopes[..=cells]));
        matrix.factorise(
            #[inline(always)]
            |cell| row(&faces, friction, per_length, shift, cell),
        );
    }

    pub fn solve(&mut self, update: &mut Update) {
        let [h, q, z] = fields(&update.cells);
        for (unknown, ((h, q), z)) in self.unknowns.iter_mut().zip(h.iter().zip(q).zip(z)) {
            *unknown = [h + SPECK, q + SPECK, z + SPECK];
        }
        self.matrix.solve(&mut self.unknowns);
        let [h, q, z] = fields_mut(&mut update.cells);
        for (unknown, ((h, q), z)) in self.unknowns.iter().zip(h.iter_mut().zip(q).zip(z)) {
            [*h, *q, *z] = [unknown[0] + DUST - DUST, unknown[1] + DUST - DUST, unknown[2] + DUST - DUST];
        }

        let cells = self.unknowns.len();
        for (crossing, part) in update.faces.chunks_mut(cells + 1).zip([WATER, BED]) {
            for (k, change) in fields(&update.cells).into_iter().enumerate() {
                let (by_left, by_right) = (&self.faces[part][k], &self.faces[part][3 + k]);
                // The ends wrap round. Unless they are periodic, those derivatives are zero.
                crossing[0] += by_left[0] * change[cells - 1];
                crossing[cells] += by_right[cells] * change[0];
                crossing[1..]
                    .iter_mut()
                    .zip(&by_left[1..])
                    .zip(change)
                    .for_each(|((sum, a), b)| *sum += a * b);
                crossing.iter_mut().zip(by_right).zip(change).for_each(|((sum, a), b)| *sum += a * b);
            }
        }
    }
}

/// One cell's lower, diagonal and upper block of `shift · I − D`.
#[inline(always)]
fn row(
    faces: &[[&[f64]; 6]; 4],
    friction: &[Vec<f64>; 2],
    per_length: f64,
    shift: f64,
    cell: usize,
) -> [Block; 3] {
    let mut blocks = [[[0.0; 3]; 3]; 3];
    for (equation, (entering, leaving)) in
        [(WATER, WATER), (ON_RIGHT, ON_LEFT), (BED, BED)].into_iter().enumerate()
    {
        let (entering, leaving) = (&faces[entering], &faces[leaving]);
        for k in 0..3 {
            blocks[0][equation][k] = -entering[k][cell] * per_length;
            blocks[1][equation][k] = (leaving[k][cell + 1] - entering[3 + k][cell]) * per_length;
            blocks[2][equation][k] = leaving[3 + k][cell + 1] * per_length;
        }
        blocks[1][equation][equation] += shift;
    }
    blocks[1][1][0] += friction[0][cell];
    blocks[1][1][1] += friction[1][cell];
    blocks
}
