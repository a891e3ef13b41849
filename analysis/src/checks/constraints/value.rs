//! Default and fixed values, and what else a declaration asks of its simple type.

use hedgerow_schema::Code;
use hedgerow_schema::datatypes::{Role, SimpleType};
use hedgerow_schema::xsd::{Component, Key, Type, Version, View};

use super::simple_type::datatype_finding;
use super::{Check, error};

/// An element or attribute that may have a fixed value, with its type.
pub(super) type Valued<'s> = (Option<Component<'s>>, Option<Type<'s>>);

/// The fixed value of `general`, unless `specific` has an equal one. A faulty value equals all.
pub(super) fn lost_fixed_value<'s>(view: &View<'s>, specific: Valued<'s>, general: Valued<'s>) -> Option<&'s str> {
    let (base, fixed) = general.0.and_then(|holder| Some((holder, holder.node.literal(Key::Fixed)?)))?;
    let Some(own) = specific.0.filter(|holder| holder.node.attribute(Key::Fixed).is_some()) else { return Some(fixed) };
    let (simple, version) = (view.simple_type(general.1), view.schema.version());
    let wanted = base.read(Key::Fixed, &simple)?.ok()?.value;
    general.1.and(specific.1)?;
    for reader in [view.simple_type(specific.1), simple] {
        let value = own.read(Key::Fixed, &reader)?.ok()?.value;
        if value.is_equal(&wanted, version) || value.is_identical(&wanted, version) {
            return None;
        }
    }
    Some(fixed)
}

impl<'s> Check<'_, 's> {
    /// Checks the default or fixed value of a declaration or a use, if it has one.
    pub(super) fn check_value(&mut self, at: Component<'s>, simple: &SimpleType, constraint: &'static str) {
        let Some(key) = at.value_key() else { return };
        let span = at.value_span(key);
        if self.view.schema.version() == Version::V1_0 && simple.role() == Some(Role::Id) {
            let headline =
                format!("in XSD 1.0, an {} of type `ID` cannot have a {} value", at.tag().as_str(), key.as_str());
            self.report(error(Code::Declaration, constraint, span, headline));
        } else if let Some(Err(why)) = at.read(key, simple) {
            let message = format!("the {} value does not fit the type: {}", key.as_str(), why.message);
            self.report(datatype_finding(why.severity, constraint, span, message));
        }
    }

    pub(super) fn check_notation_type(&mut self, declaration: Component<'s>, simple: &SimpleType) {
        if simple.is_bare_notation() {
            let headline = "`NOTATION` can only be used through a type that enumerates the notations";
            let span = declaration.value_span(Key::Type);
            self.report(error(Code::Datatype, "enumeration-required-notation", span, headline));
        }
    }
}
