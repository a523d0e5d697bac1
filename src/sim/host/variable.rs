//! A variable that every mote of a program has.

use bytes::Buf;

/// The largest variable that can be read.
pub const MAX_VARIABLE_SIZE: u64 = 3 << 20;

/// A variable of a module, or one outside any.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// As in `CounterP.count`; `QueueC.0.size` in an instance of a generic module; or `count` alone if it is global.
    pub name: String,
    /// Of the number or of the array's numbers, such as `unsigned short`. It is empty for any other type.
    pub c_type: String,
    /// In bytes.
    pub size: u64,
    /// Whether it is an array, of however many dimensions.
    pub is_array: bool,
    /// Whether its numbers are `nx_` ones.
    pub is_big_endian: bool,
    /// Whether it is declared outside any module.
    pub is_global: bool,
    pub(super) index: u32,
}

impl Variable {
    pub(super) fn parse(index: u32, mut record: &[u8]) -> Option<Self> {
        let (size, flags) = (record.try_get_u64_le().ok()?, record.try_get_u8().ok()?);
        let c_type = String::from_utf8_lossy(record.split_off(..32)?).trim_end_matches('\0').to_owned();
        let [is_array, is_big_endian, is_global] = [1, 2, 4].map(|flag| flags & flag != 0);
        Some(Self {
            name: String::from_utf8_lossy(record).into_owned(),
            c_type,
            size,
            is_array,
            is_big_endian,
            is_global,
            index,
        })
    }
}
