//! The options that name headers and bind their structs to AM types.

use std::path::PathBuf;

use mdwarf::message::Decoder;

#[derive(clap::Args)]
#[group(id = "layouts")]
pub struct Args {
    /// A nesC header whose nx_structs describe payloads. May be repeated.
    #[arg(long, value_name = "HEADER", help_heading = "Layouts")]
    schema: Vec<PathBuf>,
}

impl Args {
    pub fn decoder(&self) -> anyhow::Result<Decoder> {
        anyhow::ensure!(self.schema.is_empty(), "headers are not read yet");
        Ok(Decoder::new())
    }

    /// Whether `--schema` was given.
    pub fn has_schema(&self) -> bool {
        !self.schema.is_empty()
    }

    /// The AM type and payload for `words`: an optional struct name, then `field=value`. `am_type` is `--type`.
    pub fn encode(&self, _am_type: Option<u8>, _words: &[String]) -> anyhow::Result<(u8, Vec<u8>)> {
        anyhow::bail!("headers are not read yet")
    }
}
