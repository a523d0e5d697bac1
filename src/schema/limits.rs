//! What a header may ask of the reader. Each limit is far above real use, and passing one is an error that names it.

/// Bytes in one header.
pub const MAX_HEADER_SIZE: usize = 4 << 20;
/// Bytes in all headers together. A header counts each time that it is included.
pub const MAX_TOTAL_SIZE: usize = 16 << 20;
/// `#include`s inside one another.
pub const MAX_INCLUDE_DEPTH: usize = 64;
/// `#include`s in all.
pub const MAX_INCLUDES: usize = 10_000;
/// Tokens read from headers or made by macros. A long token counts once more for each 32 bytes.
pub const MAX_TOKENS: usize = 2_000_000;
/// Bytes in a name.
pub const MAX_NAME: usize = 255;
/// Structs, array dimensions, parentheses, operators or macro calls inside one another.
pub const MAX_NESTING: usize = 64;
/// Bytes in a struct or an array, and elements in an array.
pub const MAX_SIZE: usize = 65_535;
/// Values in one struct, counting every element of its arrays and every member of its unions. A flexible array counts
/// as filling a packet.
pub const MAX_VALUES: usize = 200_000;
/// Fields in all structs together, counting those of a nested struct each time that it is used.
pub const MAX_FIELDS: usize = 200_000;
