//! Runs the checks on an XSD, and after an edit only those whose inputs changed.
//!
//! There are two kinds of cached result: one for each top-level definition, and one for each element
//! name that is declared more than once. What concerns the files as a whole is cheap, and runs each time.

mod loan;
mod passes;

use hedgerow_grammar::Name;
use hedgerow_schema::xsd::{Changes, Component, Identity, Reads, Schema, Tag, View};
use hedgerow_schema::{Code, Finding};
use hedgerow_syntax::TextRange;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{competition, unresolved};
use crate::Target;
pub(crate) use loan::Loan;

/// The number of a definition that is no longer there.
const GONE: u32 = u32::MAX;
/// To reach a limit takes time. After so many definitions have, no further batch is checked.
const MOST_PAST_LIMITS: usize = 100;
const BATCH: usize = 2_048;

#[derive(Default)]
pub(crate) struct Checks {
    /// Without those that are borrowed.
    definitions: FxHashMap<Identity, Checked>,
    /// For each element name, its declarations: the definition that holds each, and its range there.
    declarations: FxHashMap<Name, SmallVec<[(Identity, TextRange); 1]>>,
    competition: FxHashMap<Name, (Reads, Vec<Finding>)>,
    had_loan: bool,
}

struct Checked {
    reads: Reads,
    findings: Vec<Finding>,
    declares: Vec<(Name, TextRange)>,
    /// The definition's number in the schema at the last run.
    number: u32,
}

pub(crate) struct Run<'r> {
    pub(crate) schema: &'r Schema,
    /// Those since the last run that came to its end.
    pub(crate) changes: &'r Changes,
    pub(crate) target: Option<Target>,
    pub(crate) loan: Option<&'r Loan<'r>>,
    pub(crate) is_cancelled: &'r (dyn Fn() -> bool + Sync),
}

impl Checks {
    /// A cancelled run gives `None`.
    pub(crate) fn run(&mut self, run: &Run) -> Option<Vec<Finding>> {
        let (left_out, mut findings) = rayon::join(|| self.update(run), || passes::check_files(run.schema));
        if let (left_out @ 1.., Some(root)) = (left_out?, run.schema.roots().next()) {
            let headline = format!("so many definitions go past a limit that {left_out} others were not checked");
            findings.push(Finding::error(Code::Limit, root.span(), headline));
        }
        findings.extend(self.definitions.values().flat_map(|checked| &checked.findings).cloned());
        findings.extend(self.competition.values().flat_map(|(_, findings)| findings).cloned());
        findings.extend(run.loan.iter().flat_map(|loan| loan.findings(self)).cloned());
        findings.iter_mut().for_each(|finding| finding.map_spans(|span| run.schema.locate(span)));
        unresolved::guess(run.schema, &mut findings);
        Some(findings)
    }

    /// Gives the number of definitions that it left unchecked.
    fn update(&mut self, run: &Run) -> Option<usize> {
        let &Run { schema, changes, loan, .. } = run;
        if matches!(changes, Changes::Everything) || (self.had_loan && loan.is_none()) {
            *self = Self::default();
        }
        self.had_loan |= loan.is_some();
        self.definitions.values_mut().for_each(|checked| checked.number = GONE);
        let mut stale = Vec::new();
        for number in schema.definition_numbers().filter(|&number| loan.is_none_or(|loan| !loan.covers(number))) {
            let known = (!self.definitions.is_empty()).then(|| Component::definition(schema, number).identity());
            match known.and_then(|known| self.definitions.get_mut(&known)).filter(|it| !changes.affect(&it.reads)) {
                Some(checked) => checked.number = number,
                None => stale.push(number),
            }
        }
        let check = |view: &mut View, &number: &u32| {
            let definition = (!(run.is_cancelled)()).then(|| Component::definition(view.schema, number))?;
            let (findings, declares) = passes::check_definition(view, definition);
            Some((definition.identity(), Checked { reads: view.take_reads(), findings, declares, number }))
        };
        let (mut fresh, mut past_limits) = (Vec::with_capacity(stale.len()), 0);
        for batch in stale.chunks(BATCH) {
            let start = fresh.len();
            fresh.par_extend(batch.par_iter().with_min_len(8).with_max_len(64).map_init(|| View::new(schema), check));
            for result in &fresh[start..] {
                past_limits += result.as_ref()?.1.findings.iter().filter(|finding| finding.withholds_verdict).count();
            }
            if past_limits > MOST_PAST_LIMITS {
                break;
            }
        }
        let (checked, left_out) = (fresh.len(), stale.len() - fresh.len());
        let touched = self.replace(fresh.into_iter().flatten(), checked);
        self.update_competition(run, touched);
        Some(left_out)
    }

    /// Swaps the outdated results for fresh ones, and gives the element names whose declarations changed.
    fn replace(&mut self, fresh: impl Iterator<Item = (Identity, Checked)>, count: usize) -> FxHashSet<Name> {
        let (mut touched, mut added) = (FxHashSet::default(), Vec::new());
        self.definitions.reserve(count);
        for (identity, checked) in fresh {
            if !self.definitions.contains_key(&identity) {
                added.extend(checked.declares.iter().map(|&(name, range)| (name, (identity, range))));
            }
            self.definitions.insert(identity, checked);
        }
        for (_, gone) in self.definitions.extract_if(|_, checked| checked.number == GONE) {
            touched.extend(gone.declares.iter().map(|&(name, _)| name));
        }
        for name in &touched {
            let mut left = self.declarations.remove(name).unwrap_or_default();
            left.retain(|(identity, _)| self.definitions.contains_key(identity));
            self.declarations.extend((!left.is_empty()).then_some((*name, left)));
        }
        self.declarations.reserve(added.len());
        for (name, declaration) in added {
            let all = self.declarations.entry(name).or_default();
            touched.extend((!all.is_empty()).then_some(name));
            all.push(declaration);
        }
        touched
    }

    fn update_competition(&mut self, run: &Run, mut names: FxHashSet<Name>) {
        if let Some(loan) = run.loan {
            self.competition.clear();
            names = self.declarations.keys().chain(loan.reopened()).copied().collect();
        }
        names.extend(self.competition.iter().filter(|(_, (reads, _))| run.changes.affect(reads)).map(|(name, _)| name));
        self.competition.retain(|name, _| !names.contains(name));
        let check = |&name: &Name| {
            let borrowed = run.loan.into_iter().flat_map(|loan| loan.places_of(name));
            let places: SmallVec<[_; 4]> = self.places_of(name).chain(borrowed).collect();
            let view = (places.len() > 1).then(|| View::new(run.schema))?;
            let findings = competition::check(&view, name, &declarations(run.schema, name, places), run.target);
            Some((name, (view.take_reads(), findings)))
        };
        let competition: Vec<_> = Vec::from_iter(names).par_iter().with_min_len(16).filter_map(check).collect();
        self.competition.extend(competition);
    }

    /// The declarations of a name, each as the number of its definition and its range there.
    fn places_of(&self, name: Name) -> impl Iterator<Item = (u32, TextRange)> {
        let declarations = self.declarations.get(&name).into_iter().flatten();
        declarations.map(|(identity, range)| (self.definitions[identity].number, *range))
    }
}

/// In the order of the schema.
fn declarations(schema: &Schema, name: Name, mut places: SmallVec<[(u32, TextRange); 4]>) -> Vec<Component<'_>> {
    places.sort_by_key(|&(number, range)| (number, range.start()));
    places.dedup();
    let found = places.into_iter().flat_map(|(number, range)| Component::definition(schema, number).find(range));
    found.filter(|found| found.tag() == Tag::Element && found.name() == Some(name)).collect()
}
