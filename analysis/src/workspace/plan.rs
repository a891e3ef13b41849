//! Picks the roots among the candidates: those that are named, and those that nothing else uses.
//!
//! Source: the search for mother vertices. Start from each file that no earlier start reached. A
//! start can only have been reached by a later one, so going through them backwards finds the files
//! that nothing uses, and one file of each cycle that nothing enters.

use hedgerow_schema::files::{FileId, Files, Language};
use hedgerow_schema::xsd::Documents;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::candidates::Candidate;
use super::root::{self, Root};

/// `known` are roots that are loaded and up to date. Those that have to be loaded to see what they use join them.
pub(super) fn roots<'c>(
    candidates: &'c [Candidate],
    files: &Files,
    documents: &Documents,
    known: &mut Vec<Root>,
) -> Vec<&'c Candidate> {
    if candidates.iter().all(|candidate| candidate.is_named && candidate.is_wanted) {
        return candidates.iter().collect();
    }
    let load = |candidate: &Candidate| Root::load(candidate.clone(), files, documents);
    // Nearly every `.dtd` is a root, so these need not wait for their turn.
    let drivers: Vec<_> = candidates
        .par_iter()
        .filter(|candidate| candidate.language == Some(Language::Dtd))
        .filter(|candidate| !known.iter().any(|root| root.candidate.is_same_root(candidate)))
        .map(load)
        .collect();
    known.extend(drivers);
    let inputs = |root: &Root| root.loaded.inputs().map(|(file, _)| file).collect();
    let mut reach = |candidate: &Candidate| -> Vec<FileId> {
        match known.iter().find(|root| root.candidate.is_same_root(candidate)) {
            Some(root) => inputs(root),
            None if candidate.language == Some(Language::Xsd) => root::reach(candidate, files, documents),
            None => inputs(known.push_mut(load(candidate))),
        }
    };
    // Likely roots go first, so that most modules are reached before their turn comes.
    let mut order: Vec<_> = candidates.iter().collect();
    order.sort_by_key(|candidate| {
        let is_module = candidate.language == Some(Language::DtdModule);
        (!candidate.is_named, is_module, candidate.file().path().components().count(), candidate.file())
    });
    let (mut reached, mut starts) = (FxHashSet::<FileId>::default(), Vec::new());
    for candidate in order {
        if candidate.is_named || !reached.contains(&candidate.file()) {
            let own = reach(candidate);
            reached.extend(own.iter().filter(|_| has_modules(candidate)));
            starts.push((candidate, own));
        }
    }
    let wanted: FxHashSet<_> = candidates.iter().filter(|candidate| candidate.is_wanted).map(Candidate::file).collect();
    let (mut used, mut roots) = (FxHashSet::default(), Vec::new());
    for (candidate, own) in starts.into_iter().rev() {
        if candidate.is_named || !used.contains(&candidate.file()) {
            roots.extend((candidate.is_wanted || own.iter().any(|file| wanted.contains(file))).then_some(candidate));
            used.extend(own.into_iter().filter(|_| has_modules(candidate)));
        }
    }
    roots.reverse();
    roots
}

/// That an open document uses a DTD does not make the DTD a module.
fn has_modules(candidate: &Candidate) -> bool {
    candidate.language != Some(Language::Document)
}
