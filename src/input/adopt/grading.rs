//! How a sieve curve becomes a bed's grading, or that of its feed.

use super::classes::fed_fractions;
use super::{Note, Notes, SIDES};
use crate::base::units::{digits, millimetres};
use crate::input::sieve::{Class, Curve};
use crate::physics::grading::{ActiveLayer, Grading, MOST_CLASSES, percentile};
use crate::scenario::end::Feed;
use crate::scenario::{End, Problem, Series};
use crate::{InputError, Scenario};

const GRADING: &str = "problem.sediment.grading";
/// A finer bed forms dunes, in metres.
const GRAVEL: f64 = 2e-3;

/// What a curve is to become.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Part {
    /// The surface and all below it. Its classes take the place of any others.
    #[default]
    Bed,
    Surface,
    Substrate,
    Feed,
}

/// Few enough digits to be read in a scenario's file.
fn tidy(values: Vec<f64>, count: usize) -> Vec<f64> {
    values.into_iter().map(|value| digits(value, count).parse().unwrap_or(value)).collect()
}

impl Scenario {
    pub(crate) fn adopt_curve(&mut self, curve: &Curve, part: Part) -> Result<Vec<Note>, InputError> {
        let (problem, mut notes) = (&mut self.problem, Notes::default());
        let is_first = problem.sediment.grading.is_none();
        if is_first || part == Part::Bed {
            problem.grade_as(curve, &mut notes);
        } else {
            problem.widen_for(curve, &mut notes);
        }
        let shares = tidy(curve.shares_among(problem.sediment.sizes()), 12);
        match (part, &mut problem.sediment.grading) {
            (Part::Surface, Some(grading)) => {
                grading.substrate = grading.or_surface(&grading.substrate);
                grading.surface = shares;
            }
            (Part::Substrate, Some(grading)) => grading.substrate = shares,
            (Part::Feed, _) => problem.feed_with(shares, &mut notes)?,
            _ => {}
        }
        if !problem.sediment.law.uses_stress() && problem.sediment.suspension.is_none() {
            let text = "This transport law takes no notice of size. For the bed to sort, choose one such as wilcock-crowe.";
            notes.add("problem.sediment.law", text);
        }
        Ok(notes.into())
    }
}

impl Problem {
    fn grade_as(&mut self, curve: &Curve, notes: &mut Notes) {
        let sizes = tidy(curve.sizes(), 5);
        self.reclass(&sizes);
        let grading = self.sediment.grading.get_or_insert_with(|| {
            let (active_layer, words) = match curve.percentile(0.5) < GRAVEL {
                true => (ActiveLayer::Dunes, "half the height of the dunes, as suits sand"),
                false => (ActiveLayer::Grains(Default::default()), "twice d90, as suits gravel"),
            };
            notes.add(format!("{GRADING}.active_layer"), format!("The active layer is {words}."));
            Grading { active_layer, ..Grading::default() }
        });
        if !std::mem::take(&mut grading.strata).is_empty() {
            notes.add(format!("{GRADING}.strata"), "The first strata are removed.");
        }
        let [finest, coarsest] = [0, sizes.len() - 1].map(|end| millimetres(sizes[end]));
        let shares = curve.shares_among(&sizes);
        let d50 = millimetres(percentile(&sizes, &shares, 0.5));
        let text = match sizes.len() {
            1 => format!("The whole bed has one class now, of {finest}."),
            count => format!(
                "The whole bed has {count} classes now, from {finest} to {coarsest}. Their d50 is {d50}."
            ),
        };
        notes.add(format!("{GRADING}.surface"), text);
        (grading.surface, grading.substrate) = (tidy(shares, 12), Vec::new());
        grading.sizes = sizes;
    }

    /// Adds the classes of a curve that lie beyond the bed's, the nearest first, while there is room.
    fn widen_for(&mut self, curve: &Curve, notes: &mut Notes) {
        let mut sizes = self.sediment.sizes().to_vec();
        let own = Curve::of_sizes(&sizes, &sizes).0;
        let beyond = |size: &f64| f64::max(own[0].low / size, size / own[own.len() - 1].high);
        let mut more: Vec<f64> =
            tidy(curve.sizes(), 5).into_iter().filter(|size| beyond(size) > 1.0).collect();
        more.sort_by(|a, b| beyond(a).total_cmp(&beyond(b)));
        more.truncate(MOST_CLASSES.saturating_sub(sizes.len()));
        if !more.is_empty() {
            let text = format!("The curve reaches beyond the bed's classes, which gain {}.", more.len());
            notes.add(format!("{GRADING}.sizes"), text);
            sizes.extend(more);
            sizes.sort_by(f64::total_cmp);
            self.reclass(&sizes);
        }
        let is_split = |class: &Class| !sizes.iter().any(|size| (size / class.size - 1.0).abs() < 0.01);
        if curve.0.iter().any(is_split) {
            let d50 = millimetres(percentile(&sizes, &curve.shares_among(&sizes), 0.5));
            let text = format!(
                "Its sieves are not the bed's. Shared out among the bed's classes, its d50 is {d50}."
            );
            notes.add(format!("{GRADING}.sizes"), text);
        }
    }

    /// At the end that has a given feed, or else where the water enters.
    fn feed_with(&mut self, shares: Vec<f64>, notes: &mut Notes) -> Result<(), InputError> {
        let merit = |end: &End| (!end.is_closed(), end.feed.make_up().is_some(), end.flow.inflow().is_some());
        let (side, is_total) = (usize::from(merit(&self.right) > merit(&self.left)), self.has_sections());
        let (end, name) = (if side == 0 { &mut self.left } else { &mut self.right }, SIDES[side]);
        if end.is_closed() {
            return Err(InputError::new(
                "the feed",
                "has no open end to enter by",
                "Give the channel an inflow.",
            ));
        }
        if end.feed.make_up().is_none() {
            end.feed =
                if is_total { Feed::TotalRate(Default::default()) } else { Feed::Rate(Default::default()) };
            let text = format!(
                "The {name} end had no given feed. It has one now, whose rate is 0 until you set {name}.feed.rate."
            );
            notes.add(format!("problem.{name}.feed.rate"), text);
        }
        if let Some(fractions) = fed_fractions(end) {
            *fractions = shares.into_iter().map(Series::constant).collect();
        }
        notes.add(
            format!("problem.{name}.feed.fractions"),
            format!("The feed at the {name} end has this curve now."),
        );
        Ok(())
    }
}
