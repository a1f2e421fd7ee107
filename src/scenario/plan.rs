//! The second dimension: a mesh, and what happens on its boundaries.
//!
//! All else is shared with the channel. A shape that is given along x is the same at every y.

use super::{End, Profile};
use crate::base::schema::{bulk, distance, labelled, number, position, record, variants};
use crate::math::mesh::{MeshData, Ring};
use crate::physics::bends::Viscosity;
use std::sync::Arc;

record! {
    Plan {
        /// The area and its triangles.
        mesh: MeshSource = MeshSource::Rectangle(Rectangle::default()) => labelled("Mesh"),
        /// Circles within which the triangles are smaller. Their nodes come on top of the number of cells.
        refinements: Vec<Refinement> = Vec::new() => labelled("Finer places"),
        /// The eddies' mixing of momentum, which sets the length of a wake.
        viscosity: Viscosity = Viscosity::None => number("Eddy viscosity", "m²/s", 0.0..=1e4).log_slider(1e-4..=10.0),
        /// Manning's n of the walls. Left out, the water slips along them.
        wall_roughness: Option<f64> = None => number("Roughness of walls", "s/m^⅓", 1e-3..=0.2).slider(0.008..=0.05),
        /// Manning's n as a formula, points or a raster. It slows the water, while the grains still feel the problem's own friction.
        roughness: Option<RoughnessMap> = None => labelled("Map of roughness"),
        /// Areas with their own Manning's n, over any map. Where they overlap, the later one holds.
        zones: Vec<Zone> = Vec::new() => labelled("Zones of roughness"),
        /// Where the water flows at the start, anticlockwise from the x axis, or from a centre line.
        direction: f64 = 0.0 => number("Flow direction", "°", -360.0..=360.0).slider(-180.0..=180.0),
        /// The name of the boundary that is the left end.
        inlet: String = "left".into() => labelled("Left end is"),
        /// The name of the boundary that is the right end.
        outlet: String = "right".into() => labelled("Right end is"),
        /// Any more open boundaries. All the rest are walls.
        openings: Vec<Opening> = Vec::new() => labelled("More openings"),
        /// The longitude and latitude at x = 0 and y = 0, if the mesh was projected from degrees.
        map_origin: Option<[f64; 2]> = None => bulk("Origin on the globe"),
    }
}

variants! {
    MeshSource {
        /// The channel with a width, on triangles that mirror about its centre line.
        Rectangle(Rectangle) => "Rectangle",
        /// Any outline with holes in it, cut into about as many nodes as there are cells.
        Polygon(Outline) => "Polygon",
        /// A river of one width, along a smooth line through some points.
        CentreLine(CentreLine) => "Centre line",
        /// A river of one width, made of straight reaches and circular bends.
        Bends(Bends) => "Reaches and bends",
        /// Triangles made elsewhere, such as by Gmsh. They are split in four while that brings them nearer the number of cells.
        Imported(Imported) => "Imported",
    }
}

record! {
    Rectangle {
        /// The extent along y.
        width: f64 = 1000.0 => distance("Width"),
        /// The y of the lower side.
        bottom: f64 = 0.0 => position("Lower side at"),
    }
}

record! {
    Outline {
        /// The corners in order round the edge, and a boundary name for the side after each.
        outline: Ring = square() => bulk("Outline"),
        /// Islands and piers, each given like the outline.
        holes: Vec<Ring> = Vec::new() => bulk("Holes"),
    }
}

record! {
    CentreLine {
        /// The x and y of places on it, from the inlet to the outlet.
        points: Vec<[f64; 2]> = vec![[0.0, 0.0], [250.0, 100.0], [500.0, 0.0], [750.0, -100.0], [1000.0, 0.0]] => bulk("Points"),
        /// From bank to bank.
        width: f64 = 80.0 => distance("Width"),
    }
}

record! {
    Bends {
        /// From the inlet down. The first starts at the origin and sets out along x.
        reaches: Vec<Reach> = [0.0, 120.0, 0.0].map(|turn| Reach { turn, ..Reach::default() }).into() => labelled("Reaches"),
        /// From bank to bank.
        width: f64 = 80.0 => distance("Width"),
    }
}

record! {
    Reach {
        /// Along the centre line.
        length: f64 = 400.0 => distance("Length"),
        /// The change of direction over it, positive to the left.
        turn: f64 = 0.0 => number("Turn", "°", -360.0..=360.0).slider(-180.0..=180.0),
    }
}

record! {
    Refinement {
        /// The x of its centre.
        x: f64 = 500.0 => position("x"),
        /// The y of its centre.
        y: f64 = 500.0 => position("y"),
        /// The smallest triangles lie within this distance, and each larger size reaches half as far again.
        radius: f64 = 100.0 => distance("Radius"),
        /// How many times their edges are halved.
        halvings: usize = 1 => number("Halvings", "", 1.0..=5.0).slider(1.0..=3.0),
    }
}

record! {
    RoughnessMap {
        /// Manning's n at each place.
        manning: Profile = Profile::Plane(super::profile::Plane { level: 0.03, slope: 0.0 }) => labelled("Manning's n"),
    }
}

record! {
    Zone {
        /// The x and y of its corners, in order round it.
        corners: Vec<[f64; 2]> = square().corners => bulk("Corners"),
        /// Manning's n within it.
        manning: f64 = 0.06 => number("Manning's n", "s/m^⅓", 1e-3..=1.0).slider(0.01..=0.2),
    }
}

record! {
    Imported {
        /// The nodes, the triangles and the named boundaries.
        data: Arc<MeshData> = Arc::default() => bulk("Triangles"),
    }
}

record! {
    Opening {
        /// Its name in the mesh.
        boundary: String = "top".into() => labelled("Boundary"),
        /// What happens there.
        end: End = End::default() => labelled("Conditions"),
    }
}

fn square() -> Ring {
    Ring {
        corners: vec![[0.0, 0.0], [1000.0, 0.0], [1000.0, 1000.0], [0.0, 1000.0]],
        sides: ["bottom", "right", "top", "left"].map(String::from).into(),
    }
}
