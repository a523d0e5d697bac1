//! Noise after a long gap has the distribution that TOSSIM's rule gives, and takes no time to reach.

use std::collections::BTreeMap;

use mdwarf::sim::Noise;

const HISTORY: usize = 20;
/// Far more milliseconds than could be stepped through, and a multiple of every period below.
const AGES: usize = 720_720 << 20;
const DRAWS: usize = 20_000;

fn model(trace: &[i8]) -> Noise {
    Noise::from_trace(trace.iter().map(|dbm| format!("{dbm}\n")).collect::<String>().as_bytes(), "trace").unwrap()
}

fn binned(samples: &[i8]) -> Vec<i8> {
    samples.iter().map(|dbm| (dbm + 115) / 5).collect()
}

/// The chances of the two samples after `gap` generated ones, by TOSSIM's rule, a millisecond at a time.
fn exact(trace: &[i8], gap: usize) -> BTreeMap<[i8; 2], f64> {
    let mut successors = BTreeMap::<_, Vec<_>>::new();
    trace.windows(HISTORY + 1).for_each(|it| successors.entry(binned(&it[..HISTORY])).or_default().push(it[HISTORY]));
    let common = successors.keys().max_by_key(|pattern| successors[*pattern].len()).unwrap();
    let mut states = BTreeMap::from([((binned(&trace[trace.len() - HISTORY..]), [0; 2]), 1.0)]);
    for _ in 0..gap + 2 {
        for ((pattern, [_, last]), chance) in std::mem::take(&mut states) {
            let pattern = if successors.contains_key(&pattern) { &pattern } else { common };
            for &sample in &successors[pattern] {
                let state = ([&pattern[1..], &binned(&[sample])].concat(), [last, sample]);
                *states.entry(state).or_default() += chance / successors[pattern].len() as f64;
            }
        }
    }
    let mut pairs = BTreeMap::new();
    states.into_iter().for_each(|((_, pair), chance)| *pairs.entry(pair).or_default() += chance);
    pairs
}

#[test]
fn after_any_gap_the_next_samples_have_the_chances_that_stepping_gives() {
    let quiet = |length: usize| (0..length).map(|index| -98 + (index % 7 / 4) as i8).collect::<Vec<_>>();
    let bursts = [quiet(60), vec![-60, -70], quiet(45), vec![-40], quiet(70), vec![-60, -80], quiet(33)].concat();
    let traces = [
        ("flat", vec![-98; 30]),
        ("in one bin", quiet(50)),
        ("stuck at its end", [vec![-70; 60], vec![-50], quiet(30)].concat()),
        ("a cycle with choices", [[-98, -60, -80], [-97, -60, -79], [-97, -59, -80]].concat().repeat(5)),
        ("a cycle of unique patterns", (0..34).map(|index| -110 + 6 * (index % 14)).collect()),
        ("with bursts", bursts.clone()),
        ("with an unknown last pattern", [bursts, vec![-20]].concat()),
    ];
    for (name, trace) in traces {
        // By 1,001 ms each has settled. The long gaps end at the same place in a cycle as 1,008 and 1,009 do.
        for (gap, like) in [(5, 5), (70, 70), (1001, 1001), (AGES, 1008), (AGES + 1, 1009)] {
            let (noise, expected, mut seen) = (model(&trace), exact(&trace, like), BTreeMap::<_, f64>::new());
            for seed in 0..DRAWS {
                let mut chain = noise.chain(seed as u64);
                *seen.entry([chain.nth(HISTORY + gap), chain.next()].map(|dbm| dbm.unwrap() as i8)).or_default() += 1.0;
            }
            assert!(seen.keys().all(|pair| expected.contains_key(pair)), "{name}, {gap}: {seen:?}, {expected:?}");
            for (pair, chance) in expected {
                let (count, mean) = (seen.get(&pair).unwrap_or(&0.0), chance * DRAWS as f64);
                let deviation = (mean * (1.0 - chance)).abs().sqrt();
                assert!(
                    (count - mean).abs() <= 4.0 * deviation + 1.0,
                    "{name}, {gap}: {count} of {pair:?}, not {mean}"
                );
            }
        }
    }
}
