//! A scratch folder in which to run the real binary and read what it wrote.

use serde_json::Value;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Ended {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// A CSV file of numbers. A cell that holds anything else is NaN.
pub struct Csv {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<f64>>,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// `line` holds the arguments, parted by spaces. The program sees no display.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bedwave"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    pub fn bedwave(&self, line: &str) -> Ended {
        self.command(line).output().unwrap().into()
    }

    #[track_caller]
    pub fn succeeds(&self, line: &str) -> Ended {
        let ended = self.bedwave(line);
        assert_eq!(ended.status, Some(0), "{line}: {}", ended.stderr);
        ended
    }

    /// Expects exit status 2 and a message that has all of `words`.
    #[track_caller]
    pub fn refuses(&self, line: &str, words: &[&str]) {
        let ended = self.bedwave(line);
        assert_eq!((ended.status, ended.stdout.as_str()), (Some(2), ""), "{line}: {}", ended.stderr);
        ended.says(words);
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    #[track_caller]
    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    #[track_caller]
    pub fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.bytes(name)).unwrap()
    }

    #[track_caller]
    pub fn csv(&self, name: &str) -> Csv {
        let bytes = self.bytes(name);
        let mut reader = csv::Reader::from_reader(&bytes[..]);
        let headings = reader.headers().unwrap().iter().map(String::from).collect();
        let numbers =
            |row: csv::StringRecord| row.iter().map(|cell| cell.parse().unwrap_or(f64::NAN)).collect();
        Csv { headings, rows: reader.records().map(|row| numbers(row.unwrap())).collect() }
    }
}

impl From<Output> for Ended {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Ended {
    /// Expects all of `words` on standard error.
    #[track_caller]
    pub fn says(&self, words: &[&str]) {
        for word in words {
            assert!(self.stderr.contains(word), "no \"{word}\" in: {}", self.stderr);
        }
    }
}

impl Csv {
    #[track_caller]
    pub fn column(&self, heading: &str) -> Vec<f64> {
        let index = self.headings.iter().position(|known| known == heading);
        let index = index.unwrap_or_else(|| panic!("no \"{heading}\" among {:?}", self.headings));
        self.rows.iter().map(|row| row[index]).collect()
    }
}
