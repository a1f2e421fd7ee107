//! A progress bar, shown only when standard error is a terminal.

use indicatif::{ProgressBar, ProgressStyle};

const TICKS: u64 = 10_000;

/// Cleared from the screen when dropped.
pub(super) struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {msg}, {eta} left");
        Self(ProgressBar::new(TICKS).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())))
    }

    /// A line on standard error, above the bar.
    pub fn say(&self, line: impl std::fmt::Display) {
        self.0.suspend(|| super::say(line));
    }

    pub fn show(&self, fraction: f64, message: String) {
        self.0.set_position((fraction * TICKS as f64) as u64);
        self.0.set_message(message);
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
