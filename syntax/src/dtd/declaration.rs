//! The exact grammar of the XML declaration, and of the text declaration of an external entity.

use crate::{chars, pseudo_attribute};

/// The version, the encoding and `standalone`, or what is wrong. `text` runs from `<?xml` to `>`.
pub fn declaration(text: &str, is_entity: bool) -> Result<[Option<&str>; 3], &'static str> {
    let shape = match is_entity {
        true => {
            "the declaration of an external entity or DTD reads `<?xml version=\"1.0\" encoding=\"UTF-8\"?>`; it needs the encoding, and has no `standalone`"
        }
        false => "an XML declaration reads `<?xml version=\"1.0\" encoding=\"UTF-8\"?>`",
    };
    let mut rest = text.strip_prefix("<?xml").and_then(|text| text.strip_suffix("?>")).ok_or(shape)?;
    let values @ [version, encoding, standalone] = ["version", "encoding", "standalone"].map(|name| {
        let (value, after) = pseudo_attribute(rest, name)?;
        rest = after;
        Some(value)
    });
    let is_version = |text: &str| {
        text.strip_prefix("1.")
            .is_some_and(|minor| !minor.is_empty() && minor.bytes().all(|byte| byte.is_ascii_digit()))
    };
    let is_encoding = |text: &str| {
        text.starts_with(|c: char| c.is_ascii_alphabetic())
            && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
    };
    let is_complete = if is_entity { encoding.is_some() && standalone.is_none() } else { version.is_some() };
    match () {
        () if !is_complete || !chars::trim(rest).is_empty() => Err(shape),
        () if !version.is_none_or(is_version) => Err("the version of XML is `1.0`"),
        () if !encoding.is_none_or(is_encoding) => Err("this is not the name of an encoding, such as `UTF-8`"),
        () if !matches!(standalone, None | Some("yes" | "no")) => Err("`standalone` is `yes` or `no`"),
        () => Ok(values),
    }
}
