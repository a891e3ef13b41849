//! The answer for one direction: a proof, a document that both validators have confirmed, or the reasons for neither.

use hedgerow_analysis::phrases;
use hedgerow_documents::sample::{Node, meet_assertions, mend};
use hedgerow_schema::files::Limit;
use hedgerow_schema::{Code, Finding};

use crate::OLD;
use crate::doubt::Doubt;
use crate::forest::Forest;
use crate::solver::{Doubted, GoalId, Goals};
use crate::witness::{Child, Writer};

/// How many failing roots are tried, and then how many failures further down. Small documents are cheap to try, and
/// it can take many: a DTD may let only a few elements declare the prefix that the difference needs.
const MOST_ROOTS: usize = 12;
const MOST_SMALL_ROOTS: usize = 500;
const SMALL_NODES: usize = 40;
const MOST_CAUSES: usize = 48;

/// Whether every document of one schema is valid under the other.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Verdict {
    Holds,
    /// This document is not.
    Fails(String),
    Undecided,
}

pub(crate) fn decide(forest: &mut Forest, hopeful: &mut Goals, findings: &mut Vec<Finding>) -> Verdict {
    let roots = hopeful.failing_roots(forest);
    if let Some(document) = counterexample(forest, hopeful, &roots) {
        return Verdict::Fails(document);
    }
    if !hopeful.doubts.is_empty() {
        let mut cautious = Goals::cautious(hopeful.side);
        let suspects = cautious.failing_roots(forest);
        if suspects.is_empty() {
            return Verdict::Holds;
        } else if let Some(document) = counterexample(forest, &cautious, &suspects) {
            return Verdict::Fails(document);
        }
    } else if roots.is_empty() {
        return Verdict::Holds;
    }
    let known = findings.len();
    let unconfirmed = roots.first().map(|&root| unconfirmed(forest, hopeful, root));
    for finding in unconfirmed.into_iter().chain(hopeful.doubts.iter().map(|doubted| doubtful(forest, doubted))) {
        let is_known = |other: &Finding| other.span == finding.span && other.headline == finding.headline;
        if !findings[known..].iter().any(is_known) {
            findings.push(finding);
        }
    }
    Verdict::Undecided
}

fn failed_child(goals: &Goals, id: GoalId) -> Option<GoalId> {
    goals.table[id].failure.iter().flatten().find_map(|piece| piece.child()?.goal)
}

/// A document whose root both schemas know says more than one that the outer schema rejects at once.
fn counterexample(forest: &mut Forest, goals: &Goals, roots: &[Child]) -> Option<String> {
    let mut roots = roots.to_vec();
    roots.sort_by_cached_key(|root| (root.goal.is_none(), root.size(forest, goals)));
    let (shared, lost) = roots.split_at(roots.partition_point(|root| root.goal.is_some()));
    let mut worth_trying = |roots: &[Child]| {
        let small = roots.iter().take(MOST_SMALL_ROOTS).take_while(|root| root.size(forest, goals) <= SMALL_NODES);
        small.count().max(MOST_ROOTS)
    };
    let mut tried = shared.iter().take(worth_trying(shared)).chain(lost.iter().take(worth_trying(lost)));
    let is_cause = |&id: &GoalId| goals.table[id].failure.is_some() && failed_child(goals, id).is_none();
    let from_root = tried.find_map(|&root| confirmed(Writer::new(forest, goals).element(root)?, forest, goals.side));
    from_root.or_else(|| {
        let mut causes = (0..goals.table.len()).filter(is_cause).take(if roots.is_empty() { 0 } else { MOST_CAUSES });
        causes.find_map(|id| confirmed(Writer::new(forest, goals).in_context(id)?, forest, goals.side))
    })
}

/// Mending makes IDs and keys agree, but may take away what made the difference.
fn confirmed(root: Node, forest: &Forest, side: usize) -> Option<String> {
    let (inner, outer) = (&forest.versions[side], &forest.versions[1 - side]);
    let separating = |mut root: Node| {
        inner.spelling.iter().chain(&outer.spelling).for_each(|spelling| spelling.respell(&mut root));
        let document = root.to_xml(&inner.model);
        (inner.errors(&document)? == 0 && outer.errors(&document)? > 0).then_some(document)
    };
    let mut mended = root.clone();
    mend(&inner.model, &mut mended);
    meet_assertions(&inner.model, &mut mended, |tried| inner.errors(&tried.to_xml(&inner.model)).unwrap_or(usize::MAX));
    separating(mended).or_else(|| separating(root))
}

fn unconfirmed(forest: &mut Forest, goals: &Goals, root: Child) -> Finding {
    let is_written = Writer::new(forest, goals).element(root).is_some();
    let doubt = if is_written { Doubt::Unconfirmed } else { Doubt::TooLarge };
    let cause = std::iter::successors(root.goal, |&id| failed_child(goals, id)).last().map(|id| &goals.table[id]);
    let rules = cause.map_or([root.rule; 2], |goal| [goal.child.rule, goal.outer]);
    doubtful(forest, &Doubted { doubt, rules, attribute: None })
}

fn doubtful(forest: &Forest, Doubted { doubt, rules, attribute }: &Doubted) -> Finding {
    let [inner, outer] = rules.map(|rule| forest.element(rule));
    let [from, to] = if forest[rules[0]].side == OLD { ["old", "new"] } else { ["new", "old"] };
    let element = inner.name().map_or("element".to_owned(), |name| format!("`<{}>`", name.local));
    let place = attribute.map_or(String::new(), |name| format!("in attribute `{}`, ", phrases::attribute_name(name)));
    let headline = format!("cannot tell whether every {from} {element} is valid under the {to} schema: {place}{doubt}");
    let finding = match doubt.is_limit() {
        true => Finding::warning(Code::Limit, outer.span, headline).with_help(Limit::AutomatonSize.help()),
        false => Finding::warning(Code::Undecided, outer.span, headline),
    };
    if inner.span == outer.span { finding } else { finding.with_related(inner.span, format!("in the {from} schema")) }
}
