//! Gmsh meshes, in the text formats 2.2 and 4.1.

use super::table::quoted;
use crate::mesh::{MeshData, Tags, Triangles, signed_area};
use crate::{InputError, files};
use std::collections::HashMap;
use std::path::Path;
use std::str::{FromStr, SplitWhitespace};

const LIMIT_MIB: u64 = 256;
const EXPORT: &str = "Export it from Gmsh as \"Version 4 ASCII\" (gmsh -2 -format msh41, without -bin).";

pub(crate) fn read(path: &Path) -> Result<Triangles, InputError> {
    let bytes = files::read(path, LIMIT_MIB)?;
    // The zeros in a binary mesh would pass for UTF-16, and hide the header that says it is binary.
    let text = if bytes.starts_with(b"$MeshFormat") && bytes.contains(&0) {
        String::from_utf8_lossy(&bytes).into_owned()
    } else {
        files::decode(&bytes)
    };
    parse(&text).map_err(|error| error.within(path.display()))
}

fn parse(text: &str) -> Result<Triangles, InputError> {
    let mut input = Input { lines: text.lines(), number: 0, line: "", words: "".split_whitespace() };
    let (mut file, mut blocks) = (File::default(), None);
    while input.advance() {
        match (input.line, blocks) {
            ("$MeshFormat", _) => blocks = Some(has_blocks(&mut input)?),
            ("$PhysicalNames", _) => file.read_names(&mut input)?,
            ("$Entities", Some(true)) => file.read_curves(&mut input)?,
            ("$PartitionedEntities", _) => {
                return Err(input.fault("the mesh is partitioned", "Save it whole."));
            }
            ("$Nodes", Some(true)) => file.read_node_blocks(&mut input)?,
            ("$Elements", Some(true)) => file.read_element_blocks(&mut input)?,
            ("$Nodes" | "$ParametricNodes", Some(false)) => file.read_nodes(&mut input)?,
            ("$Elements", Some(false)) => file.read_elements(&mut input)?,
            _ => {}
        }
    }
    if blocks.is_none() {
        return Err(InputError::new("line 1", "there is no $MeshFormat, so this is not a Gmsh mesh", EXPORT));
    }
    if file.data.triangles.is_empty() {
        let remedy =
            "Mesh in 2D, and add a Physical Surface: once any group is named, Gmsh saves only named groups.";
        return Err(InputError::new("$Elements", "there are no triangles or quadrangles", remedy));
    }
    for (group, edge) in file.edges {
        let name = file.names.get(&group).cloned().unwrap_or_else(|| group.to_string());
        file.data.boundaries.entry(name).or_default().push(edge);
    }
    Ok(Triangles::with_tags(file.data, &file.tags)?.renumbered())
}

/// Whether the version is 4.1, which lists nodes and elements in blocks.
fn has_blocks(input: &mut Input) -> Result<bool, InputError> {
    let version: f64 = input.first()?;
    if input.next::<u8>()? != 0 {
        return Err(input.fault("the mesh is binary", EXPORT));
    }
    if !(2.0..3.0).contains(&version) && version != 4.1 {
        return Err(input.fault(&format!("format {version} is neither 2.2 nor 4.1"), EXPORT));
    }
    Ok(version == 4.1)
}

struct Input<'a> {
    lines: std::str::Lines<'a>,
    number: usize,
    line: &'a str,
    words: SplitWhitespace<'a>,
}

impl Input<'_> {
    /// Moves to the next line that is not empty, if there is one.
    fn advance(&mut self) -> bool {
        let found =
            self.lines.by_ref().inspect(|_| self.number += 1).map(str::trim).find(|line| !line.is_empty());
        self.line = found.unwrap_or("");
        self.words = self.line.split_whitespace();
        found.is_some()
    }

    fn fault(&self, cause: &str, remedy: &str) -> InputError {
        InputError::new(format!("line {}", self.number), cause, remedy)
    }

    fn next<T: FromStr>(&mut self) -> Result<T, InputError> {
        let word =
            self.words.next().ok_or_else(|| self.fault("the line or the file ends too soon", EXPORT))?;
        word.parse()
            .map_err(|_| self.fault(&format!("{} is not the number expected here", quoted(word)), EXPORT))
    }

    /// The first number of the next line.
    fn first<T: FromStr>(&mut self) -> Result<T, InputError> {
        self.advance();
        self.next()
    }

    /// A count, and then that many numbers.
    fn list(&mut self) -> Result<Vec<i64>, InputError> {
        (0..self.next::<usize>()?).map(|_| self.next()).collect()
    }

    fn end_section(&mut self) -> Result<(), InputError> {
        let ended = self.advance() && self.line.starts_with("$End");
        ended.then_some(()).ok_or_else(|| self.fault("the section does not end where its count says", EXPORT))
    }
}

#[derive(Default)]
struct File {
    data: MeshData,
    tags: Tags,
    node_indices: HashMap<usize, usize>,
    /// The names of physical curves.
    names: HashMap<i64, String>,
    /// The physical groups of each geometric curve.
    curves: HashMap<i64, Vec<i64>>,
    edges: Vec<(i64, [usize; 2])>,
}

impl File {
    fn read_names(&mut self, input: &mut Input) -> Result<(), InputError> {
        for _ in 0..input.first::<usize>()? {
            if let (1, group, Some(name)) =
                (input.first::<u8>()?, input.next()?, input.line.split('"').nth(1))
            {
                self.names.insert(group, name.into());
            }
        }
        input.end_section()
    }

    fn read_curves(&mut self, input: &mut Input) -> Result<(), InputError> {
        let (points, curves): (usize, usize) = (input.first()?, input.next()?);
        for _ in 0..points {
            input.first::<i64>()?;
        }
        for _ in 0..curves {
            let curve = input.first()?;
            // Six numbers give the bounding box.
            input.words.nth(5);
            self.curves.insert(curve, input.list()?);
        }
        Ok(())
    }

    fn add_tag(&mut self, input: &mut Input) -> Result<(), InputError> {
        let tag = input.first()?;
        if self.node_indices.insert(tag, self.tags.nodes.len()).is_some() {
            return Err(input.fault(&format!("node {tag} is given twice"), EXPORT));
        }
        self.tags.nodes.push(tag);
        Ok(())
    }

    fn read_nodes(&mut self, input: &mut Input) -> Result<(), InputError> {
        for _ in 0..input.first::<usize>()? {
            self.add_tag(input)?;
            self.data.nodes.push([input.next()?, input.next()?]);
        }
        input.end_section()
    }

    fn read_node_blocks(&mut self, input: &mut Input) -> Result<(), InputError> {
        for _ in 0..input.first::<usize>()? {
            let [_dimension, _entity, _parametric, count]: [usize; 4] =
                [input.first()?, input.next()?, input.next()?, input.next()?];
            for _ in 0..count {
                self.add_tag(input)?;
            }
            for _ in 0..count {
                self.data.nodes.push([input.first()?, input.next()?]);
            }
        }
        input.end_section()
    }

    fn read_elements(&mut self, input: &mut Input) -> Result<(), InputError> {
        for _ in 0..input.first::<usize>()? {
            let (tag, kind, groups) = (input.first()?, input.next()?, input.list()?);
            self.add_element(input, tag, kind, &groups[..groups.len().min(1)])?;
        }
        input.end_section()
    }

    fn read_element_blocks(&mut self, input: &mut Input) -> Result<(), InputError> {
        for _ in 0..input.first::<usize>()? {
            let (_dimension, entity, kind, count): (u8, i64, u32, usize) =
                (input.first()?, input.next()?, input.next()?, input.next()?);
            let groups = self.curves.get(&entity).cloned().unwrap_or_default();
            for _ in 0..count {
                let tag = input.first()?;
                self.add_element(input, tag, kind, &groups)?;
            }
        }
        input.end_section()
    }

    fn add_element(
        &mut self,
        input: &mut Input,
        tag: usize,
        kind: u32,
        groups: &[i64],
    ) -> Result<(), InputError> {
        const LINE: u32 = 1;
        const TRIANGLE: u32 = 2;
        const QUADRANGLE: u32 = 3;
        const POINT: u32 = 15;
        let mut node = || {
            let node: usize = input.next()?;
            let missing =
                || input.fault(&format!("element {tag} uses node {node}, which does not exist"), EXPORT);
            self.node_indices.get(&node).copied().ok_or_else(missing)
        };
        match kind {
            POINT => {}
            LINE => {
                let edge = [node()?, node()?];
                self.edges.extend(
                    groups.iter().filter(|&&group| group != 0).map(|group| (group.saturating_abs(), edge)),
                );
            }
            TRIANGLE => self.data.triangles.push([node()?, node()?, node()?]),
            QUADRANGLE => {
                let corners = [node()?, node()?, node()?, node()?];
                self.data.triangles.extend(split(corners, &self.data.nodes));
            }
            _ => {
                let cause = format!("element {tag} has type {kind}, which is of higher order or a volume");
                return Err(input.fault(&cause, "Mesh in 2D with first-order elements (gmsh -2 -order 1)."));
            }
        }
        self.tags.triangles.resize(self.data.triangles.len(), tag);
        Ok(())
    }
}

/// Cuts a quadrangle along the diagonal that gives the most even halves, which is inside a concave one.
fn split([a, b, c, d]: [usize; 4], nodes: &[[f64; 2]]) -> [[usize; 3]; 2] {
    let evenness = |halves: [[usize; 3]; 2]| {
        halves.iter().map(|half| signed_area(half.map(|node| nodes[node]))).product::<f64>()
    };
    let (one, other) = ([[a, b, c], [a, c, d]], [[a, b, d], [b, c, d]]);
    if evenness(one) >= evenness(other) { one } else { other }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::Dual;

    /// A channel of 2 m by 1 m, as Gmsh wrote it.
    const FILES: [&str; 3] = [
        include_str!("../../tests/data/channel-2.2.msh"),
        include_str!("../../tests/data/channel-4.1.msh"),
        include_str!("../../tests/data/channel-quadrangles.msh"),
    ];

    #[test]
    fn each_format_gives_the_channel_and_its_names() {
        for text in FILES {
            let mesh = parse(text).unwrap();
            let dual = Dual::new(&mesh);
            assert!((dual.areas.iter().sum::<f64>() - 2.0).abs() < 1e-12);
            assert_eq!(mesh.boundary_names(), ["inlet", "river mouth", "wall"]);
            assert!(dual.boundary_faces.iter().all(|face| face.normal[0] == [-1.0, 1.0, 0.0][face.boundary]));
        }
        assert_eq!(parse(FILES[0]), parse(FILES[1]));
    }

    #[test]
    fn a_file_cut_short_or_binary_is_refused() {
        for text in FILES {
            assert!((0..text.find("$EndElements").unwrap()).all(|end| parse(&text[..end]).is_err()));
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, [&b"$MeshFormat\n4.1 1 8\n"[..], &[0; 999]].concat()).unwrap();
        assert!(read(file.path()).unwrap_err().cause().contains("binary"));
    }

    #[test]
    fn faults_carry_the_files_own_numbers() {
        let head = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n5 0 0 0\n6 1 0 0\n7 2 0 0\n$EndNodes\n$Elements\n1\n";
        for (element, words) in [
            ("42 2 0 5 6 7", "element 42: has no area"),
            ("42 2 0 5 6 8", "element 42 uses node 8"),
            ("42 9 0", "-order 1"),
        ] {
            let message = parse(&format!("{head}{element}\n$EndElements")).unwrap_err().to_string();
            assert!(message.contains(words), "{message}");
        }
    }
}
