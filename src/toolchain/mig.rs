//! The Python classes that an application's Makefile would have TinyOS's `mig` write.

use std::path::{Path, PathBuf};

use super::{Application, Error, Makefile, Rule};
use crate::message::BindError;

/// A rule that runs `mig python`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MigRule {
    /// The name of the Python module that it writes.
    pub module: String,
    /// The class in that.
    pub class: String,
    /// The header that it reads.
    pub header: PathBuf,
    /// The struct there.
    pub message: String,
}

impl Application {
    /// The rules of its Makefile that write Python classes.
    pub fn mig_rules(&self) -> Result<Vec<MigRule>, Error> {
        let folder = &self.folders[0];
        let rules = Makefile::in_folder(folder)?.unwrap_or_default().rules;
        let of_rule = |rule: &Rule| rule.recipe.iter().find_map(|line| MigRule::parse(line, &rule.target, folder));
        Ok(rules.iter().filter_map(of_rule).collect())
    }

    /// The source of the module that `rule` would write.
    pub fn python_class(&self, rule: &MigRule) -> Result<String, Error> {
        let refuse =
            |cause: &dyn ToString| Error::NotAnApplication { path: rule.header.clone(), cause: cause.to_string() };
        let schema = self.schema(std::slice::from_ref(&rule.header))?;
        let definition = schema.find(&rule.message);
        let definition = definition.ok_or_else(|| refuse(&BindError::unknown_struct(&rule.message, &schema)))?;
        Ok(definition.python_class(&rule.class).map_err(|error| refuse(&error))?.to_string())
    }
}

impl MigRule {
    fn parse(line: &str, target: &str, folder: &Path) -> Option<Self> {
        let words = shlex::split(line)?;
        let mut words = words.iter().skip_while(|word| !word.ends_with("mig")).skip(1);
        let (mut class, mut output, mut operands) = (None, target, Vec::new());
        while let Some(word) = words.next() {
            match word.as_str() {
                "-o" | ">" => output = words.next()?,
                "-I" | "-D" => drop(words.next()),
                _ if word.starts_with(['-', '$']) => class = word.strip_prefix("-python-classname=").or(class),
                operand => operands.push(operand),
            }
        }
        let ["python", header, message] = operands[..] else { return None };
        let module = Path::new(output).file_stem()?.to_str()?.to_owned();
        Some(Self { module, class: class?.to_owned(), header: folder.join(header), message: message.to_owned() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_is_read_whatever_the_order_of_its_options() {
        let parse = |line| MigRule::parse(line, "Target.py", Path::new("app"));
        let rule = |module: &str| {
            Some(MigRule { module: module.into(), class: "Msg".into(), header: "app/A.h".into(), message: "a".into() })
        };
        assert_eq!(parse("mig python -target=null -I inc -python-classname=Msg A.h a -o py/Out.py"), rule("Out"));
        assert_eq!(parse("/bin/nescc-mig -python-classname=Msg python $(...) A.h a"), rule("Target"));
        assert_eq!(parse("mig java -java-classname=Msg A.h a -o Msg.java"), None);
    }
}
