//! The restrictions of section 7 of the specification. See `docs/rules/forbidden.md`.
//!
//! Each pattern that simplification keeps is judged once, by what its parts hold. A finding stands in the text of the
//! pattern at fault: at the culprit if that is written there, and else at the reference that brings it in.

use hedgerow_grammar::{Name, NameClass};
use hedgerow_schema::relaxng::{Holds, Occurrences, PatternId, Schema, Shape};
use hedgerow_schema::{Code, Finding};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::wording::noun;
use crate::phrases;

struct Check<'s> {
    schema: &'s Schema,
    findings: &'s mut Vec<Finding>,
    occurrences: Occurrences<'s>,
    /// For each name, the last search for shared names that met it, with the part and the leaf that had it.
    listed: FxHashMap<Name, (usize, Side)>,
    searches: usize,
}

/// A part of a group or interleave, and the culprit in it.
type Side = (PatternId, PatternId);

pub(super) fn check(schema: &Schema, findings: &mut Vec<Finding>) {
    let mut check =
        Check { schema, findings, occurrences: Occurrences::new(schema), listed: FxHashMap::default(), searches: 0 };
    let beside_elements = Holds::ATTRIBUTE | Holds::STRING | Holds::TEXT | Holds::EMPTY;
    let in_start = beside_elements | Holds::GROUP | Holds::INTERLEAVE | Holds::REPETITION;
    check.prohibit(Schema::START, in_start, "the start, which is a choice of elements", "7.1.5");

    let mut stack = Vec::new();
    for (_, _, content) in schema.elements() {
        check.single_wildcards(content);
        stack.push((content, false));
    }
    // The tokens of a list may follow each other, so a pattern is judged once inside lists and once outside.
    let mut is_seen = vec![[false; 2]; schema.patterns().len()];
    while let Some((id, is_in_list)) = stack.pop() {
        let pattern = &schema[id];
        let is_done = std::mem::replace(&mut is_seen[id.index()][usize::from(is_in_list)], true);
        if is_done || pattern.holds == Holds::NOTHING || matches!(pattern.shape, Shape::Element(..)) {
            continue;
        }
        check.contents(id, in_start.without(Holds::DATA) | Holds::ELEMENT);
        if !is_in_list {
            check.combination(id);
        }
        stack.extend(schema.parts(id).map(|part| (part, is_in_list)));
        stack.extend(schema.inner(id).map(|inner| (inner, is_in_list || pattern.holds.any_of(Holds::STRING))));
    }
}

impl Check<'_> {
    /// The way from `id` down to the innermost pattern that holds one of `kinds`.
    fn path(&self, id: PatternId, kinds: Holds) -> Vec<PatternId> {
        let schema = self.schema;
        std::iter::successors(Some(id), |&id| schema.parts(id).find(|&part| schema[part].holds.any_of(kinds))).collect()
    }

    fn culprit(&self, id: PatternId, kinds: Holds) -> PatternId {
        self.path(id, kinds).pop().unwrap_or(id)
    }

    /// The first named reference on the way from `id` to `culprit`, or else the culprit.
    fn written(&self, mut id: PatternId, culprit: PatternId) -> PatternId {
        let schema = self.schema;
        let leads_there =
            |&part: &PatternId| part == culprit || schema.occurring(part, schema[culprit].holds).contains(&culprit);
        while !self.is_named_reference(id) {
            let Some(part) = schema.parts(id).find(leads_there) else { return culprit };
            id = part;
        }
        id
    }

    fn is_named_reference(&self, id: PatternId) -> bool {
        matches!(self.schema[id].shape, Shape::Ref(define) if self.schema.define(define).name.is_some())
    }

    fn finding(&self, written: PatternId, culprit: PatternId, headline: String, section: &str) -> Finding {
        let finding = Finding::error(Code::Forbidden, self.schema[written].head(), headline)
            .with_note(format!("section {section} of the RELAX NG specification forbids this"));
        self.traced(finding, written, culprit)
    }

    fn traced(&self, finding: Finding, written: PatternId, culprit: PatternId) -> Finding {
        let label = format!("a reference brings in {} from here", noun(self.schema, culprit));
        if written == culprit { finding } else { finding.with_related(self.schema[culprit].head(), label) }
    }

    /// A finding about the first pattern of one of `kinds` in `id`, whose noun goes to `headline`.
    fn blame(
        &self,
        id: PatternId,
        kinds: Holds,
        headline: impl Fn(String) -> String,
        section: &str,
    ) -> Option<Finding> {
        let path = self.schema[id].holds.any_of(kinds).then(|| self.path(id, kinds))?;
        let culprit = *path.last()?;
        let written = path.into_iter().find(|&step| self.is_named_reference(step)).unwrap_or(culprit);
        Some(self.finding(written, culprit, headline(noun(self.schema, culprit)), section))
    }

    fn prohibit(&mut self, id: PatternId, kinds: Holds, place: &str, section: &str) {
        self.findings.extend(self.blame(id, kinds, |what| format!("{what} cannot stand in {place}"), section));
    }

    fn single_wildcards(&mut self, content: PatternId) {
        let headline = |what| format!("{what} has a wildcard for its name, so it has to be repeated");
        let finding = self.blame(content, Holds::SINGLE_WILDCARD, headline, "7.3");
        self.findings
            .extend(finding.map(|finding| finding.with_help("put it in `zeroOrMore` (`*`) or `oneOrMore` (`+`)")));
    }

    /// What an attribute, a list or an exception holds.
    fn contents(&mut self, id: PatternId, in_exception: Holds) {
        let markup = Holds::ELEMENT | Holds::ATTRIBUTE;
        match self.schema[id].shape {
            Shape::Attribute(_, value) => self.prohibit(value, markup, "the value of an attribute", "7.1.1"),
            Shape::List(items) => {
                self.prohibit(items, markup | Holds::LIST | Holds::TEXT | Holds::INTERLEAVE, "a list", "7.1.3")
            }
            Shape::Data { except: Some(except), .. } => {
                self.prohibit(except, in_exception, "an exception, which is a choice of values and datatypes", "7.1.4");
            }
            _ => {}
        }
    }

    /// What a repetition, a group or an interleave puts together.
    fn combination(&mut self, id: PatternId) {
        match self.schema[id].shape {
            Shape::Repeat(part, occurs) if occurs.max > 1 => {
                let grouped = self.blame(
                    part,
                    Holds::GROUPED_ATTRIBUTE,
                    |what| format!("{what} with an attribute in it cannot be repeated"),
                    "7.1.2",
                );
                let string = self.blame(
                    part,
                    Holds::STRING,
                    |what| format!("{what} matches all the text, so it cannot be repeated"),
                    "7.2",
                );
                self.findings
                    .extend(grouped.map(|finding| finding.with_help("move the attribute out of the repetition")));
                self.findings.extend(string.map(|finding| {
                    finding.with_help("for tokens with spaces between them, put the repetition in a `list`")
                }));
            }
            ref shape @ (Shape::Group(_) | Shape::Interleave(_)) => {
                self.strings(id);
                self.shared_names(
                    id,
                    Holds::ATTRIBUTE,
                    |name| format!("the attribute `{}` can occur twice", name.local),
                    "7.3",
                );
                if matches!(shape, Shape::Interleave(_)) {
                    self.shared_names(
                        id,
                        Holds::ELEMENT,
                        |name| format!("two parts of an interleave admit {}", phrases::tag(name)),
                        "7.4",
                    );
                    if let [first, second, ..] = self.holders(id, Holds::TEXT)[..] {
                        let sides = [first, second].map(|part| (part, self.culprit(part, Holds::TEXT)));
                        self.clash(sides, "two parts of an interleave admit text".to_owned(), "7.4");
                    }
                }
            }
            _ => {}
        }
    }

    fn holders(&self, id: PatternId, kinds: Holds) -> SmallVec<[PatternId; 8]> {
        self.schema.parts(id).filter(|&part| self.schema[part].holds.any_of(kinds)).collect()
    }

    fn strings(&mut self, id: PatternId) {
        let Some(string) = self.schema.parts(id).rfind(|&part| self.schema[part].holds.any_of(Holds::STRING)) else {
            return;
        };
        let Some(other) = self.holders(id, Holds::CHILD).into_iter().find(|&part| part != string) else { return };
        let sides = [(other, self.culprit(other, Holds::CHILD)), (string, self.culprit(string, Holds::STRING))];
        let [other, string] = sides.map(|(_, culprit)| noun(self.schema, culprit));
        self.clash(sides, format!("{string} matches all the content, so {other} cannot stand beside it"), "7.2");
    }

    /// Reports each element or attribute that has a name of one in an earlier part.
    fn shared_names(&mut self, id: PatternId, kind: Holds, headline: impl Fn(Name) -> String, section: &str) {
        let (schema, holders) = (self.schema, self.holders(id, kind));
        if holders.len() < 2 {
            return;
        }
        self.searches += 1;
        let (mut all, mut wildcards) = (Vec::<(&NameClass, Side)>::with_capacity(64), Vec::new());
        for part in holders {
            let count = all.len();
            let leaves = self.occurrences.of(part, kind).iter();
            all.extend(leaves.filter_map(|&leaf| Some((schema.named(leaf)?.0, (part, leaf)))));
            let (before, own) = all.split_at(count);
            for &(names, later) in own.iter().take_while(|_| count > 0) {
                let met = |name| self.listed.get(&name).filter(|(search, _)| *search == self.searches);
                let by_name = names.listed().find_map(|name| Some((name, met(name)?.1)));
                let mut others = if names.is_wildcard() { before.iter() } else { wildcards.iter() };
                let shared =
                    by_name.or_else(|| others.find_map(|(other, earlier)| Some((names.shared_with(other)?, *earlier))));
                if let Some((name, earlier)) = shared {
                    self.clash([earlier, later], headline(name), section);
                    break;
                }
            }
            for &(names, side) in own {
                names.listed().for_each(|name| _ = self.listed.insert(name, (self.searches, side)));
                wildcards.extend(names.is_wildcard().then_some((names, side)));
            }
        }
    }

    /// The finding stands at the second side.
    fn clash(&mut self, sides: [Side; 2], headline: String, section: &str) {
        let [other, own] = sides.map(|(part, culprit)| self.written(part, culprit));
        let finding =
            self.finding(own, sides[1].1, headline, section).with_related(self.schema[other].head(), "the other one");
        self.findings.push(if sides[0].1 == sides[1].1 { finding } else { self.traced(finding, other, sides[0].1) });
    }
}
