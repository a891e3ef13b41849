//! Identity constraints that name another. See `docs/rules/declaration.md`.

use hedgerow_schema::Code;
use hedgerow_schema::xsd::{Component, Key, Tag};

use super::{Check, error};
use crate::phrases;

/// `None` while a child is half typed.
fn fields(constraint: Component) -> Option<usize> {
    let is_whole = constraint.children().all(|child| !child.node.is_damaged);
    is_whole.then(|| constraint.children().filter(|child| child.tag() == Tag::Field).count())
}

impl<'s> Check<'_, 's> {
    pub(super) fn identity_constraint(&mut self, constraint: Component<'s>) {
        let key = if constraint.node.attribute(Key::Ref).is_some() { Key::Ref } else { Key::Refer };
        let named = self.view.follow(constraint, key).and_then(|resolved| resolved.found());
        let Some((named, name)) =
            named.filter(|named| !named.node.is_damaged).and_then(|named| Some((named, named.node.name()?)))
        else {
            return;
        };
        let (own, other) = (constraint.tag().as_str(), named.tag().as_str());
        let (rule, headline) = match (key, fields(constraint).zip(fields(named))) {
            (Key::Ref, _) if own != other => {
                ("src-identity-constraint.5", format!("this is a `<{own}>`, but `{name}` is a `<{other}>`"))
            }
            (Key::Refer, _) if named.tag() == Tag::Keyref => (
                "c-props-correct.1",
                format!("a keyref has to refer to a `<key>` or a `<unique>`, but `{name}` is a `<keyref>`"),
            ),
            (Key::Refer, Some((here, there))) if here != there => (
                "c-props-correct.2",
                format!("this keyref has {}, but `{name}` has {there}", phrases::count(here, "field")),
            ),
            _ => return,
        };
        let finding = error(Code::Declaration, rule, constraint.value_span(key), headline);
        self.report(finding.with_related(named.span(), format!("`{name}` is defined here")));
    }
}
