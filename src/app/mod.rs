//! The window.

mod chart_canvas;
mod chart_view;
mod fonts;
