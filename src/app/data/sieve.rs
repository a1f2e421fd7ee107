//! The dialog that brings in a sieve curve.

use super::import::{origin_row, pick, refusal_of, row, text};
use super::importer::Origin;
use crate::app::dialogs::{buttons, modal};
use crate::app::request::{Request, Requests};
use crate::app::widgets::chart_view::ChartView;
use crate::input::adopt::grading::Part;
use crate::input::sieve::{Analysis, Curve, Measure, Options, SizeUnit};
use crate::output::chart::{Chart, Line, Marker};
use crate::output::plots::grading::{finer, grading_chart};
use crate::physics::grading::MOST_CLASSES;
use crate::{InputError, Scenario};
use egui::{DragValue, Grid, ScrollArea, Ui, vec2};

const PARTS: [(Part, &str); 4] = [
    (Part::Bed, "The whole bed"),
    (Part::Surface, "The surface"),
    (Part::Substrate, "The substrate"),
    (Part::Feed, "The inlet's feed"),
];
const AS_STATED: &str = "as the file says";

fn open(origin: &Origin, options: &Options) -> Result<Analysis, InputError> {
    match origin {
        Origin::File(path) => Analysis::read(path, options),
        Origin::Pasted(text) => Analysis::parse("The pasted cells", text, options),
    }
}

/// Whether a table says that it is a sieve analysis.
pub(super) fn wants(origin: &Origin) -> bool {
    open(origin, &Options::default()).is_ok_and(|analysis| analysis.speaks_of_grains())
}

#[derive(Clone, Default, PartialEq)]
struct Choices {
    part: Part,
    options: Options,
    /// The rarer options, as on the command line.
    typed: String,
}

#[derive(Default)]
pub(super) struct Sieve {
    origin: Option<Origin>,
    choices: Choices,
    samples: Vec<String>,
    outcome: Option<Result<Imported, InputError>>,
}

struct Imported {
    scenario: Scenario,
    chart: Chart,
    notes: Vec<String>,
}

impl Sieve {
    pub fn load(&mut self, origin: Origin, scenario: &Scenario) {
        self.choices = Choices { part: self.choices.part, ..Choices::default() };
        self.origin = Some(origin);
        self.update(scenario);
    }

    fn update(&mut self, scenario: &Scenario) {
        let Self { origin, choices, samples, .. } = self;
        samples.clear();
        self.outcome = origin.as_ref().map(|origin| choices.attempt(origin, scenario.clone(), samples));
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, ui: &Ui, scenario: &Scenario, requests: &mut Requests) -> bool {
        let before = self.choices.clone();
        let (pressed, closed) = modal(ui, "Import a sieve curve", |ui| {
            if self.origin.is_some() {
                ui.set_width(900_f32.min(ui.ctx().content_rect().width() - 60.0));
            } else {
                ui.label(
                    "Sizes in mm, µm, φ or US sieve numbers, beside per cent passing, per cent retained or masses. \
                     Choose a file, drop one on the window, or paste cells from a spreadsheet.",
                );
            }
            origin_row(ui, self.origin.as_ref(), "", requests);
            if self.origin.is_some() {
                ui.separator();
                // At a fixed height, the controls stay under the pointer while the notes come and go.
                let height = (ui.ctx().content_rect().height() - 190.0).clamp(100.0, 440.0);
                let area = ScrollArea::vertical().auto_shrink(false).max_height(height);
                area.min_scrolled_height(height).show(ui, |ui| self.contents(ui));
            }
            let choices: &[&str] =
                if matches!(self.outcome, Some(Ok(_))) { &["Import", "Cancel"] } else { &["Cancel"] };
            buttons(ui, choices).map(|index| choices[index])
        });
        if self.choices != before {
            self.update(scenario);
            ui.ctx().request_repaint();
        }
        if let Some(Ok(imported)) = self.outcome.take_if(|_| pressed == Some("Import")) {
            requests.push(Request::Adopt(imported.scenario.into()));
            requests.tell("Imported. The Grains tab shows it, and Undo takes it back.");
        }
        pressed.is_none() && !closed
    }

    fn contents(&mut self, ui: &mut Ui) {
        ui.horizontal_top(|ui| {
            Grid::new("sieve choices")
                .spacing([12.0, 7.0])
                .show(ui, |ui| self.choices.controls(ui, &self.samples));
            if let Some(Ok(Imported { chart, .. })) = &self.outcome {
                ChartView::new("sieve preview").size(vec2(ui.available_width(), 270.0)).show(ui, chart);
            }
        });
        match &self.outcome {
            Some(Ok(Imported { notes, .. })) => notes.iter().for_each(|note| drop(ui.weak(note))),
            Some(Err(error)) => {
                let control =
                    error.remedy().contains("sample=NAME").then_some("Choose one under \"Sample\".");
                refusal_of(ui, error, control, &mut self.choices.typed);
            }
            None => {}
        }
    }
}

impl Choices {
    fn attempt(
        &self,
        origin: &Origin,
        mut scenario: Scenario,
        samples: &mut Vec<String>,
    ) -> Result<Imported, InputError> {
        let typed = self.typed.split(',').filter(|option| !option.trim().is_empty());
        let options = self.options.clone().with(typed.map(|it| it.split_once('=').unwrap_or((it, ""))))?;
        let analysis = open(origin, &options)?;
        samples.extend(analysis.samples().map(String::from));
        let (curve, mut notes) = analysis.curve(&options)?;
        notes.extend(scenario.adopt_curve(&curve, self.part)?.into_iter().map(|note| note.text));
        scenario.check()?;
        let chart = preview(&analysis.whole_curve(&options)?.0, &curve, scenario.problem.sediment.sizes());
        Ok(Imported { chart, scenario, notes })
    }

    fn controls(&mut self, ui: &mut Ui, samples: &[String]) {
        let Self { part, options: Options { sample, unit, measure, classes, .. }, typed } = self;
        row(
            ui,
            "Use as",
            "The whole bed takes the curve's classes. The others keep those of the bed.",
            |ui| {
                let all = PARTS.map(|(part, label)| (part, label.into()));
                *part = pick(ui, "Use as", PARTS[*part as usize].1, 220.0, all).unwrap_or(*part);
            },
        );
        if samples.len() > 1 {
            row(ui, "Sample", "The file holds several.", |ui| {
                let all =
                    || samples.iter().zip(1..).map(|(name, number)| (format!("#{number}"), name.clone()));
                let shown = all().find(|(key, _)| Some(key) == sample.as_ref()).map(|(_, name)| name);
                *sample = pick(ui, "Sample", shown.as_deref().unwrap_or("choose one"), 220.0, all())
                    .or(sample.take());
            });
        }
        row(ui, "Sizes in", "The unit of the sizes that have none beside them.", |ui| {
            let all = SizeUnit::ALL.map(|(unit, _)| (unit, unit.symbol().into()));
            *unit = pick(ui, "Sizes in", unit.map_or(AS_STATED, SizeUnit::symbol), 220.0, all).or(*unit);
        });
        row(ui, "Values are", "What the numbers beside the sizes are.", |ui| {
            let all = Measure::ALL.map(|measure| (measure, measure.label().into()));
            *measure =
                pick(ui, "Values are", measure.map_or(AS_STATED, Measure::label), 220.0, all).or(*measure);
        });
        row(ui, "Most classes", "Neighbours are merged down to this many. Fewer are solved sooner.", |ui| {
            let count =
                DragValue::new(classes.get_or_insert(MOST_CLASSES)).range(1..=MOST_CLASSES).speed(0.1);
            ui.add(count).accessible_name("Most classes");
        });
        let help = "Rarer options, parted by commas: finest=0.063mm, coarsest=90mm, total=500, sizes=upper, sheet=NAME, decimal=comma.";
        row(ui, "More options", help, |ui| text(ui, "More options", "none", typed));
    }
}

/// The curve as it was read, and as the scenario's classes hold it.
fn preview(read: &Curve, curve: &Curve, sizes: &[f64]) -> Chart {
    let (x, y): (Vec<f64>, Vec<f64>) =
        read.passing().iter().map(|[size, finer]| (1e3 * size, 100.0 * finer)).unzip();
    let mut chart =
        grading_chart(sizes).with(finer("in the bed's classes", sizes, &curve.shares_among(sizes)).run(0));
    chart.x.range = None;
    chart.with(Line::points("as read", x, y, Marker::Ring))
}
