//! Time, radio, noise and topology, and motes behind one small interface. It knows nothing of what they are for.
//!
//! A [`Simulator`] has the clocks and radios, and its caller acts for the nodes. A [`World`] puts a [`Mote`] on each.
//!
//! ```
//! use mdwarf::sim::engine::{EventKind, Fault, Frame, Layout, Mote, Now, Radio, Request, Simulator, Stimulus, Time, World};
//! use mdwarf::wire::am::Message;
//!
//! /// Says hello as it boots, and notes whom it hears.
//! #[derive(Debug)]
//! struct Greeter(u16);
//!
//! impl Mote<u16> for Greeter {
//!     fn react(&mut self, _: Now, stimulus: Stimulus, requests: &mut Vec<Request<u16>>) -> Result<(), Fault> {
//!         match stimulus {
//!             Stimulus::Boot => requests.extend(Frame::new(Message::broadcast(self.0, 1, b"hello")).map(Request::Send)),
//!             Stimulus::Receive { message, .. } => requests.push(Request::Note(message.src)),
//!             _ => {}
//!         }
//!         Ok(())
//!     }
//! }
//!
//! let mut simulator = Simulator::new("chain:2".parse::<Layout>()?.topology(1)?, &Radio::default(), 1);
//! simulator.power_on_at(0, Time::ZERO);
//! simulator.power_on_at(1, Time::SECOND);
//! let (mut world, mut heard) = (World::new(simulator), Vec::new());
//! while let Some(event) = world.next_event(Time::SECOND * 2) {
//!     if event.kind == EventKind::Booted {
//!         world.install(event.node, Box::new(Greeter(event.node as u16)));
//!     }
//!     world.pass_on(event)?;
//!     heard.extend(std::iter::from_fn(|| world.take_note()).map(|sender| (event.node, sender)));
//! }
//! assert_eq!(heard, [(0, 1)]);
//! # Ok::<(), Fault>(())
//! ```

mod clock;
mod input;
mod mote;
mod queue;
mod radio;
mod random;
mod runs;
mod scenario;
mod simulator;
mod time;
mod topology;
mod world;

pub use input::InputError;
pub use mote::{Fault, Mote, Now, Request, Stimulus};
pub use radio::{Csma, Fate, Frame, Hardware, MAX_NOISE_SAMPLES, Noise, NoiseChain, Radio, Strength};
#[cfg(feature = "nesc")]
pub(super) use radio::{HISTORY, RANGE_DBM, Symbols};
pub(super) use random::Stream;
pub use runs::run_seeds;
pub use scenario::{Change, ChangeKind, MAX_DRIFT_PPM, Selection};
pub use simulator::{Event, EventKind, SendError, Simulator};
pub use time::Time;
pub use topology::{Layout, Link, MAX_LINKS, MAX_NODES, Topology, TopologyError};
pub use world::World;
