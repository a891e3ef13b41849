//! Settles the declaration and the type of an element: wildcards, type alternatives, `xsi:type` and `xsi:nil`.

use hedgerow_analysis::phrases;
use hedgerow_grammar::{Name, Symbol};
use hedgerow_schema::files::Limit;
use hedgerow_schema::xsd::{Descent, Method, Process, Space};
use hedgerow_schema::{Code, Finding, Span, nearest};
use hedgerow_syntax::chars;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Assessment, Child};
use crate::reader::{Attribute, StartTag};
use crate::validation::wording::{either, invalid_attribute, spell, unexpected_element, with_declaration};
use crate::xsd::definitions::{Content, Element, ElementId, Type, TypeId};

pub(super) struct Governing<'d> {
    pub element: Option<&'d Element>,
    pub of: &'d Type,
    pub is_nilled: bool,
    pub is_lost: bool,
}

/// What has been worked out about the types that the document names.
#[derive(Default)]
pub(super) struct Overrides<'d> {
    /// By local name.
    named: FxHashMap<&'static str, SmallVec<[(Name, &'d Type); 1]>>,
    descents: FxHashMap<(TypeId, TypeId, Option<ElementId>), Descent>,
}

pub(super) fn says_nil(nil: &Attribute) -> bool {
    matches!(chars::trim(nil.value), "true" | "1")
}

fn about_element(tag: &StartTag, predicate: &str, declared: Option<Span>) -> Finding {
    let headline = format!("`<{}>` {predicate}", tag.name.written);
    with_declaration(Finding::error(Code::Content, tag.context.span(tag.name_range), headline), declared)
}

impl<'d> Assessment<'d> {
    fn untyped(&self, is_lost: bool) -> Governing<'d> {
        Governing { element: None, of: self.definitions.get(self.definitions.no_type), is_nilled: false, is_lost }
    }

    #[inline]
    pub(super) fn govern(&mut self, tag: &StartTag, child: Child<'d>) -> Governing<'d> {
        let (element, local) = match child {
            Child::Declared { element, .. } => (Some(element), None),
            Child::Wild { element, local, .. } => (element, local),
            Child::Undeclared => (None, None),
            Child::Skipped | Child::Lost => return self.untyped(matches!(child, Child::Lost)),
        };
        let (mut named, mut nil) = (None, None);
        for attribute in tag.attributes().filter(|attribute| attribute.name.name.namespace == self.definitions.xsi) {
            match attribute.name.local {
                "type" => named = Some(attribute),
                "nil" => nil = Some(attribute),
                _ => {}
            }
        }
        let selected = element.map(|element| self.select_type(tag, element)).or(local);
        let of = match (named, selected) {
            (Some(named), _) => self.named_type(tag, &named, element, selected),
            (None, Some(selected)) => Some(self.definitions.get(selected)),
            (None, None) => self.undeclared_type(tag, child),
        };
        if let Some(element) = element.filter(|element| element.is_abstract) {
            self.report_abstract(tag, element);
        }
        let Some(of) = of.filter(|of| self.is_usable(tag, element, of)) else { return self.untyped(true) };
        if let Some(local) = local.filter(|_| element.is_some()) {
            self.check_consistency(tag, of, local);
        }
        let is_nilled = nil.zip(element).is_some_and(|(nil, element)| self.is_nilled(tag, &nil, element));
        Governing { element, of, is_nilled, is_lost: false }
    }

    fn undeclared_type(&mut self, tag: &StartTag, child: Child) -> Option<&'d Type> {
        match child {
            Child::Wild { wildcard, .. } if wildcard.process == Process::Lax => {
                return Some(self.definitions.get(self.definitions.any_type));
            }
            Child::Wild { wildcard, .. } => {
                let finding =
                    about_element(tag, "matches a strict wildcard, but the schema does not declare it", wildcard.span);
                self.report(
                    finding.with_help("add the schema of its namespace, or make the wildcard `lax`"),
                    "cvc-complex-type.2.4",
                );
            }
            _ => self.report(unexpected_element(tag, &self.expected_roots(), None), "cvc-elt.1"),
        }
        None
    }

    #[inline]
    fn is_usable(&mut self, tag: &StartTag, element: Option<&Element>, of: &Type) -> bool {
        if of.is_abstract && !element.is_some_and(|element| element.is_abstract) {
            let predicate = format!("has the abstract type {}", self.definitions.phrase(of));
            let finding =
                about_element(tag, &predicate, of.span).with_help("name a type that is derived from it in `xsi:type`");
            self.report(Finding { code: Code::Attribute, ..finding }, "cvc-type.2");
        } else if of.is_error {
            let finding =
                about_element(tag, "has the type `xs:error`, for which nothing is valid", element.map(|it| it.span));
            self.report(Finding { code: Code::Value, ..finding }, "cvc-type.3.1.3");
        } else if matches!(of.content, Content::TooLarge) {
            let finding = about_element(tag, "is not validated: its content model is too large", of.span);
            let finding = Finding { code: Code::Limit, withholds_verdict: true, ..finding };
            self.report(finding.with_help(Limit::GroupExpansion.help()), "cvc-complex-type.2.4");
        } else {
            return !of.is_abstract;
        }
        false
    }

    fn report_abstract(&mut self, tag: &StartTag, element: &Element) {
        let substitutes = self.definitions.view().substitutes(tag.name.name);
        let is_concrete =
            |&name: &Name| self.definitions.global_element(name).is_some_and(|member| !member.is_abstract);
        let names: Vec<_> = substitutes
            .listed()
            .filter(is_concrete)
            .map(|name| format!("`<{}>`", spell(name, tag.context, true)))
            .collect();
        let predicate = match names.is_empty() {
            true => "is abstract, and nothing can stand in for it".to_owned(),
            false => format!("is abstract, expected {}", either(&names)),
        };
        self.report(about_element(tag, &predicate, Some(element.span)), "cvc-elt.2");
    }

    /// What a wildcard lets in has to agree with the declaration of the same name beside it.
    fn check_consistency(&mut self, tag: &StartTag, of: &Type, local: TypeId) {
        if self.descent(of.id, local, None) != Descent::Valid {
            let local = self.definitions.get(local);
            let (found, wanted) = (self.definitions.phrase(of), self.definitions.phrase(local));
            let predicate =
                format!("gets {found} through a wildcard, but the type of its parent declares it with {wanted}");
            self.report(about_element(tag, &predicate, local.span), "cvc-complex-type.5");
        }
    }

    /// With an element, the derivations that it or the base type blocks do not count.
    pub(super) fn descent(&mut self, derived: TypeId, base: TypeId, element: Option<&Element>) -> Descent {
        let definitions = self.definitions;
        *self.overrides.descents.entry((derived, base, element.map(|element| element.id))).or_insert_with(|| {
            let (derived, base) = (definitions.written(derived), definitions.written(base));
            let declaration = element.map(|element| definitions.schema.component(element.handle));
            let blockers = [declaration, declaration.and(base).and_then(|base| base.definition())];
            let is_blocked = |method: Method| blockers.iter().flatten().any(|blocker| blocker.blocks(method.as_str()));
            definitions.view().descent(derived, base, is_blocked)
        })
    }

    fn resolve_type(&mut self, tag: &StartTag, attribute: &Attribute) -> Result<&'d Type, Box<Finding>> {
        let refusal = |why: String| Box::new(invalid_attribute(tag, attribute, why, None));
        let written = chars::trim(attribute.value);
        let (prefix, local) = written.split_once(':').filter(|(prefix, _)| !prefix.is_empty()).unwrap_or(("", written));
        let namespace = match tag.context.namespace(prefix) {
            None if !prefix.is_empty() => return Err(refusal(format!("the prefix `{prefix}` is not declared"))),
            namespace => namespace.unwrap_or_default(),
        };
        let mut alike = self.overrides.named.get(local).into_iter().flatten();
        if let Some(&(name, known)) = alike.find(|(name, _)| name.namespace.as_str() == namespace) {
            self.named = Some(name);
            return Ok(known);
        }
        // A name that is no type is interned too, but only as often as there can be findings.
        let name = *self.named.insert(Name::new(namespace, local));
        let Some(found) = self.definitions.global_type(name) else {
            let names = self.definitions.view().names(Space::Type);
            let mut locals: Vec<_> =
                names.iter().filter(|it| it.namespace == name.namespace).map(|it| it.local).collect();
            locals.sort_unstable();
            let near = nearest(local, locals.into_iter().map(Symbol::as_str));
            let why = format!("the schema has no type `{local}` in {}", phrases::namespace(name.namespace));
            return Err(Box::new(refusal(why).with_suggestion(near)));
        };
        self.overrides.named.entry(name.local.as_str()).or_default().push((name, found));
        Ok(found)
    }

    /// The type in `xsi:type`. One that may not be used is still the best guess at what the content is.
    fn named_type(
        &mut self,
        tag: &StartTag,
        attribute: &Attribute,
        element: Option<&Element>,
        selected: Option<TypeId>,
    ) -> Option<&'d Type> {
        let named = self.resolve_type(tag, attribute).map_err(|finding| self.report(*finding, "cvc-elt.4.2")).ok()?;
        let Some(selected) = selected else { return Some(named) };
        let relation = match self.descent(named.id, selected, element) {
            Descent::Valid => return Some(named),
            Descent::Blocked(method) => format!("is derived by {}, which is blocked, from", method.as_str()),
            Descent::Unrelated => "is not derived from".to_owned(),
        };
        self.named = None;
        let (found, wanted) = (self.definitions.phrase(named), self.definitions.phrase(self.definitions.get(selected)));
        let why = format!("{found} {relation} the element's declared type, which is {wanted}");
        self.report(invalid_attribute(tag, attribute, why, element.map(|element| element.span)), "cvc-elt.4.3");
        Some(named)
    }

    fn is_nilled(&mut self, tag: &StartTag, nil: &Attribute, element: &Element) -> bool {
        let is_nilled = says_nil(nil);
        let (predicate, constraint) = match element.fixed() {
            _ if !element.is_nillable => ("is not nillable", "cvc-elt.3.1"),
            Some(_) if is_nilled => ("has a fixed value", "cvc-elt.3.2.2"),
            _ => return is_nilled,
        };
        let headline = format!("found `{}` on `<{}>`, which {predicate}", nil.name.written, tag.name.written);
        let finding = Finding::error(Code::Attribute, tag.context.span(nil.name_range), headline);
        self.report(with_declaration(finding, Some(element.span)), constraint);
        is_nilled
    }
}
