//! Results as files: tables, figures and films.
