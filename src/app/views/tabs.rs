//! The title of the scenario, the tabs, and the view whose turn it is.

use super::drawing_board::DrawingBoard;
use super::sketch::Sketch;
use super::summary::Summary;
use super::view::View;
use super::{budgets, gauges, grains, laws, plan, profiles, river, studies, tuning, why};
use crate::app::file_use::Script;
use crate::app::request::Requests;
use crate::app::session::Showing;
use crate::output::chart::Figure;
use egui::{Color32, Label, RichText, TextStyle, Ui};
use std::any::Any;

pub(crate) struct Views {
    all: Vec<Box<dyn View>>,
    current: usize,
    /// The first view that had a tab in the last frame.
    first: usize,
    summary: Summary,
    /// Takes the place of the views while the bed is being drawn.
    sketch: Option<Sketch>,
    /// And while a river is.
    board: Option<DrawingBoard>,
}

impl Views {
    pub fn new() -> Self {
        Self {
            all: vec![
                Box::<plan::Plan>::default(),
                Box::<river::SectionView>::default(),
                Box::<river::ReachView>::default(),
                Box::<profiles::Profiles>::default(),
                Box::<grains::Grains>::default(),
                Box::<why::Why>::default(),
                Box::<studies::Studies>::default(),
                Box::<tuning::FitView>::default(),
                Box::<tuning::BandView>::default(),
                Box::<gauges::Gauges>::default(),
                Box::new(budgets::Budgets),
                Box::new(laws::Laws),
            ],
            current: 0,
            first: 0,
            summary: Summary::default(),
            sketch: None,
            board: None,
        }
    }

    pub fn figure(&self, showing: Showing) -> Option<Figure> {
        self.all[self.current].figure(showing)
    }

    /// `None` if the view on show cannot be filmed.
    pub fn film(&self, showing: Showing) -> Option<Script> {
        let plots = Some(self.all[self.current].film(showing)).filter(|plots| !plots.is_empty())?;
        let is_of_one_run = plots.iter().all(|plot| plot.topic().is_some() || plot.reach().is_some());
        let runs = match plots.iter().any(|plot| plot.map().is_some()) {
            true => plan::runs(showing),
            false => (0..showing.scenario.runs.len())
                .filter(|&run| !is_of_one_run || run == showing.selected)
                .collect(),
        };
        Some(Script { plots, runs, maps: plan::maps(showing) })
    }

    pub fn draw_bed(&mut self) {
        (self.sketch, self.board) = (Some(Sketch::default()), None);
    }

    pub fn draw_river(&mut self) {
        self.sketch = None;
        self.board.get_or_insert_default();
    }

    /// Turns to the view with this title, or else to the first.
    pub fn turn_to(&mut self, title: Option<&str>) {
        self.current = self.all.iter().position(|view| Some(view.title()) == title).unwrap_or_default();
        (self.first, self.sketch, self.board) = (0, None, None);
    }

    /// Turns to the view of this type, and hands it over.
    pub fn turn_to_the<V: View>(&mut self) -> Option<&mut V> {
        self.current = self.all.iter().position(|view| (&**view as &dyn Any).is::<V>())?;
        (self.sketch, self.board) = (None, None);
        (&mut *self.all[self.current] as &mut dyn Any).downcast_mut()
    }

    pub fn show(&mut self, ui: &mut Ui, showing: Showing, requests: &mut Requests) {
        let open: Vec<usize> =
            (0..self.all.len()).filter(|&index| self.all[index].applies(showing)).collect();
        let first = open.first().copied().unwrap_or_default();
        // Whoever was on the first tab stays on the first, also when a mesh brings a new one.
        if std::mem::replace(&mut self.first, first) == self.current || !open.contains(&self.current) {
            self.current = first;
        }
        let scenario = showing.scenario.clone();
        let is_unsaved = showing.is_unsaved;
        let title = |ui: &mut Ui| {
            // In a narrow window the title shrinks towards the size of the text before it is cut.
            let (heading, body) =
                (TextStyle::Heading.resolve(ui.style()), TextStyle::Body.resolve(ui.style()));
            let width =
                ui.painter().layout_no_wrap(scenario.name.clone(), heading.clone(), Color32::WHITE).size().x;
            let size = (0.96 * heading.size * ui.available_width() / width)
                .floor()
                .max(0.9 * body.size)
                .min(heading.size);
            ui.add(Label::new(RichText::new(&scenario.name).heading().size(size)).truncate());
            if is_unsaved {
                ui.weak("edited")
                    .on_hover_text("These changes are not saved. They return when Bedwave next starts.");
            }
        };
        let tabs = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for &index in open.iter().rev().filter(|_| open.len() > 1) {
                let tab = ui.selectable_value(&mut self.current, index, self.all[index].title());
                self.sketch.take_if(|_| tab.clicked());
                self.board.take_if(|_| tab.clicked());
            }
        };
        egui::Sides::new().shrink_left().truncate().show(ui, title, tabs);
        if let Some(board) = &mut self.board {
            if !board.show(ui, requests) {
                self.board = None;
                ui.ctx().request_repaint();
            }
            return;
        }
        self.summary.show(ui, showing);
        let has_profile = scenario.problem.plan.is_none() && !scenario.problem.has_sections();
        self.sketch.take_if(|_| !has_profile || showing.backdrop.is_none());
        match &mut self.sketch {
            Some(sketch) => {
                if !sketch.show(ui, showing, requests) {
                    self.sketch = None;
                }
            }
            None => self.all[self.current].show(ui, showing, requests),
        }
    }
}
