//! A broker, a terminal and a network's traffic. The benchmarks use them too.

pub mod broker;
pub mod relay;
pub mod screen;
pub mod terminal;
pub mod traffic;
