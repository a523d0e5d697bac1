//! One node or a few, joined in memory on a virtual clock.

mod air;
mod link;
mod mesh;
mod node;
mod released;
mod sleep;
mod vectors;
