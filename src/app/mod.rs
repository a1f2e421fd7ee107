//! The window.

mod chart_canvas;
mod chart_view;
mod fonts;

/// Opens the window on `scenario`, or else on the last state. An error is a message for the user.
pub(crate) fn open(_scenario: Option<crate::Scenario>) -> Result<(), String> {
    Err("The window is not built yet. Use `bedwave run`.".into())
}
