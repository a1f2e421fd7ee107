//! Linear solvers and eigenvalues.

mod diffusion;
mod eigen;
mod gmres;
mod lu;
mod modulus;
mod sparse;
mod tridiagonal;

pub(crate) use diffusion::Diffusion;
pub(crate) use eigen::eigenvalues;
pub(crate) use gmres::Gmres;
pub(crate) use lu::SparseLu;
pub(crate) use modulus::{Modulus, Projector};
pub(crate) use sparse::{BlockMatrix, Square};
pub(crate) use tridiagonal::{Block, BlockTridiagonal};
