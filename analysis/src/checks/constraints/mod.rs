//! The constraints on XSD components that need other definitions, a file for each kind of component.
//!
//! What a document has to meet by itself is checked while it is lowered. Nothing here concludes
//! anything from a damaged node or an unresolved name, so one slip gives one error.

mod attribute;
mod complex_type;
mod element;
mod extension;
mod identity;
mod local_types;
mod particle;
mod redefinition;
mod restriction;
mod simple_type;
mod value;

use hedgerow_schema::xsd::{Component, Descent, Key, Method, Tag, Type, View};
use hedgerow_schema::{Code, Finding, Span};

use crate::phrases;

struct Check<'c, 's> {
    view: &'c View<'s>,
    /// What holds the component, from its top-level definition down.
    ancestors: &'c [Component<'s>],
    findings: &'c mut Vec<Finding>,
}

pub(super) fn check<'s>(
    view: &View<'s>,
    component: Component<'s>,
    ancestors: &[Component<'s>],
    findings: &mut Vec<Finding>,
) {
    if component.node.is_damaged || component.document().has_broken_header() {
        return;
    }
    let mut check = Check { view, ancestors, findings };
    match component.tag() {
        Tag::Element => check.element(component),
        Tag::Attribute => check.attribute(component),
        Tag::AttributeGroup if component.is_top_level() => check.attribute_group(component),
        Tag::ComplexType => check.complex_type(component),
        Tag::SimpleType => check.simple_type(component),
        Tag::Group => check.group_reference(component),
        Tag::Any | Tag::AnyAttribute => check.wildcard(component),
        Tag::Key | Tag::Keyref | Tag::Unique => check.identity_constraint(component),
        _ => {}
    }
    if let Some(original) = view.original(component) {
        check.redefinition(component, original);
    }
}

fn error(code: Code, constraint: &'static str, span: Span, headline: impl Into<String>) -> Finding {
    Finding::error(code, span, headline).with_constraint(constraint)
}

/// How one type fails to derive from another, to follow its name. `None` if it does derive.
fn failed_descent(descent: Descent, base: Option<Type>, at: Component) -> Option<String> {
    let base = || base.map(|base| phrases::type_name(base, at)).unwrap_or_default();
    match descent {
        Descent::Valid => None,
        Descent::Blocked(method) => Some(format!("derives from {} by {}", base(), method.as_str())),
        Descent::Unrelated => Some(format!("is not derived from {}", base())),
    }
}

impl<'s> Check<'_, 's> {
    fn report(&mut self, finding: Finding) {
        self.findings.push(finding);
    }

    /// Reports a type, named at `span`, whose `final` forbids what is done with it there.
    fn check_final(&mut self, used: Type<'s>, method: Method, (at, span): (Component, Span), constraint: &'static str) {
        let Some(definition) = used.definition().filter(|definition| definition.is_final_for(method)) else { return };
        let headline = format!("{} is final for {}", phrases::type_name(used, at), method.as_str());
        let label = match definition.node.attribute(Key::Final) {
            Some(_) => "this forbids it",
            None => "the `finalDefault` of this file forbids it",
        };
        self.report(
            error(Code::Derivation, constraint, span, headline).with_related(definition.value_span(Key::Final), label),
        );
    }

    /// Reports a complex type, named at `span`, where `what` has to be simple.
    fn require_simple(
        &mut self,
        used: Type<'s>,
        what: &str,
        (at, span): (Component, Span),
        constraint: &'static str,
    ) -> bool {
        if !used.is_simple() {
            let headline = format!("{what} has to be a simple type, but {} is complex", phrases::type_name(used, at));
            self.report(error(Code::Derivation, constraint, span, headline));
        }
        used.is_simple()
    }
}
