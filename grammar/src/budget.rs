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
}
