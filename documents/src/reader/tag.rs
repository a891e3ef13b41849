//! Turns a start tag into an open element with its attributes, defaults and prefixes.

use hedgerow_grammar::{Name, Symbol};
use hedgerow_schema::dtd::collapse_spaces;
use hedgerow_syntax::TextRange;
use rustc_hash::FxHashMap;

use super::context::{Context, OpenElement, StoredAttribute, StoredName};
use super::namespaces::Binding;
use super::{Read, Reader, Token, scan};

/// Up to this many attributes are compared pair by pair.
const FEW_ATTRIBUTES: usize = 12;

impl Reader<'_> {
    pub(super) fn start_tag(&mut self) -> Read<Token> {
        let raw = &mut self.raw_attributes;
        let tag = self.cursor.scan("tag", |text| scan::start_tag(text, raw))?;
        let name_range = self.cursor.range(1..tag.name_end);
        let start = self.context.names.len();
        self.context.names.push_str(&self.cursor.input.rest()[1..tag.name_end]);
        self.context.attributes.clear();
        self.context.attribute_text.clear();
        if !self.raw_attributes.is_empty() {
            self.store_attributes()?;
        }
        if self.context.doctype.is_some() {
            self.apply_declarations(start, name_range)?;
        }
        let outer_bindings = self.context.namespaces.count();
        if !self.context.attributes.is_empty() {
            self.resolve_attributes()?;
        }
        let Context { namespaces, names, open, .. } = &mut self.context;
        let (local, binding, name) =
            namespaces.resolve(&names[start..], true).map_err(|why| self.cursor.fault(name_range, why))?;
        let name = StoredName { start, local: start + local, end: names.len(), binding, name };
        open.push(OpenElement { name, name_range, index: self.elements, outer_bindings });
        self.elements += 1;
        Ok(Token::Start { range: self.cursor.take(tag.length), is_empty: tag.is_empty })
    }

    pub(super) fn end_tag(&mut self) -> Read<Token> {
        let (open, rest) = (self.context.element().unwrap_or_default(), self.cursor.input.rest().as_bytes());
        let is_usual = rest.get(2 + open.len()) == Some(&b'>') && rest[2..].starts_with(open.as_bytes());
        let (name_end, length) =
            if is_usual { (2 + open.len(), 3 + open.len()) } else { self.cursor.scan("tag", scan::end_tag)? };
        let found = &self.cursor.input.rest()[2..name_end];
        let message = if !is_usual && found != open {
            format!("found `</{found}>`, expected `</{open}>`")
        } else if self.cursor.entity_depth() == Some(self.context.depth()) {
            format!("`<{open}>` starts outside this entity, so it cannot end in it")
        } else {
            return Ok(Token::End(self.cursor.take(length)));
        };
        let fault = self.cursor.fault(self.cursor.range(0..length), message);
        let start = self.context.open.last().map(|element| self.context.span(element.name_range));
        Err(Box::new(start.into_iter().fold(*fault, |fault, start| fault.with_related(start, "the open element"))))
    }

    fn store_attributes(&mut self) -> Read<()> {
        let raw_attributes = std::mem::take(&mut self.raw_attributes);
        for raw in &raw_attributes {
            let (text, rest) = (&mut self.context.attribute_text, self.cursor.input.rest());
            let start = text.len();
            text.push_str(&rest[raw.name.clone()]);
            let value_range = self.cursor.range(raw.value.start - 1..raw.value.end + 1);
            if raw.is_plain {
                text.push_str(&rest[raw.value.clone()]);
            } else {
                self.normalize_value(raw.value.clone(), value_range)?;
            }
            self.context.add_attribute(
                start,
                raw.name.len(),
                [self.cursor.range(raw.name.clone()), value_range],
                false,
            );
        }
        self.raw_attributes = raw_attributes;
        Ok(())
    }

    /// Collapses the values of the types that ask for it, and adds the defaults.
    fn apply_declarations(&mut self, name_start: usize, name_range: TextRange) -> Read<()> {
        let Some(doctype) = &self.context.doctype else { return Ok(()) };
        let Some(list) = self.attribute_lists.of(&self.context.names[name_start..], &doctype.dtd) else {
            return Ok(());
        };
        let Context { attributes, attribute_text: text, .. } = &mut self.context;
        let mut is_given = smallvec::SmallVec::<[bool; 32]>::from_elem(false, list.defaults.len());
        for attribute in attributes {
            let (name, value) = (attribute.name.start..attribute.name.end, attribute.name.end..attribute.value_end);
            let Some(effect) = list.effects.get(&text[name.clone()]) else { continue };
            effect.default.into_iter().for_each(|index| is_given[index] = true);
            if effect.collapses
                && let std::borrow::Cow::Owned(collapsed) = collapse_spaces(&text[value])
            {
                (attribute.name.start, attribute.name.end) = (text.len(), text.len() + name.len());
                text.extend_from_within(name);
                text.push_str(&collapsed);
                (attribute.value_end, attribute.is_collapsed) = (text.len(), true);
            }
        }
        let written = self.context.attribute_text.len();
        for ((name, value), _) in list.defaults.iter().zip(is_given).filter(|(_, is_given)| !is_given) {
            let start = self.context.attribute_text.len();
            self.context.attribute_text.extend([name.as_str(), value]);
            self.context.add_attribute(start, name.len(), [name_range; 2], true);
        }
        self.expansion.spend_on_defaults(self.context.attribute_text.len() - written, self.context.span(name_range))
    }

    fn resolve_attributes(&mut self) -> Read<()> {
        let Context { attributes, attribute_text: text, namespaces, .. } = &mut self.context;
        for attribute in attributes.iter() {
            let Some(rest) = text[attribute.name.start..attribute.name.end].strip_prefix("xmlns") else { continue };
            if let Some(prefix) = rest.strip_prefix(':').or(rest.is_empty().then_some("")) {
                let declared =
                    namespaces.declare(prefix, &text[attribute.name.end..attribute.value_end], self.is_version_1_1);
                declared.map_err(|why| self.cursor.fault(attribute.name_range.cover(attribute.value_range), why))?;
            }
        }
        for StoredAttribute { name, name_range, .. } in attributes.iter_mut() {
            let resolved = namespaces.resolve(&text[name.start..name.end], false);
            let (local, binding, expanded) = resolved.map_err(|why| self.cursor.fault(*name_range, why))?;
            (name.local, name.binding, name.name) = (name.start + local, binding, expanded);
        }
        let is_repeated =
            |at: usize| attributes[..at].iter().any(|earlier| earlier.name.name == attributes[at].name.name);
        if attributes.len() > FEW_ATTRIBUTES || (1..attributes.len()).any(is_repeated) {
            self.check_distinct()
        } else {
            Ok(())
        }
    }

    fn check_distinct(&self) -> Read<()> {
        let mut seen = FxHashMap::default();
        for attribute in &self.context.attributes {
            let name = self.context.name(&attribute.name, &self.context.attribute_text);
            if let Some(first) = seen.insert((name.namespace, name.local), attribute.name_range) {
                let fault =
                    self.cursor.fault(attribute.name_range, format!("the attribute `{}` is given twice", name.written));
                return Err(Box::new(fault.with_related(self.context.span(first), "the first one")));
            }
        }
        Ok(())
    }
}

impl Context {
    /// Takes the text from `start` on as a name and its value. The name is resolved later.
    fn add_attribute(&mut self, start: usize, name_len: usize, ranges: [TextRange; 2], is_default: bool) {
        let unresolved = Symbol::empty();
        let name = Name { namespace: unresolved, local: unresolved };
        let name = StoredName { start, local: start, end: start + name_len, binding: Binding::NONE, name };
        let ([name_range, value_range], value_end) = (ranges, self.attribute_text.len());
        self.attributes.push(StoredAttribute {
            name,
            value_end,
            name_range,
            value_range,
            is_default,
            is_collapsed: false,
        });
    }
}
