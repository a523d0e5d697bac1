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
    /// Warns of a name that no struct has, since all would then go by something else without a word.
    pub fn checked(self, schema: &Schema) -> Option<String> {
        self.node_field.inspect(|name| {
            if !Marks::can_find(name, schema) {
                tracing::warn!("--node-field: no struct of --schema has a number called {name:?}");
            }
        })
    }
}
