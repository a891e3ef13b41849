//! Complex type definitions: what their base has to be. See `docs/rules/derivation.md`.

use hedgerow_schema::Code;
use hedgerow_schema::xsd::{Attributes, Component, ContentKind, Key, Method, Tag, Type};

use super::{Check, error, failed_descent};
use crate::phrases;

/// A complex type with the `extension` or `restriction` that names its base.
#[derive(Clone, Copy)]
pub(super) struct Derived<'s> {
    pub(super) definition: Component<'s>,
    pub(super) derivation: Component<'s>,
    pub(super) base: Type<'s>,
}

impl Derived<'_> {
    pub(super) fn base_name(self) -> String {
        phrases::type_name(self.base, self.derivation)
    }
}

impl<'s> Check<'_, 's> {
    pub(super) fn complex_type(&mut self, definition: Component<'s>) {
        let own = self.view.own_attributes(definition);
        let Some((method, derived)) = self.derived(definition) else {
            return self.check_uses(definition, &own, &[], "ct-props-correct");
        };
        let Derived { derivation, base, .. } = derived;
        let constraint = if method == Method::Extension { "cos-ct-extends" } else { "derivation-ok-restriction.1" };
        self.check_final(base, method, (derivation, derivation.value_span(Key::Base)), constraint);
        let fits_base = self.check_base_kind(derived, method);
        let has_own = !own.uses.is_empty() || !own.prohibited.is_empty() || own.wildcard.is_some();
        let mut inherited = if has_own && fits_base { self.view.attributes(base) } else { Attributes::default() };
        let reported = self.findings.len();
        if fits_base && method == Method::Extension {
            self.extension(derived, &own, &inherited);
        } else if fits_base {
            self.restriction(derived, &own, &inherited);
            inherited.uses.retain(|kept| own.uses.iter().chain(&own.prohibited).all(|usage| usage.name != kept.name));
        }
        if fits_base && self.findings.len() == reported {
            self.check_local_types(derived, method);
        }
        self.check_uses(definition, &own, &inherited.uses, "ct-props-correct");
    }

    /// `None` unless the type names a base, and all its ancestors are known.
    fn derived(&mut self, definition: Component<'s>) -> Option<(Method, Derived<'s>)> {
        let derivation = definition.derivation().filter(|_| definition.is_whole())?;
        let mut bases = self.view.bases(Type::Defined(definition));
        let (method, base) = bases.next()?;
        let longest = self.view.schema.limits().nesting;
        match bases.take(longest).fold((0, base), |(depth, _), (_, base)| (depth + 1, base)) {
            (depth, _) if depth == longest => self.report_depth(definition),
            (_, last) if last == Type::any() => return Some((method, Derived { definition, derivation, base })),
            _ => {}
        }
        None
    }

    /// Whether `simpleContent` or `complexContent` is the right way to derive from this base.
    fn check_base_kind(&mut self, derived: Derived<'s>, method: Method) -> bool {
        let Derived { definition, derivation, base } = derived;
        let Some(kind) = self.view.content_kind(base) else { return false };
        let is_restriction = method == Method::Restriction;
        let (fault, help) = match kind {
            _ if definition.child(&[Tag::SimpleContent]).is_none() && !base.is_simple() => return true,
            _ if definition.child(&[Tag::SimpleContent]).is_none() => (
                "is simple, so it cannot be the base of `<complexContent>`".to_owned(),
                "use `<simpleContent>` with an `<extension>`",
            ),
            ContentKind::Simple if is_restriction && base.is_simple() => (
                "is simple, so a complex type can only extend it".to_owned(),
                "restrict it in a `<simpleType>`, and extend that with the attributes",
            ),
            ContentKind::Simple => {
                if is_restriction {
                    self.simple_restriction(derived);
                }
                return true;
            }
            ContentKind::Mixed if is_restriction && self.view.may_be_childless(base) => {
                if derivation.child(&[Tag::SimpleType]).is_some() {
                    self.own_step(definition, derivation);
                    return true;
                }
                (
                    "has mixed content, so it gives the text no type".to_owned(),
                    "start the restriction with a `<simpleType>`",
                )
            }
            _ => (
                format!("has {}, so it cannot be the base of `<simpleContent>`", kind.describe()),
                "use `<complexContent>`",
            ),
        };
        let headline = format!("{} {fault}", derived.base_name());
        self.report(error(Code::Derivation, "src-ct", derivation.value_span(Key::Base), headline).with_help(help));
        false
    }

    fn simple_restriction(&mut self, derived: Derived<'s>) {
        let Derived { definition, derivation, base } = derived;
        self.own_step(definition, derivation);
        let Some(own) = derivation.child(&[Tag::SimpleType]) else { return };
        let wanted = self.text_type(base);
        let descent = self.view.descent(Some(Type::Defined(own)), wanted, |_| false);
        if failed_descent(descent, wanted, own).is_some() {
            let headline = format!("this type is not derived from that of the text of {}", derived.base_name());
            let finding = error(Code::Restriction, "derivation-ok-restriction", own.span(), headline);
            self.report(finding.with_help("write the facets directly in the `<restriction>`"));
        }
    }

    /// The simple type of a complex type's text, or the complex type whose facets make one without a name.
    fn text_type(&self, of: Type<'s>) -> Option<Type<'s>> {
        let mut chain = std::iter::once(of).chain(self.view.bases(of).map(|(_, base)| base));
        chain.find_map(|step| match step.definition().and_then(Component::derivation) {
            Some(derivation) if !step.is_simple() && derivation.facets().next().is_none() => {
                derivation.child(&[Tag::SimpleType]).map(Type::Defined)
            }
            _ => Some(step),
        })
    }
}
