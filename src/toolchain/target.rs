//! What a program is built for, and how the C compiler is told so.

use serde::{Deserialize, Serialize};

/// What a program is built for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Target {
    /// A library for the simulator to load.
    Simulator,
    /// The same for an application of `MDwarfC`, with its settings chosen at boot and its slots watched.
    Experiment,
    /// A program for the simulator to start, under the address and undefined-behaviour sanitizers.
    Sanitized,
    /// A program with libFuzzer in it.
    Fuzzer,
}

/// The options of each step from nesC to a program.
#[derive(Hash)]
pub struct Recipe {
    pub compiler: &'static str,
    /// For the mote and the driver alike.
    pub defines: &'static [&'static str],
    pub optimization: &'static [&'static str],
    pub mote: &'static [&'static str],
    /// Whether each mote has its variables at an address of its own. The sanitizers need them where the linker put them.
    pub rebases: bool,
    /// C files in `nesc/host/driver`.
    pub driver: &'static [&'static str],
    /// A file there that lists symbols in the mote that get other names, beyond those of the C library.
    pub renames: Option<&'static str>,
    pub link: &'static [&'static str],
}

impl Recipe {
    /// Whether its driver needs a list of the application's variables.
    pub fn lists_variables(&self) -> bool {
        self.driver.contains(&"records")
    }

    /// Its driver's C files, and those that every driver has.
    pub fn parts(&self) -> impl Iterator<Item = &'static str> {
        let memory = if self.rebases { "rebasing" } else { "copying" };
        self.driver.iter().copied().chain(["allocating", "formats", "libc", memory, "warnings"])
    }
}

impl Target {
    pub(super) fn recipe(self) -> Recipe {
        match self {
            Self::Simulator => Recipe {
                compiler: "gcc",
                defines: &["-DHOST_KNOWS_TOSSIM"],
                // Mistakes that TOSSIM forgives, such as reading on into the next variable, do here what they do there.
                optimization: &["-O1", "-fno-toplevel-reorder"],
                // A mote's other mistakes should end it at once, and not be optimized into something else.
                mote: &[
                    "-fwrapv",
                    "-fno-aggressive-loop-optimizations",
                    "-fno-delete-null-pointer-checks",
                    "-fstack-protector-strong",
                    "-fstack-clash-protection",
                ],
                rebases: true,
                driver: &["arena", "habits", "library", "records"],
                renames: None,
                link: &["-shared", "-Wl,--no-undefined"],
            },
            Self::Experiment => Recipe {
                defines: &["-DHOST_KNOWS_TOSSIM", "-DHOST_EXPERIMENT", "-DTOSSIM_NO_DEBUG"],
                optimization: &["-O2"],
                ..Self::Simulator.recipe()
            },
            Self::Sanitized => Recipe {
                compiler: "gcc",
                defines: &["-DHOST_KNOWS_TOSSIM", "-DHOST_SANITIZED"],
                optimization: &["-O0"],
                // What overflows or is misaligned here may well not be on a mote, whose int has 16 bits.
                mote: &[
                    "-g",
                    "-fwrapv",
                    "-fsanitize=address,undefined",
                    "-fno-sanitize=alignment,object-size,shift-base,signed-integer-overflow",
                    "-fno-sanitize-recover=all",
                ],
                rebases: false,
                driver: &["habits", "process", "records", "system_heap"],
                renames: None,
                link: &["-fsanitize=address,undefined", "-static-libasan", "-static-libubsan"],
            },
            Self::Fuzzer => Recipe {
                compiler: "clang",
                // A real mote has no dbg either.
                defines: &["-DHOST_SANITIZED", "-DHOST_WATCHES_BUFFERS", "-DTOSSIM_NO_DEBUG"],
                // So that every line keeps its accesses.
                optimization: &["-O0"],
                // A null pointer is caught where it is used.
                mote: &[
                    "-gdwarf-4",
                    "-fno-builtin",
                    "-ffunction-sections",
                    "-finstrument-functions",
                    "-fsanitize=address,undefined,fuzzer-no-link",
                    "-fno-sanitize=alignment,null,object-size,pointer-overflow,shift-base",
                    "-fsanitize-recover=all",
                    "-fsanitize-coverage=trace-pc,trace-div,trace-loads,trace-stores,inline-bool-flag,no-prune",
                    "-fsanitize-coverage-ignorelist=platform.txt",
                ],
                rebases: false,
                driver: &[
                    "fuzz/accesses",
                    "fuzz/buffers",
                    "fuzz/comparisons",
                    "fuzz/faults",
                    "fuzz/flow",
                    "fuzz/guide",
                    "fuzz/heap",
                    "fuzz/history",
                    "fuzz/main",
                    "fuzz/mutate",
                    "fuzz/play",
                    "fuzz/sandbox",
                    "fuzz/trail",
                ],
                renames: Some("fuzz/symbols.txt"),
                link: &["-fsanitize=address,undefined,fuzzer", "-no-pie"],
            },
        }
    }
}
