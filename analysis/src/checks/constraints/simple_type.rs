//! Simple type definitions, and the facets of simple content. See `docs/rules/datatype.md`.

use hedgerow_grammar::Name;
use hedgerow_schema::datatypes::{self, Problem, Role, SimpleType, Value};
use hedgerow_schema::xsd::{Component, Key, Method, Space, Tag, Unbuilt};
use hedgerow_schema::{Code, Finding, Limit, Span};

use super::{Check, error};
use crate::checks::{empty, round_trip};
use crate::phrases;

/// A finding for what the datatypes found wrong with a definition or a literal.
pub(super) fn datatype_finding(
    severity: datatypes::Severity,
    constraint: &'static str,
    span: Span,
    message: String,
) -> Finding {
    match severity {
        datatypes::Severity::Error => error(Code::Datatype, constraint, span, message),
        datatypes::Severity::Warning => Finding::warning(Code::Datatype, span, message).with_constraint(constraint),
        datatypes::Severity::Limit => Finding::error(Code::Limit, span, message),
    }
}

impl<'s> Check<'_, 's> {
    pub(super) fn simple_type(&mut self, definition: Component<'s>) {
        let Some(derivation) = definition.derivation().filter(|_| definition.is_whole()) else { return };
        let given = |key| vec![(self.view.given_type(derivation, key).flatten(), derivation.value_span(key))];
        let (method, what, parts) = match derivation.tag() {
            Tag::List => (Method::List, "the item type of a list", given(Key::ItemType)),
            Tag::Union => (Method::Union, "a member of a union", self.view.members(derivation)),
            _ => (Method::Restriction, "the base of a simple type", given(Key::Base)),
        };
        for (part, span) in parts.iter().filter_map(|&(part, span)| Some((part?, span))) {
            if self.require_simple(part, what, (derivation, span), "cos-st-restricts") {
                self.check_final(part, method, (derivation, span), "cos-st-restricts");
            }
        }
        if let Some(simple) = self.own_step(definition, derivation) {
            round_trip::in_xsd(&simple, derivation, &parts, self.findings);
        }
    }

    /// Reports what is wrong with the facets, the item type or the members that a definition writes.
    pub(super) fn own_step(&mut self, definition: Component<'s>, derivation: Component<'s>) -> Option<SimpleType> {
        let built = match self.view.build_simple(definition) {
            Ok(built) => built,
            Err(Unbuilt::Circular) => return None,
            Err(Unbuilt::TooDeep) => {
                self.report_depth(definition);
                return None;
            }
        };
        for problem in &built.problems {
            self.report(self.located(problem, derivation));
        }
        if built.simple.contains(Role::Notation) {
            self.check_notations(&built.simple, derivation);
        }
        if derivation.facets().next().is_some() {
            let owner = || phrases::owner(definition, self.ancestors);
            self.findings.extend(empty::of_values(&built.simple, derivation.span(), owner));
        }
        Some(built.simple.clone())
    }

    pub(super) fn report_depth(&mut self, definition: Component<'s>) {
        let owner = phrases::owner(definition, self.ancestors);
        let longest = self.view.schema.limits().nesting;
        let headline = format!("{owner} rests on a chain of more than {longest} types, so it was not checked");
        self.report(
            Finding::error(Code::Limit, definition.span(), headline)
                .with_help(Limit::Nesting.help())
                .with_cause("expansion"),
        );
    }

    fn located(&self, problem: &Problem, derivation: Component<'s>) -> Finding {
        let facet = |index| derivation.facets().nth(index);
        let span = match (derivation.tag(), problem.index) {
            (Tag::Union, Some(index)) => self.view.members(derivation)[index].1,
            (Tag::List, _) => derivation.value_span(Key::ItemType),
            (_, index) => match index.and_then(facet) {
                Some(facet) if problem.constraint == "cos-applicable-facets" => facet.span(),
                Some(facet) => facet.literal_span(Key::Value, problem.span.clone()),
                None => derivation.value_span(Key::Base),
            },
        };
        let finding = datatype_finding(problem.severity, problem.constraint, span, problem.message.clone());
        let others = problem.other.and_then(facet).into_iter();
        others.fold(finding, |finding, other| finding.with_related(other.span(), "the other facet"))
    }

    fn check_notations(&mut self, simple: &SimpleType, derivation: Component<'s>) {
        for facet in derivation.facets().filter(|facet| facet.tag() == Tag::Enumeration) {
            let Some(Ok(valid)) = facet.read(Key::Value, simple) else { continue };
            let Value::Notation { namespace, local } = &valid.value else { continue };
            let written = Name::new(namespace, local);
            // A chameleon's notations move into the namespace that includes it.
            let adopted = Name { namespace: facet.target_namespace(), ..written };
            let is_declared = |name| self.view.definition(Space::Notation, name).is_some();
            if !(is_declared(written)
                || (written.namespace == facet.document().target_namespace() && is_declared(adopted))
                || self.view.gap(written.namespace).is_some()
                || self.view.may_be_half_typed(written.local))
            {
                let headline = format!("there is no notation `{}`", valid.normalized);
                self.report(error(
                    Code::Unresolved,
                    "enumeration-valid-restriction",
                    facet.value_span(Key::Value),
                    headline,
                ));
            }
        }
    }
}
