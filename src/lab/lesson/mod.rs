//! Lessons: Markdown files whose steps each ask for a prediction, set up an experiment and explain
//! it, with claims that the solver can check.

mod check;
mod claim;
mod fitting;
mod handout;
#[cfg(test)]
mod handout_tests;
mod html;
mod illustration;
mod markdown;
mod measure;
mod setup;
#[cfg(test)]
mod tests;

pub(crate) use check::Checker;
pub(crate) use setup::Setup;

use crate::InputError;
use crate::base::error::suggest;
use crate::base::files;
use claim::Claim;
use std::path::Path;

const LARGEST_FILE_MIB: u64 = 1;

macro_rules! lessons {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../../assets/lessons/", $name, ".md"))),)*]
    };
}

/// Names and texts, in the order of the menu.
const BUILT_IN: &[(&str, &str)] = lessons! {
    "two-time-scales"
    "cfl-limit"
    "stable-is-not-accurate"
    "defect-correction"
    "where-implicit-stops-paying"
    "the-whole-field"
    "morfac-against-masspeed"
    "quasi-steady-or-unsteady"
    "the-star"
    "armouring"
    "lag"
    "the-bend"
    "fitting"
};

#[derive(Clone, Debug)]
pub(crate) struct Lesson {
    pub title: String,
    /// Markdown, like every other text here but the titles and the choices.
    pub introduction: String,
    /// At least one.
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub title: String,
    /// Where its heading is, counted from 1.
    pub line: usize,
    pub question: String,
    pub choices: Vec<Answer>,
    pub setup: Setup,
    pub explanation: String,
    claims: Vec<Claim>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Answer {
    pub text: String,
    pub is_right: bool,
}

/// A line of a lesson's file.
#[derive(Clone, Copy, Debug)]
struct Numbered<'a> {
    number: usize,
    text: &'a str,
}

impl Numbered<'_> {
    fn place(self) -> String {
        format!("line {}", self.number)
    }

    fn error(self, cause: impl std::fmt::Display, remedy: impl std::fmt::Display) -> InputError {
        InputError::new(self.place(), cause, remedy)
    }
}

impl Lesson {
    /// The name and the title of each built-in lesson.
    pub fn catalogue() -> impl Iterator<Item = (&'static str, &'static str)> {
        let title =
            |text: &'static str| text.lines().next().unwrap_or_default().trim_start_matches(['#', ' ']);
        BUILT_IN.iter().map(move |&(name, text)| (name, title(text)))
    }

    /// The name and the title of the built-in lesson after this one.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn next(&self) -> Option<(&'static str, &'static str)> {
        Self::catalogue().skip_while(|(_, title)| *title != self.title).nth(1)
    }

    /// A built-in lesson by its name, or else a file.
    pub fn open(name_or_path: &Path) -> Result<Self, InputError> {
        markdown::parse(&Self::source(name_or_path)?, name_or_path.parent().unwrap_or(Path::new("")))
            .map_err(|error| error.within(name_or_path.display()))
    }

    /// The Markdown of what [`Self::open`] would open.
    pub fn source(name_or_path: &Path) -> Result<String, InputError> {
        let name = name_or_path.to_string_lossy();
        match BUILT_IN.iter().find(|(known, _)| *known == name) {
            Some((_, text)) => Ok(text.to_string()),
            None if !name.contains(['.', '/', '\\']) && !name_or_path.exists() => {
                let remedy = suggest(&name, BUILT_IN.iter().map(|(known, _)| *known));
                Err(InputError::new(&name, "is neither a built-in lesson nor a file", remedy))
            }
            None => Ok(files::decode(&files::read(name_or_path, LARGEST_FILE_MIB)?)),
        }
    }

    /// Whether a file's name marks it as Markdown.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn is_named_like_one(path: &Path) -> bool {
        path.extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("md") || end.eq_ignore_ascii_case("markdown"))
    }
}
