//! A chart in the window. `egui_plot` pans, zooms and links it, and the code that draws figures
//! paints it, so an export looks like the screen.

use super::chart_canvas::{Screen, colour32, to_egui};
use super::plot_offer;
use crate::output::chart::{
    Artist, Chart, Colour, Figure, Hit, Point, Rect, Row, Theme, Viewport, resolvable,
};
use egui::{Color32, Id, PointerButton, Pos2, Response, RichText, Sense, Ui, UiBuilder, Vec2, WidgetInfo};
use egui_plot::{Plot, PlotResponse};

pub(crate) fn theme(ui: &Ui) -> Theme {
    if ui.visuals().dark_mode { Theme::Dark } else { Theme::Light }
}

/// A chart's colour, for a widget that must match it.
pub(crate) fn colour(ui: &Ui, colour: Colour) -> Color32 {
    colour32(theme(ui).rgb(colour))
}

/// How to show a chart. Dragging pans, Ctrl with the wheel or a right-drag zooms, and a
/// double-click goes back to following the chart's own ranges.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ChartView {
    id: Id,
    size: Option<Vec2>,
    link: Option<Id>,
    x_labels: bool,
    legend: bool,
    scale: f32,
    drawing: bool,
    readings: bool,
}

pub(crate) struct ChartResponse {
    /// Of the frame that holds the data.
    pub(crate) response: Response,
    /// The x and y ranges on screen, in data units, as [`Chart::showing`] takes them.
    pub(crate) visible: [[f64; 2]; 2],
    pub(crate) clicked: Option<Hit>,
    /// Where a drag with the primary button was a frame ago and is now, in data units.
    pub(crate) drag: Option<[[f64; 2]; 2]>,
    /// For painting over the chart.
    pub(crate) viewport: Viewport,
}

impl ChartView {
    /// `name` must differ from that of every other chart in the window.
    pub(crate) fn new(name: impl std::hash::Hash + std::fmt::Debug) -> Self {
        let id = Id::unique(("chart", name));
        Self {
            id,
            size: None,
            link: None,
            x_labels: true,
            legend: true,
            scale: 1.0,
            drawing: false,
            readings: true,
        }
    }

    /// Without it, the chart takes all the room there is.
    pub(crate) fn size(self, size: Vec2) -> Self {
        Self { size: Some(size), ..self }
    }

    /// Charts in one group share their x range and their cursor, and maps share both ranges.
    pub(crate) fn link_x(self, group: &str) -> Self {
        Self { link: Some(Id::unique(("chart group", group))), ..self }
    }

    pub(crate) fn x_labels(self, x_labels: bool) -> Self {
        Self { x_labels, ..self }
    }

    pub(crate) fn legend(self, legend: bool) -> Self {
        Self { legend, ..self }
    }

    /// Enlarges text, lines and markers, for a lecture hall.
    pub(crate) fn scale(self, scale: f32) -> Self {
        Self { scale, ..self }
    }

    /// Dragging no longer pans, so that the caller can draw with [`ChartResponse::drag`].
    pub(crate) fn drawing(self, drawing: bool) -> Self {
        Self { drawing, ..self }
    }

    /// Whether a table of values follows the pointer.
    pub(crate) fn readings(self, readings: bool) -> Self {
        Self { readings, ..self }
    }

    pub(crate) fn show(self, ui: &mut Ui, chart: &Chart) -> ChartResponse {
        self.show_described(ui, chart, &|_| None)
    }

    /// `describe` adds words on the point or the cell under the pointer to its readings.
    pub(crate) fn show_described(
        self,
        ui: &mut Ui,
        chart: &Chart,
        describe: &dyn Fn(Hit) -> Option<String>,
    ) -> ChartResponse {
        let size = self.size.unwrap_or_else(|| ui.available_size_before_wrap());
        let (outer, _) =
            ui.allocate_exact_size(size.clamp(Vec2::splat(1.0), Vec2::splat(8192.0)), Sense::hover());
        let mut screen = Screen::new(ui.painter_at(outer));
        let mut artist = Artist { canvas: &mut screen, theme: theme(ui), scale: self.scale.into() };

        let margins = artist.margins(chart, self.x_labels);
        let mut outer = Rect::spanning(
            [outer.left(), outer.right()].map(f64::from),
            [outer.top(), outer.bottom()].map(f64::from),
        );
        let legend = artist.plan_legend(self.legend.then_some(chart), outer.width() - margins.left);
        artist.legend(&legend, [outer.left + margins.left, outer.top]);
        outer.top += legend.height;

        let mut viewport = Viewport::new(chart, chart.home(), margins.frame(outer));
        let PlotResponse { response, transform, .. } = self.navigate(ui, chart, &viewport);
        let (low, high) = (transform.bounds().min(), transform.bounds().max());
        viewport.x.range = resolvable([low[0], high[0]]);
        viewport.y.range = resolvable([low[1], high[1]]);
        ui.painter().rect_filled(to_egui(viewport.frame()), 0.0, colour(ui, Colour::Paper));
        artist.chart(chart, &viewport, self.x_labels, margins.left);
        self.paint_cursor(
            ui,
            &response,
            &viewport,
            chart.colours().is_none() && (self.readings || !chart.equal_aspect),
        );

        let name = chart.title.clone().unwrap_or_else(|| format!("Plot of {}", chart.y.title()));
        response.widget_info(|| WidgetInfo::labeled(egui::Role::Figure, true, &name));
        if let Some(pointer) = response
            .hover_pos()
            .filter(|_| self.readings && !response.dragged() && !chart.is_block() && !plot_offer::is_open(ui))
        {
            let words = chart.hit(&viewport, point(pointer)).and_then(describe);
            show_readings(&response, chart, &viewport, point(pointer), words);
        }
        let data = |at: Pos2| [viewport.x.value_at(at.x.into()), viewport.y.value_at(at.y.into())];
        let pressed = response.interact_pointer_pos();
        let dragged = pressed.filter(|_| response.dragged_by(PointerButton::Primary));
        let visible = [viewport.x, viewport.y].map(|ruler| ruler.range.map(|end| ruler.scale.value(end)));
        plot_offer::offer(&response, chart, visible);
        ChartResponse {
            visible,
            clicked: pressed.filter(|_| response.clicked()).and_then(|at| chart.hit(&viewport, point(at))),
            drag: dragged.map(|at| [data(at - response.drag_delta()), data(at)]),
            viewport,
            response,
        }
    }

    /// Runs an empty plot over the frame, for its handling of the mouse.
    fn navigate(&self, ui: &mut Ui, chart: &Chart, home: &Viewport) -> PlotResponse<()> {
        // A zoom outlasts a changing y range, as in a running simulation, but not a change of subject.
        let subject =
            Id::unique((chart.x.title(), chart.y.title(), chart.x.range.map(|x| x.map(f64::to_bits))));
        let subject = (subject, chart.x.scale, chart.y.scale);
        let changed = ui.data_mut(|data| {
            std::mem::replace(data.get_temp_mut_or(self.id.with("subject"), subject), subject) != subject
        });
        let frame = to_egui(home.frame());
        let mut plot = Plot::new(self.id)
            .id(self.id)
            .width(frame.width())
            .height(frame.height())
            .min_size(Vec2::ZERO)
            .include_x(home.x.range[0])
            .include_x(home.x.range[1])
            .include_y(home.y.range[0])
            .include_y(home.y.range[1])
            .set_margin_fraction(Vec2::ZERO)
            .show_axes(false)
            .show_grid(false)
            .show_background(false)
            .show_x(false)
            .show_y(false)
            .allow_scroll(false)
            .allow_drag(!self.drawing && !chart.is_block());
        if chart.equal_aspect {
            plot = plot.data_aspect(1.0);
        }
        if let Some(group) = self.link {
            plot = plot.link_axis(group, [true, chart.surface().is_some()]);
        }
        let mut child = ui.new_child(UiBuilder::new().max_rect(frame).layout(egui::Layout::default()));
        plot.show(&mut child, move |plot| {
            if changed {
                plot.set_auto_bounds(true);
            }
        })
    }

    /// The line under the pointer, here or in a linked chart, and the box of a zoom being dragged.
    fn paint_cursor(&self, ui: &Ui, response: &Response, view: &Viewport, has_line: bool) {
        let (key, pass) = (self.link.unwrap_or(self.id).with("cursor"), ui.ctx().cumulative_pass_nr());
        let painter = ui.painter_at(response.rect);
        let stroke = egui::Stroke::new(1.0, colour(ui, Colour::Muted));
        if let Some(pointer) = response.hover_pos() {
            ui.data_mut(|data| data.insert_temp(key, (pass, view.x.value_at(pointer.x.into()))));
            if response.dragged_by(PointerButton::Secondary)
                && let Some(start) = ui.input(|input| input.pointer.press_origin())
            {
                painter.rect_stroke(
                    egui::Rect::from_two_pos(start, pointer),
                    0.0,
                    stroke,
                    egui::StrokeKind::Middle,
                );
            }
        }
        // Charts drawn before the hovered one learn of the pointer a pass later.
        if let Some((_, x)) =
            ui.data(|data| data.get_temp::<(u64, f64)>(key)).filter(|(seen, _)| seen + 1 >= pass)
            && has_line
            && view.x.place(x).is_finite()
        {
            painter.vline(view.x.place(x) as f32, response.rect.y_range(), stroke);
        }
    }
}

/// Fills the room with a figure's charts, linked along a shared x and under one legend. Text and lines grow
/// with the room. `name` must differ from that of every other figure in the window.
pub(crate) fn show_figure(ui: &mut Ui, name: &str, figure: &Figure) -> Vec<ChartResponse> {
    show_figure_with(ui, name, figure, |_, view| view)
}

/// `adjust` is given each chart's row, and how it would be shown.
pub(crate) fn show_figure_with(
    ui: &mut Ui,
    name: &str,
    figure: &Figure,
    adjust: impl Fn(usize, ChartView) -> ChartView,
) -> Vec<ChartResponse> {
    let room = ui.available_rect_before_wrap();
    let scale = (room.height() / 560.0).min(room.width() / 1000.0).clamp(1.0, 1.5);
    let charts = || figure.rows.iter().flat_map(|row| &row.charts);
    let mut screen = Screen::new(ui.painter_at(room));
    let mut artist = Artist { canvas: &mut screen, theme: theme(ui), scale: scale.into() };
    let indent = charts().next().map_or(0.0, |chart| artist.margins(chart, false).left);
    let legend = artist.plan_legend(charts(), f64::from(room.width()) - indent);
    artist.legend(&legend, [f64::from(room.left()) + indent, room.top().into()]);

    // A row borrows the x labels of the row below when they would be the same.
    let x_axes = |row: &Row| row.charts.iter().map(|chart| chart.x.clone()).collect::<Vec<_>>();
    let has_labels =
        |r: usize| figure.rows.get(r + 1).is_none_or(|below| x_axes(below) != x_axes(&figure.rows[r]));
    let trim = |(r, row): (usize, &Row)| {
        let margins = row.charts.iter().map(|chart| artist.margins(chart, has_labels(r)));
        margins.map(|margins| margins.top + margins.bottom).fold(0.0, f64::max)
    };
    let trims: Vec<f64> = figure.rows.iter().enumerate().map(trim).collect();
    let spare = (f64::from(room.height()) - legend.height - trims.iter().sum::<f64>()).max(0.0);
    let weights: f64 = figure.rows.iter().map(|row| row.weight).sum();
    let (mut top, mut shown) = (room.top() + legend.height as f32, Vec::new());
    for (r, row) in figure.rows.iter().enumerate() {
        let height = (trims[r] + spare * row.weight / weights) as f32;
        // A plot ends where the one above does, even if that has a colour bar.
        let margin = |row: &Row| row.charts.last().map_or(0.0, |chart| artist.margins(chart, false).right);
        let aligned =
            figure.rows.iter().filter(|other| x_axes(other) == x_axes(row)).map(margin).fold(0.0, f64::max);
        let columns = artist
            .columns(&row.charts, [room.left().into(), f64::from(room.right()) - aligned + margin(row)]);
        for (c, (chart, [left, right])) in row.charts.iter().zip(columns).enumerate() {
            let rect = egui::Rect::from_x_y_ranges(left as f32..=right as f32, top..=top + height);
            let view = ChartView::new((name, r, c)).size(rect.size()).legend(false).scale(scale);
            let view = match chart.surface() {
                Some(_) => view.link_x(&format!("maps of {name}")),
                None if chart.equal_aspect => view,
                None => view.link_x(&format!("{} in {name}", chart.x.label)),
            };
            let mut child = ui.new_child(UiBuilder::new().max_rect(rect));
            shown.push(adjust(r, view.x_labels(has_labels(r))).show(&mut child, chart));
        }
        top += height;
    }
    ui.advance_cursor_after_rect(room);
    shown
}

/// A chart's data alone, drawn small in `rect`.
pub(crate) fn paint_thumbnail(ui: &Ui, rect: egui::Rect, chart: &Chart) {
    let frame = Rect::spanning(
        [rect.left(), rect.right()].map(f64::from),
        [rect.top(), rect.bottom()].map(f64::from),
    );
    Artist { canvas: &mut Screen::new(ui.painter_at(rect)), theme: theme(ui), scale: 0.8 }
        .thumbnail(chart, frame);
}

fn point(at: Pos2) -> Point {
    [at.x.into(), at.y.into()]
}

fn show_readings(response: &Response, chart: &Chart, view: &Viewport, pointer: Point, words: Option<String>) {
    let tooltip = egui::Tooltip::always_open(
        response.ctx.clone(),
        response.layer_id,
        response.id,
        egui::PopupAnchor::Pointer,
    );
    tooltip.gap(14.0).show(|ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        if let Some(words) = words {
            ui.add(egui::Label::new(words).wrap());
        }
        egui::Grid::new("readings").min_row_height(0.0).show(ui, |ui| {
            for reading in chart.readings(view, pointer) {
                let tint = reading.colour.map_or(ui.visuals().text_color(), |role| colour(ui, role));
                ui.label(RichText::new(reading.name).color(tint));
                ui.strong(reading.value);
                ui.end_row();
            }
        });
    });
}

#[cfg(test)]
mod tests;
