//! The controls that no declaration can give: lists that the user adds to, and the summary of the cross-sections.

use crate::Quantity;
use crate::app::request::{Request, Requests};
use crate::app::session::Showing;
use crate::app::session::plain_channel::remove_sections;
use crate::base::units::digits;
use crate::output::chart::{between, round_number};
use crate::physics::grading::Stratum;
use crate::scenario::section::{Tributary, Weir};
use crate::scenario::{Problem, Series};
use egui::Ui;
use serde_json::{Value, json};

pub(super) const SECTIONS: &str = "problem.sections";
/// A new tributary brings this share of the river's discharge.
const TRIBUTARY_SHARE: f64 = 0.25;

/// A list whose entries the user adds and removes.
#[derive(Clone, Copy)]
pub(super) enum List {
    Tributaries,
    Weirs,
    Strata,
    Patches,
    Reaches,
    Refinements,
    Zones,
}

impl List {
    pub fn at(path: &str) -> Option<Self> {
        match path {
            "problem.tributaries" => Some(Self::Tributaries),
            "problem.weirs" => Some(Self::Weirs),
            "problem.sediment.grading.strata" => Some(Self::Strata),
            "problem.patches" => Some(Self::Patches),
            "problem.plan.mesh.reaches" => Some(Self::Reaches),
            "problem.plan.refinements" => Some(Self::Refinements),
            "problem.plan.zones" => Some(Self::Zones),
            _ => None,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Tributaries => "tributary",
            Self::Weirs => "weir",
            Self::Strata => "stratum",
            Self::Patches => "patch",
            Self::Reaches => "reach",
            Self::Refinements => "finer place",
            Self::Zones => "zone",
        }
    }

    /// One that makes a difference to the flow on show, where there is most room for it.
    pub fn new_entry(self, showing: Showing) -> Value {
        let problem = &showing.in_force.scenario.problem;
        let x = roomiest(problem);
        let frame = showing.tracks()[showing.selected].latest().map(|moment| moment.frame());
        let here = |quantity| frame.and_then(|frame| frame.sample(quantity, x)).unwrap_or(0.0);
        match self {
            Self::Tributaries => {
                let discharge = digits(TRIBUTARY_SHARE * here(Quantity::TOTAL_DISCHARGE).abs(), 2);
                let discharge = Series::constant(discharge.parse().unwrap_or(0.0));
                json!(Tributary { x, discharge, ..Tributary::default() })
            }
            Self::Weirs => {
                let crest = (100.0 * (here(Quantity::BED) + 0.6 * here(Quantity::DEPTH))).round() / 100.0;
                json!(Weir { x, crest, ..Weir::default() })
            }
            Self::Reaches => json!({ "length": 4.0 * middle_of_the_section(showing).1 }),
            Self::Refinements => {
                let ([x, y], radius) = middle_of_the_section(showing);
                json!({ "x": x, "y": y, "radius": radius })
            }
            Self::Zones => {
                let ([x, y], half) = middle_of_the_section(showing);
                let corners = [[-half, -half], [half, -half], [half, half], [-half, half]];
                json!({ "corners": corners.map(|[right, up]| [x + right, y + up].map(|at| (at * 1e3).round() / 1e3)) })
            }
            Self::Strata => json!(Stratum::default()),
            Self::Patches => {
                let radius = digits(0.1 * problem.extent()[1], 2).parse().unwrap_or(1.0);
                let finest = (0..problem.sediment.sizes().len()).map(|class| f64::from(class == 0));
                let cover =
                    json!({ "kind": "hump", "height": 0.5, "centre": x, "radius": radius, "base": 0.0 });
                json!({ "cover": cover, "fractions": finest.collect::<Vec<_>>() })
            }
        }
    }
}

/// With a round distance that spans a few triangles of the mesh.
fn middle_of_the_section(showing: Showing) -> ([f64; 2], f64) {
    let ground = showing.backdrop.and_then(|backdrop| backdrop.section().zip(backdrop.site()));
    let Some(([from, to], site)) = ground else { return ([0.0; 2], 1.0) };
    let areas = &site.mesh.dual.areas;
    let size = round_number(4.0 * (areas.iter().sum::<f64>() / areas.len() as f64).sqrt());
    let steps = 10_f64.powf(1.0 - size.log10().floor());
    (between(from, to, 0.5).map(|at| (at * steps).round() / steps), size)
}

/// The middle of the longest stretch with no tributary and no weir.
fn roomiest(problem: &Problem) -> f64 {
    let [origin, length] = problem.extent();
    let taken = problem.tributaries.iter().map(|it| it.x).chain(problem.weirs.iter().map(|it| it.x));
    let mut places: Vec<f64> = taken.chain([origin, origin + length]).collect();
    places.sort_by(f64::total_cmp);
    let longest = places.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    let steps = 10_f64.powf(2.0 - length.log10().floor());
    (longest.map_or(origin, |ends| ends[0].midpoint(ends[1])) * steps).round() / steps
}

/// A line on the sections, in place of their thousands of numbers.
pub(super) fn summary(ui: &mut Ui, problem: &Problem, requests: &mut Requests) {
    let [origin, length] = problem.extent();
    let [from, to] = [origin, origin + length].map(|x| digits(x, 6));
    ui.label(format!("{} cross-sections, x = {from} to {to} m", problem.sections.len()));
    ui.horizontal(|ui| {
        let mut pressed = |label: &str, help: &str| {
            let name = format!("{label} the cross-sections");
            ui.small_button(label).accessible_name(name).on_hover_text(help).clicked()
        };
        requests.push_if(pressed("Edit", "Move, add and remove their points."), Request::EditSections);
        if pressed("Remove", "Keep only their lowest points, as the bed of a wide channel.") {
            requests.edit(remove_sections);
        }
    });
}
