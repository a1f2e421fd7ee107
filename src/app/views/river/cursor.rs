//! The place along the reach whose section or grading is on show, and the ways to move it.

use crate::app::widgets::chart_view::ChartResponse;
use crate::output::plots::cross_section::{nearest, place};
use crate::scenario::Problem;
use egui::{Button, Key, Modifiers, Slider, Ui};

#[derive(Default)]
pub(crate) struct Cursor {
    /// `None` until it is moved from the middle.
    pub asked: Option<f64>,
    /// Whether it stays put while the pointer passes over the reach.
    is_held: bool,
}

/// Where a cursor can stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stops {
    Anywhere,
    Surveyed,
}

impl Cursor {
    pub fn at(asked: Option<f64>) -> Self {
        Self { asked, is_held: false }
    }

    pub fn x(&self, problem: &Problem, stops: Stops) -> f64 {
        let x = place(problem, self.asked);
        if stops == Stops::Surveyed { problem.sections[nearest(&problem.sections, x)].x } else { x }
    }

    pub fn controls(&mut self, ui: &mut Ui, problem: &Problem, stops: Stops) {
        let (x, [origin, length]) = (self.x(problem, stops), problem.extent());
        let surveyed = || problem.sections.iter().map(|section| section.x);
        let (before, after) = (surveyed().rfind(|&at| at < x), surveyed().find(|&at| at > x));
        self.step(ui, ("◀", "Previous surveyed section", Key::PageUp), before);
        self.slider(ui, x, [origin, origin + length]);
        self.step(ui, ("▶", "Next surveyed section", Key::PageDown), after);
        if stops == Stops::Anywhere {
            self.hold(ui);
        }
    }

    pub fn slider(&mut self, ui: &mut Ui, mut x: f64, [from, to]: [f64; 2]) {
        ui.spacing_mut().slider_width = 150.0;
        let slider = ui.add(Slider::new(&mut x, from..=to).show_value(false).smart_aim(false));
        if slider
            .accessible_name("Place along the reach")
            .on_hover_text("The place along the reach.")
            .changed()
        {
            self.asked = Some(x);
        }
    }

    pub fn hold(&mut self, ui: &mut Ui) {
        ui.checkbox(&mut self.is_held, "Hold").on_hover_text(
            "Keep this place while the pointer crosses the upper plot. A click on that plot holds it and lets it go.",
        );
    }

    fn step(&mut self, ui: &mut Ui, (sign, name, key): (&str, &str, Key), to: Option<f64>) {
        let button = ui.add_enabled(to.is_some(), Button::new(sign)).accessible_name(name);
        let is_typing = ui.ctx().text_edit_focused();
        let is_pressed = !is_typing && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        if button.on_hover_text(format!("{name} ({})", key.name())).clicked() || is_pressed {
            self.asked = to.or(self.asked);
            ui.ctx().request_repaint();
        }
    }

    /// Goes with the pointer over a plot along the reach. Between surveyed sections it moves only by a click.
    pub fn follow(&mut self, ui: &Ui, along: &ChartResponse, [from, to]: [f64; 2], stops: Stops) {
        let response = &along.response;
        let Some(pointer) = response.hover_pos().filter(|_| !response.dragged()) else { return };
        // A pointer at rest must not undo the keys.
        let has_moved =
            ui.input(|input| input.events.iter().any(|it| matches!(it, egui::Event::PointerMoved(_))));
        if response.clicked() || has_moved && !self.is_held && stops == Stops::Anywhere {
            self.asked = Some(along.viewport.x.value_at(pointer.x.into()).clamp(from, to));
            self.is_held ^= response.clicked() && stops == Stops::Anywhere;
            ui.ctx().request_repaint();
        }
    }
}
