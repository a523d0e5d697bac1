//! JSON as forms, templates and spreadsheets write it, where a number may be `"7"`, `"0x07"` or `7.0`.

use serde_json::{Number, Value};

use crate::schema::Schema;

/// The number that `value` is or spells, as a whole one if it can be. It may name a constant of `schema`.
pub fn number_in(value: &Value, schema: &Schema) -> Option<Number> {
    let text = match value {
        // A switch that was put in the place of an address must not mean node 1.
        Value::String(text) if text.trim().parse::<bool>().is_err() => text.trim().to_owned(),
        Value::Number(number) => number.to_string(),
        _ => return None,
    };
    schema.number(&text).and_then(Number::from_i128).or_else(|| text.parse().ok())
}

/// Whether they are the same, but for how their numbers are written.
pub fn agrees(held: &Value, given: &Value, schema: &Schema) -> bool {
    match (held, given) {
        (Value::Object(held), Value::Object(given)) => {
            let has_same = |(name, held)| given.get(name).is_some_and(|given| agrees(held, given, schema));
            held.len() == given.len() && held.iter().all(has_same)
        }
        (Value::Array(held), Value::Array(given)) => {
            held.len() == given.len() && held.iter().zip(given).all(|(held, given)| agrees(held, given, schema))
        }
        (Value::Number(_), _) => number_in(held, schema) == number_in(given, schema),
        _ => held == given,
    }
}

/// Why `found` is not what was wanted. serde would name that by its type in Rust.
pub fn in_plain_words(error: &serde_json::Error, found: &Value) -> String {
    let error = error.to_string();
    let wanted = match error.rsplit_once(", expected ").map_or("", |(_, wanted)| wanted) {
        "u8" => "a whole number from 0 to 255",
        "u16" => "a whole number from 0 to 65535",
        "u32" | "u64" | "usize" => "a whole number from 0",
        "f32" | "f64" => "a number",
        "a string" => "text in quotes",
        "a map" => r#"an object, such as {"counter":7}"#,
        _ => return error,
    };
    match found {
        Value::Array(_) => format!("expected {wanted}, but found an array"),
        Value::Object(_) => format!("expected {wanted}, but found an object"),
        _ => format!("expected {wanted}, but found {found}"),
    }
}
