//! The attribute uses and the attribute wildcard of a complex type or an attribute group.

use hedgerow_grammar::{Name, Symbol};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Component, Key, Method, Resolved, Space, Tag, Type, View, Wildcard, built_in};

#[derive(Clone, Copy)]
pub struct AttributeUse<'s> {
    pub name: Name,
    /// The `attribute` element, or the reference to a built-in group.
    pub at: Component<'s>,
    /// `None` if it is built in.
    pub declaration: Option<Component<'s>>,
    /// The child of the type or group that is `at` or leads to it.
    pub via: Component<'s>,
}

impl<'s> AttributeUse<'s> {
    pub fn is_required(self) -> bool {
        self.at.node.text(Key::Use) == Some("required")
    }

    /// The use or else the declaration, whichever first has a default or a fixed value.
    pub fn value_holder(self) -> Option<Component<'s>> {
        std::iter::once(self.at).chain(self.declaration).find(|holder| holder.value_key().is_some())
    }

    pub fn is_inheritable(self) -> bool {
        self.at.node.flag(Key::Inheritable).or_else(|| self.declaration?.node.flag(Key::Inheritable)) == Some(true)
    }
}

#[derive(Default)]
pub struct Attributes<'s> {
    pub uses: Vec<AttributeUse<'s>>,
    /// Only those that are written in the type itself take an inherited use away.
    pub prohibited: Vec<AttributeUse<'s>>,
    pub wildcard: Option<Wildcard<'s>>,
    /// Something is damaged or unresolved, so there may be more uses, or another wildcard.
    pub has_gaps: bool,
}

impl Component<'_> {
    /// Which of `fixed` and `default` a declaration has.
    pub fn value_key(self) -> Option<Key> {
        [Key::Fixed, Key::Default].into_iter().find(|&key| self.node.attribute(key).is_some())
    }
}

impl<'s> View<'s> {
    /// The declared type of an attribute. `None` if it is not known.
    pub fn attribute_type(&self, declaration: Component<'s>) -> Option<Type<'s>> {
        let given = self.given_type(declaration, Key::Type).unwrap_or_else(|| Some(Type::built_in("anySimpleType")));
        given.filter(|given| given.is_simple())
    }

    /// What a type or a group has without its base, through all its groups. A name may come twice.
    pub fn own_attributes(&self, definition: Component<'s>) -> Attributes<'s> {
        let mut found = Attributes { has_gaps: !definition.is_whole(), ..Attributes::default() };
        let holder = definition.derivation().unwrap_or(definition);
        let parts = |holder: Component<'s>| {
            // The wildcard comes off the stack first, because its `processContents` counts.
            let groups =
                holder.children().rev().filter(|child| matches!(child.tag(), Tag::Attribute | Tag::AttributeGroup));
            groups.chain(holder.child(&[Tag::AnyAttribute]))
        };
        let defaults = definition.default_attributes().into_iter();
        let mut todo: Vec<_> = defaults.chain(parts(holder)).map(|part| (part, part)).collect();
        let mut seen = FxHashSet::default();
        while let Some((at, via)) = todo.pop() {
            match at.tag() {
                _ if at.node.is_damaged => found.has_gaps = true,
                Tag::AnyAttribute => {
                    let wildcard = at.wildcard();
                    found.wildcard =
                        Some(found.wildcard.map_or(wildcard.clone(), |so_far| so_far.intersection(&wildcard)));
                }
                Tag::Attribute => match self.attribute_use(at, via) {
                    Some(usage) if at.node.text(Key::Use) != Some("prohibited") => found.uses.push(usage),
                    Some(usage) => found.prohibited.extend((at == via).then_some(usage)),
                    None => found.has_gaps = true,
                },
                tag => match self.follow(at, if tag == Tag::Schema { Key::DefaultAttributes } else { Key::Ref }) {
                    Some(Resolved::Found(group)) if group == definition || !seen.insert(group) => {}
                    Some(Resolved::Found(group)) if group.is_whole() => {
                        todo.extend(parts(group).map(|part| (part, via)))
                    }
                    Some(Resolved::BuiltIn(Name { namespace, .. })) => {
                        let locals = built_in::locals(Space::Attribute, namespace, self.schema.version());
                        let names = locals.into_iter().map(|local| Name { namespace, local: Symbol::new(local) });
                        found.uses.extend(names.map(|name| AttributeUse { name, at, declaration: None, via }));
                    }
                    _ => found.has_gaps = true,
                },
            }
        }
        found
    }

    fn attribute_use(&self, at: Component<'s>, via: Component<'s>) -> Option<AttributeUse<'s>> {
        let (name, declaration) = match self.follow(at, Key::Ref) {
            None => (at.name()?, Some(at)),
            Some(Resolved::Found(declaration)) => (declaration.name()?, Some(declaration)),
            Some(Resolved::BuiltIn(name)) => (name, None),
            Some(_) => return None,
        };
        Some(AttributeUse { name, at, declaration, via })
    }

    /// All that a type has, with what it inherits. Each name comes once.
    pub fn attributes(&self, of: Type<'s>) -> Attributes<'s> {
        let (mut all, mut at, mut inherits_wildcard) = (Attributes::default(), of, true);
        let mut by_name = IndexMap::<_, _, FxBuildHasher>::default();
        for (method, base) in self.bases(of) {
            let Some(definition) = at.definition().filter(|_| !at.is_simple()) else { break };
            let own = self.own_attributes(definition);
            let prohibited =
                own.prohibited.iter().filter(|_| method == Method::Restriction).map(|usage| (usage.name, None));
            for (name, usage) in own.uses.iter().map(|&usage| (usage.name, Some(usage))).chain(prohibited) {
                by_name.entry(name).or_insert(usage);
            }
            all.widen(own.wildcard.filter(|_| inherits_wildcard));
            all.has_gaps |= own.has_gaps;
            inherits_wildcard &= method == Method::Extension;
            at = base;
        }
        all.widen((at == Type::any() && inherits_wildcard).then(Wildcard::of_any_type));
        all.has_gaps |= at != Type::any() && !at.is_simple();
        Attributes { uses: by_name.into_values().flatten().collect(), ..all }
    }
}

impl<'s> Attributes<'s> {
    fn widen(&mut self, inherited: Option<Wildcard<'s>>) {
        self.wildcard = self.wildcard.take().into_iter().chain(inherited).reduce(|own, other| own.union(&other));
    }
}
