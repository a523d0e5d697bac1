use mdwarf::wire::firing::{Entry, Firing, Header};

fn unhex(digits: &str) -> Vec<u8> {
    (0..digits.len()).step_by(2).map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap()).collect()
}

#[test]
fn firing_vectors_hold_in_both_directions() {
    let (mut valid, mut invalid) = (0, 0);
    for line in include_str!("../../protocol/vectors/firing.txt").lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["valid", bytes, ref fields @ ..] => {
                let values: Vec<&str> = fields.iter().map(|field| field.split_once('=').unwrap().1).collect();
                let header = Header {
                    seq: values[0].parse().unwrap(),
                    sender: values[1].parse().unwrap(),
                    period: values[2].parse().unwrap(),
                    shift: values[3].parse().unwrap(),
                    last_delay: values[4].parse().ok(),
                    total: values[5].parse().unwrap(),
                };
                let pairs = values[6].split(',').filter_map(|entry| entry.split_once(':'));
                let entries: Vec<_> =
                    pairs.map(|(id, phase)| Entry { id: id.parse().unwrap(), phase: phase.parse().unwrap() }).collect();
                let (bytes, trailer) = (unhex(bytes), unhex(values[7]));

                let parsed = Firing::parse(&bytes).unwrap();
                assert_eq!((parsed.header, parsed.trailer), (header, &trailer[..]), "{line}");
                assert_eq!(parsed.entries().collect::<Vec<_>>(), entries, "{line}");
                assert_eq!(header.emit(entries.into_iter(), &trailer, &mut [0; 255]).unwrap(), bytes, "{line}");
                valid += 1;
            }
            ["invalid", bytes, error] => {
                assert!(format!("{:?}", Firing::parse(&unhex(bytes)).unwrap_err()).starts_with(error), "{line}");
                invalid += 1;
            }
            _ => assert!(line.is_empty() || line.starts_with('#'), "{line}"),
        }
    }
    assert!(valid >= 5 && invalid >= 9);
}
