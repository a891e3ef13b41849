//! The kinds of tokens and nodes.

macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// What a token or node is.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Kind { $($(#[$doc])* $name,)* }

        const ALL: &[Kind] = &[$(Kind::$name,)*];
    };
}

kinds! {
    /// The root node of every tree.
    File,
    Whitespace,
    Comment,
    /// A processing instruction, or the XML declaration.
    Instruction,
    Name,
    /// A quoted string with its quotes.
    Literal,
    /// A quoted string whose closing quote is missing.
    OpenLiteral,
    Punctuation,
    /// Text that fits nowhere.
    Error,

    /// A node: a tag, then any content and end tag.
    Element,
    /// A well-formed start tag or empty-element tag.
    Tag,
    /// A node: a tag with an error in it.
    BrokenTag,
    /// A node in a broken tag: a name, `=` and a literal.
    Attribute,
    EndTag,
    /// An end tag that closes nothing, or closes an element of another name.
    WrongEndTag,
    /// Character data, with its character references and predefined entities.
    Text,
    /// `&name;` in content, for an entity that is not predefined.
    EntityReference,
    CData,
    /// A node: the document type declaration.
    Doctype,
    /// A node: the declarations between the brackets of a doctype.
    Subset,

    /// A node: a markup declaration from its keyword to its `>`.
    Declaration,
    /// A node: a declaration or section start with an error in it.
    BrokenDeclaration,
    /// `<!ELEMENT` and its like, and `<![`.
    Keyword,
    /// `%name;`
    ParameterReference,
    /// A node: `<![ keyword [`. A section's content follows as its siblings, because only the
    /// values of entities can tell whether it is markup at all.
    SectionStart,
    SectionEnd,

    /// `prefix:local` in the compact syntax of RELAX NG, to which all the kinds below belong.
    PrefixedName,
    /// `prefix:*`
    NamespaceWildcard,
    /// A line that starts with `##`.
    Documentation,
    /// A node: `name = pattern`, or the same for `start`.
    Definition,
    /// A node: `div { … }`
    Division,
    /// A node: `include "…" { … }`
    Inclusion,
    /// A node: the one pattern of a file that is no grammar.
    Body,
    /// A node: a pattern or name class that has no operator outside brackets.
    Primary,
    /// A node: a primary with `?`, `*` or `+`.
    Repetition,
    /// A node: parts joined by one of `,`, `|` and `&`.
    Combination,
    /// A node: two primaries with `-` between them.
    Exception,
    /// A node: `name = "…"` after a datatype.
    Parameter,
    /// A node: all the annotations in front of something, one after `>>`, or one that is a member.
    Annotation,
    /// A node: `name [ … ]`
    AnnotationElement,
    /// A node: `name = "…"` in square brackets.
    AnnotationAttribute,
}

impl From<Kind> for rowan::SyntaxKind {
    fn from(kind: Kind) -> Self {
        Self(kind as u16)
    }
}

impl From<rowan::SyntaxKind> for Kind {
    #[inline]
    fn from(raw: rowan::SyntaxKind) -> Self {
        ALL[usize::from(raw.0)]
    }
}
