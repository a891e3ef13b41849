//! The rules for what stands around the root element.

use rowan::{TextRange, TextSize};

use super::lexer::Lexer;
use super::{nesting, parallel};
use crate::parse::Parsed;
use crate::{Kind, SyntaxError, chars};

pub(crate) fn parse_document(text: &str) -> Parsed {
    let mut parsed = match parallel::parse(text) {
        Some(children) => Parsed { children, errors: Vec::new() },
        None => nesting::nest(Lexer::at_file_start(text), 0),
    };
    // After a fault of nesting, what seems to stand outside the root is only its consequence.
    if !parsed.errors.iter().any(|error| error.is_far_reaching) {
        parsed.errors.extend(fault_outside_root(text, &parsed).map(SyntaxError::far_reaching));
    }
    parsed
}

fn fault_outside_root(text: &str, parsed: &Parsed) -> Option<SyntaxError> {
    let (mut at, mut has_root) = (TextSize::new(0), false);
    for child in &parsed.children {
        let range = TextRange::at(at, child.text_len());
        at = range.end();
        let start = usize::from(range.start()) + chars::space_len(&text[range]);
        match Kind::from(child.kind()) {
            Kind::Element if has_root => {
                let end = start + 1 + chars::name_len(&text[start + 1..]);
                return Some(SyntaxError::at(start, end, "an XML file has one root element, and this is a second"));
            }
            Kind::Element => has_root = true,
            Kind::Text | Kind::CData | Kind::EntityReference => {
                let line = text[start..range.end().into()].lines().next().unwrap_or_default();
                return Some(SyntaxError::at(start, start + line.len(), "text cannot stand outside the root element"));
            }
            _ => {}
        }
    }
    let message = if chars::trim(text).is_empty() { "this file is empty" } else { "this file has no root element" };
    (!has_root && parsed.errors.is_empty()).then(|| SyntaxError::at(0, 0, message))
}
