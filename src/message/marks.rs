//! The fields that say whose a message is, and which of that node's.

use super::Decoded;
use crate::schema::{Definition, Schema, Value};

/// Each in order of preference.
const NODE_FIELDS: [&str; 2] = ["origin", "sender"];
const COUNTER_FIELDS: [&str; 9] =
    ["origin_seq", "seq", "seqno", "seq_no", "seqnum", "sequence", "counter", "count", "number"];

/// What a message's own fields say of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Marks {
    /// The node that it began at, usually in `origin` or `sender`. Its AM source is only the last to relay it.
    pub node: Option<u16>,
    /// What that field holds instead, if it is too large for a node's id.
    pub oversized_node: Option<u64>,
    /// Its number, usually in a field such as `seq` or `count`.
    pub counter: Option<u64>,
}

impl Marks {
    /// The fields that are named, by a path or by its last name, come before the usual ones.
    pub fn of(decoded: Option<Decoded>, node_field: Option<&str>, counter_field: Option<&str>) -> Self {
        let Some(decoded) = decoded else { return Self::default() };
        let mut best = [None::<(usize, u64)>; 2];
        decoded.fields().for_each_leaf(|path, value| {
            let number = match value {
                Value::Unsigned(number) => number,
                Value::Signed(number @ 0..) => number.unsigned_abs(),
                _ => return,
            };
            let name = last_name(path);
            for (best, (named, usual)) in
                best.iter_mut().zip([(node_field, &NODE_FIELDS[..]), (counter_field, &COUNTER_FIELDS)])
            {
                let usual =
                    || usual.iter().position(|usual| usual.eq_ignore_ascii_case(name)).filter(|_| !path.contains('['));
                let rank = if named.is_some_and(|named| is_called(path, named)) {
                    Some(0)
                } else {
                    usual().map(|place| place + 1)
                };
                if let Some(rank) = rank.filter(|&rank| best.is_none_or(|(other, _)| rank < other)) {
                    *best = Some((rank, number));
                }
            }
        });
        let [node, counter] = best.map(|best| best.map(|(_, number)| number));
        let oversized_node = node.filter(|&node| node > u16::MAX.into());
        Self { node: node.and_then(|node| node.try_into().ok()), oversized_node, counter }
    }

    /// Whether a field of this name is taken for a node or a counter unasked.
    pub fn is_usual(name: &str) -> bool {
        NODE_FIELDS.iter().chain(&COUNTER_FIELDS).any(|usual| usual.eq_ignore_ascii_case(name))
    }

    /// Whether `named` is a usual field, or one of a struct of `schema`.
    pub fn can_find(named: &str, schema: &Schema) -> bool {
        // A struct may be inside another message, which lengthens its paths.
        let named = last_name(named);
        let has_it = |Definition { layout, .. }: &Definition| {
            let mut has_it = false;
            layout.view(&vec![0; layout.size()]).fields().for_each_leaf(|path, _| has_it |= is_called(path, named));
            has_it
        };
        Self::is_usual(named) || schema.definitions().iter().any(has_it)
    }
}

fn last_name(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}

fn is_called(path: &str, named: &str) -> bool {
    named == path || named == last_name(path)
}
