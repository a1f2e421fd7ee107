//! The one place where what the user asked for is carried out.

use super::parts::Window;
use crate::app::chooser;
use crate::app::commands::Command;
use crate::app::data::Target;
use crate::app::dialogs::{Dialog, Sequel};
use crate::app::file_use::{Content, FileUse};
use crate::app::panels::challenge::Round;
use crate::app::panels::lesson::Course;
use crate::app::panels::timeline;
use crate::app::request::{Destination, Request, Requests};
use crate::app::saving::{capture, film, handout};
use crate::app::session::Showing;
use crate::app::session::document::Document;
use crate::app::views::{FitView, SectionView, Studies};
use crate::lab::lesson::Lesson;
use crate::{InputError, Scenario};
use egui::{Context, ViewportCommand};
use std::path::{Path, PathBuf};

impl Window {
    /// Carries out the requests in order, and then any that they led to.
    pub fn apply(&mut self, context: &Context, requests: &mut Requests) {
        let batch = requests.take();
        if batch.is_empty() {
            return;
        }
        for request in batch {
            let outcome = self.carry_out(request, context, requests);
            self.session.notices.check(outcome);
        }
        self.session.refresh();
        context.request_repaint();
        self.apply(context, requests);
    }

    fn carry_out(
        &mut self,
        request: Request,
        context: &Context,
        more: &mut Requests,
    ) -> Result<(), InputError> {
        let session = &mut self.session;
        match request {
            Request::Command(command) => self.perform(command, context, more)?,

            Request::Set(path, value) => session.set(&path, value),
            Request::Edit(edit) => {
                let mut edited = Scenario::clone(session.scenario());
                edit(&mut edited);
                session.replace(edited.check().map(|()| edited));
            }
            Request::EditRuns(edit) => {
                let mut edited = Scenario::clone(session.scenario());
                let selected = edit(&mut edited)?;
                edited.check()?;
                session.selected = selected.min(edited.runs.len() - 1);
                session.replace(Ok(edited));
            }
            Request::Adopt(scenario) => {
                self.challenge = None;
                session.adopt(*scenario);
            }
            Request::Open(scenario) => self.open(*scenario, None),
            Request::OpenFile(path) => self.open_file(&path, more)?,
            Request::DeletePreset { name, path } => self.dialog = Some(Dialog::DeletePreset { name, path }),
            Request::EditTable(path) => self.desk.edit_table(&session.in_force, &path),
            Request::ImportInto(path) => self.desk.ask_for_table(Target::of(&path)),
            Request::DrawBed => self.views.draw_bed(),
            Request::EditSections => self.views.turn_to_the().into_iter().for_each(SectionView::edit),

            Request::Select(run) => session.selected = run,
            Request::PauseAt(time) => {
                session.clock.pause();
                session.clock.go_to(time);
            }
            Request::PlayFromStart => {
                session.clock.go_to(0.0);
                session.clock.play();
            }
            Request::Watch(run, mishap) => {
                session.selected = run;
                session.clock.watch(mishap);
            }

            Request::Prefer(settings) => session.prefer(settings),
            Request::Explain(topic) => session.topic = topic,
            Request::ChooseMaps(choices) => session.plan = choices,
            Request::MoveSection(ends) => {
                if let Some(cut) = session.backdrop.as_ref().and_then(|backdrop| backdrop.cut(ends)) {
                    session.backdrop = Some(cut);
                }
            }
            Request::Arrange(plots) => self.arrange(&plots),
            Request::ShowRuns => self.views.turn_to(None),
            Request::Advise => self.views.turn_to_the::<Studies>().into_iter().for_each(Studies::advise),
            Request::Fit(unknowns) => {
                self.views.turn_to_the::<FitView>().map_or((), |view| view.begin(unknowns))
            }

            Request::OpenLesson(name_or_path) => self.open_lesson(&name_or_path, more)?,
            Request::CloseLesson => self.close_lesson(),
            Request::OpenChallenge(seed) => {
                self.challenge = Some(Round::new(seed)?);
                session.clock.pause();
                session.notices.clear_warning();
            }
            Request::CloseChallenge => self.challenge = None,

            Request::File(request) => self.chooser.ask(request),
            Request::Export(figure, destination) => {
                let showing = Showing { scenario: &self.pictured(), ..self.showing() };
                capture::plots(context, Some(figure), destination, showing, more)
            }
            Request::Tell(text) => session.notices.tell(text),
            Request::Warn(text) => session.notices.warn(text),
            Request::DismissNews => session.notices.clear_news(),
            Request::DismissWarning => session.notices.clear_warning(),
        }
        Ok(())
    }

    pub(super) fn is_possible(&self, command: Command) -> bool {
        let scenario = self.session.scenario();
        match command {
            _ if self.challenge.is_some() => command.needs_no_runs(),
            Command::Undo => self.session.document.can_undo(),
            Command::Redo => self.session.document.can_redo(),
            Command::SaveFilm => self.film.is_none(),
            Command::SaveSections => scenario.problem.has_sections(),
            Command::SaveStrata => scenario.problem.sediment.grading.is_some(),
            Command::SaveGauges => self.export.is_none() && !scenario.gauges.is_empty(),
            Command::SaveHistory | Command::SaveVtk => self.export.is_none(),
            Command::ForgetChanges => {
                (0..scenario.runs.len()).any(|run| !scenario.change_times(run).is_empty())
            }
            _ => true,
        }
    }

    fn perform(
        &mut self,
        command: Command,
        context: &Context,
        more: &mut Requests,
    ) -> Result<(), InputError> {
        use Command::*;
        let session = &mut self.session;
        let scenario = session.scenario().clone();
        match command {
            Play => session.toggle_play(),
            Restart => session.clock.go_to(0.0),
            StepBack => session.clock.step(-1),
            Step => session.clock.step(1),
            GoToEnd => session.clock.go_to(scenario.end_time()),
            Faster | Slower => timeline::shift_speed(&mut session.settings, command == Faster),
            Undo => session.document.undo(),
            Redo => session.document.redo(),
            ForgetChanges => session.replace(scenario.at(0.0)),
            DrawRiver => self.views.draw_river(),
            Open => more.choose("Open a scenario", &["json", "png"], FileUse::Open),
            Save if let Some(file) = session.document.file().map(PathBuf::from) => session.save_to(&file)?,
            Save | SavePreset => {
                self.dialog = Some(Dialog::NamePreset { name: scenario.name.clone(), sequel: None })
            }
            SaveAs => self.chooser.ask(chooser::Request::save(
                "Save the scenario",
                &scenario.name,
                &["json"],
                FileUse::SaveScenario,
            )),
            SaveWindow => self.camera.shoot(Destination::File),
            CopyWindow => self.camera.shoot(Destination::Clipboard),
            SavePlots | CopyPlots => {
                let destination =
                    if command == SavePlots { Destination::File } else { Destination::Clipboard };
                capture::plots(context, self.views.figure(self.showing()), destination, self.showing(), more);
            }
            SaveFilm => match self.views.film(self.showing()).map(FileUse::Film) {
                Some(film) => self.chooser.ask(chooser::Request::save(
                    "Save a film of the runs",
                    &scenario.name,
                    &["gif"],
                    film,
                )),
                None => more.warn("This view cannot be filmed. Turn to the first tab."),
            },
            SaveNumbers => capture::numbers(self.showing(), more),
            SaveSections => capture::cross_sections(self.showing(), more),
            SaveStrata => capture::strata(self.showing(), more),
            Import => self.desk.ask_for_table(None),
            ImportSections => self.desk.ask_for_sections(),
            ImportSieve => self.desk.ask_for_sieve(),
            ImportArea => self.desk.ask_for_area(),
            SaveVtk => self.chooser.ask(Content::Vtk.question(&scenario)),
            SaveGauges => self.chooser.ask(Content::Gauges.question(&scenario)),
            SaveHistory => self.chooser.ask(Content::History.question(&scenario)),
            Gallery => self.gallery.open(&session.background.jobs),
            KeepView => self.keep_view()?,
            Present => {
                session.presenting ^= true;
                context.set_zoom_factor(session.settings.zoom * self.enlargement());
            }
            FullScreen => {
                let is_full = context.input(|input| input.viewport().fullscreen == Some(true));
                context.send_viewport_cmd(ViewportCommand::Fullscreen(!is_full));
            }
            Keys => self.dialog = Some(Dialog::Keys),
            About => self.dialog = Some(Dialog::About),
            Quit => context.send_viewport_cmd(ViewportCommand::Close),
        }
        Ok(())
    }

    /// Does with a chosen file what it was asked for.
    pub fn use_file(
        &mut self,
        file_use: &FileUse,
        path: &Path,
        more: &mut Requests,
    ) -> Result<(), InputError> {
        let session = &mut self.session;
        match file_use {
            FileUse::Open => self.open_file(path, more)?,
            FileUse::Lesson => self.open_lesson(path, more)?,
            FileUse::Table => _ = self.desk.take_file(path, session.scenario()),
            FileUse::Sections => self.desk.take_sections(path, session.scenario()),
            FileUse::Mesh => self.desk.take_mesh(path, session.scenario()),
            FileUse::Relief => self.desk.take_relief(path, session.scenario()),
            FileUse::SaveScenario => session.save_to(path)?,
            FileUse::Film(script) => self.film = Some(film::start(script.clone(), path, self.showing())?),
            FileUse::Handout(lesson) => {
                handout::start(&mut self.handout, lesson.clone(), path, &session.background.jobs)?
            }
            FileUse::Record(content) => {
                self.export = Some(content.begin(session.scenario(), session.selected, path)?)
            }
            FileUse::Write(write) => {
                write(path)?;
                session.notices.tell(format!("Saved {}.", path.display()));
            }
        }
        Ok(())
    }

    /// Plays another scenario from its start, after asking about unsaved work. Save writes to `file`.
    pub fn open(&mut self, scenario: Scenario, file: Option<PathBuf>) {
        let document = Document::new(scenario, file, false);
        if self.session.document.is_unsaved() {
            self.dialog = Some(Dialog::Unsaved(Sequel::Open(document)));
        } else {
            self.challenge = None;
            self.session.open_unasked(document);
        }
    }

    /// Opens a JSON file, a lesson or a picture. Save never writes over a picture.
    fn open_file(&mut self, path: &Path, more: &mut Requests) -> Result<(), InputError> {
        if Lesson::is_named_like_one(path) {
            return self.open_lesson(path, more);
        }
        let is_json = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
        Scenario::load(path).map(|scenario| self.open(scenario, is_json.then(|| path.to_owned())))
    }

    fn open_lesson(&mut self, name_or_path: &Path, more: &mut Requests) -> Result<(), InputError> {
        let lesson = Lesson::open(name_or_path)?;
        self.close_lesson();
        self.challenge = None;
        self.session.notices.clear_warning();
        self.course = Some(Course::new(lesson, self.session.scenario(), more));
        Ok(())
    }

    fn close_lesson(&mut self) {
        if self.course.take().is_some() {
            self.session.view_shown = None;
        }
    }
}
