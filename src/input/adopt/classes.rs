//! Changing a graded bed's size classes in every list that has a share for each.

use crate::input::sieve::Curve;
use crate::scenario::end::{Feed, FeedRate, TotalFeed};
use crate::scenario::series::{Tide, Timetable};
use crate::scenario::{End, Points, Problem, Series};

/// A tide that must be mixed with another series becomes a table with this many points to a period.
const POINTS_PER_TIDE: f64 = 24.0;
const MOST_TIDE_POINTS: f64 = 1e4;

/// The shares of a feed whose rate is given.
pub(super) fn fed_fractions(end: &mut End) -> Option<&mut Vec<Series>> {
    match &mut end.feed {
        Feed::Rate(FeedRate { fractions, .. }) | Feed::TotalRate(TotalFeed { fractions, .. }) => {
            Some(fractions)
        }
        _ => None,
    }
}

impl Problem {
    /// Each list of constant shares, and each list of shares in time.
    fn lists_by_class(&mut self) -> (Vec<&mut Vec<f64>>, Vec<&mut Vec<Series>>) {
        let of_the_bed = self.sediment.grading.iter_mut().flat_map(|grading| {
            let strata = grading.strata.iter_mut().map(|stratum| &mut stratum.fractions);
            [&mut grading.surface, &mut grading.substrate].into_iter().chain(strata)
        });
        let openings =
            self.plan.iter_mut().flat_map(|plan| &mut plan.openings).map(|opening| &mut opening.end);
        let feeds = [&mut self.left, &mut self.right].into_iter().chain(openings).filter_map(fed_fractions);
        (
            of_the_bed.chain(self.patches.iter_mut().map(|patch| &mut patch.fractions)).collect(),
            feeds.chain(self.tributaries.iter_mut().map(|tributary| &mut tributary.fractions)).collect(),
        )
    }

    /// Takes these rising sizes for the grading's own, and shares every list out among them.
    pub(crate) fn reclass(&mut self, sizes: &[f64]) {
        let Some(grading) = &mut self.sediment.grading else { return };
        grading.surface = grading.first_surface();
        let old = Curve::of_sizes(&std::mem::replace(&mut grading.sizes, sizes.into()), &grading.surface);
        let parts: Vec<Vec<f64>> = old.0.iter().map(|class| class.parts(sizes)).collect();
        let weights = |class: usize| parts.iter().map(move |parts| parts[class]);
        let end_time = self.end_time;
        let (constant, varying) = self.lists_by_class();
        for list in constant.into_iter().filter(|list| !list.is_empty()) {
            *list =
                (0..sizes.len()).map(|class| weights(class).zip(&*list).map(|(a, b)| a * b).sum()).collect();
        }
        for list in varying.into_iter().filter(|list| !list.is_empty()) {
            *list = (0..sizes.len()).map(|class| blend(weights(class).zip(&*list), end_time)).collect();
        }
    }

    /// Empties what only a grading gives a meaning to.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub(crate) fn forget_classes(&mut self) {
        self.patches.clear();
        self.lists_by_class().1.into_iter().for_each(Vec::clear);
    }
}

/// The weighted sum of some series.
fn blend<'a>(terms: impl Iterator<Item = (f64, &'a Series)>, end_time: f64) -> Series {
    let terms: Vec<_> = terms.filter(|(weight, _)| *weight > 0.0).collect();
    if let [(1.0, only)] = terms[..] {
        return only.clone();
    }
    let times_of = |(_, series): &(f64, &Series)| match series {
        Series::Constant(_) => Vec::new(),
        Series::Table(Timetable { points }) => points.0.iter().map(|point| point[0]).collect(),
        Series::Tide(Tide { period, .. }) => {
            let count = (POINTS_PER_TIDE * end_time / period).ceil().min(MOST_TIDE_POINTS);
            (0..=count as u32).map(|index| end_time * f64::from(index) / count).collect()
        }
    };
    let mut times: Vec<f64> = terms.iter().flat_map(times_of).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    let at = |time| terms.iter().fold(0.0, |sum, (weight, series)| sum + weight * series.at(time));
    if times.is_empty() {
        return Series::constant(at(0.0));
    }
    Series::Table(Timetable {
        points: Points::new(times.iter().map(|&time| [time, at(time)]).collect::<Vec<_>>()),
    })
}
