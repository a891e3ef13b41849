//! The elements and attributes of the schema language, and its symbol spaces.

macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum $name {
            $($variant,)*
            /// Anything that the language does not have.
            Unknown,
        }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn parse(text: &str) -> Self {
                match text { $($text => Self::$variant,)* _ => Self::Unknown }
            }

            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $text,)* Self::Unknown => "?" }
            }
        }
    };
}

words! {
    /// An element in the XSD namespace.
    Tag {
        All = "all",
        Alternative = "alternative",
        Annotation = "annotation",
        Any = "any",
        AnyAttribute = "anyAttribute",
        Appinfo = "appinfo",
        Assert = "assert",
        Assertion = "assertion",
        Attribute = "attribute",
        AttributeGroup = "attributeGroup",
        Choice = "choice",
        ComplexContent = "complexContent",
        ComplexType = "complexType",
        DefaultOpenContent = "defaultOpenContent",
        Documentation = "documentation",
        Element = "element",
        Enumeration = "enumeration",
        ExplicitTimezone = "explicitTimezone",
        Extension = "extension",
        Field = "field",
        FractionDigits = "fractionDigits",
        Group = "group",
        Import = "import",
        Include = "include",
        Key = "key",
        Keyref = "keyref",
        Length = "length",
        List = "list",
        MaxExclusive = "maxExclusive",
        MaxInclusive = "maxInclusive",
        MaxLength = "maxLength",
        MinExclusive = "minExclusive",
        MinInclusive = "minInclusive",
        MinLength = "minLength",
        Notation = "notation",
        OpenContent = "openContent",
        Override = "override",
        Pattern = "pattern",
        Redefine = "redefine",
        Restriction = "restriction",
        Schema = "schema",
        Selector = "selector",
        Sequence = "sequence",
        SimpleContent = "simpleContent",
        SimpleType = "simpleType",
        TotalDigits = "totalDigits",
        Union = "union",
        Unique = "unique",
        WhiteSpace = "whiteSpace",
    }
}

words! {
    /// An attribute without a namespace.
    Key {
        Abstract = "abstract",
        AppliesToEmpty = "appliesToEmpty",
        AttributeFormDefault = "attributeFormDefault",
        Base = "base",
        Block = "block",
        BlockDefault = "blockDefault",
        Default = "default",
        DefaultAttributes = "defaultAttributes",
        DefaultAttributesApply = "defaultAttributesApply",
        ElementFormDefault = "elementFormDefault",
        Final = "final",
        FinalDefault = "finalDefault",
        Fixed = "fixed",
        Form = "form",
        Id = "id",
        Inheritable = "inheritable",
        ItemType = "itemType",
        MaxOccurs = "maxOccurs",
        MemberTypes = "memberTypes",
        MinOccurs = "minOccurs",
        Mixed = "mixed",
        Mode = "mode",
        Name = "name",
        Namespace = "namespace",
        Nillable = "nillable",
        NotNamespace = "notNamespace",
        NotQName = "notQName",
        ProcessContents = "processContents",
        Public = "public",
        Ref = "ref",
        Refer = "refer",
        SchemaLocation = "schemaLocation",
        Source = "source",
        SubstitutionGroup = "substitutionGroup",
        System = "system",
        TargetNamespace = "targetNamespace",
        Test = "test",
        Type = "type",
        Use = "use",
        Value = "value",
        Version = "version",
        Xpath = "xpath",
        XpathDefaultNamespace = "xpathDefaultNamespace",
    }
}

/// A kind of component. Names clash only within one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Space {
    Type,
    Element,
    Attribute,
    Group,
    AttributeGroup,
    Notation,
    IdentityConstraint,
}

impl Space {
    pub const ALL: [Self; 7] = [
        Self::Type,
        Self::Element,
        Self::Attribute,
        Self::Group,
        Self::AttributeGroup,
        Self::Notation,
        Self::IdentityConstraint,
    ];

    pub fn noun(self) -> &'static str {
        match self {
            Self::Type => "type",
            Self::Element => "element",
            Self::Attribute => "attribute",
            Self::Group => "group",
            Self::AttributeGroup => "attribute group",
            Self::Notation => "notation",
            Self::IdentityConstraint => "identity constraint",
        }
    }
}

impl Tag {
    /// The space of the component that this element defines, or refers to with `ref`.
    pub fn space(self) -> Option<Space> {
        match self {
            Self::ComplexType | Self::SimpleType => Some(Space::Type),
            Self::Element => Some(Space::Element),
            Self::Attribute => Some(Space::Attribute),
            Self::Group => Some(Space::Group),
            Self::AttributeGroup => Some(Space::AttributeGroup),
            Self::Notation => Some(Space::Notation),
            Self::Key | Self::Keyref | Self::Unique => Some(Space::IdentityConstraint),
            _ => None,
        }
    }

    /// Whether it brings in another file.
    pub fn is_directive(self) -> bool {
        matches!(self, Self::Include | Self::Import | Self::Redefine | Self::Override)
    }

    pub fn is_compositor(self) -> bool {
        matches!(self, Self::Sequence | Self::Choice | Self::All)
    }

    /// Whether the definitions among its children are top-level ones.
    pub(super) fn holds_definitions(self) -> bool {
        matches!(self, Self::Schema | Self::Redefine | Self::Override)
    }

    pub(super) const FACETS: &[Self] = &[
        Self::Enumeration,
        Self::Pattern,
        Self::WhiteSpace,
        Self::Length,
        Self::MinLength,
        Self::MaxLength,
        Self::TotalDigits,
        Self::FractionDigits,
        Self::MinInclusive,
        Self::MinExclusive,
        Self::MaxInclusive,
        Self::MaxExclusive,
        Self::Assertion,
        Self::ExplicitTimezone,
    ];

    pub fn is_facet(self) -> bool {
        Self::FACETS.contains(&self)
    }

    pub(super) fn needs_1_1(self) -> bool {
        use Tag::*;
        matches!(
            self,
            Alternative | Assert | Assertion | DefaultOpenContent | ExplicitTimezone | OpenContent | Override
        )
    }
}

impl Key {
    /// The space in which this attribute of a `tag` element names components.
    pub fn space(self, tag: Tag) -> Option<Space> {
        match self {
            Self::Ref => tag.space(),
            Self::Type | Self::Base | Self::ItemType | Self::MemberTypes => Some(Space::Type),
            Self::SubstitutionGroup => Some(Space::Element),
            Self::Refer => Some(Space::IdentityConstraint),
            Self::DefaultAttributes => Some(Space::AttributeGroup),
            _ => None,
        }
    }

    pub(super) fn needs_1_1(self, tag: Tag) -> bool {
        use Key::*;
        match self {
            DefaultAttributes
            | DefaultAttributesApply
            | Inheritable
            | NotNamespace
            | NotQName
            | XpathDefaultNamespace => true,
            TargetNamespace => matches!(tag, Tag::Element | Tag::Attribute),
            Ref => tag.space() == Some(Space::IdentityConstraint),
            _ => false,
        }
    }
}
