//! `bedwave figure` and `bedwave lesson`.

use crate::harness::Folder;

const QUICK: &str = "figure dune-fast --cells 50";

fn text(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.bytes(name)).unwrap()
}

#[test]
fn a_figure_has_its_axes_units_legend_and_verdicts() {
    let folder = Folder::new();
    folder.succeeds(&format!("{QUICK} --plot z,h,waves,xt,stability --at 5min --size 900x1500 --out a.svg"));
    let svg = text(&folder, "a.svg");
    for words in ["Bed level", "Distance (m)", "(m/s)", "(min)", "Re λΔt", "implicit", "at 5 min", "stable"]
    {
        assert!(svg.contains(words), "{words}");
    }
    assert!(svg.contains("width=\"900\"") && !svg.contains("Velocity"));
}

#[test]
fn a_png_carries_the_scenario_that_made_it() {
    let folder = Folder::new();
    folder.succeeds(&format!("{QUICK} --ag 0.5 --size 400x250 --out a.png"));
    assert_eq!(
        folder.succeeds("show a.png").stdout,
        folder.succeeds("show dune-fast --cells 50 --ag 0.5").stdout
    );
}

#[test]
fn a_film_of_a_run_that_fails_shows_how() {
    let folder = Folder::new();
    let ended =
        folder.bedwave(&format!("{QUICK} --run explicit --cfl 1.3 --frames 5 --size 320x200 --out a.gif"));
    assert_eq!(ended.status, Some(3));
    ended.says(&["sawtooth", "wrote a.gif"]);
    let bytes = folder.bytes("a.gif");
    let film = gif::Decoder::new(&bytes[..]).unwrap();
    assert_eq!([film.width(), film.height()], [320, 200]);
    let changes = |frame: gif::Frame| frame.buffer.iter().any(|&index| Some(index) != frame.transparent);
    assert_eq!(film.into_iter().map(|frame| changes(frame.unwrap())).collect::<Vec<_>>(), [true; 5]);
}

#[test]
fn bad_figure_options_are_refused_before_any_solving() {
    let folder = Folder::new();
    for (options, words) in [
        ("--out a.pdf", &[".svg, .png or .gif"][..]),
        ("--plot z,wave --out a.svg", &["--plot", "Did you mean \"waves\""]),
        ("--size 800 --out a.svg", &["--size", "1600x1000"]),
        ("--size 10x10 --out a.svg", &["from 200 to 8000"]),
        ("--at 9d --out a.svg", &["--at", "--t-end"]),
        ("--at noon --out a.svg", &["--at", "not a time"]),
        ("--at 0 --plot xt --out a.svg", &["xt", "not taken a step"]),
    ] {
        folder.refuses(&format!("figure dune-slow {options}"), words);
    }
    assert!(!folder.path("a.svg").exists());
}

#[test]
fn a_lecturer_can_copy_a_lesson_and_check_their_own() {
    let folder = Folder::new();
    assert!(folder.succeeds("lesson").stdout.lines().any(|line| line.starts_with("cfl-limit ")));
    let source = folder.succeeds("lesson cfl-limit --source").stdout;
    let step = source.split("\n## ").nth(2).unwrap();
    folder.write("mine.md", format!("# Mine\n## {step}"));
    assert!(folder.succeeds("lesson mine.md").stdout.contains("ok    line"));

    folder.write("mine.md", format!("# Mine\n## {}", step.replace("< 100", "> 100")));
    let ended = folder.bedwave("lesson mine.md");
    assert!(ended.status == Some(3) && ended.stdout.contains("WRONG line"), "{ended:?}");
    folder.write("mine.md", format!("# Mine\n## {}", step.replace("cfl =", "cfk =")));
    folder.refuses("lesson mine.md", &["mine.md, line 12", "Did you mean \"cfl\""]);
    folder.refuses("lesson cfl-limt", &["Did you mean \"cfl-limit\""]);
}
