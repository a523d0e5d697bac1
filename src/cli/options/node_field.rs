//! The option that tells whose a relayed message is.

use mdwarf::message::Marks;
use mdwarf::schema::Schema;

#[derive(clap::Args)]
#[group(id = "node-field")]
pub struct Args {
    /// The field that says which node a message is from. One that lacks it goes by `origin` or `sender`, or else its
    /// source [default: origin for `watch`; for `mqtt`, the source alone]
    #[arg(long, value_name = "FIELD")]
    node_field: Option<String>,
}

impl Args {
    pub fn checked(self, schema: &Schema) -> Option<String> {
        self.node_field.inspect(|name| warn_if_unknown("--node-field", name, schema))
    }
}

/// Warns of a field that no struct has, since all would then go by something else without a word.
pub fn warn_if_unknown(option: &str, field: &str, schema: &Schema) {
    if !Marks::can_find(field, schema) {
        tracing::warn!("{option}: no struct of --schema has a number called {field:?}");
    }
}
