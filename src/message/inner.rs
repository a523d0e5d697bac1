//! An application's payload inside a protocol's.

use crate::schema::value::Visit;
use crate::schema::{Layout, Value};

#[derive(Clone, Copy, Debug)]
pub(super) struct Inner<'a> {
    pub bytes: &'a [u8],
    pub layout: Option<&'a Layout>,
}

impl Inner<'_> {
    pub fn expected_size(self) -> usize {
        self.layout.map_or(self.bytes.len(), |layout| layout.view(self.bytes).expected_size())
    }

    /// `message` and `fields` if the layout is known, as for a packet, and otherwise `payload`.
    pub fn walk(self, visit: &mut Visit<'_>) {
        let Some(layout) = self.layout else { return visit("payload", Value::Bytes(self.bytes)) };
        visit("message", Value::Text(layout.name()));
        visit("fields", Value::Record(layout.view(self.bytes).fields()));
    }
}
