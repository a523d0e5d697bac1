//! The reader of Makefiles. The input is a Makefile.

use std::io::Read;

use mdwarf::toolchain::Makefile;

use crate::text;

/// It means the same however it arrives and was saved, within its limit on expansion, and what it says is printable.
pub fn check(input: &[u8]) {
    match text::read_every_way(input, 256 << 20, read) {
        Ok(makefile) => {
            makefile.warnings.iter().for_each(|warning| text::assert_printable(warning));
            assert!(makefile.warnings.iter().all(|it| it.starts_with("Makefile:")), "a warning has no line");
            assert!(makefile.folders.iter().all(|folder| !folder.is_empty()), "an -I has no folder");
        }
        Err(error) => text::assert_printable(&error),
    }
}

fn read(file: &mut dyn Read) -> Result<Makefile, String> {
    Makefile::parse(file).map_err(|error| error.to_string())
}
