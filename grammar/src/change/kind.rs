//! The kinds of change, and sets of them.

use std::fmt;

macro_rules! kinds {
    ($($(#[$doc:meta])* $variant:ident = $text:literal,)*) => {
        /// One way in which a type differs from its base or from its previous version.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Kind { $($(#[$doc])* $variant,)* }

        impl Kind {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }
        }
    };
}

kinds! {
    /// New children before all the old ones.
    Prepend = "prepend",
    /// New children after all the old ones.
    Postpend = "postpend",
    /// New children at one place among the old ones.
    Insertion = "insertion",
    /// New children at several places, or in a group without order.
    Interleave = "interleave",
    Deletion = "deletion",
    ChoiceRestriction = "choice-restriction",
    ChoiceExtension = "choice-extension",
    /// A sequence is rotated.
    Permutation = "permutation",
    /// A sequence is in another order, which is no rotation.
    Reordering = "reordering",
    CountRestriction = "count-restriction",
    CountExtension = "count-extension",
    /// Neither range of counts holds the other.
    CountChange = "count-change",
    WildcardRestriction = "wildcard-restriction",
    WildcardExtension = "wildcard-extension",
    /// Fewer sequences of children, in a way that has no other name.
    ContentRestriction = "content-restriction",
    ContentExtension = "content-extension",
    /// Other sequences of children, in a way that has no other name.
    ContentChange = "content-change",
    /// A restriction declares a child otherwise than its base does.
    ChildRestriction = "child-restriction",
    AttrExtension = "attr-extension",
    AttrDeletion = "attr-deletion",
    AttrRequired = "attr-required",
    AttrOptional = "attr-optional",
    /// Fewer values of an attribute or of the text, as by a tighter facet.
    ValueRestriction = "value-restriction",
    ValueExtension = "value-extension",
    ValueChange = "value-change",
    DefaultChange = "default-change",
    /// Text is no longer allowed.
    TextRestriction = "text-restriction",
    TextExtension = "text-extension",
    NilRestriction = "nil-restriction",
    NilExtension = "nil-extension",
    /// Other assertions, identity constraints or type alternatives.
    ConstraintChange = "constraint-change",
}

impl Kind {
    /// Picks among the kinds for less, for more and for something else. What is within both ways has not changed.
    pub fn by_inclusion(new_is_within: bool, old_is_within: bool, [less, more, other]: [Self; 3]) -> Option<Self> {
        match (new_is_within, old_is_within) {
            (true, true) => None,
            (true, false) => Some(less),
            (false, true) => Some(more),
            (false, false) => Some(other),
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// The kinds of one step. A step without any is no change.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Kinds(u64);

impl Kinds {
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn contains(self, kind: Kind) -> bool {
        self.0 & 1 << kind as u8 != 0
    }

    pub fn without(self, kind: Kind) -> Self {
        Self(self.0 & !(1 << kind as u8))
    }

    /// In the order of [`Kind::ALL`].
    pub fn iter(self) -> impl Iterator<Item = Kind> + Clone {
        Kind::ALL.iter().copied().filter(move |&kind| self.contains(kind))
    }
}

impl FromIterator<Kind> for Kinds {
    fn from_iter<I: IntoIterator<Item = Kind>>(kinds: I) -> Self {
        Self(kinds.into_iter().fold(0, |set, kind| set | 1 << kind as u8))
    }
}

impl std::ops::BitOr for Kinds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl fmt::Debug for Kinds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
