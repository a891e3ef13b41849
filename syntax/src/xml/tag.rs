//! Lexes a start tag with its attributes. However broken, a tag gives at most one error.
//!
//! A well-formed tag is one token, which keeps a tree a third of the size. Only a broken one has parts.

use rowan::{GreenNode, NodeOrToken};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::lexer::{Lexer, Role};
use crate::builder::Green;
use crate::markup::{Lexed, next_markup};
use crate::{Kind, SyntaxError, chars, reference};

/// What has more faults than this is no tag, and is read on as text.
const MOST_FAULTS: usize = 100;

type Parts = SmallVec<[Green; 12]>;

impl<'t> Lexer<'t> {
    pub(super) fn tag(&mut self) -> (Role<'t>, Green) {
        self.in_prolog = false;
        let (start, rest) = (self.at, self.rest());
        let name = &rest[1..=chars::name_chars_len(&rest[1..])];
        let role = |text: &str| if text.ends_with("/>") { Role::Empty } else { Role::Start(name) };
        if let Some(length) = plain_len(rest, 1 + name.len()) {
            return (role(&rest[..length]), self.take((Kind::Tag, start + length)));
        }

        let errors_before = self.errors.len();
        let mut parts = Parts::new();
        parts.push(self.take((Kind::Punctuation, start + 1)));
        parts.push(self.take((Kind::Name, self.at + name.len())));
        let is_closed = self.attributes(&mut parts);
        if !is_closed {
            self.errors.push(SyntaxError::at(
                start,
                start + 1 + name.len(),
                format!("the tag `<{name}` lacks its `>`"),
            ));
        }
        let text = &self.text[start..self.at];
        if self.errors.len() == errors_before {
            return (role(text), self.builder.token(Kind::Tag, text));
        }
        let is_far_reaching = self.errors[errors_before..].iter().any(|error| error.is_far_reaching);
        self.errors.truncate(errors_before + 1);
        self.errors[errors_before].is_far_reaching = is_far_reaching;
        let node = GreenNode::new(Kind::BrokenTag.into(), parts);
        (if is_closed { role(text) } else { Role::Unfinished(name) }, NodeOrToken::Node(node))
    }

    /// Lexes up to the tag's end, and says whether it has one.
    fn attributes(&mut self, parts: &mut Parts) -> bool {
        let (mut names, errors_before) = (AttributeNames::default(), self.errors.len());
        loop {
            let spaces = chars::space_len(self.rest());
            if matches!(self.rest().as_bytes().get(spaces), None | Some(b'<'))
                || self.errors.len() > errors_before + MOST_FAULTS
            {
                return false;
            }
            self.spaces(parts);
            let (start, rest) = (self.at, self.rest());
            if let Some(closer) = [">", "/>"].into_iter().find(|closer| rest.starts_with(closer)) {
                parts.push(self.take((Kind::Punctuation, start + closer.len())));
                return true;
            }
            let name = &rest[..chars::name_len(rest)];
            if name.is_empty() {
                let end = self.text.ceil_char_boundary(start + 1);
                let message = match &self.text[start..end] {
                    "/" => "expected `/>` here".to_owned(),
                    found => format!("expected an attribute or the end of the tag, found `{found}`"),
                };
                self.errors.push(SyntaxError::at(start, end, message));
                parts.push(self.take((Kind::Error, end)));
                continue;
            }
            if spaces == 0 {
                self.errors.push(SyntaxError::at(
                    start,
                    start + name.len(),
                    format!("a space is missing before `{name}`"),
                ));
            } else if !names.insert(name) {
                self.errors.push(SyntaxError::at(start, start + name.len(), format!("this tag already has `{name}`")));
            }
            parts.push(NodeOrToken::Node(self.attribute(name)));
        }
    }

    fn spaces(&mut self, parts: &mut Parts) {
        match chars::space_len(self.rest()) {
            0 => {}
            length => parts.push(self.take((Kind::Whitespace, self.at + length))),
        }
    }

    fn attribute(&mut self, name: &'t str) -> GreenNode {
        let start = self.at;
        let after_spaces = |from: usize| from + chars::space_len(&self.text[from..]);
        let equals = Some(after_spaces(start + name.len())).filter(|&at| self.text[at..].starts_with('='));
        let quote = equals.map(|at| after_spaces(at + 1)).filter(|&at| self.text[at..].starts_with(['"', '\'']));
        let value = quote.map(|quote| self.value(quote));
        if value.is_none() {
            let message = format!("`{name}` needs a value in quotes: `{name}=\"…\"`");
            self.errors.push(SyntaxError::at(start, start + name.len(), message));
        }
        let mut parts = Parts::new();
        parts.push(self.take((Kind::Name, start + name.len())));
        for lexed in equals.map(|at| (Kind::Punctuation, at + 1)).into_iter().chain(value) {
            self.spaces(&mut parts);
            parts.push(self.take(lexed));
        }
        GreenNode::new(Kind::Attribute.into(), parts)
    }

    fn value(&mut self, start: usize) -> Lexed {
        let (text, bytes) = (self.text, self.text.as_bytes());
        let quote = bytes[start];
        // In `name="a type="b"`, the second quote does not close the first value.
        let closes = |at: usize| {
            let is_followed_well =
                bytes.get(at + 1).is_none_or(|&next| chars::is_space(next) || b"/><".contains(&next));
            bytes.get(at) == Some(&quote) && (is_followed_well || bytes[at - 1] != b'=')
        };
        let stop = memchr::memchr2(quote, b'<', &bytes[start + 1..]).map_or(text.len(), |found| start + 1 + found);
        if closes(stop) {
            let mut references = memchr::memchr_iter(b'&', &bytes[start..stop]).map(|found| start + found);
            let fault = |at| reference::read(&text[at..stop]).err().map(|why| SyntaxError::at(at, at + 1, why));
            self.errors.extend(references.find_map(fault));
            return (Kind::Literal, stop + 1);
        }
        let on_same_line = memchr::memchr3(quote, b'\n', b'\r', &bytes[stop..]).map(|found| stop + found);
        let close = on_same_line.filter(|&at| closes(at) && !text[start..stop].trim_ascii_end().ends_with('>'));
        if let Some(close) = close {
            let message = "in an attribute's value, `<` has to be written `&lt;`";
            self.errors.push(SyntaxError::at(stop, stop + 1, message).far_reaching());
            return (Kind::Literal, close + 1);
        }
        let word = &text[start..next_markup(text, start)];
        let word = &word[..word.find([' ', '\t', '\r', '\n', '>']).unwrap_or(word.len())];
        let end = start + word.strip_suffix('/').unwrap_or(word).len();
        self.errors.push(SyntaxError::at(start, end, "this value lacks its closing quote").far_reaching());
        (Kind::OpenLiteral, end)
    }
}

/// The length of a tag whose attributes start at `at`, if it is well-formed and has nothing unusual in it.
fn plain_len(text: &str, mut at: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut names = [""; 8];
    for count in 0..names.len() {
        let spaces = chars::space_len(&text[at..]);
        at += spaces;
        match bytes[at..] {
            [b'>', ..] => return Some(at + 1),
            [b'/', b'>', ..] => return Some(at + 2),
            [first, ..] if spaces > 0 && first.is_ascii_alphabetic() => {}
            _ => return None,
        }
        let name = &text[at..at + chars::name_chars_len(&text[at..])];
        let [b'=', quote @ (b'"' | b'\''), ref value @ ..] = bytes[at + name.len()..] else { return None };
        let end = memchr::memchr3(quote, b'<', b'&', value).filter(|&end| value[end] == quote)?;
        if names[..count].contains(&name) {
            return None;
        }
        names[count] = name;
        at += name.len() + "=''".len() + end;
    }
    None
}

/// A set that costs no allocation for the few attributes of a usual tag.
#[derive(Default)]
struct AttributeNames<'t> {
    few: SmallVec<[&'t str; 8]>,
    more: FxHashSet<&'t str>,
}

impl<'t> AttributeNames<'t> {
    fn insert(&mut self, name: &'t str) -> bool {
        if self.few.contains(&name) {
            return false;
        }
        if self.few.len() == self.few.inline_size() {
            return self.more.insert(name);
        }
        self.few.push(name);
        true
    }
}
