//! The topology reader. The input is a gain file.

use std::fmt::Write;
use std::io::Read;

use mdwarf::sim::Topology;

use crate::text;

/// Reads the file however it arrives and was saved, and writes the network back.
pub fn check(input: &[u8]) {
    let result = text::read_every_way(input, (1 << 20) + 64 * input.len(), read);
    match result {
        Ok(topology) => assert_eq!(read(&mut written(&topology).as_bytes()), Ok(topology), "no round trip"),
        Err(error) => text::assert_printable(&error),
    }
}

fn read(file: &mut dyn Read) -> Result<Topology, String> {
    Topology::from_gains(file, "gains.txt").map_err(|error| error.to_string())
}

fn written(topology: &Topology) -> String {
    let (ids, mut file) = (topology.ids(), String::new());
    assert!(ids.is_sorted_by(|a, b| a < b) && !ids.contains(&0xFFFF), "bad ids: {ids:?}");
    for (index, id) in ids.iter().enumerate() {
        let links = topology.links_from(index);
        assert!(links.is_sorted_by(|a, b| a.to < b.to), "links are out of order, or doubled");
        // A link to itself names a node that may have no others.
        writeln!(file, "gain {id} {id} 0").unwrap();
        for link in links {
            assert!(link.to as usize != index && link.gain_db.is_finite(), "a bad link: {link:?}");
            writeln!(file, "gain {id} {} {}", ids[link.to as usize], f64::from(link.gain_db)).unwrap();
        }
    }
    file
}
