//! The schema for schemas as a table: the attributes and children that each element takes where it stands.
//!
//! The table is that of XSD 1.1. What XSD 1.0 lacks is marked in the vocabulary.

use crate::xsd::{Key as K, Tag, Tag as T};

/// A run of children.
pub(super) struct Slot {
    pub(super) tags: &'static [Tag],
    pub(super) is_required: bool,
    pub(super) repeats: bool,
}

pub(super) struct Shape {
    pub(super) required: &'static [K],
    pub(super) optional: &'static [K],
    pub(super) slots: &'static [Slot],
}

impl Shape {
    /// The attributes of a `tag` element, with the `id` that nearly all take.
    pub(super) fn keys(&self, tag: Tag) -> impl Iterator<Item = K> + use<> {
        let id = (!matches!(tag, T::Appinfo | T::Documentation)).then_some(K::Id);
        self.required.iter().chain(self.optional).copied().chain(id)
    }

    /// The slots of a `tag` element, with the leading annotation that nearly all take.
    pub(super) fn all_slots(&self, tag: Tag) -> impl Iterator<Item = &'static Slot> + use<> {
        (!matches!(tag, T::Annotation | T::Appinfo | T::Documentation)).then_some(&NOTE).into_iter().chain(self.slots)
    }
}

const fn optional(tags: &'static [Tag]) -> Slot {
    Slot { tags, is_required: false, repeats: false }
}

const fn one(tags: &'static [Tag]) -> Slot {
    Slot { tags, is_required: true, repeats: false }
}

const fn many(tags: &'static [Tag]) -> Slot {
    Slot { tags, is_required: false, repeats: true }
}

const NOTE: Slot = optional(&[T::Annotation]);
const TYPE: Slot = optional(&[T::SimpleType, T::ComplexType]);
const SIMPLE_TYPE: Slot = optional(&[T::SimpleType]);
const ATTRIBUTES: Slot = many(&[T::Attribute, T::AttributeGroup]);
const ANY_ATTRIBUTE: Slot = optional(&[T::AnyAttribute]);
const ASSERTS: Slot = many(&[T::Assert]);
const FACETS: Slot = many(Tag::FACETS);
const DEFINITIONS: Slot =
    many(&[T::Element, T::Attribute, T::SimpleType, T::ComplexType, T::Group, T::AttributeGroup, T::Notation]);

const SCHEMA: &[Slot] =
    &[many(&[T::Include, T::Import, T::Redefine, T::Override]), optional(&[T::DefaultOpenContent]), DEFINITIONS];
const ELEMENT: &[Slot] = &[TYPE, many(&[T::Alternative]), many(&[T::Unique, T::Key, T::Keyref])];
const MODEL: &[Slot] = &[
    optional(&[T::OpenContent]),
    optional(&[T::Sequence, T::Choice, T::All, T::Group]),
    ATTRIBUTES,
    ANY_ATTRIBUTE,
    ASSERTS,
];
const DERIVED: &[Slot] = &[one(&[T::SimpleContent, T::ComplexContent])];
const DERIVATION: &[Slot] = &[one(&[T::Restriction, T::Extension])];
const VARIETY: &[Slot] = &[one(&[T::Restriction, T::List, T::Union])];
const PARTICLES: &[Slot] = &[many(&[T::Element, T::Group, T::Choice, T::Sequence, T::Any])];
const ALL_PARTICLES: &[Slot] = &[many(&[T::Element, T::Any, T::Group])];
const PATHS: &[Slot] = &[one(&[T::Selector]), Slot { tags: &[T::Field], is_required: true, repeats: true }];
const OCCURS: &[K] = &[K::MinOccurs, K::MaxOccurs];

/// What an element's shape depends on besides its own tag.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub(super) parent: Tag,
    pub(super) has_ref: bool,
    /// It has a `simpleContent` or a `complexContent`.
    pub(super) is_derived: bool,
}

pub(super) fn shape(tag: Tag, Setting { parent, has_ref, is_derived }: Setting) -> Shape {
    let is_top = parent.holds_definitions();
    let content = if is_derived { DERIVED } else { MODEL };
    let occurs = if parent == T::Group { &[] } else { OCCURS };
    let (required, optional, slots): (&[K], &[K], &[Slot]) = match tag {
        T::Schema => (
            &[],
            &[
                K::TargetNamespace,
                K::Version,
                K::ElementFormDefault,
                K::AttributeFormDefault,
                K::BlockDefault,
                K::FinalDefault,
                K::DefaultAttributes,
                K::XpathDefaultNamespace,
            ],
            SCHEMA,
        ),
        T::Include => (&[K::SchemaLocation], &[], &[]),
        T::Import => (&[], &[K::Namespace, K::SchemaLocation], &[]),
        T::Redefine => (
            &[K::SchemaLocation],
            &[],
            const { &[many(&[T::SimpleType, T::ComplexType, T::Group, T::AttributeGroup])] },
        ),
        T::Override => (&[K::SchemaLocation], &[], &[DEFINITIONS]),
        T::Annotation => (&[], &[], const { &[many(&[T::Documentation, T::Appinfo])] }),
        T::Appinfo | T::Documentation => (&[], &[K::Source], &[]),
        T::Notation => (&[K::Name], &[K::Public, K::System], &[]),

        T::Element if is_top => (
            &[K::Name],
            &[K::Type, K::Default, K::Fixed, K::Nillable, K::Block, K::Final, K::Abstract, K::SubstitutionGroup],
            ELEMENT,
        ),
        T::Element if has_ref => (&[K::Ref], OCCURS, &[]),
        T::Element => (
            &[K::Name],
            &[
                K::Type,
                K::MinOccurs,
                K::MaxOccurs,
                K::Default,
                K::Fixed,
                K::Nillable,
                K::Block,
                K::Form,
                K::TargetNamespace,
            ],
            ELEMENT,
        ),
        T::Alternative => (&[], &[K::Test, K::Type, K::XpathDefaultNamespace], &[TYPE]),
        T::Unique | T::Key | T::Keyref if has_ref => (&[K::Ref], &[], &[]),
        T::Unique | T::Key => (&[K::Name], &[], PATHS),
        T::Keyref => (&[K::Name, K::Refer], &[], PATHS),
        T::Selector | T::Field => (&[K::Xpath], &[K::XpathDefaultNamespace], &[]),

        T::Attribute if is_top => (&[K::Name], &[K::Type, K::Default, K::Fixed, K::Inheritable], &[SIMPLE_TYPE]),
        T::Attribute if has_ref => (&[K::Ref], &[K::Use, K::Default, K::Fixed, K::Inheritable], &[]),
        T::Attribute => (
            &[K::Name],
            &[K::Type, K::Use, K::Default, K::Fixed, K::Form, K::TargetNamespace, K::Inheritable],
            &[SIMPLE_TYPE],
        ),
        T::AttributeGroup if is_top => (&[K::Name], &[], &[ATTRIBUTES, ANY_ATTRIBUTE]),
        T::AttributeGroup => (&[K::Ref], &[], &[]),
        T::AnyAttribute => (&[], &[K::Namespace, K::NotNamespace, K::NotQName, K::ProcessContents], &[]),

        T::ComplexType if is_top => {
            (&[K::Name], &[K::Mixed, K::Abstract, K::Block, K::Final, K::DefaultAttributesApply], content)
        }
        T::ComplexType => (&[], &[K::Mixed, K::DefaultAttributesApply], content),
        T::SimpleContent => (&[], &[], DERIVATION),
        T::ComplexContent => (&[], &[K::Mixed], DERIVATION),
        T::Restriction | T::Extension if parent == T::ComplexContent => (&[K::Base], &[], MODEL),
        T::Restriction if parent == T::SimpleContent => {
            (&[K::Base], &[], &[SIMPLE_TYPE, FACETS, ATTRIBUTES, ANY_ATTRIBUTE, ASSERTS])
        }
        T::Extension => (&[K::Base], &[], &[ATTRIBUTES, ANY_ATTRIBUTE, ASSERTS]),
        T::OpenContent => (&[], &[K::Mode], const { &[self::optional(&[T::Any])] }),
        T::DefaultOpenContent => (&[], &[K::Mode, K::AppliesToEmpty], const { &[one(&[T::Any])] }),
        T::Assert | T::Assertion => (&[K::Test], &[K::XpathDefaultNamespace], &[]),

        T::Group if is_top => (&[K::Name], &[], const { &[one(&[T::Sequence, T::Choice, T::All])] }),
        T::Group => (&[K::Ref], OCCURS, &[]),
        T::Sequence | T::Choice => (&[], occurs, PARTICLES),
        T::All => (&[], occurs, ALL_PARTICLES),
        T::Any if matches!(parent, T::OpenContent | T::DefaultOpenContent) => {
            (&[], &[K::Namespace, K::NotNamespace, K::NotQName, K::ProcessContents], &[])
        }
        T::Any => {
            (&[], &[K::Namespace, K::NotNamespace, K::NotQName, K::ProcessContents, K::MinOccurs, K::MaxOccurs], &[])
        }

        T::SimpleType if is_top => (&[K::Name], &[K::Final], VARIETY),
        T::SimpleType => (&[], &[], VARIETY),
        T::Restriction => (&[], &[K::Base], &[SIMPLE_TYPE, FACETS]),
        T::List => (&[], &[K::ItemType], &[SIMPLE_TYPE]),
        T::Union => (&[], &[K::MemberTypes], const { &[many(&[T::SimpleType])] }),
        T::Enumeration | T::Pattern => (&[K::Value], &[], &[]),
        _ => (&[K::Value], &[K::Fixed], &[]),
    };
    Shape { required, optional, slots }
}
