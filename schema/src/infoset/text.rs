//! The characters that a piece of content stands for.

use hedgerow_syntax::reference::{self, Reference};
use hedgerow_syntax::{Kind, Token};

/// Appends white space, character data or a CDATA section, with line ends and references read as XML reads them.
pub fn append_text(token: Token, text: &mut String) {
    let lines = token.text().replace("\r\n", "\n").replace('\r', "\n");
    if token.kind() == Kind::CData {
        return text.push_str(lines["<![CDATA[".len()..].strip_suffix("]]>").unwrap_or_default());
    }
    let mut rest = lines.as_str();
    while let Some(at) = rest.find('&') {
        let (c, length) = match reference::read(&rest[at..]) {
            Ok((Reference::Character(c) | Reference::Predefined(c), length)) => (c, length),
            _ => ('&', 1),
        };
        text.push_str(&rest[..at]);
        text.push(c);
        rest = &rest[at + length..];
    }
    text.push_str(rest);
}
