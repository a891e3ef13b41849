//! A file as it is written, in whichever syntax.

use std::sync::LazyLock;

use hedgerow_grammar::Symbol;
use hedgerow_syntax::{TextRange, chars};

use crate::datatypes::{Facet, FacetKind, NO_PREFIXES, SimpleType, Version};

macro_rules! tags {
    ($($variant:ident = $text:literal,)*) => {
        /// The elements of the XML syntax.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(super) enum Tag { $($variant,)* Unknown }

        impl Tag {
            pub(super) const NAMES: &[&str] = &[$($text,)*];

            pub(super) fn named(local: &str) -> Self {
                match local { $($text => Self::$variant,)* _ => Self::Unknown }
            }
        }
    };
}

// Completion offers them in this order.
tags! {
    Define = "define", Start = "start", Include = "include", Div = "div", Name = "name", AnyName = "anyName",
    NsName = "nsName", Param = "param", Except = "except", Element = "element", Attribute = "attribute", Ref = "ref",
    Optional = "optional", ZeroOrMore = "zeroOrMore", OneOrMore = "oneOrMore", Choice = "choice", Group = "group",
    Interleave = "interleave", Mixed = "mixed", List = "list", Text = "text", Data = "data", Value = "value",
    Empty = "empty", NotAllowed = "notAllowed", ParentRef = "parentRef", ExternalRef = "externalRef",
    Grammar = "grammar",
}

/// The first child of an element or attribute is its name class.
#[derive(Debug)]
pub(super) struct Node {
    pub(super) tag: Tag,
    pub(super) range: TextRange,
    /// The start tag, or the words before the first bracket.
    pub(super) head: TextRange,
    /// A local name, a datatype, the name of a definition or parameter, or an address.
    pub(super) name: Option<(Symbol, TextRange)>,
    /// `None` if it is inherited from the file that refers to this one.
    pub(super) namespace: Option<Symbol>,
    /// `Choice` or `Interleave`.
    pub(super) combine: Option<Tag>,
    pub(super) library: Symbol,
    /// Of a value or a parameter.
    pub(super) text: Symbol,
    /// The namespace of the prefix that `text` has if it is read as a QName.
    pub(super) text_namespace: Option<Symbol>,
    pub(super) children: Vec<Node>,
    pub(super) is_documented: bool,
    /// It is half typed or at fault, and that has been reported. Its children can be anything.
    pub(super) is_damaged: bool,
}

impl Node {
    pub(super) fn new(tag: Tag, range: TextRange) -> Self {
        let empty = Symbol::empty();
        Self {
            tag,
            range,
            head: range,
            name: None,
            namespace: None,
            combine: None,
            library: empty,
            text: empty,
            text_namespace: None,
            children: Vec::new(),
            is_documented: false,
            is_damaged: false,
        }
    }

    pub(super) fn symbol(&self) -> Option<Symbol> {
        self.name.map(|(name, _)| name)
    }

    pub(super) fn name_range(&self) -> TextRange {
        self.name.map_or(self.head, |(_, range)| range)
    }

    /// The prefix of `text`, if it is read as a QName.
    pub(super) fn text_prefix(&self) -> Option<&str> {
        chars::trim(self.text.as_str()).split_once(':').map(|(prefix, _)| prefix)
    }
}

/// RELAX NG cites the second edition of XML, in which no combining mark starts a name.
pub(super) fn is_nc_name(text: &str) -> bool {
    static STARTS_WITH_MARK: LazyLock<SimpleType> = LazyLock::new(|| {
        let pattern = Facet { kind: FacetKind::Pattern, value: r"\p{M}.*", fixed: false, prefixes: NO_PREFIXES };
        let string = SimpleType::builtin("string", Version::V1_0).expect("every version has strings");
        string.restrict(&[pattern]).0
    });
    chars::is_name(text)
        && !text.contains(':')
        && (text.as_bytes()[0].is_ascii() || STARTS_WITH_MARK.validate(text, NO_PREFIXES).is_err())
}
