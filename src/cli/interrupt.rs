//! Ctrl-C as a request to stop, so that a command can still save what it has.

use std::sync::atomic::{AtomicBool, Ordering};

/// The exit status of a command that was interrupted, by the shells' convention.
pub(super) const STATUS: u8 = 130;

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// From now on, Ctrl-C or a request to terminate only raises a flag. A second one ends the process.
pub(super) fn watch() {
    // Fails if a handler is set already, or if there can be none: then Ctrl-C acts as it did.
    let _ = ctrlc::set_handler(|| {
        if REQUESTED.swap(true, Ordering::Relaxed) {
            std::process::exit(STATUS.into());
        }
    });
}

pub(super) fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
