//! Drawing a river in plan, point by point. The open scenario stays as it is until the drawing is finished.

use crate::app::request::{Request, Requests};
use crate::app::session::drawn_river::{Drawing, Stroke};
use crate::app::widgets::chart_view::{ChartResponse, ChartView, colour};
use crate::output::chart::{Axis, Chart, Colour, Dash, Label, Line, Viewport, round_number};
use crate::{InputError, Scenario};
use egui::{Button, CursorIcon, DragValue, Id, Key, Pos2, Rect, Response, Sense, Ui, Vec2, WidgetInfo, pos2};

/// The x and y ranges of the empty sheet, in metres.
const SHEET: [[f64; 2]; 2] = [[0.0, 1200.0], [0.0, 600.0]];
/// The side of the square that takes hold of a point, in points.
const GRIP: f32 = 18.0;

#[derive(Default)]
pub(super) struct DrawingBoard {
    drawing: Drawing,
    /// The drawing that was last meshed, and what came of it.
    tried: Option<(Drawing, Result<Scenario, InputError>)>,
}

impl DrawingBoard {
    /// Returns whether the drawing goes on.
    pub fn show(&mut self, ui: &mut Ui, requests: &mut Requests) -> bool {
        let has_keys = !ui.ctx().text_edit_focused() && !ui.ctx().any_popup_open();
        let [finish, cancel, back] = [Key::Enter, Key::Escape, Key::Backspace]
            .map(|key| has_keys && ui.input(|input| input.key_pressed(key)));
        if ui.ctx().dragged_id().is_none() && self.tried.as_ref().is_none_or(|(old, _)| *old != self.drawing)
        {
            self.tried = self.drawing.is_enough().then(|| (self.drawing.clone(), self.drawing.river()));
        }
        let before = self.drawing.clone();
        let is_sound = matches!(self.tried, Some((_, Ok(_))));
        let row = ui.horizontal_wrapped(|ui| {
            let finish = ui.add_enabled(is_sound, Button::new("Make the river").selected(is_sound)).clicked()
                || finish && is_sound;
            let cancel = ui.button("Cancel").clicked() || cancel;
            let has_points = !self.drawing.points.is_empty();
            if ui.add_enabled(has_points, Button::new("Take back a point")).clicked() || back {
                self.drawing.points.pop();
            }
            ui.separator();
            self.shape_controls(ui);
            (finish, cancel)
        });
        self.advice(ui);
        let shown = ChartView::new("drawing board").readings(false).legend(false).show(ui, &self.chart());
        self.follow_pointer(ui, &shown);
        if self.drawing != before {
            ui.ctx().request_repaint();
        }
        let (finish, cancel) = row.inner;
        if let Some((_, Ok(river))) = self.tried.take_if(|_| finish) {
            requests.push(Request::Adopt(river.into()));
            requests.push(Request::ShowRuns);
            requests.tell("The river is yours to change in the side panel. Undo brings back what was open.");
        }
        !(finish || cancel)
    }

    fn shape_controls(&mut self, ui: &mut Ui) {
        let drawing = &mut self.drawing;
        ui.selectable_value(&mut drawing.stroke, Stroke::CentreLine, "Centre line")
            .on_hover_text("A river of one width, along a smooth line through the points.");
        ui.selectable_value(&mut drawing.stroke, Stroke::Outline, "Outline")
            .on_hover_text("Any shape, with straight sides between the points.");
        if drawing.stroke == Stroke::CentreLine && drawing.is_enough() {
            ui.separator();
            ui.label("Width");
            let mut width = drawing.width();
            let entry = DragValue::new(&mut width).range(1.0..=1000.0).clamp_existing_to_range(false);
            let entry = ui.add(entry.speed(0.5).max_decimals(1).suffix(" m")).accessible_name("River width");
            if entry.on_hover_text("Until you set it, it suits the length and the sharpest bend.").changed() {
                drawing.width = Some(width);
            }
        }
    }

    /// Of a fixed height, so that the sheet does not move under the pointer.
    fn advice(&self, ui: &mut Ui) {
        let how = match self.drawing.stroke {
            Stroke::CentreLine => "Click along the river, from the inlet down. Drag a point to move it.",
            Stroke::Outline => {
                "Click the inlet's two corners, then on round the shore. Click a side's ring to make it the outlet."
            }
        };
        ui.add(egui::Label::new(how).truncate());
        let size = egui::vec2(ui.available_width(), 2.4 * ui.text_style_height(&egui::TextStyle::Body));
        let (room, _) = ui.allocate_exact_size(size, Sense::hover());
        let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(room));
        match &self.tried {
            Some((_, Ok(river))) => ui.weak(&river.description),
            Some((_, Err(error))) => ui.colored_label(ui.visuals().error_fg_color, in_plain_words(error)),
            None => ui.weak("Enter makes the river, Backspace takes back a point, and Escape cancels."),
        };
    }

    fn chart(&self) -> Chart {
        let mut chart = Chart::new(Axis::new("x", "m"), Axis::new("y", "m")).showing(SHEET).equal_aspect();
        let line = |places: &[[f64; 2]]| {
            let [x, y] = [0, 1].map(|k| places.iter().map(|place| place[k]).collect::<Vec<_>>());
            Line::new("", x, y)
        };
        let drawing = &self.drawing;
        let (mut shore, ends) = match drawing.stroke {
            _ if drawing.points.len() < 2 => return chart.titled("A new river"),
            Stroke::CentreLine => {
                chart.push(line(&drawing.line(0.0)).colour(Colour::Muted).dash(Dash::Dashed).width(1.2));
                let banks = drawing.banks();
                let [last, half] = [banks.len().saturating_sub(1), banks.len() / 2];
                let across = |[a, b]: [usize; 2]| Some([*banks.get(a)?, *banks.get(b)?]);
                let ends = [[0, last], [half.saturating_sub(1), half]].map(across);
                (banks, ends)
            }
            Stroke::Outline => {
                let outlet = drawing.is_enough().then(|| drawing.side(drawing.outlet()));
                (drawing.points.clone(), [Some(drawing.side(0)), outlet])
            }
        };
        shore.extend(shore.first().copied());
        let is_refused = matches!(self.tried, Some((_, Err(_))));
        chart.push(line(&shore).colour(if is_refused { Colour::Danger } else { Colour::Bed }).width(2.4));
        for (name, end) in ["inlet", "outlet"].into_iter().zip(ends) {
            let Some(end @ [a, b]) = end else { continue };
            chart.push(line(&end).colour(Colour::Water).width(4.0));
            chart.push(Label::new(name, if a[0] > b[0] { a } else { b }, Colour::Ink));
        }
        chart.titled("A new river")
    }

    fn follow_pointer(&mut self, ui: &Ui, ChartResponse { response, viewport: view, .. }: &ChartResponse) {
        let (drawing, painter) = (&mut self.drawing, ui.painter_at(response.rect));
        let [paper, ink, muted] = [Colour::Paper, Colour::Ink, Colour::Muted].map(|role| colour(ui, role));
        if let Some((&last, pointer)) = drawing.points.last().zip(response.hover_pos()) {
            painter.line_segment([on_screen(view, last), pointer], (1.0, muted));
        }
        if drawing.stroke == Stroke::Outline {
            for side in drawing.possible_outlets() {
                let centre = on_screen(view, drawing.middle(side));
                let Some(ring) = grip(ui, response, centre, format!("Side {}", side + 1)) else { continue };
                painter.circle(centre, 4.0, paper, (1.5, colour(ui, Colour::Water)));
                if ring.on_hover_cursor(CursorIcon::PointingHand).clicked() {
                    drawing.outlet = Some(side);
                }
            }
        }
        for (index, point) in drawing.points.iter_mut().enumerate() {
            let centre = on_screen(view, *point);
            let Some(grip) = grip(ui, response, centre, format!("Point {}", index + 1)) else { continue };
            painter.circle(centre, if grip.hovered() { 6.5 } else { 4.5 }, paper, (2.0, ink));
            if let Some(pointer) = grip.interact_pointer_pos().filter(|_| grip.dragged()) {
                *point = on_the_ground(view, response.rect.shrink(1.0).clamp(pointer));
            }
            grip.on_hover_and_drag_cursor(CursorIcon::Move);
        }
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
            drawing.points.push(on_the_ground(view, pointer));
        }
    }
}

/// `None` off the sheet.
fn grip(ui: &Ui, sheet: &Response, centre: Pos2, name: String) -> Option<Response> {
    let square = sheet.rect.contains(centre).then(|| Rect::from_center_size(centre, Vec2::splat(GRIP)))?;
    let grip = ui.interact(square, Id::unique(("drawn", &name)), Sense::CLICK | Sense::DRAG);
    grip.widget_info(|| WidgetInfo::labeled(egui::Role::Button, true, &name));
    Some(grip)
}

fn on_screen(view: &Viewport, [x, y]: [f64; 2]) -> Pos2 {
    let [x, y] = view.place(x, y);
    pos2(x as f32, y as f32)
}

/// At round places, about a point apart.
fn on_the_ground(view: &Viewport, pointer: Pos2) -> [f64; 2] {
    let step = round_number((view.x.range[1] - view.x.range[0]) / view.x.length());
    let place = [view.x.value_at(pointer.x.into()), view.y.value_at(pointer.y.into())];
    place.map(|at| (at / step).round() / step.recip())
}

/// Whoever draws has not met the paths of fields.
fn in_plain_words(error: &InputError) -> String {
    let place = error.place().trim_start_matches("problem.plan.mesh, ");
    match place.strip_prefix("outline, ") {
        Some(part) => {
            format!("The outline's {part} {}. Drag its points apart, or take some back.", error.cause())
        }
        None => format!("The {place} {}. {}", error.cause(), error.remedy()),
    }
}
