//! Links `wire` and `desync` as firmware would, with no bare-metal target to install.
//!
//! If anything brings in `std`, its panic handler clashes with the one here. If anything brings in `alloc`, the build
//! fails for want of an allocator.

#![no_std]
#![forbid(unsafe_code)]

use mdwarf::desync::{Config, Instant, Node};
use mdwarf::wire::{am, firing, ieee802154};

/// Boots a node and writes its first radio frame.
pub fn first_frame(buffer: &mut [u8]) -> Option<&[u8]> {
    let mut node = Node::new(Config::new(1), Instant(0)).ok()?;
    let payload = node.fire(node.next_firing());
    ieee802154::Frame::data(0, am::Message::broadcast(1, firing::AM_TYPE, &payload)).emit(buffer).ok()
}

#[cfg(not(test))]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
