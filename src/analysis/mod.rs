//! Measures of a desynchronized network, the same for simulated and real traffic.

pub mod health;
pub mod slots;
