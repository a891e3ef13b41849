//! Expands general entities in content and in attribute values.

use std::borrow::Cow;

use hedgerow_syntax::TextRange;
use hedgerow_syntax::reference::{self, Reference};
use rustc_hash::FxHashMap;

use super::{Content, Reader};
use crate::dtd::{Dtd, GeneralEntity};
use crate::{Code, Finding, Limit, Limits, nearest};

const DEEPEST_ENTITY: usize = 64;
/// What a reference and a tag count for beside their text, in bytes. Reading them costs more than copying.
const REFERENCE_WEIGHT: usize = 16;
const TAG_WEIGHT: usize = 256;

/// Whether a reader may expand entities. That is settled for a whole text at once, so that it does not depend on which
/// of its parts are read again after an edit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Expansion {
    /// So many bytes more.
    Allowed(usize),
    Excessive,
    /// An entity contains itself, which has been reported.
    Circular,
}

impl Expansion {
    /// Enough for a single value.
    pub(super) const UNMEASURED: Self = Self::Allowed(1 << 20);

    pub(super) fn of(text: &str, doctype: Option<&Dtd>, limits: Limits) -> Self {
        match doctype.map_or(0, |doctype| added(text, doctype, &mut FxHashMap::default(), 0)) {
            bytes if bytes > limits.entity_expansion => Self::Excessive,
            _ => Self::Allowed(limits.entity_expansion),
        }
    }
}

/// The bytes that the references in `text` add. A cycle adds none.
fn added<'t>(text: &'t str, doctype: &'t Dtd, known: &mut FxHashMap<&'t str, usize>, depth: usize) -> usize {
    let references = text.match_indices('&').filter_map(|(at, _)| match reference::read(&text[at..]) {
        Ok((Reference::Entity(name), _)) if depth < DEEPEST_ENTITY => {
            Some((name, doctype.general_entity(name)?.text()?))
        }
        _ => None,
    });
    references.fold(0, |sum, (name, text)| {
        if !known.contains_key(name) {
            known.insert(name, 0);
            let own = text.len() + REFERENCE_WEIGHT + TAG_WEIGHT * text.matches('<').count();
            let whole = added(text, doctype, known, depth + 1).saturating_add(own);
            known.insert(name, whole);
        }
        sum.saturating_add(known[name])
    })
}

impl<'a> Reader<'a> {
    /// The normalised value, or `None` if an entity in it cannot be expanded.
    pub(crate) fn attribute_value(&mut self, written: &'a str, range: TextRange) -> Option<Cow<'a, str>> {
        if !written.bytes().fold(false, |any, byte| any | (byte == b'&') | (byte < b' ')) {
            return Some(Cow::Borrowed(written));
        }
        let mut value = String::new();
        self.append_value(written, range, &mut value)?;
        Some(Cow::Owned(value))
    }

    fn append_value(&mut self, mut rest: &'a str, range: TextRange, value: &mut String) -> Option<()> {
        while let Some(at) = rest.find(['&', '\t', '\r', '\n']) {
            value.push_str(&rest[..at]);
            rest = &rest[at..];
            let space = (Reference::Character(' '), if rest.starts_with("\r\n") { 2 } else { 1 });
            let (reference, length) = if rest.starts_with('&') { reference::read(rest).ok()? } else { space };
            match reference {
                Reference::Character(c) | Reference::Predefined(c) => value.push(c),
                Reference::Entity(name) => {
                    self.expand(name, range, |reader, entity| reader.append_value(entity.text()?, range, value))?;
                }
            }
            rest = &rest[length..];
        }
        value.push_str(rest);
        Some(())
    }

    pub(super) fn entity_content(
        &mut self,
        name: &'a str,
        range: TextRange,
        visit: &mut dyn FnMut(&mut Self, Content<'a>),
    ) {
        let expanded = self.expand(name, range, |reader, entity| {
            let content = entity.content()?;
            if let Some(error) = content.errors().next() {
                let message = format!("the text of `&{name};` is not well-formed: {}", error.message);
                reader.report(Finding::error(Code::Syntax, reader.frame.with_range(range), message), name);
                return None;
            }
            content.root().children().for_each(|child| reader.child(child, Some(range), visit));
            Some(())
        });
        if expanded.is_none() {
            visit(self, Content::Broken(range));
        }
    }

    /// Runs `read` on an entity, unless it is unknown, circular or too large.
    fn expand(
        &mut self,
        name: &'a str,
        range: TextRange,
        read: impl FnOnce(&mut Self, &'a GeneralEntity) -> Option<()>,
    ) -> Option<()> {
        let span = self.frame.with_range(range);
        let fault = match self.doctype.and_then(|doctype| doctype.general_entity(name)) {
            None if self.doctype.is_some_and(|doctype| doctype.has_gaps()) => Finding::warning(
                Code::Unresolved,
                span,
                format!("`&{name};` is not declared in the part of the DTD that could be read"),
            ),
            None => Finding::error(Code::Unresolved, span, format!("the entity `&{name};` is not declared"))
                .with_suggestion(
                    nearest(name, self.doctype.into_iter().flat_map(|doctype| doctype.general_entity_names()))
                        .map(|near| format!("&{near};")),
                ),
            Some(_) if self.expanding.contains(&name) => {
                self.expansion = Expansion::Circular;
                Finding::error(Code::Circular, span, format!("the entity `&{name};` contains itself"))
            }
            Some(entity) => match (entity.text(), self.expansion) {
                (None, _) => {
                    Finding::error(Code::Unreadable, span, format!("the text of the entity `&{name};` cannot be read"))
                }
                (_, Expansion::Circular) => return None,
                (Some(text), Expansion::Allowed(left))
                    if self.expanding.len() < DEEPEST_ENTITY && text.len() + REFERENCE_WEIGHT <= left =>
                {
                    self.expansion = Expansion::Allowed(left - text.len() - REFERENCE_WEIGHT);
                    self.expanding.push(name);
                    let result = read(self, entity);
                    self.expanding.pop();
                    return result;
                }
                _ => {
                    let size = self.limits.shown(Limit::EntityExpansion);
                    let message = format!("entities expand to more than {size}, or {DEEPEST_ENTITY} levels, here");
                    self.report(
                        Finding::error(Code::Limit, span, message).with_help(Limit::EntityExpansion.help()),
                        "",
                    );
                    return None;
                }
            },
        };
        self.report(fault, name);
        None
    }

    fn report(&mut self, finding: Finding, entity: &str) {
        let finding = finding.with_cause(format!("entity {entity}"));
        if self.findings.last() != Some(&finding) {
            self.findings.push(finding);
        }
    }
}
