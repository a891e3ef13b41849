//! The results of one root that hold for another root too.

use hedgerow_grammar::Name;
use hedgerow_schema::Finding;
use hedgerow_schema::xsd::{Schema, Sharing};
use hedgerow_syntax::TextRange;
use rustc_hash::FxHashSet;

use super::Checks;

pub(crate) struct Loan<'l> {
    lender: &'l Checks,
    sharing: Sharing<'l>,
    /// For each definition of the borrower, whether the lender's result stands for it.
    is_covered: Vec<bool>,
    /// The findings of those results.
    findings: Vec<&'l Finding>,
    /// The element names whose competition may differ from the lender's, apart from those that the borrower declares.
    reopened: FxHashSet<Name>,
}

impl<'l> Loan<'l> {
    /// `lender` has to be up to date, with no loan of its own.
    pub(crate) fn new(borrower: &Schema, lender: &'l Checks, sharing: Sharing<'l>) -> Self {
        let (changes, mut is_covered, mut findings) = (sharing.changes(), vec![false; borrower.size()], Vec::new());
        let affected = lender.competition.iter().filter(|(_, (reads, _))| changes.affect(reads));
        let mut reopened: FxHashSet<_> = affected.map(|(&name, _)| name).collect();
        for checked in lender.definitions.values() {
            match sharing.number(checked.number).filter(|_| !changes.affect(&checked.reads)) {
                Some(number) => {
                    is_covered[number as usize] = true;
                    findings.extend(&checked.findings);
                }
                None => reopened.extend(checked.declares.iter().map(|&(name, _)| name)),
            }
        }
        Self { lender, sharing, is_covered, findings, reopened }
    }

    pub(super) fn covers(&self, number: u32) -> bool {
        self.is_covered[number as usize]
    }

    pub(super) fn reopened(&self) -> impl Iterator<Item = &Name> {
        self.reopened.iter()
    }

    /// The declarations of a name in the definitions that are covered, by the borrower's numbers.
    pub(super) fn places_of(&self, name: Name) -> impl Iterator<Item = (u32, TextRange)> {
        let shared =
            self.lender.places_of(name).filter_map(|(number, range)| Some((self.sharing.number(number)?, range)));
        shared.filter(|&(number, _)| self.covers(number))
    }

    /// What the borrower's own checks leave to the lender's.
    pub(super) fn findings(&self, own: &Checks) -> impl Iterator<Item = &'l Finding> {
        let is_settled = |name: &Name| !self.reopened.contains(name) && !own.declarations.contains_key(name);
        let competition = self.lender.competition.iter().filter(move |(name, _)| is_settled(name));
        competition.flat_map(|(_, (_, findings))| findings).chain(self.findings.iter().copied())
    }
}
