//! Refining a mesh, all over or in places.

use super::triangles::{MeshData, Triangles, distance};
use crate::InputError;
use std::collections::{HashMap, HashSet};

fn key(a: usize, b: usize) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

impl Triangles {
    /// Every triangle cut into four like it, at the middles of its edges.
    pub(crate) fn split(&self) -> Result<Self, InputError> {
        self.split_where(|_| true)
    }

    /// Halves the edges whose middles are `chosen`. A triangle with a halved edge has its longest one
    /// halved too, which keeps the angles from shrinking (Rivara 1984).
    pub(crate) fn split_where(&self, chosen: impl Fn([f64; 2]) -> bool) -> Result<Self, InputError> {
        let MeshData { mut nodes, triangles, mut boundaries } = self.to_data();
        let between =
            |a: usize, b: usize| [0, 1].map(|axis| 0.5 * (self.nodes()[a][axis] + self.nodes()[b][axis]));
        let edges = |[a, b, c]: [usize; 3]| [key(a, b), key(b, c), key(c, a)];
        let mut halved: HashSet<_> =
            triangles.iter().flat_map(|&one| edges(one)).filter(|&[a, b]| chosen(between(a, b))).collect();
        let longest_first = |[a, b, c]: [usize; 3]| {
            let length = |[a, b, _]: [usize; 3]| distance(self.nodes()[a], self.nodes()[b]);
            [[b, c, a], [c, a, b]]
                .into_iter()
                .fold([a, b, c], |best, next| if length(next) > length(best) { next } else { best })
        };
        let spread = |halved: &mut HashSet<_>| {
            triangles.iter().fold(false, |has_grown, &one| {
                let [longest, others @ ..] = edges(longest_first(one));
                (others.iter().any(|edge| halved.contains(edge)) && halved.insert(longest)) | has_grown
            })
        };
        while spread(&mut halved) {}

        let mut middles = HashMap::new();
        let mut middle = |a: usize, b: usize| {
            let add = || {
                nodes.push(between(a, b));
                nodes.len() - 1
            };
            halved.contains(&key(a, b)).then(|| *middles.entry(key(a, b)).or_insert_with(add))
        };
        let pieces = |[a, b, c]: [usize; 3]| {
            if let [Some(ab), Some(bc), Some(ca)] = [middle(a, b), middle(b, c), middle(c, a)] {
                return vec![[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]];
            }
            let [a, b, c] = longest_first([a, b, c]);
            match [middle(a, b), middle(b, c), middle(c, a)] {
                [None, ..] => vec![[a, b, c]],
                [Some(ab), Some(bc), _] => vec![[a, ab, c], [ab, b, bc], [ab, bc, c]],
                [Some(ab), _, Some(ca)] => vec![[ab, b, c], [a, ab, ca], [ab, c, ca]],
                [Some(ab), ..] => vec![[a, ab, c], [ab, b, c]],
            }
        };
        let triangles = triangles.iter().copied().flat_map(pieces).collect();
        for edges in boundaries.values_mut() {
            let halves =
                |&[a, b]: &[usize; 2]| middle(a, b).map_or(vec![[a, b]], |ab| vec![[a, ab], [ab, b]]);
            *edges = edges.iter().flat_map(halves).collect();
        }
        Ok(Self::new(MeshData { nodes, triangles, boundaries })?.renumbered())
    }
}
