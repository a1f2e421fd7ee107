//! Bad input gets exit status 2 and a message that names the field, before any file is written.

use crate::harness::Folder;

#[test]
fn a_bad_file_is_refused_with_its_field_and_range() {
    let folder = Folder::new();
    let cases: [(&str, &[&str]); 10] = [
        (r#"{"problem": {"cels": 50}}"#, &["problem.cels", "Did you mean \"cells\"?"]),
        (r#"{"problem": {"cells": "many"}}"#, &["problem.cells", "from 10 to"]),
        (r#"{"version": 99}"#, &["format 99 is newer", "Update"]),
        (r#"{"problem": {"length": NaN}}"#, &["problem.length", "NaN", "from 0.001 to"]),
        (r#"{"problem": {"water": {"kind": "depth", "depth": -1}}}"#, &["problem.water.depth", "from 0 to"]),
        (r#"{"problem": {"water": {"kind": "level", "level": -1}}}"#, &["problem.water.level", "depth"]),
        (r#"{"problem": {"cells": 0}}"#, &["problem.cells", "from 10 to"]),
        (r#"{"problem": {"cells": 1000000000}}"#, &["problem.cells", "from 10 to"]),
        (r#"{"problem": {"cells": 50,}}"#, &["line 1", "not valid JSON"]),
        ("", &["not valid JSON"]),
    ];
    for (text, words) in cases {
        folder.write("bad.json", text);
        folder.refuses("run bad.json --out out", &[words, &["bad.json"]].concat());
    }
    assert!(!folder.path("out").exists());
}

#[test]
fn a_bad_option_is_refused_with_its_field_and_range() {
    let folder = Folder::new();
    let cases: [(&str, &[&str]); 11] = [
        ("dune-slwo", &["Did you mean \"dune-slow\"?"]),
        ("absent.json", &["absent.json", "cannot be read"]),
        ("dune-slow --run implict", &["Did you mean \"implicit\"?"]),
        ("dune-slow --cells 0", &["cells", "from 10 to"]),
        ("dune-slow --cells 1000000000", &["cells", "from 10 to"]),
        ("dune-slow --cfl NaN", &["cfl", "from 0.001 to"]),
        ("dune-slow --porosity 1", &["porosity", "from 0 to 0.9"]),
        ("dune-slow --t-end -5", &["end_time", "out of range"]),
        ("dune-slow --scheme rho", &["scheme", "roe"]),
        ("dune-slow --set bed.hieght=2", &["Did you mean \"height\"?"]),
        ("dune-slow --set cells", &["PATH=VALUE"]),
    ];
    for (arguments, words) in cases {
        folder.refuses(&format!("run {arguments} --out out"), words);
    }
    assert!(!folder.path("out").exists());
    folder.write("taken", "a file");
    folder.refuses("run dune-slow --out taken", &["taken", "cannot be written"]);
}

#[test]
fn presets_saved_by_windows_editors_open() {
    let folder = Folder::new();
    let clean = folder.succeeds("show dune-fast --set name=Rhône").stdout;
    let text = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    let wide = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    for bytes in [text.clone().into_bytes(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
        folder.write("saved.json", bytes);
        assert_eq!(folder.succeeds("show saved.json").stdout, clean);
    }
}
