//! How much harder each class is to move in a mixture than it is alone.

use super::{Mixture, Single};
use crate::math::number::TINY;
use crate::physics::grading::{Hiding, PowerHiding};
use crate::physics::grain::{SAND, wilcock_threshold};
use crate::physics::transport::Transport;

impl Mixture {
    fn mean<T: Single>(fractions: &[T], value: impl Fn(usize) -> f64) -> T {
        fractions
            .iter()
            .enumerate()
            .fold(T::from_plain(0.0), |sum, (class, &share)| sum + share * value(class))
    }

    pub(super) fn hide<T: Single>(&self, fractions: &[T], hiding: &mut [T]) {
        let count = self.classes();
        if self.hiding == Hiding::None {
            return hiding.fill(T::from_plain(1.0));
        }
        let log_mean = Self::mean(fractions, |class| self.size(class)).at_least(TINY).ln();
        for (class, hiding) in hiding.iter_mut().enumerate() {
            let log_ratio = -log_mean + self.logs[class];
            *hiding = match self.hiding {
                Hiding::AshidaMichiue if log_ratio.plain() < 0.4_f64.ln() => (-log_ratio).exp() * 0.85,
                Hiding::None | Hiding::Egiazaroff | Hiding::AshidaMichiue => {
                    // The formula has a pole at 1/19 of the mean size.
                    let root = (log_ratio + 19_f64.ln()).at_least(0.01).recip() * 19_f64.ln();
                    root * root
                }
                Hiding::Power(PowerHiding { exponent }) => (log_ratio * -exponent).exp(),
                Hiding::Wu => {
                    let hidden = Self::mean(fractions, |other| self.shelter[class * count + other]);
                    (hidden / (-hidden + 1.0)).pow(0.6)
                }
            };
        }
    }

    pub(super) fn hide_as_wilcock<T: Single>(&self, fractions: &[T], hiding: &mut [T]) {
        let log_mean = Self::mean(fractions, |class| self.logs[class]);
        let sand = Self::mean(fractions, |class| f64::from(self.size(class) < SAND));
        let (reference, per_mean) = (wilcock_threshold(sand), (-log_mean).exp());
        for ((hiding, class), &log) in hiding.iter_mut().zip(&self.classes).zip(&self.logs) {
            let exponent = ((per_mean * -class.size + 1.5).exp() + 1.0).recip() * 0.67;
            *hiding = ((-log_mean + log) * (exponent - 1.0)).exp();
            if let Some(load) = class.load.as_ref().filter(|_| !self.has_threshold) {
                *hiding = *hiding * reference * (1.0 / load.critical());
            }
        }
    }

    /// Returns one over the share of gravel, since Parker's fractions leave out the sand.
    pub(super) fn hide_as_parker<T: Single>(&self, fractions: &[T], shear_squared: T, hiding: &mut [T]) -> T {
        let of_gravel = |value: &dyn Fn(f64) -> f64| {
            Self::mean(fractions, |class| {
                self.classes[class].load.as_ref().map_or(0.0, |_| value(self.logs[class]))
            })
        };
        let gravel = of_gravel(&|_| 1.0).at_least(1e-12);
        let log_mean = of_gravel(&|log| log) / gravel;
        let centre = log_mean.plain();
        let variance = of_gravel(&|log| (log - centre).powi(2)) / gravel;
        let spread = variance.safe_sqrt() * std::f64::consts::LOG2_E;
        let critical =
            self.classes.iter().find_map(|class| class.load.as_ref()).map_or(1.0, Transport::critical);
        let [omega, sigma] =
            strain(shear_squared * (-log_mean).exp() * (1.0 / (self.reduced_gravity * critical)));
        let straining = (spread / sigma * (omega - 1.0) + 1.0).at_least(0.05);
        for (hiding, &log) in hiding.iter_mut().zip(&self.logs) {
            *hiding = ((-log_mean + log) * (0.0951 - 1.0)).exp() / straining;
        }
        // A few stones on sand do not carry the load of a whole bed of them.
        gravel.at_least(0.05).recip()
    }
}

/// Parker's straining functions ω₀ and σ₀, from 16 of the 36 points of his table.
fn strain<T: Single>(mobility: T) -> [T; 2] {
    const TABLE: [[f64; 3]; 16] = [
        [0.7639, 1.011, 0.8157],
        [0.9096, 1.008, 0.8233],
        [1.0, 0.9997, 0.8439],
        [1.108, 0.9789, 0.8825],
        [1.302, 0.9273, 0.9723],
        [1.529, 0.8604, 1.083],
        [1.702, 0.8123, 1.153],
        [1.937, 0.7554, 1.225],
        [2.261, 0.6928, 1.287],
        [2.732, 0.6345, 1.333],
        [3.477, 0.5877, 1.38],
        [4.469, 0.5523, 1.414],
        [6.158, 0.5209, 1.444],
        [10.06, 0.4917, 1.469],
        [19.97, 0.4712, 1.486],
        [2320.0, 0.4527, 1.5],
    ];
    let above = TABLE.partition_point(|row| row[0] < mobility.plain()).clamp(1, TABLE.len() - 1);
    let (low, high) = (TABLE[above - 1], TABLE[above]);
    let share = ((mobility - low[0]) * (1.0 / (high[0] - low[0]))).at_least(0.0).at_most(1.0);
    [1, 2].map(|column| share * (high[column] - low[column]) + low[column])
}
