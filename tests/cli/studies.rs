//! `compare`, `sweep`, `converge`, `advise` and `reproduce`.

use crate::harness::Folder;

const SMALL: &str = "dune-fast --cells 40 --t-end 200";

fn lines(folder: &Folder, name: &str) -> Vec<String> {
    String::from_utf8(folder.bytes(name)).unwrap().lines().map(String::from).collect()
}

#[test]
fn compare_writes_tables_with_units_and_a_figure() {
    let folder = Folder::new();
    let ended =
        folder.succeeds(&format!("compare {SMALL} --methods implicit --set runs.0.name==1+1 --out o"));
    assert!(ended.stdout.contains("Its own error is about"), "{}", ended.stdout);
    let runs = folder.csv("o/compare.csv");
    let (step, grid) = (runs.column("step_error [-]"), runs.column("grid_error [-]"));
    assert!(step[0] < step[1] && step[1] < grid[1] && grid[0] == grid[1], "{step:?} {grid:?}");
    assert!(lines(&folder, "o/compare.csv")[1].starts_with("'=1+1,"));
    assert!(folder.csv("o/error-cost.csv").column("work [cell updates]").is_sorted());
    assert!(lines(&folder, "o/compare.svg").concat().contains("Step error"));
}

#[test]
fn shards_add_up_to_the_whole_sweep_and_a_diverged_run_is_no_failure() {
    let folder = Folder::new();
    let sweep = format!("sweep {SMALL} --vary cfl=0.5,3 --vary ag=0.1:1:2:log --plot steps --out o");
    for part in ["", "--shard 1/2", "--shard 2/2"] {
        folder.succeeds(&format!("{sweep} {part}"));
    }
    let rows = |name: &str| {
        let table = folder.csv(name);
        let [point, steps, error] =
            ["point [-]", "steps [-]", "step_error [-]"].map(|name| table.column(name));
        (0..point.len())
            .map(|row| format!("{} {} {}", point[row], steps[row], error[row]))
            .collect::<Vec<_>>()
    };
    let (mut whole, mut parts) =
        (rows("o/sweep.csv"), [rows("o/sweep-1-of-2.csv"), rows("o/sweep-2-of-2.csv")].concat());
    whole.sort();
    parts.sort();
    assert_eq!((whole.len(), &whole), (8, &parts));
    assert_eq!(lines(&folder, "o/sweep.csv").iter().filter(|line| line.contains(",unstable,")).count(), 2);
}

#[test]
fn saved_advice_can_be_run() {
    let folder = Folder::new();
    folder.succeeds(
        "advise dune-slow --cells 40 --tolerance 0.02 --methods explicit,implicit --save best.json",
    );
    assert_eq!(folder.json("best.json")["runs"][0]["time"], "implicit");
    folder.succeeds("run best.json --out o");
}

#[test]
fn bad_studies_are_refused_with_a_remedy() {
    let folder = Folder::new();
    folder.write("file", "");
    for (line, words) in [
        ("sweep dune-fast --vary cfl", &["has no values", "PATH=LOW:HIGH:COUNT"][..]),
        ("sweep dune-fast --vary clf=1,2", &["Did you mean \"cfl\""]),
        ("sweep dune-fast --vary cfl=0:1:5:log", &["cannot reach zero"]),
        ("sweep dune-fast --vary cfl=1:2:99999999999", &["2 to 1000"]),
        ("sweep dune-fast --vary cfl=1:nan:3", &["\"nan\" is not a number"]),
        ("sweep dune-fast --vary porosity=0.5,2", &["porosity"]),
        ("sweep dune-fast --vary cfl=1,2 --vary cfl=3,4", &["twice"]),
        ("sweep dune-fast --vary cfl=1,2 --shard 0/4", &["from 1 to N"]),
        ("sweep dune-fast --regimes --vary cells=20,40", &["Vary ag, cfl or both"]),
        ("sweep stoker --regimes", &["Grass"]),
        ("compare dune-fast --methods implict", &["Did you mean \"implicit\""]),
        ("compare dune-fast --budget nan", &["1e4"]),
        ("compare dune-fast --out file/o", &["file"]),
        ("advise dune-fast --tolerance 5", &["0.01 is 1%"]),
        ("converge dune-fast --levels 40", &["levels"]),
        ("reproduce table-9", &["table-2"]),
    ] {
        folder.refuses(line, words);
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_sweep_keeps_what_finished() {
    use std::time::Duration;
    let folder = Folder::new();
    let line = "sweep dune-slow --run explicit --cells 20 --vary end_time=1,1e12 --budget inf --errors none --threads 1 --out o";
    let mut child = folder.command(line).stdout(std::process::Stdio::null()).spawn().unwrap();
    while !folder.path("o/scenario.json").exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(10));
    }
    std::thread::sleep(Duration::from_millis(700));
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(folder.csv("o/sweep.csv").column("end_time [s]"), [1.0]);
}
