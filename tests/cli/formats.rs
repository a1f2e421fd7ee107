//! Files as version 1 saved them. The samples are never regenerated.

use crate::harness::Folder;
use bedwave::Scenario;
use serde_json::Value;

/// The path of the first value in `old` that `new` lacks or has changed. `new` may have more.
fn first_loss(old: &Value, new: &Value) -> Option<String> {
    let inside = |name: String, old, new| first_loss(old, new).map(|rest| format!(".{name}{rest}"));
    match old {
        Value::Object(fields) => fields
            .iter()
            .filter(|(name, _)| *name != "version")
            .find_map(|(name, old)| inside(name.clone(), old, &new[name])),
        Value::Array(items) if new.as_array().map(Vec::len) == Some(items.len()) => {
            items.iter().enumerate().find_map(|(index, old)| inside(index.to_string(), old, &new[index]))
        }
        _ => (old != new).then(String::new),
    }
}

/// Each line holds a file that leans on the defaults, then the same with every field spelt out.
/// Between them they have every kind of every field.
#[test]
fn scenarios_open_whole_and_keep_their_defaults() {
    for line in include_str!("../data/version-1/scenarios.jsonl").lines() {
        let [brief, whole]: [Value; 2] = serde_json::from_str(line).unwrap();
        for file in [&brief, &whole] {
            let opened = Scenario::from_json(&file.to_string()).unwrap().to_json();
            assert_eq!(first_loss(&whole, &serde_json::from_str(&opened).unwrap()), None, "{brief}");
        }
    }
}

#[test]
fn a_picture_restores_its_scenario_and_a_lesson_holds() {
    let folder = Folder::new();
    folder.write("picture.png", include_bytes!("../data/version-1/picture.png"));
    let shown: Value = serde_json::from_str(&folder.succeeds("show picture.png").stdout).unwrap();
    assert_eq!(
        [&shown["problem"]["cells"], &shown["problem"]["end_time"]].map(Value::as_f64),
        [Some(40.0), Some(50.0)]
    );
    folder.write("lesson.md", include_bytes!("../data/version-1/lesson.md"));
    assert_eq!(folder.succeeds("lesson lesson.md").stdout.matches("ok ").count(), 3);
}

#[test]
fn the_published_schema_is_the_programs_own() {
    let [published, own] =
        [include_str!("../../docs/scenario.schema.json"), &Folder::new().succeeds("schema").stdout]
            .map(|text| serde_json::from_str::<Value>(text).unwrap());
    assert!(published == own, "run: bedwave schema > docs/scenario.schema.json");
}
