//! Lends a part of a budget, so that one hard case leaves something for the others.

use crate::Budget;

impl Budget {
    /// Runs `work` with at most `most` of the steps, and takes from this budget those that it used.
    pub(super) fn share<T>(&mut self, most: usize, work: impl FnOnce(&mut Budget) -> T) -> T {
        let lent = self.steps_left(most);
        let mut share = Budget::new(lent);
        let result = work(&mut share);
        // This cannot fail, since no more was lent than is there.
        _ = self.spend(lent - share.steps_left(lent));
        result
    }

    /// The steps that are left, or `most` if there are more.
    pub(super) fn steps_left(&self, most: usize) -> usize {
        let bits = (0..usize::BITS - most.leading_zeros()).rev().map(|bit| 1 << bit);
        bits.fold(0, |sure, bit| if self.clone().spend(sure | bit).is_ok() { sure | bit } else { sure }).min(most)
    }
}
