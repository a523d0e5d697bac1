//! Messages that end in TinyOS's time-sync footer.

use super::Flag;
use crate::schema::Value;
use crate::schema::value::Visit;

pub(super) const AM_TYPE: u8 = 0x3D;

const FOOTER_LEN: usize = 5;

#[derive(Clone, Copy, Debug)]
pub(super) struct TimeSync<'a>(&'a [u8]);

impl<'a> TimeSync<'a> {
    pub fn new(payload: &'a [u8]) -> Self {
        Self(payload)
    }

    pub fn flag(self) -> Option<Flag> {
        Flag::for_size(FOOTER_LEN.max(self.0.len()), self.0.len())
    }

    pub fn walk(self, visit: &mut Visit<'_>) {
        let Some((data, &[inner_type, ref offset @ ..])) = self.0.split_last_chunk::<FOOTER_LEN>() else { return };
        let offset = i32::from_be_bytes(*offset);
        visit("inner_type", Value::Unsigned(inner_type.into()));
        visit("offset", if offset == i32::MIN { Value::Missing } else { Value::Signed(offset.into()) });
        visit("data", Value::Bytes(data));
    }
}
