//! The options that name headers and bind their structs to AM types.

use std::path::PathBuf;

use anyhow::{Context, bail, ensure};
use mdwarf::message::{Binding, Decoder};
use mdwarf::schema::{Definition, Loader, Platform, Refusal, Schema};

use super::file;
use crate::cli::process::exit::usage;

#[derive(clap::Args)]
#[group(id = "layouts")]
pub struct Args {
    /// A nesC header or module whose structs describe payloads. May be repeated.
    #[arg(long, value_name = "HEADER", help_heading = "Layouts")]
    schema: Vec<PathBuf>,
    /// Give an AM type a struct, as in 0x93=oscilloscope_t, or a CTP collection id, as in ctp:7=reading_t.
    ///
    /// Without this, the struct `foo` has the type that the constant AM_FOO gives.
    #[arg(long, value_name = "TYPE=STRUCT", requires = "schema", help_heading = "Layouts")]
    bind: Vec<String>,
    #[command(flatten)]
    compiler: Compiler,
}

/// What the application's Makefile tells the compiler.
#[derive(clap::Args)]
pub struct Compiler {
    /// Define a macro for the headers, as the application's Makefile does.
    #[arg(short = 'D', long, value_name = "NAME[=VALUE]", help_heading = "Layouts")]
    define: Vec<String>,
    /// Search this folder for included headers.
    #[arg(short = 'I', long, value_name = "FOLDER", help_heading = "Layouts")]
    include_dir: Vec<PathBuf>,
    /// The motes' processor, or a name such as telosb or micaz, for ordinary structs whose layout depends on it.
    #[arg(long, value_enum, ignore_case = true, help_heading = "Layouts")]
    platform: Option<Platform>,
}

impl Compiler {
    /// Reads `headers`, and logs any warnings.
    pub fn load(&self, headers: &[PathBuf]) -> anyhow::Result<Schema> {
        let mut loader = Loader::new().platform(self.platform);
        for define in &self.define {
            let (name, value) = define.split_once('=').unwrap_or((define, "1"));
            if name.is_empty() {
                return Err(usage(format!("-D {define} has no name")));
            }
            loader = loader.define(name, value);
        }
        for folder in &self.include_dir {
            ensure!(folder.is_dir(), "-I {}: there is no such folder", folder.display());
            loader = loader.include_dir(folder);
        }
        headers.iter().try_for_each(|header| file::explain_missing_example(header))?;
        let schema = loader.load(headers)?;
        schema.files().iter().for_each(|path| file::protect(path));
        // With no struct to go on, the likeliest one's fault is the error.
        let is_warned = |refusal: &&Refusal| schema.warnings().contains(&refusal.error);
        let refusals = schema.refusals().iter().filter(|_| schema.definitions().is_empty());
        let fatal = refusals.min_by_key(|refusal| !is_warned(refusal)).map(|refusal| &refusal.error);
        schema.warnings().iter().filter(|&warning| Some(warning) != fatal).for_each(|it| tracing::warn!("{it}"));
        match (fatal, headers.first()) {
            (Some(error), _) => Err(error.clone().into()),
            (None, Some(header)) if schema.definitions().is_empty() => {
                bail!(
                    "{}: no nx_struct is defined, nor an ordinary struct. One under an #if may need -D",
                    header.display()
                )
            }
            _ => Ok(schema),
        }
    }
}

/// Logs the structs that were left out without a warning.
pub fn mention_refusals(schema: &Schema) {
    for Refusal { name, error, .. } in schema.refusals().iter().filter(|it| !schema.warnings().contains(&it.error)) {
        tracing::warn!("{name} is left out: {error}");
    }
}

impl Args {
    pub fn decoder(&self) -> anyhow::Result<Decoder> {
        Ok(self.schema_and_decoder()?.1)
    }

    pub fn schema_and_decoder(&self) -> anyhow::Result<(Schema, Decoder)> {
        let (schema, decoder) = self.load()?;
        let first = schema.definitions().iter().min_by_key(|definition| definition.layout.is_plain());
        if let Some(first) = first.filter(|_| self.bind.is_empty() && decoder.bound().count() == 0) {
            mention_refusals(&schema);
            let name = first.layout.name();
            let free: Vec<_> = schema.free_types().into_iter().map(|(constant, _)| constant).take(8).collect();
            let choice =
                if free.is_empty() { String::new() } else { format!(", where TYPE may be {}", free.join(" or ")) };
            let constant = Definition::constant_for(name);
            tracing::warn!(
                "no struct has an AM type: define {constant} in the header, or pass --bind TYPE={name}{choice}"
            );
        }
        let decoder = decoder.suggesting(&schema, |note| tracing::warn!("{note}"));
        Ok((schema, decoder))
    }

    /// Whether `--schema` was given.
    pub fn has_schema(&self) -> bool {
        !self.schema.is_empty()
    }

    /// The AM type and payload for `words`: an optional struct name, then `field=value`. `am_type` is `--type`.
    pub fn encode(&self, am_type: Option<u8>, words: &[String]) -> anyhow::Result<(u8, Vec<u8>)> {
        let (schema, decoder) = self.load()?;
        decoder.compose(&schema, am_type, words).map_err(usage)
    }

    fn load(&self) -> anyhow::Result<(Schema, Decoder)> {
        let Compiler { define, include_dir, platform } = &self.compiler;
        if !self.has_schema() && (!define.is_empty() || !include_dir.is_empty() || platform.is_some()) {
            return Err(usage("-D, -I and --platform apply to headers; name one with --schema"));
        }
        let schema = self.compiler.load(&self.schema)?;
        let parse = |text: &String| Binding::parse(text, &schema).map_err(|error| usage(format!("--bind: {error}")));
        let bindings = self.bind.iter().map(parse).collect::<Result<Vec<_>, _>>()?;
        let decoder = Decoder::with_schema(&schema, &bindings).context("cannot bind the structs")?;
        decoder.notes().iter().for_each(|note| tracing::warn!("{note}"));
        Ok((schema, decoder))
    }
}
