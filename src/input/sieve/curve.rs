//! A mixture as size classes, and how it is shared out among other classes.

/// Sizes that differ by less than this in their logarithm are the same sieve, rounded differently.
const ALIKE: f64 = 0.01;

/// Grains that are spread evenly in the logarithm between two sizes, in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Class {
    pub low: f64,
    pub high: f64,
    /// The one size that stands for them.
    pub size: f64,
    pub share: f64,
}

/// At least one class, from the finest up, with shares that add up to one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Curve(pub Vec<Class>);

impl Class {
    pub fn between(low: f64, high: f64, share: f64) -> Self {
        Self { low, high, size: (low * high).sqrt(), share }
    }

    /// The share of it that is finer than `size`.
    fn finer_than(&self, size: f64) -> f64 {
        ((size / self.low).ln() / (self.high / self.low).ln()).clamp(0.0, 1.0)
    }

    /// The part of it that falls to each of these rising sizes. The end ones take all that lies beyond them.
    pub fn parts(&self, sizes: &[f64]) -> Vec<f64> {
        let gap = |size: &f64| (size / self.size).ln().abs();
        let twin = sizes.iter().filter(|size| gap(size) < ALIKE).min_by(|a, b| gap(a).total_cmp(&gap(b)));
        let finer = |pair: &[f64]| match twin {
            Some(&twin) => f64::from(twin <= pair[0]),
            None => self.finer_than((pair[0] * pair[1]).sqrt()),
        };
        let finer: Vec<f64> = [0.0].into_iter().chain(sizes.windows(2).map(finer)).chain([1.0]).collect();
        finer.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    /// What one class in the place of the two takes from the mixture's variance.
    fn loss_with(&self, next: &Self) -> f64 {
        // Empty classes cost nothing, so that the narrowest of them must be told apart.
        let [own, other] = [self.share, next.share].map(|share| share + 1e-9);
        own * other / (own + other) * (next.size / self.size).ln().powi(2)
    }

    fn joined(&self, next: &Self) -> Self {
        let share = self.share + next.share;
        let weight = if share > 0.0 { next.share / share } else { 0.5 };
        Self { low: self.low, high: next.high, size: self.size * (next.size / self.size).powf(weight), share }
    }
}

impl Curve {
    /// Of classes that are known only by their rising sizes. Each reaches halfway to its neighbours.
    pub fn of_sizes(sizes: &[f64], shares: &[f64]) -> Self {
        let class = |(index, (&size, &share)): (usize, (&f64, &f64))| {
            let below = index.checked_sub(1).map(|before| size / sizes[before]);
            let above = sizes.get(index + 1).map(|next| next / size);
            let [down, up] = [below.or(above), above.or(below)].map(|ratio| ratio.unwrap_or(2.0).sqrt());
            Class { low: size / down, high: size * up, size, share }
        };
        Self(sizes.iter().zip(shares).enumerate().map(class).collect())
    }

    pub fn sizes(&self) -> Vec<f64> {
        self.0.iter().map(|class| class.size).collect()
    }

    /// Its shares in classes of other sizes.
    pub fn shares_among(&self, sizes: &[f64]) -> Vec<f64> {
        let mut shares = vec![0.0; sizes.len()];
        for class in &self.0 {
            shares.iter_mut().zip(class.parts(sizes)).for_each(|(share, part)| *share += part * class.share);
        }
        shares
    }

    /// Joins neighbours until there are only `most`, and keeps the geometric mean of the whole.
    pub fn merge_to(&mut self, most: usize) {
        while self.0.len() > most.max(1) {
            let loss = |index: &usize| self.0[*index].loss_with(&self.0[index + 1]);
            let index = (0..self.0.len() - 1).min_by(|a, b| loss(a).total_cmp(&loss(b))).unwrap_or(0);
            let next = self.0.remove(index + 1);
            self.0[index] = self.0[index].joined(&next);
        }
    }

    /// The size that `share` of it is finer than.
    pub fn percentile(&self, share: f64) -> f64 {
        let mut left = share;
        for class in &self.0 {
            if left < class.share {
                return class.low * (class.high / class.low).powf(left / class.share);
            }
            left -= class.share;
        }
        self.0.last().map_or(f64::NAN, |class| class.high)
    }

    /// The limits of the classes, each with the share that is finer.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn passing(&self) -> Vec<[f64; 2]> {
        let mut finer = 0.0;
        let mut points: Vec<_> = (self.0.iter())
            .flat_map(|class| {
                finer += class.share;
                [[class.low, finer - class.share], [class.high, finer]]
            })
            .collect();
        points.dedup_by(|a, b| (a[0] / b[0] - 1.0).abs() < 1e-9);
        points
    }
}
