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
    /// A node: a start tag or empty-element tag.
    Tag,
    /// A node: a tag with an error in it.
    BrokenTag,
    /// A node: a name, `=` and a literal.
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
}

impl From<Kind> for rowan::SyntaxKind {
    fn from(kind: Kind) -> Self {
        Self(kind as u16)
    }
}

impl From<rowan::SyntaxKind> for Kind {
    fn from(raw: rowan::SyntaxKind) -> Self {
        ALL[usize::from(raw.0)]
    }
}
