//! The checksums and the escaping of `protocol/`, written the slow and plain way, sharing no code with the library.

/// `covered` and its serial CRC.
pub fn with_crc(covered: &[u8]) -> Vec<u8> {
    let shift = |crc: u16, _| if crc & 0x8000 == 0 { crc << 1 } else { crc << 1 ^ 0x1021 };
    let crc = covered.iter().fold(0, |crc, &byte| (0..8).fold(crc ^ u16::from(byte) << 8, shift));
    [covered, &crc.to_le_bytes()].concat()
}

/// `covered` and its 802.15.4 FCS.
pub fn with_fcs(covered: &[u8]) -> Vec<u8> {
    let shift = |fcs: u16, _| if fcs & 1 == 0 { fcs >> 1 } else { fcs >> 1 ^ 0x8408 };
    let fcs = covered.iter().fold(0, |fcs, &byte| (0..8).fold(fcs ^ u16::from(byte), shift));
    [covered, &fcs.to_le_bytes()].concat()
}

/// `body` as it goes on a serial line, with both flags.
pub fn framed(body: &[u8]) -> Vec<u8> {
    let mut line = vec![0x7E];
    for &byte in body {
        match byte {
            0x7D | 0x7E => line.extend([0x7D, byte ^ 0x20]),
            _ => line.push(byte),
        }
    }
    line.push(0x7E);
    line
}

/// The bodies of the good frames on a serial line.
pub fn good_frames(line: &[u8]) -> Vec<Vec<u8>> {
    line.split(|&byte| byte == 0x7E).filter_map(unescaped).filter(|body| is_good(body)).collect()
}

fn unescaped(stretch: &[u8]) -> Option<Vec<u8>> {
    let (mut bytes, mut body) = (stretch.iter(), Vec::new());
    while let Some(&byte) = bytes.next() {
        body.push(if byte == 0x7D { bytes.next()? ^ 0x20 } else { byte });
    }
    Some(body)
}

fn is_good(body: &[u8]) -> bool {
    let has_shape = match body {
        [0x43, _, _, _] => true,
        [0x44, _, packet @ .., _, _] | [0x45, packet @ .., _, _] => (1..=255).contains(&packet.len()),
        _ => false,
    };
    has_shape && with_crc(&body[..body.len() - 2]) == body
}
