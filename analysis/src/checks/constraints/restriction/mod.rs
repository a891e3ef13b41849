//! Derivation by restriction: the base has to accept all that the derived type does. See
//! `docs/rules/restriction.md`.

mod abstracts;
mod attributes;
mod binding;
mod language;
mod model;
mod outline;
mod structural;

use hedgerow_schema::xsd::{Attributes, Component, ContentKind, Key, Tag, Type};
use hedgerow_schema::{Code, Span};

use super::complex_type::Derived;
use super::{Check, error};

const CONSTRAINT: &str = "derivation-ok-restriction";

/// Two types or two groups, of which the first has to restrict the second.
pub(super) struct Sides<'n, 's> {
    pub(super) derived: Component<'s>,
    pub(super) base: Component<'s>,
    /// Where a fault of the whole is reported.
    pub(super) span: Span,
    pub(super) base_name: &'n dyn Fn() -> String,
}

impl<'s> Check<'_, 's> {
    pub(super) fn restriction(&mut self, derived: Derived<'s>, own: &Attributes<'s>, inherited: &Attributes<'s>) {
        let Derived { definition, derivation, .. } = derived;
        let Some(base) = derived.base.definition() else { return };
        let sides = Sides { derived: definition, base, span: derivation.span(), base_name: &|| derived.base_name() };
        self.restrict_attributes(&sides, own, inherited);
        let kinds = self.view.content_kind(Type::Defined(definition)).zip(self.view.content_kind(derived.base));
        let Some((own, inherited)) = kinds.filter(|_| definition.child(&[Tag::ComplexContent]).is_some()) else {
            return;
        };
        let help = match (own, inherited) {
            (ContentKind::Empty, ContentKind::Empty) => return,
            (_, ContentKind::Simple) => "use `<simpleContent>`",
            (ContentKind::Mixed, ContentKind::Elements | ContentKind::Empty) => {
                "remove `mixed` from this type, or add it to the base"
            }
            (_, ContentKind::Empty) => "to add elements, use `<extension>`",
            _ => return self.restrict_model(&sides),
        };
        let headline = format!(
            "{} has {}, so it cannot be restricted to {}",
            derived.base_name(),
            inherited.describe(),
            own.describe()
        );
        self.report(error(Code::Restriction, CONSTRAINT, derivation.value_span(Key::Base), headline).with_help(help));
    }
}
