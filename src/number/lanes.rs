//! Loops over flat arrays, on the widest instructions that the processor offers.

use super::Real;

/// The four fields of one node of a mesh.
pub(crate) type Row = [f64; 4];

/// One or several neighbouring values of a flat array.
pub(crate) trait Vector: Real<Plain = Self> {
    const WIDTH: usize;
    fn load(self, from: &[f64], start: usize) -> Self;
    fn load_single(self, from: &[f32], start: usize) -> Self;
    fn store(self, to: &mut [f64], start: usize);
    fn largest(self) -> f64;
    /// The four columns of the rows numbered `at[0]`, `at[1]` and so on, a row in each lane.
    fn load_rows(self, rows: &[Row], at: &[u32]) -> [Self; 4];
    /// Writes each lane of four columns as a row, `stride` rows after the last.
    fn store_rows(columns: [Self; 4], rows: &mut [Row], stride: usize);
}

/// Where each vector starts in an array of `count` values, which must fill at least one. The last
/// overlaps its neighbour rather than run past the end, so a kernel must not update in place.
#[inline(always)]
pub(crate) fn starts<V: Vector>(count: usize) -> impl ExactSizeIterator<Item = usize> {
    let last = count - V::WIDTH;
    (0..count.div_ceil(V::WIDTH)).map(move |k| Ord::min(k * V::WIDTH, last))
}

/// A loop over flat arrays, written once for any width. Mark `run` `#[inline(always)]`, and keep
/// vector arithmetic out of closures, which might not be inlined.
pub(crate) trait Kernel {
    type Output;
    fn run<V: Vector>(self, zero: V) -> Self::Output;
}

/// The instruction set that kernels run on. All give the same answer: none fuses or reorders.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
}

impl Instructions {
    pub fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(proof) = pulp::x86::V3::try_new() {
            return Self::Avx2(proof);
        }
        Self::Portable
    }

    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Self::Portable => kernel.run(0.0),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(proof) => super::avx2::run(proof, kernel),
        }
    }
}

impl Vector for f64 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn load(self, from: &[f64], start: usize) -> f64 {
        from[start]
    }
    #[inline(always)]
    fn load_single(self, from: &[f32], start: usize) -> f64 {
        f64::from(from[start])
    }
    #[inline(always)]
    fn store(self, to: &mut [f64], start: usize) {
        to[start] = self;
    }
    #[inline(always)]
    fn largest(self) -> f64 {
        self
    }
    #[inline(always)]
    fn load_rows(self, rows: &[Row], at: &[u32]) -> Row {
        rows[at[0] as usize]
    }
    #[inline(always)]
    fn store_rows(columns: Row, rows: &mut [Row], _: usize) {
        rows[0] = columns;
    }
}

/// The least and the greatest of four or more values.
pub(crate) fn extremes(values: &[f64]) -> (f64, f64) {
    Instructions::best().run(Extremes(values))
}

struct Extremes<'a>(&'a [f64]);

impl Kernel for Extremes<'_> {
    type Output = (f64, f64);

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) -> (f64, f64) {
        let (mut least, mut most) = (zero + f64::INFINITY, zero - f64::INFINITY);
        for start in starts::<V>(self.0.len()) {
            let values = zero.load(self.0, start);
            (least, most) = (least.min(values), most.max(values));
        }
        (-(-least).largest(), most.largest())
    }
}
