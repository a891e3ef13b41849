//! The validity constraints of XML 1.0 that a DTD's declarations have to meet without any document.

use hedgerow_syntax::chars;
use hedgerow_syntax::reference::{self, Reference};
use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::{Attribute, AttributeKind};
use super::reading::MOST_FINDINGS;
use super::{Content, Dtd, MOST_GUESSES, Place, collapse_spaces};
use crate::{Code, Finding, nearest};

impl Dtd {
    /// What breaks a validity constraint. Repeated elements, and names that compete in a model, have their own checks.
    pub fn validity_errors(&self) -> Vec<Finding> {
        let notations = self.notations.iter().map(|&name| self.texts.at(name)).collect();
        let mut check = Validity { dtd: self, notations, sound_entities: FxHashSet::default(), findings: Vec::new() };
        check.distinct(&self.notations, "UniqueNotationName", "is declared twice as a notation");
        self.notation_uses.iter().for_each(|&name| check.notation(name, "not-declared"));
        let mut names = FxHashSet::default();
        for (element, attributes) in &self.attributes {
            names.clear();
            names.shrink_to(attributes.len().max(64));
            check.attribute_list(element, attributes, &mut names);
        }
        check.findings
    }
}

struct Validity<'d> {
    dtd: &'d Dtd,
    notations: FxHashSet<&'d str>,
    /// Those that a default has used already.
    sound_entities: FxHashSet<&'d str>,
    findings: Vec<Finding>,
}

impl<'d> Validity<'d> {
    fn text(&self, place: Place) -> &'d str {
        self.dtd.texts.at(place)
    }

    fn error(&self, code: Code, constraint: &'static str, place: Place, message: String) -> Finding {
        Finding::error(code, self.dtd.span(place), message).with_constraint(constraint)
    }

    fn report(&mut self, finding: Finding) {
        self.findings.extend((self.findings.len() < MOST_FINDINGS).then_some(finding));
    }

    fn distinct(&mut self, names: &[Place], constraint: &'static str, what: &str) {
        let mut seen = FxHashMap::with_capacity_and_hasher(names.len(), Default::default());
        for &place in names {
            let name = self.text(place);
            if let Some(first) = seen.insert(name, place) {
                let finding = self.error(Code::Duplicate, constraint, place, format!("`{name}` {what}"));
                self.report(finding.with_related(self.dtd.span(first), "the earlier one"));
            }
        }
    }

    fn notation(&mut self, place: Place, constraint: &'static str) {
        let name = self.text(place);
        if !self.notations.contains(name) && !self.dtd.has_gaps {
            let finding =
                self.error(Code::Unresolved, constraint, place, format!("the notation `{name}` is not declared"));
            let declared = self.notations.iter().copied();
            let near = (self.notations.len() <= MOST_GUESSES).then(|| nearest(name, declared)).flatten();
            self.report(finding.with_suggestion(near));
        }
    }

    fn attribute_list(&mut self, element: &str, attributes: &[Attribute], names: &mut FxHashSet<&'d str>) {
        let (mut first_id, mut first_notation) = (None, None);
        for attribute in attributes {
            self.attribute(attribute);
            // Only the first declaration of an attribute binds.
            let (first, what, constraint) = match attribute.kind {
                _ if !names.insert(self.text(attribute.name)) => continue,
                AttributeKind::Tokenized("ID") => (&mut first_id, "ID", "one-id-per-el"),
                AttributeKind::Notation => (&mut first_notation, "NOTATION", "OneNotationPer"),
                _ => continue,
            };
            if let Some(first) = first.replace(attribute.name) {
                let message = format!("element `{element}` can have only one attribute of type `{what}`");
                let finding = self.error(Code::Declaration, constraint, attribute.name, message);
                self.report(finding.with_related(self.dtd.span(first), "it has this one already"));
            }
        }
        if let Some(attribute) = first_notation
            && let Some(declared) = self.dtd.element(hedgerow_grammar::Symbol::new(element))
            && matches!(declared.content, Content::Empty)
        {
            let message = format!("element `{element}` is `EMPTY`, so it cannot have an attribute of type `NOTATION`");
            let finding = self.error(Code::Declaration, "NoNotationEmpty", attribute, message);
            self.report(finding.with_related(self.dtd.span(declared.place), "it is declared here"));
        }
    }

    fn attribute(&mut self, attribute: &Attribute) {
        self.distinct(&attribute.values, "NoDuplicateTokens", "is listed twice in this attribute's type");
        if attribute.kind == AttributeKind::Notation {
            attribute.values.iter().for_each(|&name| self.notation(name, "notatn"));
        }
        if self.text(attribute.name) == "xml:space"
            && (attribute.kind != AttributeKind::Enumeration
                || attribute.values.iter().any(|&value| !matches!(self.text(value), "default" | "preserve")))
        {
            let message = "`xml:space` has to be declared as `(default | preserve)`, or as one of the two".to_owned();
            self.report(self.error(Code::Declaration, "sec-white-space", attribute.name, message));
        }
        attribute.default.into_iter().for_each(|default| self.default(attribute, default));
    }

    /// What keeps a default from being an attribute's value, apart from an entity that is missing or circular.
    fn ill_formed(&mut self, default: Place, known_entities: usize) -> Option<String> {
        let mut texts = vec![(self.text(default), known_entities)];
        while let Some((text, known)) = texts.pop() {
            if text.contains('<') {
                return Some("a `<` in a default, or in an entity that it uses, has to be written `&lt;`".to_owned());
            }
            for (at, _) in text.match_indices('&') {
                let name = match reference::read(&text[at..]) {
                    Err(why) => return Some(why.to_owned()),
                    Ok((Reference::Character(c), _)) if !chars::is_char(c) => return Some(chars::illegal_message(c)),
                    Ok((Reference::Entity(name), _)) => name,
                    Ok(_) => continue,
                };
                let Some((index, _, entity)) = self.dtd.general_entities.get_full(name) else { continue };
                if index >= known {
                    return Some(format!("`&{name};` has to be declared before the default that uses it"));
                } else if !entity.is_internal() {
                    return Some(format!("a default cannot use the external entity `&{name};`"));
                }
                texts.extend(entity.text().filter(|_| self.sound_entities.insert(name)).map(|text| (text, usize::MAX)));
            }
        }
        None
    }

    fn default(&mut self, attribute: &Attribute, place: Place) {
        if let Some(why) = self.ill_formed(place, attribute.known_entities) {
            return self.report(Finding::error(Code::Syntax, self.dtd.span(place), why));
        }
        let Some(value) = self.dtd.default_value(place, &mut self.findings) else { return };
        let value = collapse_spaces(&value);
        let why = match attribute.kind {
            AttributeKind::Text => None,
            AttributeKind::Tokenized("ID") => {
                let message = "an attribute of type `ID` has to be `#REQUIRED` or `#IMPLIED`".to_owned();
                return self.report(self.error(Code::Declaration, "id-default", place, message));
            }
            AttributeKind::Tokenized(_) => attribute.kind.misfit(&value).map(|what| format!("`{value}` is not {what}")),
            AttributeKind::Notation | AttributeKind::Enumeration => {
                let is_listed = attribute.values.iter().any(|&listed| self.text(listed) == value);
                (!is_listed).then(|| format!("`{value}` is not among the listed values"))
            }
        };
        let message = why.map(|why| format!("the default value does not fit the type: {why}"));
        if let Some(message) = message {
            self.report(self.error(Code::Datatype, "defattrvalid", place, message));
        }
    }
}
