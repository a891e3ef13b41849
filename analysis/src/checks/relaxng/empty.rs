//! Elements that need themselves, so that no finite content is valid. See `docs/rules/empty.md`.
//!
//! Each element without valid content is blamed on a child that it cannot do without. Following the blame ends at
//! `notAllowed`, which is how authors switch an element off, or in a cycle, which is reported once.

use hedgerow_grammar::tree::Useful;
use hedgerow_schema::relaxng::{Holds, PatternId, Schema, Shape, TreeGrammar};
use hedgerow_schema::{Code, Finding};
use rustc_hash::{FxHashMap, FxHashSet};

use super::wording;
use crate::phrases;

const MOST_SHOWN: usize = 8;

struct Blame<'s> {
    schema: &'s Schema,
    is_barren: &'s dyn Fn(PatternId) -> bool,
    known: FxHashMap<PatternId, Option<PatternId>>,
}

impl Blame<'_> {
    /// An element without valid content that keeps `id` from matching anything.
    fn of(&mut self, id: PatternId) -> Option<PatternId> {
        if let Some(&known) = self.known.get(&id) {
            return known;
        }
        let schema = self.schema;
        let is_switched_off =
            |&element: &PatternId| schema.inner(element).is_some_and(|content| schema[content].holds == Holds::NOTHING);
        let blamed = match schema[id].shape {
            Shape::Element(..) => (self.is_barren)(id).then_some(id),
            Shape::Repeat(_, occurs) if occurs.min == 0 => None,
            Shape::Choice(_) => {
                let branches: Option<Vec<_>> = schema.parts(id).map(|part| self.of(part)).collect();
                branches.and_then(|branches| branches.into_iter().min_by_key(is_switched_off))
            }
            _ => schema.parts(id).find_map(|part| self.of(part)),
        };
        *self.known.entry(id).or_insert(blamed)
    }
}

pub(super) fn check(schema: &Schema, grammar: &TreeGrammar, useful: &Useful, findings: &mut Vec<Finding>) {
    let is_barren = |element| grammar.non_terminal(element).is_some_and(|rule| !useful.is_productive(rule));
    let mut blame = Blame { schema, is_barren: &is_barren, known: FxHashMap::default() };
    let mut seen = FxHashSet::default();
    for (element, ..) in schema.elements().filter(|&(element, ..)| is_barren(element)) {
        let (mut trail, mut next) = (Vec::new(), Some(element));
        while let Some(element) = next.filter(|&element| seen.insert(element)) {
            trail.push(element);
            next = schema.inner(element).and_then(|content| blame.of(content));
        }
        let Some(start) = trail.iter().position(|&element| Some(element) == next) else { continue };
        let (first, rest) = (trail[start], &trail[start + 1..]);
        let nouns: Vec<_> = rest.iter().map(|&element| wording::noun(schema, element)).collect();
        let through =
            if rest.is_empty() { String::new() } else { format!(", through {}", phrases::list(&nouns, MOST_SHOWN)) };
        let headline =
            format!("{} has no valid content: each one has to hold another{through}", wording::noun(schema, first));
        let finding = Finding::warning(Code::Empty, schema[first].head(), headline)
            .with_help("make one step optional, or give it an alternative");
        findings.push(
            rest.iter().take(MOST_SHOWN).fold(finding, |finding, &step| {
                finding.with_related(schema[step].head(), "the cycle goes through here")
            }),
        );
    }
}
