//! Abstract elements in the models that XSD 1.0 compares, whose substitution groups have only concrete members.

use hedgerow_grammar::{Name, NameClass};
use hedgerow_schema::model::Written;
use hedgerow_schema::xsd::{Component, Expanded, Key, View};
use indexmap::IndexSet;

/// Takes each abstract head out of its own leaf, and gives those that have no members to stand for them.
fn drop_abstract_heads<'s>(view: &View<'s>, expanded: &mut Expanded<'s>) -> Vec<Component<'s>> {
    let mut lone = Vec::new();
    expanded.edit_leaves(|names, written, source| {
        let Written::Element { name, .. } = written else { return };
        let head = source.node.attribute(Key::Ref).and_then(|_| view.declaration(source));
        match head.filter(|head| head.is_abstract()) {
            Some(_) if names.listed().nth(1).is_some() => {
                *names = NameClass::of(names.listed().filter(|&own| own != name))
            }
            head => lone.extend(head),
        }
    });
    lone
}

/// An abstract element without members matches nothing, so it may stand where any of its heads does.
pub(super) fn settle<'s>(view: &View<'s>, derived: &mut Expanded<'s>, base: &mut Expanded<'s>) {
    drop_abstract_heads(view, base);
    for element in drop_abstract_heads(view, derived) {
        let (mut heads, mut next) = (IndexSet::<_>::from_iter([element]), 0);
        while let Some(&member) = heads.get_index(next) {
            heads.extend(view.heads(member));
            next += 1;
        }
        let heads: Vec<Name> = heads.into_iter().filter_map(Component::name).collect();
        base.edit_leaves(|names, written, source| {
            if source.node.attribute(Key::Ref).is_some()
                && matches!(written, Written::Element { name, .. } if heads.contains(&name))
            {
                *names = NameClass::of(names.listed().chain(element.name()));
            }
        });
    }
}
