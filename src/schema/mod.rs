//! A nesC header to layouts, and payloads to named values.

mod render;
pub(crate) mod value;

pub use value::{Fields, Items, Value};
