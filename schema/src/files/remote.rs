//! Addresses that lead to no local file.

use url::Url;

use crate::remedy::Remedy;
use crate::{Code, Finding, Span};

/// The address as `hedgerow fetch` asks for it, if it is one that can be downloaded.
pub fn web_address(address: &str) -> Option<Url> {
    let mut url = Url::parse(address).ok().filter(|url| matches!(url.scheme(), "http" | "https"))?;
    url.set_fragment(None);
    Some(url)
}

impl Finding {
    /// The warning for a [`Target::Remote`](super::Target::Remote).
    pub fn remote(span: Span, address: &str) -> Self {
        let warning = |why| Self::warning(Code::Unreadable, span, format!("`{address}` {why}"));
        if address.starts_with("file:///") {
            return warning("is not read: a downloaded schema cannot refer to local files");
        }
        let finding = warning("is not a local file, and no catalog maps it to one");
        match web_address(address) {
            Some(url) => Self { remedy: Some(Remedy::Fetch(url.to_string())), ..finding }.with_help(format!(
                "download it with `hedgerow fetch {}`, or map the address to a copy in an XML catalog",
                shell_word(url.as_str())
            )),
            None => finding.with_help("save a copy, and map the address to it in an XML catalog"),
        }
    }
}

/// The help line is there to be pasted into a shell, and the address comes from a stranger.
fn shell_word(address: &str) -> String {
    match address.chars().all(|c| c.is_ascii_alphanumeric() || ":/.-_%".contains(c)) {
        true => address.to_owned(),
        false => format!("'{}'", address.replace('\'', "'\\''")),
    }
}
