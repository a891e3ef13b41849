//! Interned strings and the expanded names made of them.

use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::BuildHasher;
use std::num::NonZeroU32;
use std::sync::LazyLock;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

// Interning crates take a lock to find a symbol's text again, and checks do that all the time.
static SYMBOLS: LazyLock<DashMap<&'static str, Symbol, FxBuildHasher>> =
    LazyLock::new(|| DashMap::with_capacity_and_hasher(RECENT_SLOTS, FxBuildHasher));
static TEXTS: boxcar::Vec<&'static str> = boxcar::Vec::new();
static EMPTY: LazyLock<Symbol> = LazyLock::new(|| Symbol::new(""));

const RECENT_SLOTS: usize = 2048;

thread_local! {
    /// Symbols with part of their hash. Even to read the shared table, a thread writes to a lock that all others use.
    static RECENT: [Cell<(u32, Option<Symbol>)>; RECENT_SLOTS] = const { [const { Cell::new((0, None)) }; RECENT_SLOTS] };
}

/// A string that compares and hashes as one integer.
///
/// The integer depends on which thread met the string first, so no output may follow the order of a
/// hash table of symbols. [`Ord`] goes by the text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(NonZeroU32);

impl Symbol {
    pub fn new(text: &str) -> Self {
        let hash = FxBuildHasher.hash_one(text);
        let (slot, check) = (hash as usize % RECENT_SLOTS, (hash >> 32) as u32);
        match RECENT.with(|recent| recent[slot].get()) {
            (seen, Some(symbol)) if seen == check && symbol.as_str() == text => symbol,
            _ => {
                let symbol = Self::intern(text);
                RECENT.with(|recent| recent[slot].set((check, Some(symbol))));
                symbol
            }
        }
    }

    /// The symbol of a text that has one already. Unlike [`Self::new`], it keeps nothing.
    pub fn known(text: &str) -> Option<Self> {
        SYMBOLS.get(text).map(|known| *known)
    }

    fn intern(text: &str) -> Self {
        if let Some(known) = Self::known(text) {
            return known;
        }
        let text: &'static str = Box::leak(text.into());
        *SYMBOLS.entry(text).or_insert_with(|| Self(NonZeroU32::MIN.saturating_add(TEXTS.push(text) as u32)))
    }

    /// The empty string, which as a namespace means "no namespace".
    #[inline]
    pub fn empty() -> Self {
        *EMPTY
    }

    pub fn is_empty(self) -> bool {
        self == Self::empty()
    }

    #[inline]
    pub fn as_str(self) -> &'static str {
        TEXTS[self.0.get() as usize - 1]
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other { Ordering::Equal } else { self.as_str().cmp(other.as_str()) }
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

/// A namespace and a local name. It displays as `local` or `{namespace}local`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name {
    pub namespace: Symbol,
    pub local: Symbol,
}

impl Name {
    pub fn new(namespace: &str, local: &str) -> Self {
        Self { namespace: Symbol::new(namespace), local: Symbol::new(local) }
    }

    /// A name in no namespace.
    pub fn unqualified(local: &str) -> Self {
        Self { namespace: Symbol::empty(), local: Symbol::new(local) }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.namespace.is_empty() {
            write!(f, "{{{}}}", self.namespace)?;
        }
        self.local.fmt(f)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
