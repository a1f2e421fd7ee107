//! The one widget that edits parameters.

use super::river::{self, List};
use super::{classes, extras, rules, safe_factor};
use crate::InputError;
use crate::app::request::Requests;
use crate::app::session::Showing;
use crate::app::widgets::entry::{self, Shape, entry};
use crate::app::widgets::look::text_width;
use crate::base::schema::{Alternative, Field, Kind, Number};
use crate::base::units::digits;
use egui::{Align, ComboBox, Id, Layout, RichText, Slider, SliderClamping, Ui};
use serde_json::{Value, json};

/// A longer table is summarised, not typed.
const MOST_TYPED_POINTS: usize = 16;
/// A whole number with so few values is a row of buttons.
const MOST_BUTTONS: f64 = 5.0;

/// Controls for the settings in force.
pub(crate) struct Form<'a> {
    showing: Showing<'a>,
    pub requests: &'a mut Requests,
    /// Paths that have been drawn. None is drawn twice, so the first few can be lifted out of a fold.
    drawn: Vec<String>,
}

impl<'a> Form<'a> {
    pub fn new(showing: Showing<'a>, requests: &'a mut Requests) -> Self {
        Self { showing, requests, drawn: Vec::new() }
    }

    /// The full paths of the fields directly inside `path`.
    pub fn inside(&self, path: &str) -> Vec<String> {
        let children = self.showing.in_force.field(path).map(|(field, value)| field.children(value));
        children.unwrap_or_default().iter().map(|child| format!("{path}.{}", child.name)).collect()
    }

    pub fn is_due(&self, path: &str) -> bool {
        !self.drawn.iter().any(|drawn| drawn == path) && rules::applies(&self.showing.in_force.scenario, path)
    }

    /// Everything inside `path` that applies and has not been drawn yet.
    pub fn contents(&mut self, ui: &mut Ui, path: &str) {
        self.inside(path).iter().for_each(|child| self.field(ui, child));
    }

    /// The field at `path` with everything inside it, unless it does not apply or has been drawn.
    pub fn field(&mut self, ui: &mut Ui, path: &str) {
        self.head(ui, path);
        if rules::applies(&self.showing.in_force.scenario, path)
            && self.inside(path).iter().any(|child| self.is_due(child))
        {
            ui.indent(path, |ui| self.contents(ui, path));
        }
    }

    /// The field's own control, without those inside it.
    pub fn head(&mut self, ui: &mut Ui, path: &str) {
        let shown = self.showing.in_force;
        let Some((field, value)) = shown.field(path).filter(|_| self.is_due(path)) else {
            return;
        };
        self.drawn.push(path.into());
        if path == river::SECTIONS {
            return river::summary(ui, &shown.scenario.problem, self.requests);
        }
        match &shown.scenario.problem.sediment.grading {
            Some(grading) if path == classes::SIZES => return classes::table(ui, grading, self.requests),
            Some(grading) if let Some(list) = value.as_array().filter(|_| path.ends_with(".fractions")) => {
                return classes::fractions(ui, grading, path, list, self.requests);
            }
            _ => {}
        }
        if let Some((list, entries)) = List::at(path).zip(value.as_array()) {
            return self.list(ui, list, path, entries, &field.help);
        }
        let field = &*rules::offered(&shown.scenario, field, value);
        let edit = ui.push_id(path, |ui| control(ui, field, path, value)).inner;
        safe_factor::show(ui, self.showing, field, path, value.as_f64());
        extras::show(ui, self.showing, self.requests, field, path, value);
        match edit {
            Some(Ok(new)) if new != *value => self.requests.set(path, new),
            Some(Err(error)) => self.requests.warn(error),
            _ => {}
        }
    }

    /// The controls of each entry, and buttons that remove it and add another.
    fn list(&mut self, ui: &mut Ui, list: List, path: &str, entries: &[Value], help: &str) {
        let noun = list.noun();
        for index in 0..entries.len() {
            let name = format!("{noun} {}", index + 1);
            let heading = |ui: &mut Ui| ui.strong(name[..1].to_uppercase() + &name[1..]);
            let remove =
                |ui: &mut Ui| ui.small_button("Remove").accessible_name(format!("Remove {name}")).clicked();
            let (_, is_removed) = egui::Sides::new().show(ui, heading, remove);
            ui.indent(&name, |ui| self.contents(ui, &format!("{path}.{index}")));
            if is_removed {
                self.requests.set(path, [&entries[..index], &entries[index + 1..]].concat().into());
            }
        }
        if ui.small_button(format!("Add a {noun}")).on_hover_text(help).clicked() {
            self.requests.set(path, [entries, &[list.new_entry(self.showing)]].concat().into());
        }
    }
}

type Edit = Option<Result<Value, InputError>>;

fn control(ui: &mut Ui, field: &Field, path: &str, value: &Value) -> Edit {
    if let (Kind::Flag, Some(mut on)) = (&field.kind, value.as_bool()) {
        return ui
            .checkbox(&mut on, &field.label)
            .on_hover_text(&field.help)
            .changed()
            .then(|| Ok(on.into()));
    }
    let is_beside = fits_beside(ui, field, path, value);
    let beside = ui.horizontal(|ui| {
        let toggled = label(ui, field, value);
        let right = Layout::right_to_left(Align::Center);
        toggled.or(if value.is_null() || !is_beside {
            None
        } else {
            ui.with_layout(right, |ui| beside(ui, field, path, value)).inner
        })
    });
    let under = match &field.kind {
        _ if value.is_null() => None,
        Kind::Choice(all) if rules::is_spelt_out(path) => buttons(ui, all, value),
        _ if !is_beside => ui.horizontal(|ui| self::beside(ui, field, path, value)).inner,
        _ => below(ui, field, path, value),
    };
    beside.inner.or(under)
}

/// What a menu of this entry takes of a row, with its arrow.
fn menu_width(ui: &Ui, entry: &Alternative) -> f32 {
    let spacing = ui.spacing();
    text_width(ui, &entry.label)
        + 2.0 * spacing.button_padding.x
        + spacing.icon_spacing
        + spacing.icon_width
        + 2.0
}

/// A menu whose entry would be cut short beside its label goes under it.
fn fits_beside(ui: &Ui, field: &Field, path: &str, value: &Value) -> bool {
    let (Kind::Choice(all) | Kind::Variants(all)) = &field.kind else { return true };
    let chosen = all.iter().find(|one| *value.get("kind").unwrap_or(value) == *one.word);
    let tick = if field.optional { ui.spacing().icon_width + ui.spacing().icon_spacing } else { 0.0 };
    let room = ui.available_width() - tick - text_width(ui, &field.label) - ui.spacing().item_spacing.x;
    !rules::is_spelt_out(path) && chosen.is_none_or(|chosen| menu_width(ui, chosen) <= room)
}

/// A row with a button for each entry.
fn buttons(ui: &mut Ui, all: &[Alternative], word: &Value) -> Edit {
    let row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let width = ((ui.available_width() + 3.0) / all.len() as f32 - 3.0).floor();
        let mut pressed = |one: &&Alternative| {
            let button = egui::Button::new(&one.label).selected(*word == *one.word);
            ui.add_sized([width, 22.0], button).on_hover_text(&one.help).clicked()
        };
        all.iter().filter(&mut pressed).last()
    });
    row.inner.map(|one| Ok(json!(one.word)))
}

/// The label of an optional field is a box to tick.
fn label(ui: &mut Ui, field: &Field, value: &Value) -> Edit {
    if !field.optional {
        let is_heading = matches!(field.kind, Kind::Record(_));
        if is_heading { ui.strong(&field.label) } else { ui.label(&field.label) }.on_hover_text(&field.help);
        return None;
    }
    let mut on = !value.is_null();
    let tick = ui.checkbox(&mut on, &field.label).accessible_name(format!("Use {}", field.label));
    tick.on_hover_text(&field.help).changed().then(|| Ok(if on { first_value(field) } else { Value::Null }))
}

/// What an optional field holds when it is switched on.
fn first_value(field: &Field) -> Value {
    match &field.kind {
        _ if !field.default.is_null() => field.default.clone(),
        Kind::Number(Number { slider: Some(usual), logarithmic, .. }) => {
            let (low, high) = (*usual.start(), *usual.end());
            json!(if *logarithmic {
                10_f64.powf((low * high).sqrt().log10().round())
            } else {
                rounded(low.midpoint(high))
            })
        }
        Kind::Number(number) => json!(1_f64.clamp(*number.range.start(), *number.range.end())),
        Kind::Choice(all) => json!(all[0].word),
        Kind::Variants(all) => json!({ "kind": all[0].word }),
        Kind::Flag => json!(true),
        Kind::Text => json!(""),
        Kind::Points { .. } => json!([[0.0, 0.0]]),
        Kind::List(_) => json!([]),
        Kind::Record(_) | Kind::Any => json!({}),
    }
}

fn rounded(value: f64) -> f64 {
    digits(value, 3).parse().unwrap_or(value)
}

fn has_buttons(number: &Number) -> bool {
    number.whole && number.range.end() - number.range.start() < MOST_BUTTONS
}

/// The part of a control that stands to the right of its label.
fn beside(ui: &mut Ui, field: &Field, path: &str, value: &Value) -> Edit {
    match &field.kind {
        Kind::Number(number) if has_buttons(number) => {
            let mut pressed = |count: &i64| {
                let button = egui::Button::new(count.to_string()).selected(value == count);
                ui.add(button)
                    .accessible_name(format!("{} {count}", field.label))
                    .on_hover_text(&field.help)
                    .clicked()
            };
            let counts = *number.range.start() as i64..=*number.range.end() as i64;
            counts.rev().filter(&mut pressed).min().map(|count| Ok(count.into()))
        }
        Kind::Number(number) => {
            let (text, unit) = entry::display(value.as_f64()?, number);
            let (response, typed) = entry(ui, Id::unique(("entry", path)), &text, Shape::Number { unit });
            response.accessible_name(&field.label).on_hover_text(format!(
                "{}\nType {}.",
                field.help,
                number.describe()
            ));
            let is_count = |value: f64| number.whole && value == value as i64 as f64;
            let to_json = |value: f64| if is_count(value) { json!(value as i64) } else { json!(value) };
            typed.map(|typed| entry::parse(&typed, number, path).map(to_json))
        }
        Kind::Choice(all) => choose(ui, field, path, all, value).map(|word| Ok(json!(word))),
        Kind::Variants(all) => {
            choose(ui, field, path, all, &value["kind"]).map(|word| Ok(json!({ "kind": word })))
        }
        Kind::Points { .. } | Kind::List(_) => {
            let count = value.as_array()?.len();
            ui.weak(if count == 1 { "1 entry".into() } else { format!("{count} entries") });
            None
        }
        Kind::Flag | Kind::Text | Kind::Record(_) | Kind::Any => None,
    }
}

/// The part of a control that takes the whole width.
fn below(ui: &mut Ui, field: &Field, path: &str, value: &Value) -> Edit {
    let mut typed = |text: &str, shape| {
        let (response, typed) = entry(ui, Id::unique(("entry", path)), text, shape);
        response.accessible_name(&field.label).on_hover_text(&field.help);
        typed
    };
    let mut pairs = |points: &[Value]| {
        let lines: Vec<String> = points.iter().map(|point| format!("{}  {}", point[0], point[1])).collect();
        typed(&lines.join("\n"), Shape::Lines)
            .map(|text| entry::parse_pairs(&text, path).map(|pairs| json!(pairs)))
    };
    match &field.kind {
        _ if rules::is_of_places(path) => pairs(value.as_array().filter(|it| it.len() <= MOST_TYPED_POINTS)?),
        Kind::Number(number @ Number { slider: Some(usual), .. }) if !has_buttons(number) => {
            let mut moved = value.as_f64()?;
            ui.spacing_mut().slider_width = ui.available_width();
            ui.spacing_mut().interact_size.y = 16.0;
            let slider =
                Slider::new(&mut moved, usual.clone()).logarithmic(number.logarithmic).show_value(false);
            let response = ui.add(slider.clamping(SliderClamping::Never));
            let response =
                response.accessible_name(format!("{} slider", field.label)).on_hover_text(&field.help);
            let moved = moved.clamp(*number.range.start(), *number.range.end());
            response
                .changed()
                .then(|| Ok(if number.whole { json!(moved.round() as i64) } else { json!(rounded(moved)) }))
        }
        Kind::Text => {
            let shape = if field.name == "description" { Shape::Lines } else { Shape::Line };
            typed(value.as_str()?, shape).map(|text| Ok(text.into()))
        }
        Kind::Points { against, .. } => match &value.as_array()?[..] {
            points if points.len() <= MOST_TYPED_POINTS => pairs(points),
            points => {
                let [from, to] = [0, points.len() - 1].map(|end| points[end][0].as_f64().unwrap_or_default());
                let [from, to] = [from, to].map(|end| {
                    if against == "time" { crate::base::units::duration(end) } else { digits(end, 5) }
                });
                ui.weak(format!("{against} from {from} to {to}"));
                None
            }
        },
        _ => None,
    }
}

fn choose<'a>(
    ui: &mut Ui,
    field: &Field,
    path: &str,
    all: &'a [Alternative],
    word: &Value,
) -> Option<&'a str> {
    let current = all.iter().find(|one| *word == *one.word)?;
    let mut chosen = None;
    let width = ui.available_width().min(menu_width(ui, current).max(168.0));
    let list = |ui: &mut Ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        for (index, group) in
            all.chunk_by(|a, b| rules::heading(path, a) == rules::heading(path, b)).enumerate()
        {
            if index > 0 {
                ui.separator();
            }
            if let Some(heading) = rules::heading(path, &group[0]) {
                ui.label(RichText::new(heading).small().weak());
            }
            for one in group {
                if ui
                    .selectable_label(one.word == current.word, &one.label)
                    .on_hover_text(&one.help)
                    .clicked()
                {
                    chosen = Some(one.word.as_str());
                }
            }
        }
    };
    ui.set_max_width(width);
    let combo =
        ComboBox::from_id_salt(path).width(width).height(520.0).truncate().selected_text(&current.label);
    let response = combo.show_ui(ui, list).response.accessible_name(&field.label);
    response.on_hover_text(format!("{}\n{}: {}", field.help, current.label, current.help));
    chosen.filter(|&word| word != current.word)
}
