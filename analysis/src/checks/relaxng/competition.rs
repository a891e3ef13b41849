//! Element patterns that share a name, in three grades. See `docs/rules/competition.md`.

use hedgerow_grammar::Budget;
use hedgerow_grammar::tree::{Grade, Model, Pair, Useful};
use hedgerow_schema::relaxng::{Holds, PatternId, Schema, TreeGrammar};
use hedgerow_schema::remedy::Remedy;
use hedgerow_schema::{Code, Finding, Severity};
use rustc_hash::{FxHashMap, FxHashSet};

use super::wording;
use crate::{Target, phrases};

const GRADING_STEPS: usize = 300_000;
const COMPARING_STEPS: usize = 300_000;
/// Under a target every pair in one model is an error of its own, up to this many.
const MOST_PAIRS: usize = 1_000;
const MOST_PARENTS: usize = 8;

struct Rivals<'a> {
    pair: Pair<'a>,
    earlier: PatternId,
    later: PatternId,
}

pub(super) fn check(
    schema: &Schema,
    grammar: &TreeGrammar,
    useful: &mut Useful,
    target: Option<Target>,
    findings: &mut Vec<Finding>,
) {
    let competition = useful.competition(&mut Budget::new(GRADING_STEPS));
    let mut pairs = competition.worst_pairs();
    // A wildcard is the first rival of all in its reach, and would hide the pairs among those.
    let mut first_with_name = FxHashMap::default();
    for later in schema.elements().filter_map(|(element, ..)| grammar.non_terminal(element)) {
        for name in useful.names(later).listed().filter(|_| useful.contains(later)) {
            pairs.extend(competition.pair(*first_with_name.entry(name).or_insert(later), later));
        }
    }
    if target.is_some() {
        pairs.extend(competition.pairs().filter(|pair| !pair.is_alike && *pair.grade != Grade::Apart).take(MOST_PAIRS));
    }
    let is_known = |&element: &PatternId| {
        schema.inner(element).is_some_and(|content| !schema[content].holds.any_of(Holds::UNKNOWN))
    };
    let is_wildcard = |element| schema.named(element).is_some_and(|(names, _)| names.is_wildcard());
    let mut seen = FxHashSet::default();
    let rivals = pairs.into_iter().filter_map(|pair| {
        let [earlier, later] = [pair.earlier, pair.later].map(|rule| grammar.element(rule).filter(is_known));
        let (earlier, later) = earlier
            .zip(later)
            .filter(|&(earlier, later)| schema[earlier].span != schema[later].span || !pair.is_alike)?;
        // One wildcard competes with every element in its reach, and that is one cause.
        let key = (earlier, (!is_wildcard(earlier)).then_some(later), std::mem::discriminant(pair.grade));
        seen.insert(key).then_some(Rivals { pair, earlier, later })
    });
    let mut rivals: Vec<_> = rivals.collect();
    let is_error = |pair: &Pair| {
        !pair.is_alike && target.is_some_and(|target| target == Target::Dtd || *pair.grade != Grade::Apart)
    };

    // An error is worth the search for contents that are written differently and accept the same.
    let mut suspects: Vec<_> = rivals.iter_mut().map(|rivals| &mut rivals.pair).filter(|pair| is_error(pair)).collect();
    if !suspects.is_empty() {
        let rules: Vec<_> = suspects.iter().map(|pair| (pair.earlier, pair.later)).collect();
        let answers =
            useful.same_content(&rules, &|key, text| grammar.accepts(key, text), &mut Budget::new(COMPARING_STEPS));
        suspects.iter_mut().zip(answers).for_each(|(pair, answer)| pair.is_alike = answer == Some(true));
    }
    let parents = if target.is_some() { parents(schema) } else { FxHashMap::default() };
    // Of the findings at one place the reader sees one, so that one names the other rivals.
    rivals.sort_by_key(|rivals| {
        let Rivals { pair, earlier, later } = *rivals;
        (later, !is_error(&pair), pair.is_alike, *pair.grade == Grade::Apart, is_wildcard(earlier))
    });
    for group in rivals.chunk_by(|one, next| one.later == next.later) {
        let Some(mut finding) = finding(schema, grammar, useful, &group[0]) else { continue };
        for (index, rivals) in group.iter().filter(|rivals| is_error(&rivals.pair)).enumerate() {
            (finding.severity, finding.help) =
                (Severity::Error, Some("merge the two into one pattern, or rename one element".to_owned()));
            let place = wording::place(schema, rivals.earlier);
            if index > 0 {
                finding = finding
                    .with_related(schema[rivals.earlier].head(), format!("it also competes with this pattern {place}"));
            }
            let shared = shared_parents(schema, &parents, rivals);
            if !shared.is_empty() {
                finding = finding
                    .with_note(format!("it meets the pattern {place} in {}", phrases::list(&shared, MOST_PARENTS)));
            }
        }
        findings.push(finding);
    }
}

/// For each element pattern, those whose content has it, in order.
fn parents(schema: &Schema) -> FxHashMap<PatternId, Vec<PatternId>> {
    let mut parents = FxHashMap::<_, Vec<_>>::default();
    for (parent, _, content) in schema.elements() {
        schema
            .occurring(content, Holds::ELEMENT)
            .into_iter()
            .for_each(|child| parents.entry(child).or_default().push(parent));
    }
    parents
}

fn shared_parents(schema: &Schema, parents: &FxHashMap<PatternId, Vec<PatternId>>, rivals: &Rivals) -> Vec<String> {
    let [earlier, later] =
        [rivals.earlier, rivals.later].map(|child| parents.get(&child).map_or(&[][..], Vec::as_slice));
    let shared =
        earlier.iter().filter(|parent| later.binary_search(parent).is_ok()).filter_map(|&parent| schema.named(parent));
    let names: indexmap::IndexSet<_> = shared.map(|(names, _)| format!("`<{}>`", wording::names(names))).collect();
    names.into_iter().collect()
}

fn finding(schema: &Schema, grammar: &TreeGrammar, useful: &Useful, rivals: &Rivals) -> Option<Finding> {
    let &Rivals { pair, earlier, later } = rivals;
    let (own, other) = (useful.names(pair.later), useful.names(pair.earlier));
    let name = own.shared_with(other)?;
    let tag = if own.is_wildcard() && other.is_wildcard() { "the same names".to_owned() } else { phrases::tag(name) };
    let new = |severity, headline: String| {
        Finding::new(severity, Code::Competition, schema[later].head(), headline)
            .with_related(schema[earlier].head(), format!("the other pattern for {tag}"))
    };
    if pair.is_alike {
        let headline = format!("two patterns for {tag} accept the same content, and could be one");
        let remedy = Some(Remedy::Share(schema[earlier].head()));
        return (own == other).then(|| Finding { remedy, ..new(Severity::Hint, headline) });
    }
    let headline = format!(
        "two patterns for {tag} compete {}",
        wording::rivalry(pair.grade, &|rule| wording::label(schema, grammar, rule))
    );
    Some(match pair.grade {
        Grade::Apart => new(Severity::Hint, headline).with_note("RELAX NG and XSD allow this, but no DTD can say it"),
        Grade::Restrained(_) => {
            new(Severity::Information, headline).with_note("RELAX NG allows this, but no XSD can say it")
        }
        Grade::Undecided(_) => new(Severity::Information, headline).with_note(
            "no XSD can say this, and the model is too large to tell whether the earlier children decide between them",
        ),
        Grade::Unrestrained { model, after } => {
            let before = after.iter().map(|&rule| grammar.element(rule).and_then(|_| useful.names(rule).example()));
            let is_listed = *model != Model::Start && after.len() < phrases::LONGEST_WITNESS;
            let witness = before.chain([Some(name)]).collect::<Option<_>>().filter(|_| is_listed);
            Finding { witness, ..new(Severity::Information, headline) }
                .with_note("RELAX NG allows this, but the element cannot be typed when its start tag is read, and no XSD can say it")
        }
    })
}
