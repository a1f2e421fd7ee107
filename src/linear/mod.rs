//! Linear solvers.

mod tridiagonal;

pub(crate) use tridiagonal::{Block, BlockTridiagonal};
