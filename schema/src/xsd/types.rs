//! Type definitions and their derivation.

use std::sync::LazyLock;

use hedgerow_grammar::{Name, Symbol};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Component, Key, Resolved, Tag, View, built_in};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Type<'s> {
    BuiltIn(Name),
    Defined(Component<'s>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Extension,
    Restriction,
    List,
    Union,
}

impl Method {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Extension => "extension",
            Self::Restriction => "restriction",
            Self::List => "list",
            Self::Union => "union",
        }
    }
}

impl<'s> Type<'s> {
    pub(super) fn built_in(local: &str) -> Self {
        Self::BuiltIn(Name { namespace: *built_in::XSD, local: Symbol::new(local) })
    }

    pub fn any() -> Self {
        static ANY: LazyLock<Name> = LazyLock::new(|| Name::new(super::NAMESPACE, "anyType"));
        Self::BuiltIn(*ANY)
    }

    /// `None` if it is anonymous.
    pub fn name(self) -> Option<Name> {
        match self {
            Self::BuiltIn(name) => Some(name),
            Self::Defined(definition) => definition.name().filter(|_| definition.is_top_level()),
        }
    }

    pub fn is_simple(self) -> bool {
        self.definition().map_or_else(|| self != Self::any(), |definition| definition.tag() == Tag::SimpleType)
    }

    pub fn definition(self) -> Option<Component<'s>> {
        match self {
            Self::BuiltIn(_) => None,
            Self::Defined(definition) => Some(definition),
        }
    }
}

impl<'s> Component<'s> {
    /// A type's `extension`, `restriction`, `list` or `union` element.
    pub fn derivation(self) -> Option<Self> {
        let holder = self.child(&[Tag::ComplexContent, Tag::SimpleContent]).unwrap_or(self);
        holder.child(&[Tag::Extension, Tag::Restriction, Tag::List, Tag::Union])
    }

    /// Whether a complex type says that it allows text between its elements.
    pub fn is_mixed(self) -> bool {
        self.child(&[Tag::ComplexContent])
            .and_then(|content| content.node.flag(Key::Mixed))
            .or(self.node.flag(Key::Mixed))
            == Some(true)
    }
}

impl<'s> View<'s> {
    /// The type that an element names in the attribute `key`, or else holds as a child.
    ///
    /// `None` if it has neither, and `Some(None)` if the type is not known.
    pub fn given_type(&self, at: Component<'s>, key: Key) -> Option<Option<Type<'s>>> {
        if at.node.is_damaged {
            return Some(None);
        }
        match self.follow(at, key) {
            Some(Resolved::Found(definition)) => Some(Some(Type::Defined(definition))),
            Some(Resolved::BuiltIn(name)) => Some(Some(Type::BuiltIn(name))),
            Some(_) => Some(None),
            None => at
                .child(&[Tag::ComplexType, Tag::SimpleType, Tag::Unknown])
                .map(|own| (!own.node.is_damaged).then_some(Type::Defined(own))),
        }
    }

    /// How a type derives from its base. `None` for `anyType`, and if the base is not known.
    pub fn base(&self, derived: Type<'s>) -> Option<(Method, Type<'s>)> {
        let definition = match derived {
            Type::BuiltIn(name) => {
                return Some((
                    Method::Restriction,
                    Type::built_in(built_in::base_of(name.local.as_str(), self.schema.version())?),
                ));
            }
            Type::Defined(definition) => definition,
        };
        let Some(derivation) = definition.derivation() else {
            return (definition.tag() == Tag::ComplexType && definition.is_whole())
                .then(|| (Method::Restriction, Type::any()));
        };
        match derivation.tag() {
            Tag::List => Some((Method::List, Type::built_in("anySimpleType"))),
            Tag::Union => Some((Method::Union, Type::built_in("anySimpleType"))),
            Tag::Extension => Some((Method::Extension, self.given_type(derivation, Key::Base)??)),
            _ => Some((Method::Restriction, self.given_type(derivation, Key::Base)??)),
        }
    }

    /// The steps from a type up to `anyType`. They end early at a cycle or an unknown base.
    pub fn bases(&self, derived: Type<'s>) -> impl Iterator<Item = (Method, Type<'s>)> {
        // Most chains are short, and a scan spares them an allocation.
        let (mut near, mut far) = (SmallVec::<[Type; 12]>::from_elem(derived, 1), FxHashSet::default());
        let mut is_new = move |base| {
            let is_new = !near.contains(&base) && (near.len() < near.inline_size() || far.insert(base));
            near.extend((near.len() < near.inline_size()).then_some(base));
            is_new
        };
        let mut at = derived;
        std::iter::from_fn(move || self.base(at).filter(|&(_, base)| is_new(base)).inspect(|&(_, base)| at = base))
            .fuse()
    }
}
