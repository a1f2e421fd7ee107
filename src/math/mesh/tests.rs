use super::triangles::{distance, signed_area};
use super::*;
use std::collections::HashSet;

fn ring(corners: &[[f64; 2]], sides: &[&str]) -> Ring {
    Ring { corners: corners.into(), sides: sides.iter().map(|&name| name.into()).collect() }
}

/// An L of area 12 with a hole of area 1.
fn bend() -> Polygon {
    let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 2.0], [2.0, 2.0], [2.0, 4.0], [0.0, 4.0]];
    let hole = ring(&[[0.5, 0.5], [1.5, 0.5], [1.5, 1.5], [0.5, 1.5]], &["pier"]);
    Polygon { outline: ring(&corners, &["bank", "in", "bank", "bank", "out", "bank"]), holes: vec![hole] }
}

fn boundary_lengths(mesh: &Triangles) -> Vec<(&str, f64)> {
    let mut lengths = vec![0.0; mesh.boundary_names().len()];
    Dual::new(mesh).boundary_faces.iter().for_each(|face| lengths[face.boundary] += face.length);
    mesh.boundary_names()
        .iter()
        .map(String::as_str)
        .zip(lengths.iter().map(|length| (length * 1e9).round() / 1e9))
        .collect()
}

fn assert_dual_is_sound(mesh: &Triangles, area: f64) {
    let dual = Dual::new(mesh);
    assert!((dual.areas.iter().sum::<f64>() / area - 1.0).abs() < 1e-10);
    let mut sums = vec![[0.0; 2]; dual.areas.len()];
    let inner = dual.faces.iter().flat_map(|face| {
        [(face.nodes[0], face.normal, face.length), (face.nodes[1], face.normal, -face.length)]
    });
    for (node, normal, length) in
        inner.chain(dual.boundary_faces.iter().map(|face| (face.node, face.normal, face.length)))
    {
        sums[node] = [0, 1].map(|axis| sums[node][axis] + normal[axis] * length);
    }
    assert!(sums.as_flattened().iter().all(|sum| sum.abs() < 1e-13 * area.sqrt()));
    for face in &dual.faces {
        let [a, b] = face.nodes.map(|node| mesh.nodes()[node]);
        assert!(face.normal[0] * (b[0] - a[0]) + face.normal[1] * (b[1] - a[1]) > 0.0);
    }
    for node in 0..sums.len() {
        assert!(dual.neighbours_of(node).is_sorted());
        for entry in dual.offsets[node]..dual.offsets[node + 1] {
            let other = dual.neighbours[entry];
            assert_eq!(dual.faces[dual.neighbour_faces[entry]].nodes, [node.min(other), node.max(other)]);
        }
    }
}

#[test]
fn a_rectangle_is_its_own_mirror_image() {
    for (high, count) in [([1000.0, 1000.0], 2901), ([6.0, 0.3], 1000), ([0.7, 9.1], 400)] {
        let mesh = Triangles::rectangle([0.0; 2], high, count).unwrap();
        assert!(mesh.nodes().len().abs_diff(count) * 10 < count, "{}", mesh.nodes().len());
        assert_dual_is_sound(&mesh, high[0] * high[1]);
        assert_eq!(
            boundary_lengths(&mesh),
            [("bottom", high[0]), ("left", high[1]), ("right", high[1]), ("top", high[0])]
        );
        let shapes = |sign: f64| -> HashSet<_> {
            let key = |[x, y]: [f64; 2]| [x, sign * (y - high[1] / 2.0) + 0.0].map(f64::to_bits);
            (0..mesh.triangles().len())
                .map(|index| std::collections::BTreeSet::from(mesh.corners(index).map(key)))
                .collect()
        };
        assert_eq!(shapes(1.0), shapes(-1.0));
    }
}

#[test]
fn a_corner_cell_has_its_known_centre() {
    let data = MeshData {
        nodes: vec![[0.0, 0.0], [36.0, 0.0], [0.0, 36.0]],
        triangles: vec![[0, 2, 1]],
        ..MeshData::default()
    };
    // Two equal triangles: (0, 0), (12, 12) and (18, 0) or (0, 18), with centres (10, 4) and (4, 10).
    assert_eq!(Dual::new(&Triangles::new(data).unwrap()).centroids[0], [7.0, 7.0]);
}

#[test]
fn a_polygon_gets_good_triangles_named_sides_and_a_narrow_band() {
    let mesh = bend().triangulate(3000).unwrap();
    assert!(mesh.nodes().len().abs_diff(3000) < 150, "{}", mesh.nodes().len());
    assert_dual_is_sound(&mesh, 11.0);
    assert_eq!(boundary_lengths(&mesh), [("bank", 12.0), ("in", 2.0), ("out", 2.0), ("pier", 4.0)]);
    for index in 0..mesh.triangles().len() {
        let corners @ [a, b, c] = mesh.corners(index);
        let sides = [distance(a, b), distance(b, c), distance(c, a)];
        let sines = [0, 1, 2].map(|k| 2.0 * signed_area(corners) / (sides[k] * sides[(k + 1) % 3]));
        assert!(sines.iter().all(|&sine| sine > 27.9_f64.to_radians().sin()), "{corners:?}");
    }
    assert!(Dual::new(&mesh).faces.iter().all(|face| face.nodes[1] - face.nodes[0] < 150));
    let stored = serde_json::to_string(&mesh.to_data()).unwrap();
    assert_eq!(Triangles::new(serde_json::from_str(&stored).unwrap()).unwrap(), mesh);
}

#[test]
fn random_outlines_are_meshed_whole_or_refused() {
    let (mut random, mut meshed) = (fastrand::Rng::with_seed(2), 0);
    for round in 0..600 {
        // Whole numbers make sides touch and line up.
        let mut coordinate = || if round % 2 == 0 { f64::from(random.u8(..6)) } else { random.f64() };
        let corners: Vec<[f64; 2]> = (0..3 + round % 5).map(|_| [coordinate(), coordinate()]).collect();
        let area: f64 = corners.windows(2).map(|pair| signed_area([corners[0], pair[0], pair[1]])).sum();
        match (Polygon { outline: ring(&corners, &["edge"]), holes: Vec::new() }).triangulate(60) {
            Ok(mesh) => {
                assert_dual_is_sound(&mesh, area.abs());
                assert_eq!(mesh.boundary_names(), ["edge"]);
                meshed += 1;
            }
            Err(error) => assert!(error.place().starts_with("outline"), "{corners:?}: {error}"),
        }
    }
    assert!(meshed > 150, "{meshed}");
}

#[test]
fn bad_polygons_name_their_fault() {
    let mut polygon = bend();
    polygon.holes.push(ring(&[[3.0, 3.0], [4.0, 3.0], [4.0, 4.0]], &[]));
    assert_eq!(polygon.triangulate(100).unwrap_err().place(), "hole 2");
    polygon.outline = ring(&[[0.0, 0.0], [9.0, -9.0], [9.0, 0.0], [0.0, -9.0]], &[]);
    assert_eq!(polygon.triangulate(100).unwrap_err().place(), "outline, side 3");
}

#[test]
fn broken_meshes_name_the_element() {
    let nodes = vec![
        [0.0, 0.0],
        [4.0, 0.0],
        [0.0, 4.0],
        [4.0, 4.0],
        [1.0, 1.0],
        [2.0, 2.0],
        [f64::NAN, 0.0],
        [1.0, -3.0],
        [2.0, 1.0],
    ];
    let with = |more: &[[usize; 3]]| {
        Triangles::new(MeshData {
            nodes: nodes.clone(),
            triangles: [&[[0, 1, 2]], more].concat(),
            ..MeshData::default()
        })
    };
    assert_eq!(with(&[[1, 2, 3]]).unwrap().nodes().len(), 4);
    for (more, words) in [
        (&[[1, 2, 99]][..], "element 1: uses node 99"),
        (&[[1, 2, 6]], "element 1: uses node 6"),
        (&[[0, 4, 3]], "element 1: has no area"),
        (&[[2, 1, 0]], "element 1: repeats element 0"),
        (&[[1, 2, 4]], "element 1: overlaps element 0"),
        (&[[0, 1, 7], [0, 1, 3]], "element 2: is a third triangle"),
        (&[[4, 8, 7]], "overlaps element 1"),
        (&[[1, 5, 3], [5, 2, 3]], "without sharing nodes"),
    ] {
        let message = with(more).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn located_weights_reproduce_a_plane() {
    let mesh = bend().triangulate(500).unwrap();
    let (locator, mut random) = (Locator::new(mesh.nodes(), mesh.triangles()), fastrand::Rng::with_seed(3));
    let plane = |[x, y]: [f64; 2]| 1.0 + 2.0 * x - 3.0 * y;
    let field: Vec<f64> = mesh.nodes().iter().copied().map(plane).collect();
    for _ in 0..2000 {
        let point @ [x, y] = [4.0 * random.f64(), 4.0 * random.f64()];
        let outside = x.min(y) > 2.0 || (x - 1.0).abs().max((y - 1.0).abs()) < 0.5;
        let found = locator.locate(point);
        assert_eq!(found.is_none(), outside);
        assert!(found.is_none_or(|place| (place.interpolate(&field) - plane(point)).abs() < 1e-12));
    }
    assert!(mesh.nodes().iter().all(|&node| locator.locate(node).is_some()));
}

#[test]
fn a_spline_through_places_on_a_circle_follows_the_arc() {
    let arc =
        Course::of_arcs(&[[10.0, 0.0], [5.0 * std::f64::consts::PI, std::f64::consts::PI], [10.0, 0.0]])
            .unwrap();
    let [x, y] = arc.place([arc.length(), 1.0]);
    assert!(x.abs() < 1e-9 && (y - 9.0).abs() < 1e-9, "{x} {y}");
    let points: Vec<_> =
        (0..=40).map(|step| arc.place([arc.length() * f64::from(step) / 40.0, 0.0])).collect();
    let spline = Course::through(&points).unwrap();
    assert!((spline.length() / arc.length() - 1.0).abs() < 1e-4);
    let strip = Triangles::rectangle([0.0, -1.0], [spline.length(), 1.0], 2000).unwrap();
    let (river, stations) = spline.bend(&strip, 2.0).unwrap();
    for (node, [x, y]) in river.nodes().iter().enumerate() {
        let [right_x, right_y] = arc.place([stations.along[node], stations.across[node]]);
        assert!((x - right_x).hypot(y - right_y) < 0.02, "{x} {y}");
    }
}

#[test]
fn refining_a_place_keeps_the_area_the_boundaries_and_fair_angles() {
    let first = bend().triangulate(300).unwrap();
    let area = Dual::new(&first).areas.iter().sum();
    let centre = first.nodes()[first.boundary_edges()[0].nodes[0]];
    let is_near = |[x, y]: [f64; 2]| (x - centre[0]).hypot(y - centre[1]) < 0.2 * f64::sqrt(area);
    let fine = (0..3).fold(first.clone(), |mesh, _| mesh.split_where(is_near).unwrap());
    assert_dual_is_sound(&fine, area);
    for ((name, before), (same, after)) in boundary_lengths(&first).into_iter().zip(boundary_lengths(&fine)) {
        assert!(name == same && (after / before - 1.0).abs() < 1e-12);
    }
    let near = |mesh: &Triangles| mesh.nodes().iter().filter(|&&node| is_near(node)).count();
    let stoutest = |mesh: &Triangles, one: usize| {
        let corners = mesh.corners(one);
        signed_area(corners)
            / (0..3).map(|k| triangles::distance(corners[k], corners[(k + 1) % 3]).powi(2)).sum::<f64>()
    };
    let worst =
        |mesh: &Triangles| (0..mesh.triangles().len()).map(|one| stoutest(mesh, one)).fold(1.0, f64::min);
    assert!(near(&fine) > 30 * near(&first) && fine.nodes().len() < 10 * first.nodes().len());
    assert!(worst(&fine) > 0.4 * worst(&first), "{} {}", worst(&fine), worst(&first));
}
