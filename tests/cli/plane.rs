//! Two dimensions.

use crate::harness::Folder;

#[test]
fn a_mesh_run_writes_its_nodes_with_their_areas() {
    let folder = Folder::new();
    folder.succeeds("run dune-2d-fast --cells 300 --t-end 50 --gauge top=400,500 --history 2 --out a");
    let profile = folder.csv("a/profile.csv");
    assert_eq!(
        profile.headings[..7],
        ["x [m]", "y [m]", "area [m^2]", "h [m]", "u [m/s]", "v [m/s]", "z [m]"]
    );
    assert!(
        profile.rows.len().abs_diff(300) < 30 && folder.json("a/summary.json")["cells"] == profile.rows.len()
    );
    assert!((profile.column("area [m^2]").iter().sum::<f64>() - 1e6).abs() < 1e-6);
    assert!(folder.csv("a/gauges.csv").column("z at top [m]")[0] > 0.7);
    let mut history = netcdf3::FileReader::open(folder.path("a/history.nc")).unwrap();
    assert_eq!(history.read_var_f64("y").unwrap(), profile.column("y [m]"));
    assert!(history.read_var_f64("z").unwrap().ends_with(&profile.column("z [m]")));
    folder.succeeds("run dune-2d-fast --cells 50 --t-end 1 --gauge 400 --out b").says(&["needs a y"]);
}

#[test]
fn a_users_mesh_and_bed_are_kept_in_the_scenario() {
    let folder = Folder::new();
    folder.write("reach.msh", include_bytes!("../data/channel-2.2.msh"));
    folder.write("bed.xyz", "0 0 0\n2 0 0.2\n2 1 0.5\n0 1 0.3\n");
    let line = "run dune-2d-fast --mesh reach.msh --bed-2d bed.xyz --cells 80 --t-end 0.01 --ag 0 --out a";
    folder.succeeds(line).says(&["\"inlet\" is the left end", "\"river mouth\" is the right end"]);
    let profile = folder.csv("a/profile.csv");
    assert_eq!(profile.rows.len(), 77);
    assert!(profile.rows.iter().all(|row| (row[6] - 0.1 * row[0] - 0.3 * row[1]).abs() < 1e-12));
    ["reach.msh", "bed.xyz"].iter().for_each(|name| std::fs::remove_file(folder.path(name)).unwrap());
    folder.succeeds("run a/scenario.json --out b");
    assert_eq!(folder.bytes("a/profile.csv"), folder.bytes("b/profile.csv"));
}

#[test]
fn a_grid_of_heights_makes_a_channel_two_dimensional() {
    let folder = Folder::new();
    folder.write("bed.asc", "ncols 2\nnrows 2\nxllcorner 5000\nyllcorner 100\ncellsize 50\n1 2\n3 4\n");
    folder
        .succeeds("run dune-fast --bed-2d bed.asc --cells 60 --t-end 1 --out a")
        .says(&["x = 5000 to 5100 m"]);
    assert_eq!(folder.csv("a/profile.csv").rows[0][..2], [5000.0, 100.0]);
    folder.refuses("run dune-fast --bed-2d bed.asc,x-unit=km --out b", &["takes no options"]);
    folder.write("bed.csv", "x,z\n0,0\n1000,1\n");
    folder.refuses("run dune-2d-fast --bed bed.csv --out b", &["--bed-2d"]);
    folder.write("flow.csv", "time [s],discharge [m2/s]\n0,10\n20,12\n");
    folder.succeeds("run dune-2d-fast --cells 100 --hydrograph flow.csv --out c");
}
