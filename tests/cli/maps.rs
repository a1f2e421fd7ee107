//! Figures of a mesh, and histories for ParaView.

use crate::harness::Folder;
use base64::prelude::{BASE64_STANDARD, Engine};
use resvg::usvg::roxmltree::Document;

const QUICK: &str = "dune-2d-fast --cells 200 --t-end 50";

#[test]
fn a_mesh_is_drawn_as_maps_and_along_a_section() {
    let folder = Folder::new();
    let svg = |options: &str| {
        folder.succeeds(&format!("figure {QUICK} {options} --size 600x400 --out a.svg"));
        String::from_utf8(folder.bytes("a.svg")).unwrap()
    };
    for (options, maps, words) in [
        ("", 2, &["Bed level (m)", "y (m)", "De Vriend's 21.8°"][..]),
        ("--plot plan:speed,z --overlay arrows --section 400,0,400,900", 2, &["an arrow of", "B (400, 900)"]),
        ("--overlay load --run implicit", 1, &["a load of"]),
        ("--plot plan:h --difference", 1, &["implicit − explicit", "Difference in h"]),
        ("--plot 3d:dz --view -20,50 --range -7,7 --run implicit", 1, &["heights ×", "Bed change", ">−6<"]),
    ] {
        let svg = svg(options);
        let images =
            Document::parse(&svg).unwrap().descendants().filter(|it| it.has_tag_name("image")).count();
        assert_eq!(images, maps, "{options}");
        words.iter().for_each(|word| assert!(svg.contains(word), "{options}: {word}"));
    }
    for (options, words) in [
        ("--section 0,0,0,0", "does not cross the mesh"),
        ("--section 1,2,3", "4 numbers"),
        ("--range 1,0", "does not rise"),
        ("--difference --run implicit", "needs two runs"),
        ("--plot plan:zz", "is not a plot"),
        ("--plot waves", "two-dimensional"),
    ] {
        folder.refuses(&format!("figure {QUICK} {options} --out b.svg"), &[words]);
    }
    folder.refuses("figure dune-fast --plot plan --out b.svg", &["needs a mesh"]);
    folder.refuses("figure dune-fast --plot c_slice --out b.svg", &["in layers"]);
    folder.refuses("figure dune-fast --difference --out b.svg", &["need a mesh"]);
}

#[test]
fn a_vtk_series_holds_the_mesh_and_the_fields_at_even_times() {
    let folder = Folder::new();
    folder.succeeds(&format!("run {QUICK} --vtk 3 --out a"));
    let text = |name: &str| String::from_utf8(folder.bytes(&format!("a/{name}"))).unwrap();
    let list = text("history.pvd");
    let list = Document::parse(&list).unwrap();
    let (times, files): (Vec<_>, Vec<_>) =
        list.descendants().filter_map(|it| it.attribute("timestep").zip(it.attribute("file"))).unzip();
    assert_eq!(times, ["0", "25", "50"]);

    let last = text(files[2]);
    let last = Document::parse(&last).unwrap();
    let bytes = |name: &str| {
        let array = last.descendants().find(|it| it.attribute("Name") == Some(name)).unwrap();
        let mut count = BASE64_STANDARD.decode(array.text().unwrap().trim()).unwrap();
        let data = count.split_off(8);
        assert_eq!(count, (data.len() as u64).to_le_bytes());
        data
    };
    let floats =
        |name| bytes(name).as_chunks().0.iter().map(|&it| f64::from_le_bytes(it)).collect::<Vec<_>>();
    let profile = folder.csv("a/profile.csv");
    assert_eq!(floats("z"), profile.column("z [m]"));
    assert_eq!(
        floats("velocity").into_iter().skip(1).step_by(3).collect::<Vec<_>>(),
        profile.column("v [m/s]")
    );
    let (points, nodes) = (floats("Points"), bytes("connectivity"));
    let corners: Vec<_> =
        nodes.as_chunks().0.iter().map(|&it| &points[3 * u32::from_le_bytes(it) as usize..]).collect();
    let area =
        |[a, b, c]: &[&[f64]; 3]| ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2.0;
    assert!((corners.as_chunks().0.iter().map(area).sum::<f64>() - 1e6).abs() < 1e-6);
}
