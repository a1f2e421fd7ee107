//! What happens to water and sediment at an end of the channel.

use super::{Points, Series};
use crate::base::schema::{discharge, labelled, level, number, record, variants};

record! {
    End {
        /// What the water does here.
        flow: Flow = Flow::NonReflecting => labelled("Water"),
        /// What sediment comes in here. Walls and periodic ends take no notice of it.
        feed: Feed = Feed::Equilibrium => labelled("Sediment feed"),
    }
}

variants! {
    Flow {
        /// Waves leave freely, and the water outside stays as it was at the start.
        NonReflecting => "Non-reflecting",
        /// A given discharge enters.
        Inflow(Inflow) => "Inflow",
        /// The whole river's discharge enters, shared over the wet part of the inlet by conveyance.
        TotalInflow(TotalInflow) => "Total inflow",
        /// The surface is held at a given level. Water may leave or enter.
        Level(Stage) => "Outflow at a level",
        /// The depth is held, so the surface follows the bed.
        Depth(Tailwater) => "Outflow at a depth",
        /// Water leaves as if the channel went on for ever at the same slope. Needs friction.
        NormalDepth(NormalDepth) => "Normal depth",
        /// The discharge that leaves follows from the level, by a table.
        Rating(Rating) => "Rating curve",
        /// The whole river's discharge follows from the level, by a table. For cross-sections.
        TotalRating(TotalRating) => "Total rating curve",
        /// Nothing holds the water back: it leaves at critical flow or faster.
        Free => "Free outflow",
        /// Nothing passes.
        Wall => "Wall",
        /// What leaves here enters at the other end, which must be periodic too.
        Periodic => "Periodic",
    }
}

record! {
    Inflow {
        /// The discharge into the channel, for each metre of its width.
        discharge: Series = Series::constant(10.0) => discharge("Discharge"),
        /// The depth of a supercritical inflow. Left out, the channel sets the depth.
        depth: Option<f64> = None => number("Supercritical depth", "m", 1e-4..=1e4),
    }
}

record! {
    TotalInflow {
        /// The discharge into the channel, over its whole width.
        discharge: Series = Series::constant(10.0) => number("Discharge", "m³/s", -1e6..=1e6),
        /// The width of a one-dimensional channel. Left out, it is 1 m. A mesh and cross-sections have their own.
        width: Option<f64> = None => number("Channel width", "m", 1e-3..=1e5),
    }
}

record! {
    Stage {
        /// The level of the surface above the datum.
        level: Series = Series::constant(10.0) => level("Level"),
    }
}

record! {
    Tailwater {
        /// The depth above the bed.
        depth: Series = Series::constant(10.0) => number("Depth", "m", 0.0..=1e4),
    }
}

record! {
    NormalDepth {
        /// The slope of the channel beyond. Left out, it is that of the last tenth of the first bed.
        slope: Option<f64> = None => number("Slope", "", 1e-8..=1.0).log_slider(1e-5..=0.05),
    }
}

record! {
    Rating {
        /// Pairs of level in metres and discharge out in m²/s. The last segment goes on beyond them.
        points: Points = Points::new([[0.0, 0.0], [10.0, 10.0]]) => number("Points", "m²/s", 0.0..=1e3).against("level"),
    }
}

record! {
    TotalRating {
        /// Pairs of level in metres and discharge out in m³/s. The last segment goes on beyond them.
        points: Points = Points::new([[0.0, 0.0], [10.0, 100.0]]) => number("Points", "m³/s", 0.0..=1e6).against("level"),
    }
}

variants! {
    Feed {
        /// Just what the flow can carry, so the bed at the inlet neither rises nor falls.
        Equilibrium => "Equilibrium",
        /// A given load, whatever the flow can carry.
        Rate(FeedRate) => "Given rate",
        /// A given load over the whole width. For cross-sections.
        TotalRate(TotalFeed) => "Given total",
        /// None, as below a dam.
        ClearWater => "Clear water",
        /// Whatever holds the bed here at a given level. It also suits a supercritical outlet.
        BedLevel(BedLevel) => "Fixed bed level",
    }
}

record! {
    FeedRate {
        /// The volume of grains, without pores, for each metre of width.
        rate: Series = Series::constant(0.0) => number("Rate", "m²/s", 0.0..=1e3),
        /// The share of each size class in it. Left empty, they are those of the substrate.
        fractions: Vec<Series> = Vec::new() => number("Fractions", "", 0.0..=1.0).slider(0.0..=1.0),
        /// The volume of suspended grains in a volume of the entering water. They come on top of the rate.
        concentration: Series = Series::constant(0.0) => number("Concentration", "", 0.0..=0.6).slider(0.0..=0.002),
    }
}

record! {
    TotalFeed {
        /// The volume of grains, without pores.
        rate: Series = Series::constant(0.0) => number("Rate", "m³/s", 0.0..=1e4),
        /// The share of each size class in it. Left empty, they are those of the substrate.
        fractions: Vec<Series> = Vec::new() => number("Fractions", "", 0.0..=1.0).slider(0.0..=1.0),
        /// The volume of suspended grains in a volume of the entering water. They come on top of the rate.
        concentration: Series = Series::constant(0.0) => number("Concentration", "", 0.0..=0.6).slider(0.0..=0.002),
    }
}

record! {
    BedLevel {
        /// The level of the bed at this end. Left out, it is the level at the start.
        level: Option<Series> = None => level("Bed level"),
    }
}

impl Flow {
    /// The value that is given against time, if there is one.
    pub fn series(&self) -> Option<&Series> {
        match self {
            Self::Level(Stage { level: series }) | Self::Depth(Tailwater { depth: series }) => Some(series),
            _ => self.inflow().map(|(discharge, _)| discharge),
        }
    }

    /// The discharge that is given here, with what turns it into m²/s in a one-dimensional channel.
    pub fn inflow(&self) -> Option<(&Series, f64)> {
        match self {
            Self::Inflow(Inflow { discharge, .. }) => Some((discharge, 1.0)),
            Self::TotalInflow(TotalInflow { discharge, width }) => {
                Some((discharge, 1.0 / width.unwrap_or(1.0)))
            }
            _ => None,
        }
    }
}

/// What a given supply of sediment consists of.
#[derive(Clone, Copy)]
pub(crate) struct MakeUp<'a> {
    pub fractions: &'a [Series],
    pub concentration: &'a Series,
}

impl<'a> MakeUp<'a> {
    pub fn series(self) -> impl Iterator<Item = &'a Series> {
        self.fractions.iter().chain([self.concentration])
    }
}

impl Feed {
    /// `None` unless a rate is given.
    pub fn make_up(&self) -> Option<MakeUp<'_>> {
        match self {
            Self::Rate(FeedRate { fractions, concentration, .. })
            | Self::TotalRate(TotalFeed { fractions, concentration, .. }) => {
                Some(MakeUp { fractions, concentration })
            }
            _ => None,
        }
    }
}

impl End {
    /// Everything given here that may vary in time.
    pub fn series(&self) -> impl Iterator<Item = &Series> {
        let feed = match &self.feed {
            _ if self.is_closed() => None,
            Feed::Rate(FeedRate { rate, .. }) | Feed::TotalRate(TotalFeed { rate, .. }) => Some(rate),
            Feed::BedLevel(BedLevel { level }) => level.as_ref(),
            _ => None,
        };
        let make_up = self.feed.make_up().filter(|_| !self.is_closed());
        self.flow.series().into_iter().chain(feed).chain(make_up.into_iter().flat_map(MakeUp::series))
    }

    /// Whether nothing enters or leaves the channel here.
    pub fn is_closed(&self) -> bool {
        matches!(self.flow, Flow::Wall | Flow::Periodic)
    }
}
