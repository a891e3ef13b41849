//! The patterns of a loaded schema.

use hedgerow_grammar::{NameClass, Occurs, Symbol};
use hedgerow_syntax::TextRange;

use super::DefineId;
use crate::Span;

/// Patterns are numbered in the order in which they start, with each file read where it is referred to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PatternId(pub(super) u32);

impl PatternId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug)]
pub struct Pattern {
    pub shape: Shape,
    /// All its text. For the group that several children of an XML element form, from the first to the last.
    pub span: Span,
    pub(super) head: TextRange,
    pub is_documented: bool,
    pub holds: Holds,
    /// It can match without any attribute or child.
    pub is_nullable: bool,
}

impl Pattern {
    /// The start tag, or in the compact syntax the words before the first bracket.
    pub fn head(&self) -> Span {
        self.span.with_range(self.head)
    }
}

#[derive(Debug, Clone)]
pub enum Shape {
    Empty,
    NotAllowed,
    Text,
    /// Half typed, unresolved or circular.
    Unknown,
    /// `datatype` is an index for [`super::Schema::datatype`].
    Data {
        datatype: usize,
        except: Option<PatternId>,
    },
    /// `namespace` is the one that `text` has as a QName.
    Value {
        datatype: usize,
        text: Symbol,
        namespace: Symbol,
    },
    List(PatternId),
    Attribute(NameClass, PatternId),
    Element(NameClass, PatternId),
    Group(Vec<PatternId>),
    Interleave(Vec<PatternId>),
    Choice(Vec<PatternId>),
    Repeat(PatternId, Occurs),
    Ref(DefineId),
}

/// A set of the kinds of pattern that occur in a simplified pattern, outside its elements, attributes, lists and
/// exceptions. It is [`Self::NOTHING`] just for a pattern that simplifies to `notAllowed`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Holds(u16);

impl Holds {
    pub const NOTHING: Self = Self(0);
    /// Alone, it is what a pattern holds that simplifies to `empty`.
    pub const EMPTY: Self = Self(1);
    pub const TEXT: Self = Self(1 << 1);
    /// A datatype or a value.
    pub const DATA: Self = Self(1 << 2);
    pub const LIST: Self = Self(1 << 3);
    pub const ATTRIBUTE: Self = Self(1 << 4);
    pub const ELEMENT: Self = Self(1 << 5);
    pub const GROUP: Self = Self(1 << 6);
    pub const INTERLEAVE: Self = Self(1 << 7);
    pub const REPETITION: Self = Self(1 << 8);
    /// A group or interleave with an attribute in it.
    pub const GROUPED_ATTRIBUTE: Self = Self(1 << 9);
    /// An attribute with infinitely many names, outside any repetition.
    pub const SINGLE_WILDCARD: Self = Self(1 << 10);
    pub const UNKNOWN: Self = Self(1 << 11);

    /// What matches one whole string.
    pub const STRING: Self = Self(Self::DATA.0 | Self::LIST.0);
    /// What matches a child.
    pub const CHILD: Self = Self(Self::STRING.0 | Self::TEXT.0 | Self::ELEMENT.0);

    pub fn any_of(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl std::ops::BitOr for Holds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
