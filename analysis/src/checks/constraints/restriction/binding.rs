//! Whether one declaration or wildcard asks at least as much of an item as another does.

use hedgerow_grammar::Name;
use hedgerow_schema::xsd::{Component, Descent, Key, Method, Space, Version, View, Wildcard};

use super::super::failed_descent;
use super::super::value::lost_fixed_value;
use crate::phrases;

/// What `specific` allows that `general` does not.
pub(super) fn wider_declaration<'s>(
    view: &View<'s>,
    specific: Component<'s>,
    general: Component<'s>,
) -> Option<String> {
    if specific == general || specific.node.is_damaged || general.node.is_damaged {
        return None;
    }
    let [own, wanted] = [specific, general].map(|declaration| view.element_type(declaration));
    let descent = view.descent(own, wanted, |method| method == Method::Extension);
    if let Some(how) = failed_descent(descent, wanted, specific) {
        let only = if descent == Descent::Unrelated { "" } else { ", and only restriction is allowed here" };
        return Some(format!("it has {}, which {how}{only}", phrases::type_name(own?, specific)));
    }
    let is_nillable = |declaration: Component| declaration.node.flag(Key::Nillable) == Some(true);
    if is_nillable(specific) && !is_nillable(general) {
        return Some("it is nillable only here".to_owned());
    }
    if let Some(fixed) = lost_fixed_value(view, (Some(specific), own), (Some(general), wanted)) {
        return Some(format!("it has to keep the fixed value `{fixed}`"));
    }
    let mut blocks = ["extension", "restriction", "substitution"].into_iter();
    if let Some(lost) = blocks.find(|what| general.blocks(what) && !specific.blocks(what)) {
        return Some(format!("it has to block {lost} too"));
    }
    // XSD 1.0 has this rule the other way round, and no way to share a constraint.
    let (some, all, change) = match view.schema.version() {
        Version::V1_0 => (specific, general, "cannot add"),
        Version::V1_1 => (general, specific, "has to keep"),
    };
    if let Some(name) = identity_constraints(some).find(|&name| identity_constraints(all).all(|other| other != name)) {
        return Some(format!("it {change} the identity constraint `{}`", name.local));
    }
    (!view.have_equivalent_type_tables(specific, general)).then(|| "it has other type alternatives".to_owned())
}

fn identity_constraints(declaration: Component) -> impl Iterator<Item = Name> {
    let constraints = declaration.children().filter(|child| child.tag().space() == Some(Space::IdentityConstraint));
    constraints
        .filter_map(|constraint| constraint.name().or_else(|| constraint.name_of(constraint.node.reference(Key::Ref)?)))
}

/// What `specific` admits that `general` does not, or how it validates less.
pub(super) fn wider_wildcard(specific: &Wildcard, general: &Wildcard) -> Option<String> {
    let excess = specific.names.difference(&general.names);
    if let Some(name) = excess.example() {
        return Some(match excess.is_wildcard() {
            true => format!("only it admits names in {}", phrases::namespace(name.namespace)),
            false => format!("only it admits `{}`", name.local),
        });
    }
    if general.excludes_defined && !specific.excludes_defined {
        return Some("it has to exclude `##defined` too".to_owned());
    }
    weaker_process(specific, general)
}

pub(super) fn weaker_process(specific: &Wildcard, general: &Wildcard) -> Option<String> {
    (general.at.is_some() && specific.process < general.process).then(|| {
        format!(
            "its `processContents` is `{}`, which is weaker than `{}`",
            specific.process.as_str(),
            general.process.as_str()
        )
    })
}
