//! Attribute declarations, uses and groups. See `docs/rules/declaration.md`.

use hedgerow_grammar::Name;
use hedgerow_schema::datatypes::Role;
use hedgerow_schema::xsd::{
    AttributeUse, Attributes, Component, INSTANCE_NAMESPACE, Key, Resolved, Space, Version, Wildcard, is_built_in,
};
use hedgerow_schema::{Code, Finding, Span};
use rustc_hash::FxHashMap;

use super::value::lost_fixed_value;
use super::{Check, error};
use crate::phrases;

/// Where a type or group takes in a use. Default attributes come in at the definition as a whole.
pub(super) fn entry(usage: AttributeUse, owner: Component) -> Span {
    if usage.via.top_level().is_some() { usage.via.span() } else { owner.span() }
}

/// Adds the place of the `attribute` element, if the use came through a group.
pub(super) fn with_origin(finding: Finding, usage: AttributeUse) -> Finding {
    if usage.at == usage.via {
        finding
    } else {
        finding.with_related(usage.at.span(), format!("`{}` comes from here", usage.name.local))
    }
}

impl<'s> Check<'_, 's> {
    pub(super) fn attribute(&mut self, attribute: Component<'s>) {
        match self.view.follow(attribute, Key::Ref) {
            None => self.attribute_declaration(attribute),
            Some(Resolved::Found(declaration)) if attribute.value_key().is_some() => {
                self.attribute_use(attribute, declaration)
            }
            Some(_) => {}
        }
    }

    fn attribute_declaration(&mut self, declaration: Component<'s>) {
        self.check_target_namespace(declaration, "src-attribute.6");
        declaration.name().into_iter().for_each(|name| self.check_attribute_name(declaration, name));
        if let Some(Some(given)) = self.view.given_type(declaration, Key::Type) {
            self.require_simple(
                given,
                "the type of an attribute",
                (declaration, declaration.value_span(Key::Type)),
                "a-props-correct",
            );
        }
        let simple = self.view.simple_type(self.view.attribute_type(declaration));
        self.check_notation_type(declaration, &simple);
        self.check_value(declaration, &simple, "a-props-correct");
    }

    fn check_attribute_name(&mut self, declaration: Component<'s>, name: Name) {
        let span = declaration.value_span(Key::Name);
        let is_standard =
            || declaration.is_top_level() && is_built_in(Space::Attribute, name, self.view.schema.version());
        if name.local.as_str() == "xmlns" {
            let headline = "`xmlns` declares a namespace, so no attribute can have that name";
            self.report(error(Code::Declaration, "no-xmlns", span, headline));
        } else if name.namespace.as_str() == INSTANCE_NAMESPACE && !is_standard() {
            let headline = format!("no attribute can be declared in the namespace `{INSTANCE_NAMESPACE}`");
            self.report(error(Code::Declaration, "no-xsi", span, headline));
        }
    }

    fn attribute_use(&mut self, usage: Component<'s>, declaration: Component<'s>) {
        let declared = self.view.attribute_type(declaration);
        self.check_value(usage, &self.view.simple_type(declared), "au-props-correct");
        if let Some(fixed) = lost_fixed_value(self.view, (Some(usage), declared), (Some(declaration), declared)) {
            let headline =
                format!("the attribute is declared with the fixed value `{fixed}`, which a reference can only repeat");
            let span = usage.value_span(usage.value_key().unwrap_or(Key::Ref));
            let finding = error(Code::Declaration, "au-props-correct", span, headline);
            self.report(finding.with_related(declaration.value_span(Key::Fixed), "the declared value"));
        }
    }

    pub(super) fn attribute_group(&mut self, group: Component<'s>) {
        let own = self.view.own_attributes(group);
        self.check_uses(group, &own, &[], "ag-props-correct");
    }

    /// Reports the clashes that first come about in `owner`, among its own uses and with those that it keeps of its base.
    pub(super) fn check_uses(
        &mut self,
        owner: Component<'s>,
        own: &Attributes<'s>,
        inherited: &[AttributeUse<'s>],
        constraint: &'static str,
    ) {
        own.wildcard.iter().for_each(|wildcard| self.check_expressible(owner, wildcard, "cos-aw-intersect"));
        if own.uses.is_empty() || own.uses.len() + inherited.len() < 2 {
            return;
        }
        let is_id = |usage: &AttributeUse<'s>| match usage.declaration {
            _ if self.view.schema.version() == Version::V1_1 => false,
            Some(declaration) => self.view.simple_type(self.view.attribute_type(declaration)).role() == Some(Role::Id),
            None => usage.name.local.as_str() == "id",
        };
        let mut by_name: FxHashMap<_, _> = inherited.iter().map(|usage| (usage.name, *usage)).collect();
        let mut id = None;
        for &usage in &own.uses {
            let first = *by_name.entry(usage.name).or_insert(usage);
            let (first, clash) = if first.at != usage.at {
                (first, format!("the attribute `{}` twice", usage.name.local))
            } else if is_id(&usage) {
                let first = *id.get_or_insert_with(|| inherited.iter().copied().find(is_id).unwrap_or(usage));
                let (one, other) = (first.name.local, usage.name.local);
                (first, format!("two attributes of type `ID`, `{one}` and `{other}`, and XSD 1.0 allows one"))
            } else {
                continue;
            };
            if first.at != usage.at && first.via != usage.via {
                let code = if first.name == usage.name { Code::Duplicate } else { Code::Declaration };
                let headline = format!("{} has {clash}", phrases::owner(owner, self.ancestors));
                let finding = error(code, constraint, entry(usage, owner), headline)
                    .with_related(first.at.span(), "the first one");
                self.findings.push(with_origin(finding, usage));
            }
        }
    }

    pub(super) fn check_expressible(&mut self, owner: Component<'s>, wildcard: &Wildcard, constraint: &'static str) {
        if !wildcard.is_expressible(self.view.schema.version()) {
            let name = phrases::owner(owner, self.ancestors);
            let headline = format!("the attribute wildcards of {name} combine to one that XSD 1.0 cannot express");
            let finding = error(Code::Derivation, constraint, wildcard.at.unwrap_or(owner).span(), headline);
            self.report(
                finding
                    .with_help("list the namespaces instead of using `##other`, or use XSD 1.1")
                    .with_cause(constraint),
            );
        }
    }
}
