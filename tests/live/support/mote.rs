use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::path::PathBuf;
use std::time::Duration;

use mdwarf::wire::serial::{Deframer, Frame};
use nix::fcntl::{OFlag, open};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::pty::{grantpt, posix_openpt, ptsname_r, unlockpt};
use nix::sys::stat::Mode;
use nix::sys::termios::{SetArg, cfmakeraw, tcgetattr, tcsetattr};
use tempfile::TempDir;

use super::{PATIENCE, encoded, framed};

/// The mote's end of a pseudo-terminal, behind a name that survives a replug and has colons, as udev's do.
pub struct Mote {
    folder: TempDir,
    /// The host's end is held open too, or the line would hang up between two programs.
    line: Option<(File, OwnedFd)>,
}

impl Mote {
    pub fn new() -> Self {
        let mut mote = Self::unplugged();
        mote.plug();
        mote
    }

    pub fn unplugged() -> Self {
        Self { folder: TempDir::new().unwrap(), line: None }
    }

    pub fn path(&self) -> PathBuf {
        self.folder.path().join("usb-0:2:1.0-port0")
    }

    pub fn source(&self) -> String {
        format!("serial@{}:TelosB", self.path().display())
    }

    pub fn plug(&mut self) {
        // Another test's child must not inherit the line, and so keep it from hanging up.
        let flags = OFlag::O_RDWR | OFlag::O_NOCTTY | OFlag::O_CLOEXEC;
        let master = posix_openpt(flags).unwrap();
        grantpt(&master).and_then(|()| unlockpt(&master)).unwrap();
        let name = ptsname_r(&master).unwrap();
        let slave = open(name.as_str(), flags, Mode::empty()).unwrap();
        let mut settings = tcgetattr(&slave).unwrap();
        cfmakeraw(&mut settings);
        tcsetattr(&slave, SetArg::TCSANOW, &settings).unwrap();
        std::os::unix::fs::symlink(name, self.path()).unwrap();
        self.line = Some((master.as_fd().try_clone_to_owned().unwrap().into(), slave));
    }

    pub fn unplug(&mut self) {
        std::fs::remove_file(self.path()).unwrap();
        self.line = None;
    }

    pub fn line(&self) -> &File {
        &self.line.as_ref().expect("the mote is plugged in").0
    }

    pub fn write(&self, bytes: &[u8]) {
        self.line().write_all(bytes).unwrap();
    }

    pub fn send(&self, packet: &[u8]) {
        self.write(&framed(packet));
    }

    pub fn ack(&self, seq: u8) {
        self.write(&encoded(Frame::Ack { seq }));
    }

    pub fn has_input_within(&self, timeout: Duration) -> bool {
        let timeout = PollTimeout::try_from(timeout).unwrap();
        poll(&mut [PollFd::new(self.line().as_fd(), PollFlags::POLLIN)], timeout).unwrap() > 0
    }

    /// The next frame: its sequence number, and its packet unless it is an ack.
    #[track_caller]
    pub fn read_frame(&self) -> (u8, Option<Vec<u8>>) {
        let (mut deframer, mut byte) = (Deframer::new(), [0]);
        loop {
            assert!(self.has_input_within(PATIENCE), "nothing was sent to the mote");
            self.line().read_exact(&mut byte).unwrap();
            let Some(stretch) = deframer.feed(&mut &byte[..]) else { continue };
            assert_eq!(stretch.offset, 0, "a mote needs each frame to have its own two flags");
            return match stretch.frame.unwrap() {
                Frame::Ack { seq } => (seq, None),
                Frame::AckWanted { seq, packet } => (seq, Some(packet.to_vec())),
                Frame::NoAck { .. } => panic!("old firmware takes only frames that want an ack"),
            };
        }
    }

    /// The next packet, which is acked.
    #[track_caller]
    pub fn receive(&self) -> Vec<u8> {
        let (seq, packet) = self.read_frame();
        self.ack(seq);
        packet.expect("a packet, not an ack")
    }
}
