//! Taking away what is on show: the window, the plots or the numbers.

use crate::app::request::{Destination, Requests};
use crate::app::session::Showing;
use crate::base::files;
use crate::base::units::duration;
use crate::output::chart::Figure;
use crate::output::data::{csv, sections, strata};
use crate::output::figure::{self, picture};
use crate::{Frame, InputError, Scenario};
use egui::{ColorImage, Context};
use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

/// A menu takes this long to fade, and must not be in the picture.
const SHUTTER_DELAY_SECONDS: f64 = 0.25;

type Shot = (Arc<ColorImage>, Destination);

pub(crate) struct Camera {
    /// A picture that was asked for, and the window's time when that was noticed.
    wanted: Option<(Destination, Option<f64>)>,
    film: (Sender<Shot>, Receiver<Shot>),
}

impl Camera {
    pub fn new() -> Self {
        Self { wanted: None, film: channel() }
    }

    pub fn shoot(&mut self, destination: Destination) {
        self.wanted = Some((destination, None));
    }

    pub fn is_aiming(&self) -> bool {
        self.wanted.is_some()
    }

    pub fn update(&mut self, context: &Context, scenario: &Scenario, requests: &mut Requests) {
        if let Some((destination, since)) = &mut self.wanted {
            if context.time() >= *since.get_or_insert(context.time()) + SHUTTER_DELAY_SECONDS {
                let (film, destination, wake) = (self.film.0.clone(), *destination, context.clone());
                context.request_screenshot(move |image| {
                    let _ = film.send((image, destination));
                    wake.request_repaint();
                });
                self.wanted = None;
            }
            context.request_repaint();
        }
        match self.film.1.try_recv() {
            Ok((image, Destination::Clipboard)) => copy(context, requests, Arc::unwrap_or_clone(image)),
            Ok((image, Destination::File)) => {
                let json = scenario.to_json();
                let save = move |path: &Path| {
                    let size = image.size.map(|side| side as u32);
                    let fill = |out: &mut dyn Write| {
                        out.write_all(&picture::encode(image.as_raw(), size, Some(&json))?)
                    };
                    files::write_with(path, fill)
                };
                requests.save("Save a picture of the window", &scenario.name, &["png"], save);
            }
            Err(_) => {}
        }
    }
}

fn copy(context: &Context, requests: &mut Requests, image: ColorImage) {
    context.copy_image(image);
    requests.tell("The picture is on the clipboard. Only a saved PNG carries the scenario.");
}

pub(crate) fn plots(
    context: &Context,
    plots: Option<Figure>,
    destination: Destination,
    showing: Showing,
    requests: &mut Requests,
) {
    let Some(plots) = plots else { return requests.warn("This view has no plots to export yet.") };
    let [width, height] = showing.settings.figure_size;
    let page = match showing.settings.page() {
        Ok(page) => page,
        Err(error) => return requests.warn(error),
    };
    if destination == Destination::Clipboard {
        return match figure::pixels(&plots, page) {
            Ok(rgba) => {
                copy(
                    context,
                    requests,
                    ColorImage::from_rgba_unmultiplied([width as usize, height as usize], &rgba),
                );
            }
            Err(error) => requests.warn(format!("The plots could not be drawn ({error}).")),
        };
    }
    let json = showing.scenario.to_json();
    let save = move |path: &Path| figure::save(path, &plots, page, Some(&json));
    let name = &showing.scenario.name;
    requests.save("Save the plots as PNG or SVG", name, &["png", "svg"], save);
}

/// Saves the frame of the selected run.
pub(crate) fn numbers(showing: Showing, requests: &mut Requests) {
    table(showing, requests, ("Save the selected run as CSV", ""), csv::save_frame);
}

pub(crate) fn cross_sections(showing: Showing, requests: &mut Requests) {
    table(showing, requests, ("Save the selected run's cross-sections as CSV", " sections"), sections::save);
}

pub(crate) fn strata(showing: Showing, requests: &mut Requests) {
    table(showing, requests, ("Save the selected run's strata as CSV", " strata"), strata::save);
}

/// `subject` follows the run's name in that of the file.
fn table(
    showing: Showing,
    requests: &mut Requests,
    (title, subject): (&'static str, &str),
    write: fn(&Path, &Frame) -> Result<(), InputError>,
) {
    let Some(moment) = showing.tracks()[showing.selected].now.clone() else {
        return requests.warn("The selected run has no frame yet.");
    };
    let name =
        format!("{}{subject} at {}", showing.scenario.runs[showing.selected].name, duration(moment.time()));
    requests.save(title, &name, &["csv"], move |path| write(path, moment.frame()));
}
