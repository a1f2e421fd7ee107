//! The `bedwave` program, run as a user runs it. Each module covers one command or topic.

mod bad_input;
mod contract;
mod data;
mod figures;
mod formats;
mod grains;
mod harness;
mod maps;
mod plane;
mod resume;
mod section_output;
mod sections;
mod studies;
mod teaching;
mod terrain;
mod tuning;
