//! Four lanes on x86-64 processors that have AVX2.

use super::{Job, Kernel, Mask, Real, Row, Vector, refine_inverse_cbrt, rough_inverse_cbrt, simple_power};
use pulp::x86::V3;
use std::arch::x86_64::{__m256d, _CMP_LT_OQ};
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

pub(super) fn run<K: Kernel>(proof: V3, kernel: K) -> K::Output {
    struct OnFour<K>(V3, K);
    impl<K: Kernel> Job for OnFour<K> {
        type Output = K::Output;
        #[inline(always)]
        fn run(self) -> K::Output {
            self.1.run(Four(self.0, self.0.avx._mm256_setzero_pd()))
        }
    }
    with_avx2(proof, OnFour(proof, kernel))
}

#[inline(never)]
fn with_avx2<J: Job>(proof: V3, job: J) -> J::Output {
    struct Call<J>(J);
    impl<J: Job> pulp::NullaryFnOnce for Call<J> {
        type Output = J::Output;
        #[inline(always)]
        fn call(self) -> J::Output {
            self.0.run()
        }
    }
    proof.vectorize(Call(job))
}

#[derive(Clone, Copy)]
struct Four(V3, __m256d);

#[derive(Clone, Copy)]
struct FourMask(V3, __m256d);

impl Four {
    #[inline(always)]
    fn lanes(self) -> [f64; 4] {
        pulp::cast(self.1)
    }

    #[inline(always)]
    fn with(self, lanes: [f64; 4]) -> Self {
        Self(self.0, pulp::cast(lanes))
    }

    #[inline(always)]
    fn transposed([a, b, c, d]: [Self; 4]) -> [Self; 4] {
        let (proof, avx) = (a.0, a.0.avx);
        let (even, odd) = (avx._mm256_unpacklo_pd(a.1, b.1), avx._mm256_unpackhi_pd(a.1, b.1));
        let (next_even, next_odd) = (avx._mm256_unpacklo_pd(c.1, d.1), avx._mm256_unpackhi_pd(c.1, d.1));
        [
            Self(proof, avx._mm256_permute2f128_pd::<0x20>(even, next_even)),
            Self(proof, avx._mm256_permute2f128_pd::<0x20>(odd, next_odd)),
            Self(proof, avx._mm256_permute2f128_pd::<0x31>(even, next_even)),
            Self(proof, avx._mm256_permute2f128_pd::<0x31>(odd, next_odd)),
        ]
    }
}

impl Vector for Four {
    const WIDTH: usize = 4;

    #[inline(always)]
    fn load(self, from: &[f64], start: usize) -> Self {
        let mut lanes = [0.0; 4];
        lanes.copy_from_slice(&from[start..start + 4]);
        self.with(lanes)
    }
    #[inline(always)]
    fn load_single(self, from: &[f32], start: usize) -> Self {
        let mut lanes = [0.0; 4];
        lanes.copy_from_slice(&from[start..start + 4]);
        Self(self.0, self.0.avx._mm256_cvtps_pd(pulp::cast(lanes)))
    }
    #[inline(always)]
    fn store(self, to: &mut [f64], start: usize) {
        to[start..start + 4].copy_from_slice(&self.lanes());
    }
    #[inline(always)]
    fn largest(self) -> f64 {
        let [a, b, c, d] = self.lanes();
        a.max(b).max(c.max(d))
    }
    #[inline(always)]
    fn load_rows(self, rows: &[Row], at: &[u32]) -> [Self; 4] {
        let at = &at[..4];
        Self::transposed([
            self.with(rows[at[0] as usize]),
            self.with(rows[at[1] as usize]),
            self.with(rows[at[2] as usize]),
            self.with(rows[at[3] as usize]),
        ])
    }
    #[inline(always)]
    fn store_rows(columns: [Self; 4], rows: &mut [Row], stride: usize) {
        let [a, b, c, d] = Self::transposed(columns);
        (rows[3 * stride], rows[2 * stride], rows[stride], rows[0]) =
            (d.lanes(), c.lanes(), b.lanes(), a.lanes());
    }
}

impl Real for Four {
    type Plain = Self;
    type Mask = FourMask;

    #[inline(always)]
    fn plain(self) -> Self {
        self
    }
    #[inline(always)]
    fn from_plain(value: Self) -> Self {
        value
    }
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self(self.0, self.0.avx._mm256_set1_pd(value))
    }
    #[inline(always)]
    fn below(self, other: Self) -> FourMask {
        FourMask(self.0, self.0.avx._mm256_cmp_pd::<_CMP_LT_OQ>(self.1, other.1))
    }
    #[inline(always)]
    fn select(mask: FourMask, yes: Self, no: Self) -> Self {
        Self(mask.0, mask.0.avx._mm256_blendv_pd(no.1, yes.1, mask.1))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0, self.0.avx._mm256_andnot_pd(self.constant(-0.0).1, self.1))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0, self.0.avx._mm256_min_pd(self.1, other.1))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0, self.0.avx._mm256_max_pd(self.1, other.1))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0, self.0.avx._mm256_sqrt_pd(self.1))
    }
    #[inline(always)]
    fn exp(self) -> Self {
        self.with(self.lanes().map(f64::exp))
    }
    #[inline(always)]
    fn ln(self) -> Self {
        self.with(self.lanes().map(f64::ln))
    }
    #[inline(always)]
    fn pow(self, exponent: f64) -> Self {
        match simple_power(self, exponent) {
            Some(power) => power,
            None => self.with(self.lanes().map(|lane| lane.powf(exponent))),
        }
    }
    #[inline(always)]
    fn inverse_cbrt(self) -> Self {
        let [a, b, c, d] = self.lanes();
        let guess =
            [rough_inverse_cbrt(a), rough_inverse_cbrt(b), rough_inverse_cbrt(c), rough_inverse_cbrt(d)];
        refine_inverse_cbrt(self, self.with(guess))
    }
    #[inline(always)]
    fn apart<J: Job>(self, job: J) -> J::Output {
        with_avx2(self.0, job)
    }
}

macro_rules! operators {
    ($type:ident: $($operator:ident $method:ident $instruction:ident),*) => {$(
        impl $operator for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.avx.$instruction(self.1, other.1))
            }
        }
    )*};
}
operators!(Four: Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd, Div div _mm256_div_pd);
operators!(FourMask: BitAnd bitand _mm256_and_pd, BitOr bitor _mm256_or_pd);

macro_rules! with_constant {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator<f64> for Four {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }
    )*};
}
with_constant!(Add add, Sub sub, Mul mul);

impl Neg for Four {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0, self.0.avx._mm256_xor_pd(self.1, self.constant(-0.0).1))
    }
}

impl Not for FourMask {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0, self.0.avx._mm256_xor_pd(self.1, pulp::cast([u64::MAX; 4])))
    }
}

impl Mask for FourMask {
    #[inline(always)]
    fn any(self) -> bool {
        self.0.avx._mm256_movemask_pd(self.1) != 0
    }
}
