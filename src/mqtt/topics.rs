//! The names of topics.

use std::fmt;
use std::str::FromStr;

use super::error::SettingError;

/// The most bytes in a prefix, and of a message's name in a topic.
const MAX_PART: usize = 256;

/// The start of every topic: one level or several, without wildcards.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prefix(String);

impl Default for Prefix {
    fn default() -> Self {
        Self("motes".into())
    }
}

impl FromStr for Prefix {
    type Err = SettingError;

    fn from_str(text: &str) -> Result<Self, SettingError> {
        let text = text.trim_end_matches('/');
        // A broker hangs up on control characters and on Unicode's non-characters.
        let is_forbidden =
            |c: char| c.is_control() || matches!(c, '\u{FDD0}'..='\u{FDEF}') || c as u32 & 0xFFFE == 0xFFFE;
        Err(SettingError(match text {
            _ if text.is_empty() || text.len() > MAX_PART => format!("a prefix has 1 to {MAX_PART} bytes"),
            _ if text.contains(['+', '#']) => "+ and # are wildcards, which no topic may hold".into(),
            _ if text.starts_with('$') => "topics that start with $ are the broker's own".into(),
            _ if text.contains(is_forbidden) => "no topic may hold a control character".into(),
            _ => return Ok(Self(text.into())),
        }))
    }
}

impl fmt::Display for Prefix {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// The topics of one level, so that `PREFIX/+/+` matches Active Messages and nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Topic {
    Status,
    Health,
    Send,
    Sent,
    /// Lines that a mote prints with no frames.
    Text,
    /// Packets that are no well-formed Active Message.
    Other,
}

impl Prefix {
    pub(super) fn topic(&self, topic: Topic) -> String {
        let level = match topic {
            Topic::Status => "status",
            Topic::Health => "health",
            Topic::Send => "send",
            Topic::Sent => "sent",
            Topic::Text => "text",
            Topic::Other => "other",
        };
        format!("{self}/{level}")
    }

    pub(super) fn topic_of(&self, node: u16, name: Option<&str>, am_type: u8) -> String {
        let name = name.map(level).filter(|name| !name.is_empty());
        format!("{self}/{node}/{}", name.unwrap_or_else(|| am_type.to_string()))
    }
}

fn level(name: &str) -> String {
    name.chars().take(MAX_PART).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_one_plain_level() {
        assert_eq!(level("$a/b+#\0é_1"), "_a_b_____1");
        assert_eq!(level(&"x".repeat(70_000)).len(), MAX_PART);
    }

    #[test]
    fn prefixes() {
        assert_eq!("farm/shed 2/".parse::<Prefix>().unwrap().topic(Topic::Send), "farm/shed 2/send");
        for bad in ["", "/", "a/+", "#", "$SYS", "a\nb", "a\u{FFFF}", &"x".repeat(MAX_PART + 1)] {
            assert!(bad.parse::<Prefix>().is_err(), "{bad:?}");
        }
    }
}
