//! A bound on the work of a construction that can blow up.

/// The steps that a construction may still take.
#[derive(Debug, Clone)]
pub struct Budget {
    left: usize,
}

/// The budget ran out, so the answer is unknown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Spent;

impl Budget {
    pub fn new(steps: usize) -> Self {
        Self { left: steps }
    }

    /// Takes `steps` from the budget. Once it has failed, every further step fails too.
    pub fn spend(&mut self, steps: usize) -> Result<(), Spent> {
        let left = self.left.checked_sub(steps);
        self.left = left.unwrap_or(0);
        left.map(drop).ok_or(Spent)
    }

    pub(crate) fn steps_left(&self) -> usize {
        self.left
    }

    /// Runs `work` with at most `most` of the steps, so that one hard case leaves something for the others.
    pub fn share<T>(&mut self, most: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let lent = self.left.min(most);
        let mut share = Self::new(lent);
        let result = work(&mut share);
        self.left -= lent - share.left;
        result
    }
}
