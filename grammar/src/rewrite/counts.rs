//! Arithmetic on counts. A result too large to hold is no result, so nothing is rounded.

use crate::Occurs;

impl Occurs {
    pub(super) const NEVER: Self = Self { min: 0, max: 0 };

    /// Whether a DTD can write it.
    pub(super) fn is_plain(self) -> bool {
        self.min <= 1 && (self.max == 1 || self.is_unbounded())
    }

    pub fn is_within(self, other: Self) -> bool {
        other.min <= self.min && self.max <= other.max
    }

    /// The counts of `x{self}, x{other}`.
    pub(super) fn plus(self, other: Self) -> Option<Self> {
        self.combine(other, u128::checked_add)
    }

    /// The least and the greatest count of `(x{self}){other}`.
    pub(super) fn times(self, other: Self) -> Option<Self> {
        if self.max == 0 || other.max == 0 { Some(Self::NEVER) } else { self.combine(other, u128::checked_mul) }
    }

    /// The counts of `(x{self}){outer}`, if they have no gap.
    pub(crate) fn nested_in(self, outer: Self) -> Option<Self> {
        // The gaps narrow as the rounds grow, so the first one decides.
        let reach = self.max.saturating_mul(outer.min).saturating_add(1);
        let has_no_gap = outer.min == outer.max || self.min.checked_mul(outer.min.checked_add(1)?)? <= reach;
        self.times(outer).filter(|_| has_no_gap)
    }

    pub(super) fn hull(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The counts of `x{self} | x{other}`, if they have no gap.
    pub(super) fn union(self, other: Self) -> Option<Self> {
        (self.min.max(other.min) <= self.max.min(other.max).saturating_add(1)).then(|| self.hull(other))
    }

    /// What is left after `rounds`, which is at most the maximum.
    pub(super) fn after(self, rounds: u128) -> Self {
        Self {
            min: self.min.saturating_sub(rounds),
            max: if self.is_unbounded() { self.max } else { self.max - rounds },
        }
    }

    fn combine(self, other: Self, operation: fn(u128, u128) -> Option<u128>) -> Option<Self> {
        let max = if self.is_unbounded() || other.is_unbounded() {
            Self::UNBOUNDED
        } else {
            operation(self.max, other.max).filter(|&max| max < Self::UNBOUNDED)?
        };
        Some(Self { min: operation(self.min, other.min)?, max })
    }
}
