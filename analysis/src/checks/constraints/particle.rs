//! Where an `all` group may stand, and what a wildcard may exclude. See `docs/rules/structure.md`.

use hedgerow_schema::Code;
use hedgerow_schema::xsd::{Component, Key, Tag, Version, View};

use super::{Check, error};

/// The compositor of a particle, or of the group that it refers to. `None` if it is not known.
pub(super) fn compositor<'s>(view: &View<'s>, particle: Component<'s>) -> Option<Tag> {
    let group = match view.follow(particle, Key::Ref) {
        Some(group) => group.found().filter(|group| !group.node.is_damaged)?.own_particle()?,
        None => particle,
    };
    (!particle.node.is_damaged && group.tag().is_compositor()).then_some(group.tag())
}

impl<'s> Check<'_, 's> {
    pub(super) fn group_reference(&mut self, reference: Component<'s>) {
        let Some((parent, name)) = self.ancestors.last().zip(reference.node.reference(Key::Ref)) else { return };
        let Some(own) = compositor(self.view, reference).filter(|_| !parent.node.is_damaged) else { return };
        let (name, max) = (name.local, reference.node.occurs().max);
        let (key, headline) = match (parent.tag(), own) {
            _ if max == 0 => return,
            (Tag::Sequence | Tag::Choice, Tag::All) => (
                Key::Ref,
                format!("group `{name}` is an `<all>`, which cannot stand inside a `<{}>`", parent.tag().as_str()),
            ),
            (Tag::All, Tag::Sequence | Tag::Choice) if self.view.schema.version() == Version::V1_1 => {
                (Key::Ref, format!("group `{name}` is a `<{}>`, which cannot stand inside an `<all>`", own.as_str()))
            }
            (_, Tag::All) if max > 1 => (Key::MaxOccurs, format!("group `{name}` is an `<all>`, which cannot repeat")),
            _ => return,
        };
        self.report(error(Code::Structure, "cos-all-limited", reference.value_span(key), headline));
    }

    pub(super) fn wildcard(&mut self, wildcard: Component<'s>) {
        for excluded in wildcard.node.references(Key::NotQName) {
            let admits =
                |namespace| wildcard.admitted_names().namespaces().is_some_and(|open| open.contains(namespace));
            let headline = match wildcard.name_of(excluded) {
                Some(name) if !admits(name.namespace) => {
                    format!(
                        "`{}` cannot be excluded, because the wildcard does not admit its namespace",
                        wildcard.spell(name)
                    )
                }
                None if wildcard.tag() == Tag::AnyAttribute && excluded.local.as_str() == "##definedSibling" => {
                    "only `<any>` can exclude `##definedSibling`".to_owned()
                }
                _ => continue,
            };
            self.report(error(Code::Structure, "w-props-correct", wildcard.span_of(excluded.range), headline));
        }
    }
}
