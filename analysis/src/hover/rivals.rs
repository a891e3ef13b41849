//! The competing non-terminals of a component, each with where it applies: `order/item`, `stock/item`.

use hedgerow_grammar::{Name, Symbol};
use hedgerow_schema::xsd::{Component, Key, Tag, Type, View};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Card;
use crate::checks::competition;
use crate::phrases;

const MOST_NAMES: usize = 3;
const MOST_TYPES: usize = 6;
const MOST_PLACES: usize = 3;

/// What has some content: the nearest element around it, or else its top-level type or group.
type Holder<'s> = Component<'s>;

#[derive(Default)]
struct Index<'s> {
    declarations: IndexMap<Name, Vec<Component<'s>>, FxBuildHasher>,
    /// For a top-level type, group or element, the holders whose content it becomes part of.
    users: FxHashMap<Component<'s>, Vec<Holder<'s>>>,
}

fn holder<'s>(path: &[Component<'s>]) -> Option<Holder<'s>> {
    path.iter().rfind(|part| part.tag() == Tag::Element).or(path.first()).copied()
}

impl<'s> Index<'s> {
    fn of(view: &View<'s>) -> Self {
        let mut index = Self::default();
        for definition in view.schema.definitions() {
            definition.walk(&mut |component, ancestors| {
                if let Some(name) = competition::non_terminal(component, ancestors) {
                    index.declarations.entry(name).or_default().push(component);
                }
                let uses = match component.tag() {
                    Tag::Element => [(Key::Type, Some(component)), (Key::Ref, holder(ancestors))],
                    Tag::Group | Tag::Extension => [(Key::Ref, holder(ancestors)), (Key::Base, holder(ancestors))],
                    _ => return,
                };
                for (key, user) in uses {
                    if let Some(used) = view.follow(component, key).and_then(|resolved| resolved.found()) {
                        index.users.entry(used).or_default().extend(user);
                    }
                }
            });
        }
        index
    }

    /// The paths at which a declaration applies, such as `order/item`.
    fn places(&self, declaration: Component<'s>, own: Symbol) -> Vec<String> {
        let mut holders: IndexSet<_, FxBuildHasher> = match holder(&declaration.ancestors()) {
            Some(holder) => IndexSet::from_iter([holder]),
            None => self.users.get(&declaration).into_iter().flatten().copied().collect(),
        };
        let mut next = 0;
        while let Some(&holder) = holders.get_index(next) {
            holders.extend(self.users.get(&holder).into_iter().flatten().filter(|_| holder.tag() != Tag::Element));
            next += 1;
        }
        let parents =
            holders.iter().filter(|holder| holder.tag() == Tag::Element).filter_map(|parent| parent.node.name());
        let mut places: Vec<_> = parents.map(|parent| format!("`{parent}/{own}`")).collect();
        if declaration.is_top_level() {
            places.insert(0, format!("`/{own}`"));
        } else if places.is_empty() {
            places.extend(holders.first().map(|&holder| phrases::owner(holder, &[])));
        }
        places
    }
}

/// For an element, its own rivals. For a type or a group, those of the elements that have it or that it declares.
pub(super) fn add<'s>(card: &mut Card, view: &View<'s>, subject: Component<'s>, at: Component<'s>) {
    if !matches!(subject.tag(), Tag::Element | Tag::ComplexType | Tag::SimpleType | Tag::Group) {
        return;
    }
    let index = Index::of(view);
    let concerns = |declaration: &Component<'s>| match subject.tag() {
        Tag::Element => declaration.name() == subject.name(),
        _ => {
            view.element_type(*declaration) == Some(Type::Defined(subject))
                || declaration.ancestors().iter().rfind(|part| part.tag().space().is_some()) == Some(&subject)
        }
    };
    let contested = index
        .declarations
        .iter()
        .filter(|(_, declarations)| declarations.len() > 1 && declarations.iter().any(concerns));
    let groups = contested
        .map(|(name, declarations)| (name, competition::by_type(view, declarations)))
        .filter(|(_, groups)| groups.len() > 1);
    for (name, groups) in groups.take(MOST_NAMES) {
        let describe = |(declared, declarations): &(Type<'s>, Vec<Component<'s>>)| {
            let places: IndexSet<_> =
                declarations.iter().flat_map(|&declaration| index.places(declaration, name.local)).collect();
            format!("{}: {}", phrases::list(&Vec::from_iter(places), MOST_PLACES), phrases::type_name(*declared, at))
        };
        let mut items: Vec<_> = groups.iter().take(MOST_TYPES).map(describe).collect();
        items.extend(
            (groups.len() > MOST_TYPES)
                .then(|| format!("and {}", phrases::count(groups.len() - MOST_TYPES, "other type"))),
        );
        card.list(format!("Types that compete for {}:", phrases::tag(*name)), items);
    }
}
