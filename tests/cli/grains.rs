//! Sieve curves, and what a run with a graded bed or a suspended load writes and draws.

use crate::harness::Folder;
use base64::prelude::{BASE64_STANDARD, Engine};
use netcdf3::FileReader;
use serde_json::{Value, json};

const CELLS: usize = 20;
const LAYERS: usize = 32;

fn gravel() -> Folder {
    let folder = Folder::new();
    folder.write("gravel.json", include_str!("../data/gravel.json"));
    folder
}

fn svg(folder: &Folder, options: &str) -> String {
    folder.succeeds(&format!("figure gravel.json {options} --out plot.svg"));
    String::from_utf8(folder.bytes("plot.svg")).unwrap()
}

#[test]
fn the_samples_of_a_laboratory_sheet_become_the_bed_its_surface_and_its_feed() {
    let folder = gravel();
    let sheet = "Siebanalyse\n\nKorngröße [mm];Bank Rückstand [g];Kolk Rückstand [g]\n\
                 16;0;0\n8;62,5;300\n4;125,0;100\n2;37,5;100\nSchale;25;0\n";
    folder.write("lab.csv", sheet);
    let ended = folder.succeeds(
        "show gravel.json --sieve lab.csv,sample=bank --surface-sieve lab.csv,sample=kolk \
         --feed-sieve lab.csv,sample=bank --set left.feed.rate=1e-5",
    );
    ended.says(&["as the mass retained: d50 is 5.66 mm", "10% that passes the finest sieve"]);
    let problem = &serde_json::from_str::<Value>(&ended.stdout).unwrap()["problem"];
    let grading = &problem["sediment"]["grading"];
    assert_eq!(grading["sizes"], json!([0.0014142, 0.0028284, 0.0056569, 0.011314]));
    assert_eq!(grading["substrate"], json!([0.1, 0.15, 0.5, 0.25]));
    assert_eq!(grading["surface"][3], 0.6);
    assert_eq!(problem["left"]["feed"]["fractions"][2]["value"], 0.5);

    folder.refuses("show gravel.json --sieve lab.csv", &["several samples", "sample=NAME"]);
    folder.refuses("show gravel.json --sieve lab.csv,sample=bank,classes=0", &["lab.csv", "1 to 32"]);
    folder.write("typo.csv", "phi,% finer\n-3,100\n-2,40\n-1,55\n");
    folder.refuses("show gravel.json --sieve typo.csv", &["line 3, column 2", "less passes 4 mm"]);
}

#[test]
fn sections_keep_the_lagging_load() {
    let folder = gravel();
    let rows = "A,0,0,3\nA,0,5,1\nA,0,10,3\nB,500,0,2\nB,500,5,0\nB,500,10,2\n";
    folder.write("survey.csv", format!("section,chainage,station,level\n{rows}"));
    folder.write("lag.json", folder.succeeds("show gravel.json --set sediment.lag.length=40").stdout);
    let shown: Value =
        serde_json::from_str(&folder.succeeds("show lag.json --sections survey.csv").stdout).unwrap();
    assert_eq!(shown["problem"]["sediment"]["lag"]["length"].as_f64(), Some(40.0));
}

#[test]
fn the_summary_has_a_budget_for_each_class_only_if_there_are_classes() {
    let folder = gravel();
    folder.succeeds("run gravel.json --out out");
    let summary = folder.json("out/summary.json");
    let budgets = summary["fraction_budgets"].as_array().unwrap();
    let of = |key: &str| budgets.iter().map(|budget| budget[key].as_f64().unwrap()).collect::<Vec<_>>();
    let (left, whole) = (of("left"), summary["sediment_budget"]["left"].as_f64().unwrap());
    assert_eq!(of("size"), folder.csv("out/classes.csv").column("size [m]"));
    assert!((left.iter().sum::<f64>() / whole - 1.0).abs() < 1e-9 && left[0] > 2.0 * left[2], "{left:?}");
    let worst = of("error").into_iter().fold(0.0, f64::max);
    assert!(worst < 1e-9 && summary["fraction_budget_error"] == worst);
    let fastest = folder.csv("out/profile.csv").column("sorting_speed [m/s]").into_iter().fold(0.0, f64::max);
    let courant = fastest * summary["dt"].as_f64().unwrap() / 10.0;
    assert!((summary["sorting_courant"].as_f64().unwrap() / courant - 1.0).abs() < 1e-9);

    folder.succeeds("run dune-fast --cells 20 --t-end 1 --out out").says(&["strata.csv is left from"]);
    let plain = folder.json("out/summary.json");
    assert!(
        ["sorting_courant", "fraction_budgets", "fraction_budget_error"]
            .iter()
            .all(|key| plain.get(key).is_none())
    );
}

#[test]
fn the_strata_agree_in_the_table_and_in_both_histories() {
    let folder = gravel();
    folder.succeeds("run gravel.json --history 2 --vtk 2 --out out");
    let (profile, strata) = (folder.csv("out/profile.csv"), folder.csv("out/strata.csv"));
    let [top, bottom, d50] = ["top", "bottom", "d50"].map(|name| strata.column(&format!("{name} [m]")));
    assert_eq!(strata.column("layer [-]")[..4], [0.0, 1.0, 2.0, 0.0]);
    assert_eq!([top[0], d50[0]], ["z [m]", "d50 [m]"].map(|name| profile.column(name)[0]));
    // Scour has thinned the first stratum from above, and left its floor where it was.
    assert!(top[0] < 0.975 && (bottom[1] - 0.385).abs() < 1e-6 && bottom[2].is_nan(), "{top:?} {bottom:?}");
    assert!(d50[0] > 0.009 && (d50[1] - 0.008).abs() < 1e-8 && d50[2] > 0.016, "{d50:?}");

    let mut file = FileReader::open(folder.path("out/history.nc")).unwrap();
    assert_eq!(file.read_var_f64("f_3").unwrap()[CELLS..], profile.column("f_3 [-]"));
    assert_eq!(file.data_set().get_var_attr_f64("f_3", "grain_size_m"), Some(&[0.032][..]));
    assert_eq!(file.data_set().get_var("stratum_d50").unwrap().dim_names(), ["time", "x", "stratum"]);
    let thickness = file.read_var_f32("stratum_thickness").unwrap();
    let last = &thickness[CELLS * LAYERS..];
    assert!(
        thickness[0] == 0.5 && (f64::from(last[0]) - (top[1] - bottom[1])).abs() < 1e-9 && last[1].is_nan()
    );

    let text = String::from_utf8(folder.bytes("out/history-frames/0001.vtu")).unwrap();
    let array = |name: &str| {
        let data = text.split(&format!("Name=\"{name}\"")).nth(1).unwrap().split(['>', '\n']).nth(1).unwrap();
        BASE64_STANDARD.decode(data).unwrap().split_off(8)
    };
    assert_eq!(array("stratum_thickness"), Vec::from_iter(last.iter().flat_map(|it| it.to_le_bytes())));
    assert_eq!(
        array("d50"),
        Vec::from_iter(profile.column("d50 [m]").iter().flat_map(|it| it.to_le_bytes()))
    );
}

#[test]
fn the_strata_the_grading_and_the_column_are_drawn() {
    let folder = gravel();
    let graded = svg(&folder, "");
    for words in ["crispEdges", "floor of the active layer", "Grain size (mm)", "At 105 m", "substrate"] {
        assert!(graded.contains(words), "{words}");
    }
    assert!(svg(&folder, "--plot waves").contains("fastest sorting wave"));
    let sand = "--set sediment.grading=null --set sediment.law=van-rijn --set grain_size=3e-4 --t-end 60";
    let column = svg(&folder, &format!("{sand} --set sediment.suspension.layers=6 --plot c,column:42"));
    assert!(column.contains("Rouse") && column.contains("At 45 m"));

    folder.refuses("figure gravel.json --plot grading:201 --out x.svg", &["from 0 to 200"]);
    folder.refuses("figure gravel.json --plot column --out x.svg", &["suspension.layers"]);
    folder.refuses("figure dune-fast --plot strata --out x.svg", &["needs a graded bed"]);
}
