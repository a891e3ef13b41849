//! Compares two schemas by the documents that they accept. Nothing here prints.
//!
//! Both become one tree grammar (`forest`). Each direction is then proved or refuted (`solver`), a refutation is
//! written out and validated (`verdict`), and the elements are paired to name what changed (`changes`).
//!
//! This crate is internal to hedgerow. Its interface may change in any release.

mod across;
mod changes;
mod constraints;
mod doubt;
mod forest;
mod solver;
mod verdict;
mod version;
mod witness;

use hedgerow_analysis::Loaded;
use hedgerow_analysis::derivation::Policy;
use hedgerow_schema::{Finding, Limits};

pub use changes::Change;
use forest::Forest;
use solver::Goals;
pub use verdict::Verdict;
use version::Version;

/// The index of the old schema in a pair. A direction goes by the side whose documents are in question.
const OLD: usize = 0;
const NEW: usize = 1;

/// How the new schema's documents relate to the old one's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equivalent,
    Wider,
    Narrower,
    Incomparable,
    Unknown,
}

impl Relation {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Equivalent => "equivalent",
            Self::Wider => "wider",
            Self::Narrower => "narrower",
            Self::Incomparable => "incomparable",
            Self::Unknown => "unknown",
        }
    }
}

#[derive(Debug)]
pub struct Comparison {
    /// Whether every document of the old schema is valid under the new one.
    pub old_in_new: Verdict,
    pub new_in_old: Verdict,
    pub changes: Vec<Change>,
    /// What is undecided, the types that are gone, and the changes that are not tolerated.
    pub findings: Vec<Finding>,
    /// How schemas in two languages were read, each as a sentence.
    pub conventions: Vec<&'static str>,
}

impl Comparison {
    pub fn relation(&self) -> Relation {
        match (&self.old_in_new, &self.new_in_old) {
            (Verdict::Undecided, _) | (_, Verdict::Undecided) => Relation::Unknown,
            (Verdict::Holds, Verdict::Holds) => Relation::Equivalent,
            (Verdict::Holds, Verdict::Fails(_)) => Relation::Wider,
            (Verdict::Fails(_), Verdict::Holds) => Relation::Narrower,
            (Verdict::Fails(_), Verdict::Fails(_)) => Relation::Incomparable,
        }
    }
}

/// Compares the documents without `xsi:type`. The schemas may break the rules on determinism, consistency and
/// restriction, but no others. `policy` is that of the old one. The error is a `limit` finding.
pub fn compare([old, new]: [&Loaded; 2], limits: Limits, policy: Option<&Policy>) -> Result<Comparison, Box<Finding>> {
    let (old, new) = rayon::join(|| Version::of(old, limits), || Version::of(new, limits));
    let mut versions = [old?, new?];
    let conventions = across::reconcile(&mut versions);
    let mut forest = Forest::of(&versions, limits);
    let (mut goals, mut findings) = ([OLD, NEW].map(Goals::hopeful), Vec::new());
    let verdicts = goals.each_mut().map(|goals| verdict::decide(&mut forest, goals, &mut findings));
    let changes = changes::list(&mut forest, &mut goals, &verdicts, policy, &mut findings);
    let [old_in_new, new_in_old] = verdicts;
    Ok(Comparison { old_in_new, new_in_old, changes, findings, conventions })
}
