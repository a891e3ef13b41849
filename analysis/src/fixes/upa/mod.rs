//! For each conflict, a deterministic rewrite or the reason why there is none.
//!
//! The model is first outlined as it is written (`outline`). `hedgerow_grammar::rewrite` finds and proves
//! the changes (`plan`), and a [`Dialect`] writes them as text.

mod covered;
mod dtd;
mod heirs;
mod outline;
mod owner;
mod plan;
mod relaxng;
mod wildcard;
mod xsd;

use std::sync::Arc;

use hedgerow_grammar::{NameClass, Particle, Term, Word, notation};
use hedgerow_schema::model::{StepKind, Written};
use hedgerow_schema::{Finding, Span};
use rustc_hash::FxHashMap;

use super::{DEFAULT_MAX_REWRITE, Fix, Refusal};
use crate::{Snapshot, phrases};
use outline::{Id, Outline, Role};
pub(crate) use owner::Owner;
pub(super) use plan::Plans;
use plan::{Change, New, Verdict};

/// The steps of a search whose result goes into a message or a menu, and of one that the user waits for.
pub(super) const BRIEF: usize = 2_000_000;
pub(super) const THOROUGH: usize = 20_000_000;
/// A longer rewrite is described, not shown.
const LONGEST_SHOWN: usize = 160;
const LONGEST_IN_A_TITLE: usize = 60;

/// How a schema language writes a change.
trait Dialect {
    /// A safe fix, which has no title yet.
    fn write(&self, outline: &Outline, change: &Change) -> Result<Fix, Refusal>;

    /// Why two declarations of one name may not be interchangeable.
    fn differences(&self) -> &'static str {
        "differ in their content"
    }

    /// Fixes for two leaves that cannot be merged.
    fn ways_out(&self, _: &Outline, _rivals: [Id; 2]) -> Vec<Fix> {
        Vec::new()
    }
}

#[derive(Default)]
pub(super) struct Advice {
    /// Why no rewrite is offered.
    pub(super) note: Option<String>,
    /// It takes the place of the check's general help.
    pub(super) help: Option<String>,
    /// The safe ones are alternatives, of which the best comes first.
    pub(super) fixes: Vec<Fix>,
}

/// The advice for each of some findings about the model at `model`.
pub(super) fn advise(
    snapshot: &Snapshot,
    model: Span,
    findings: &[&Finding],
    plans: &Plans,
    steps: usize,
) -> Vec<Arc<Advice>> {
    let mut advice = vec![None; findings.len()];
    for owner in snapshot.roots_of(model.file).flat_map(|root| Owner::at(&root.loaded, model)) {
        owner.consult(plans, steps, &mut |case, plan| {
            let mut known = FxHashMap::default();
            for (finding, advice) in findings.iter().zip(&mut advice).filter(|(_, advice)| advice.is_none()) {
                let places = [finding.related.first().map_or(finding.span, |other| other.span), finding.span];
                let is_it = |rivals: &&[Id; 2]| {
                    rivals.iter().zip(places).all(|(&id, place)| case.outline[id].places.contains(&place))
                };
                let found =
                    plan.iter().enumerate().find_map(|(index, (_, all))| Some((index, *all.iter().find(is_it)?)));
                *advice = found.map(|(index, rivals)| {
                    known.entry(index).or_insert_with(|| Arc::new(case.advice(&plan[index].0, rivals))).clone()
                });
            }
        });
        if advice.iter().all(Option::is_some) {
            break;
        }
    }
    let spent = Arc::new(Advice::noting(spent(steps < THOROUGH)));
    advice.into_iter().map(|advice| advice.unwrap_or_else(|| spent.clone())).collect()
}

impl Advice {
    fn noting(note: String) -> Self {
        Self { note: Some(note), ..Self::default() }
    }
}

fn spent(is_brief: bool) -> String {
    if is_brief {
        "a short search found no rewrite, though one may exist; `hedgerow check --fix` searches longer".to_owned()
    } else {
        "the search for a rewrite reached its limit, so one may still exist".to_owned()
    }
}

struct Case<'c> {
    outline: &'c Outline,
    dialect: &'c dyn Dialect,
    is_brief: bool,
}

impl Case<'_> {
    fn advice(&self, verdict: &Verdict, rivals: [Id; 2]) -> Advice {
        let outline = self.outline;
        match verdict {
            Verdict::Rewrite(change) => self.rewrite(&change.writable(outline)),
            Verdict::NoneExists { counters_might_help, wider } => {
                let which = if *counters_might_help { " without counters" } else { "" };
                let advice = wider
                    .as_ref()
                    .map(|(change, admits)| self.wider(&change.writable(outline), admits))
                    .unwrap_or_default();
                Advice { note: Some(format!("no deterministic model{which} accepts the same children")), ..advice }
            }
            Verdict::Unmergeable(pair) => {
                Advice { fixes: self.dialect.ways_out(outline, rivals), ..self.unmergeable(*pair, rivals) }
            }
            &Verdict::Locked(id) => match outline[id].step.filter(|step| step.kind == StepKind::BaseType) {
                Some(base) => Advice {
                    help: Some(
                        "remove the later particle from the extension, or put a required element in front of it"
                            .to_owned(),
                    ),
                    ..Advice::noting(format!(
                        "a rewrite would have to change {}, and with it all its other uses",
                        phrases::step(&base)
                    ))
                },
                None => {
                    Advice::noting("no rewrite is offered while a particle nearby is broken or unresolved".to_owned())
                }
            },
            Verdict::Spent => Advice::noting(spent(self.is_brief)),
        }
    }

    fn unmergeable(&self, pair: [Id; 2], rivals: [Id; 2]) -> Advice {
        let [one, other] = pair.map(|id| &self.outline[id]);
        let (how, help) = match (one.origin.written, other.origin.written) {
            (Written::Element { name, .. }, Written::Element { name: same, .. }) if name == same => (
                self.dialect.differences(),
                Some("make the two agree so that they can be merged, or rename one element"),
            ),
            (Written::Element { .. }, Written::Element { .. }) => (
                "share only some of their names, as in overlapping substitution groups",
                Some("remove one of them, or put a required element in front of one"),
            ),
            _ => ("do not admit and validate the same children", None),
        };
        let note = if pair == rivals {
            format!("no rewrite can merge the two, since they {how}")
        } else {
            format!("a rewrite would also have to merge `{}` and `{}`, which {how}", one.label, other.label)
        };
        Advice { help: help.map(str::to_owned), ..Advice::noting(note) }
    }

    /// A particle in the compact notation, with its references closed.
    fn shown(&self, particle: &New, change: &Change) -> String {
        fn labelled(particle: &New, outline: &Outline, closed: &dyn Fn(Id) -> Id) -> Particle<String> {
            let piece = particle.origin.map(|id| &outline[closed(id)]);
            let (term, origin) = match piece.map(|piece| (piece, piece.role, piece.step)) {
                Some((piece, Role::Leaf, _)) => (Term::Leaf(NameClass::NOTHING), piece.label.clone()),
                Some((_, Role::Reference, Some(step))) => {
                    let label = if step.kind == StepKind::Entity {
                        format!("%{};", step.name)
                    } else {
                        format!("group({})", step.name)
                    };
                    (Term::Leaf(NameClass::NOTHING), label)
                }
                _ => {
                    let parts = particle.parts().iter().map(|part| labelled(part, outline, closed));
                    (particle.term.with_parts(parts.collect()), String::new())
                }
            };
            Particle { term, occurs: particle.occurs, origin }
        }
        let closed = |id| change.reference_for(self.outline, id).unwrap_or(id);
        notation(&labelled(particle, self.outline, &closed), &|leaf| leaf.origin.clone())
    }

    /// "write `new` for `old`", as far as they are short enough.
    fn instruction(&self, change: &Change) -> Option<String> {
        let [new, old] = [&change.with, &change.original(self.outline)].map(|one| self.shown(one, change));
        match (new.len(), old.len()) {
            (..=LONGEST_SHOWN, ..=LONGEST_SHOWN) => Some(format!("write `{new}` for `{old}`")),
            (..=LONGEST_SHOWN, _) => Some(format!("write `{new}` for the part that holds both")),
            _ => None,
        }
    }

    /// Each way to write a change, or why there is none.
    fn fixes(&self, change: &Change, verb: &str) -> Result<Vec<Fix>, Refusal> {
        let write = |(index, variant): (usize, Change)| {
            let fix = self.dialect.write(self.outline, &variant)?;
            let shown = self.shown(&change.with, change);
            let mut title = match shown.len() {
                ..=LONGEST_IN_A_TITLE => format!("{verb} as `{shown}`"),
                _ => format!("{verb} as a deterministic model ({} more)", phrases::count(variant.added, "particle")),
            };
            let opened = self.outline[variant.node].step.filter(|_| index > 0);
            title.extend(opened.map(|step| format!(" in a copy of {}", phrases::step(&step))));
            Ok(Fix { title, added: variant.added, ..fix })
        };
        let mut outcomes: Vec<_> = change.variants(self.outline).into_iter().enumerate().map(write).collect();
        if outcomes.iter().any(Result::is_ok) {
            outcomes.retain(Result::is_ok);
        }
        outcomes.into_iter().collect()
    }

    fn rewrite(&self, change: &Change) -> Advice {
        let (instruction, growth) = (self.instruction(change), phrases::count(change.added, "particle"));
        let fixes = match self.fixes(change, "Rewrite") {
            Ok(fixes) => fixes,
            Err(Refusal(why)) => {
                let what = instruction.map_or("a rewrite exists".to_owned(), |how| format!("one could {how}"));
                return Advice::noting(format!("{what}, but {why}"));
            }
        };
        let mut help = match instruction {
            Some(how) => format!("{how}; it accepts the same children and is deterministic"),
            None => format!("a deterministic rewrite that adds {growth} accepts the same children"),
        };
        if change.added > DEFAULT_MAX_REWRITE {
            help += &format!("; `--fix` applies it with `--max-rewrite {}`", change.added);
        }
        Advice { note: None, help: Some(help), fixes }
    }

    fn wider(&self, change: &Change, admits: &Word) -> Advice {
        let news = if admits.is_empty() { "empty content".to_owned() } else { phrases::children(admits) };
        let help = self.instruction(change).map(|how| format!("{how}; it is deterministic, but also accepts {news}"));
        let first = self.fixes(change, "Widen").into_iter().flatten().next();
        let marked = |fix: Fix| Fix::changing(format!("{}, which also accepts {news}", fix.title), fix.edits);
        Advice { note: None, help, fixes: first.map(marked).into_iter().collect() }
    }
}
