//! Expands general entities in content and in attribute values.

use std::borrow::Cow;

use hedgerow_syntax::TextRange;
use hedgerow_syntax::reference::{self, Reference};

use super::{Content, ENTITY_BUDGET, Reader};
use crate::dtd::GeneralEntity;
use crate::{Code, Finding, nearest};

const DEEPEST_ENTITY: usize = 64;

impl<'a> Reader<'a> {
    /// The normalised value, or `None` if an entity in it cannot be expanded.
    pub(crate) fn attribute_value(&mut self, written: &'a str, range: TextRange) -> Option<Cow<'a, str>> {
        if !written.bytes().any(|byte| byte == b'&' || byte < b' ') {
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
                Finding::error(Code::Circular, span, format!("the entity `&{name};` contains itself"))
            }
            Some(entity) => match entity.text() {
                None => {
                    Finding::error(Code::Unreadable, span, format!("the text of the entity `&{name};` cannot be read"))
                }
                Some(text) if self.expanding.len() < DEEPEST_ENTITY && self.budget.spend(text.len() + 16).is_ok() => {
                    self.expanding.push(name);
                    let result = read(self, entity);
                    self.expanding.pop();
                    return result;
                }
                Some(_) => {
                    let message = format!(
                        "entities expand to more than {} MB, or {DEEPEST_ENTITY} levels, here",
                        ENTITY_BUDGET >> 20
                    );
                    self.report(Finding::error(Code::Limit, span, message), "");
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
