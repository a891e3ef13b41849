//! Checks `unique`, `key` and `keyref` as the document streams by (`cvc-identity-constraint`).
//!
//! Source: XSD 1.1 Part 1, section 3.11.4. Selectors and fields only lead downward, so whether one reaches
//! a node is decided from the names of the open elements.
//!
//! Invariant: scopes and targets are stacks in the order of their depths. Each knows the greatest depth
//! that it or any before it can reach, so a search from the top can stop early.
//!
//! Cost: for each element, a lookup by its name in each scope that reaches it, and for each key a hash of
//! its value. Memory holds the keys of the open scopes, and the references that have found no key yet.

mod constraints;
mod tables;

use hedgerow_grammar::Name;
use hedgerow_schema::files::Limit;
use hedgerow_schema::xsd::Tag;
use hedgerow_schema::{Code, Finding};
use hedgerow_syntax::TextRange;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::validation::Sink;
use crate::validation::wording::quote;
use constraints::Constraint;
pub(super) use constraints::Constraints;
use tables::{Table, Tables};

/// Parts the fields of a key, and of its literals. No XML text holds it.
const BETWEEN_FIELDS: char = '\u{1}';

/// What a field finds at a node.
#[derive(Clone, Copy)]
pub(super) enum Found<'a> {
    Value {
        key: &'a str,
        literal: &'a str,
    },
    Nil,
    /// An element without simple content.
    Complex,
    /// An attribute that a lax wildcard lets in without a declaration.
    Undeclared,
    /// What has been reported as invalid.
    Invalid,
}

/// An open element with constraints.
struct Scope<'d> {
    constraints: &'d Constraints,
    depth: usize,
    deepest: usize,
    /// One for each constraint.
    tables: Vec<Table>,
    unresolved: Vec<Reference>,
}

struct Reference {
    constraint: usize,
    key: Box<str>,
    literals: Box<str>,
    range: TextRange,
}

/// An open element that a selector has picked.
struct Target<'d> {
    scope: usize,
    number: usize,
    constraint: &'d Constraint,
    depth: usize,
    deepest: usize,
    range: TextRange,
    first_field: usize,
    /// A fault in it has been reported, so its key is not known.
    is_spoiled: bool,
}

#[derive(Default)]
struct Field {
    has_node: bool,
    has_value: bool,
    key: String,
    literal: String,
}

/// The index of a target, and of one of its fields.
pub(super) type Hits = SmallVec<[(usize, usize); 4]>;

#[derive(Default)]
pub(super) struct Identity<'d> {
    /// Those of the open elements, from the outermost scope on.
    names: Vec<Name>,
    scopes: Vec<Scope<'d>>,
    /// The indexes of the scopes that have keyrefs.
    referring: Vec<usize>,
    targets: Vec<Target<'d>>,
    /// Those of the targets. Spare ones are kept for their buffers.
    fields: Vec<Field>,
    risen: Tables,
    key: String,
    is_spent: bool,
}

fn violation(sink: &Sink, range: TextRange, headline: String, constraint: &Constraint, rule: &'static str) -> Finding {
    Finding::error(Code::Identity, sink.span(range), headline)
        .with_constraint(rule)
        .with_related(constraint.span, "declared here")
}

fn quote_all<'l>(literals: impl Iterator<Item = &'l str>) -> String {
    let quoted: Vec<_> = literals.map(quote).collect();
    if let [only] = &quoted[..] { only.clone() } else { format!("({})", quoted.join(", ")) }
}

impl<'d> Identity<'d> {
    pub(super) fn has_targets(&self) -> bool {
        !self.targets.is_empty()
    }

    pub(super) fn start(
        &mut self,
        name: Name,
        range: TextRange,
        constraints: Option<&'d Constraints>,
        is_skipped: bool,
    ) {
        if self.scopes.is_empty() && (constraints.is_none() || self.is_spent) {
            return;
        }
        self.names.push(name);
        let depth = self.names.len();
        if let Some(constraints) = constraints {
            let deepest =
                depth.saturating_add(constraints.reach).max(self.scopes.last().map_or(0, |outer| outer.deepest));
            let tables = vec![Table::default(); constraints.list.len()];
            self.referring.extend((!constraints.referred.is_empty()).then_some(self.scopes.len()));
            self.scopes.push(Scope { constraints, depth, deepest, tables, unresolved: Vec::new() });
        }
        let reaching =
            self.scopes.iter().enumerate().rev().take_while(|(_, scope)| !is_skipped && scope.deepest >= depth);
        for (index, scope) in reaching {
            for number in scope.constraints.selecting(name, &self.names[scope.depth..]) {
                let (constraint, last) = (&scope.constraints.list[number], self.targets.last());
                let first_field = last.map_or(0, |last| last.first_field + last.constraint.fields.len());
                let deepest = depth.saturating_add(constraint.reach).max(last.map_or(0, |last| last.deepest));
                let end = first_field + constraint.fields.len();
                self.fields.resize_with(end.max(self.fields.len()), Field::default);
                self.fields[first_field..end]
                    .iter_mut()
                    .for_each(|field| (field.has_node, field.has_value) = (false, false));
                let is_spoiled = false;
                self.targets.push(Target {
                    scope: index,
                    number,
                    constraint,
                    depth,
                    deepest,
                    range,
                    first_field,
                    is_spoiled,
                });
            }
        }
    }

    /// Gives up, with a finding, if more than `most` targets are open. Scopes that nest and each reach all the way
    /// down take the square of the depth.
    #[inline]
    pub(super) fn limit_to(&mut self, most: usize, sink: &mut Sink) {
        if let Some(target) = self.targets.get(most) {
            let headline =
                format!("keys are not checked from here on: selectors pick the open elements over {most} times");
            let finding =
                Finding::error(Code::Limit, sink.span(target.range), headline).with_help(Limit::AutomatonSize.help());
            sink.report(finding.with_related(target.constraint.span, "declared here"));
            *self = Self { is_spent: true, ..Self::default() };
        }
    }

    /// The fields that lead to the innermost element, or to one of its attributes.
    pub(super) fn hits(&self, attribute: Option<Name>) -> Hits {
        let (mut hits, depth) = (Hits::new(), self.names.len());
        for (index, target) in self.targets.iter().enumerate().rev().take_while(|(_, target)| target.deepest >= depth) {
            let fields = target.constraint.fields.iter().enumerate();
            let leading = fields.filter(|(_, field)| field.lead_to(&self.names[target.depth..], attribute));
            leading.for_each(|(number, _)| hits.push((index, number)));
        }
        hits
    }

    /// Something in the open targets has been reported, which may be why a field finds nothing.
    pub(super) fn excuse_absences(&mut self) {
        self.targets.iter_mut().for_each(|target| target.is_spoiled = true);
    }

    /// Gives the node at `range` to the fields that lead to it.
    pub(super) fn fill(&mut self, hits: &Hits, found: Found, is_nillable: bool, range: TextRange, sink: &mut Sink) {
        for &(target, number) in hits {
            let target = &mut self.targets[target];
            let (constraint, field) = (target.constraint, &mut self.fields[target.first_field + number]);
            let (fault, rule) = match found {
                _ if std::mem::replace(&mut field.has_node, true) => {
                    ("finds a second node", "cvc-identity-constraint.3")
                }
                Found::Complex => ("finds an element without simple content", "cvc-identity-constraint.3"),
                Found::Undeclared => ("finds an attribute that has no declaration", "cvc-identity-constraint.3"),
                _ if is_nillable && constraint.tag == Tag::Key => {
                    ("finds a nillable element", "cvc-identity-constraint.4.2.3")
                }
                Found::Value { key, literal } => {
                    field.has_value = true;
                    key.clone_into(&mut field.key);
                    literal.trim_ascii().clone_into(&mut field.literal);
                    continue;
                }
                Found::Nil => continue,
                Found::Invalid => {
                    target.is_spoiled = true;
                    continue;
                }
            };
            if !std::mem::replace(&mut target.is_spoiled, true) {
                let headline =
                    format!("the field `{}` of {} {fault}", constraint.fields[number].written, constraint.phrase());
                sink.report(violation(sink, range, headline, constraint, rule));
            }
        }
    }

    /// `is_excused` says whether a literal stands where it may have been meant as a key, but was not typed.
    pub(super) fn end(&mut self, element: &str, is_excused: impl Fn(&str) -> bool, sink: &mut Sink) {
        let depth = self.names.len();
        if self.names.pop().is_none() {
            return;
        }
        while let Some(target) = self.targets.pop_if(|target| target.depth == depth) {
            self.close_target(&target, element, sink);
        }
        let scope = self.scopes.pop_if(|scope| scope.depth == depth);
        if scope.is_none() && !self.risen.has_any_at(depth) {
            return;
        }
        let mut tables = self.risen.take(depth);
        if let Some(scope) = scope {
            self.referring.pop_if(|&mut last| last == self.scopes.len());
            self.close_scope(scope, &mut tables, is_excused, sink);
        }
        for (constraint, keys) in tables {
            if self.is_referred_to(constraint) {
                self.risen.raise(depth - 1, constraint, keys);
            }
        }
    }

    fn is_referred_to(&self, key: Name) -> bool {
        self.referring.iter().rev().any(|&scope| self.scopes[scope].constraints.referred.contains(&key))
    }

    fn close_target(&mut self, target: &Target, element: &str, sink: &mut Sink) {
        let (constraint, scope) = (target.constraint, &mut self.scopes[target.scope]);
        let fields = &self.fields[target.first_field..][..constraint.fields.len()];
        if let Some(absent) = fields.iter().position(|field| !field.has_value) {
            if constraint.tag == Tag::Key && !target.is_spoiled {
                let field = &constraint.fields[absent].written;
                let headline = format!("`<{element}>` lacks the field `{field}` of {}", constraint.phrase());
                sink.report(violation(sink, target.range, headline, constraint, "cvc-identity-constraint.4.2.1"));
            }
            return;
        }
        self.key.clear();
        for field in fields {
            self.key.push_str(&field.key);
            self.key.push(BETWEEN_FIELDS);
        }
        let (key, literals) = (self.key.as_str(), fields.iter().map(|field| field.literal.as_str()));
        if let Some(referred) = constraint.refers_to {
            if !scope.constraints.index.get(&referred).is_some_and(|&table| scope.tables[table].contains_key(key)) {
                let literals = literals.collect::<Vec<_>>().join(BETWEEN_FIELDS.encode_utf8(&mut [0])).into();
                scope.unresolved.push(Reference {
                    constraint: target.number,
                    key: key.into(),
                    literals,
                    range: target.range,
                });
            }
        } else if let Some(&other) = scope.tables[target.number].get(key) {
            let rule = if constraint.tag == Tag::Key {
                "cvc-identity-constraint.4.2.2"
            } else {
                "cvc-identity-constraint.4.1"
            };
            let headline = format!("{} has the value {} twice", constraint.phrase(), quote_all(literals));
            let (first, second) =
                if other.start() < target.range.start() { (other, target.range) } else { (target.range, other) };
            sink.report(
                violation(sink, second, headline, constraint, rule).with_related(sink.span(first), "first used here"),
            );
        } else {
            scope.tables[target.number].insert(key.into(), target.range);
        }
    }

    /// Adds the scope's own keys to those from below, and looks its references up in them.
    fn close_scope(
        &self,
        scope: Scope,
        tables: &mut FxHashMap<Name, Table>,
        is_excused: impl Fn(&str) -> bool,
        sink: &mut Sink,
    ) {
        let list = &scope.constraints.list;
        for (constraint, own) in list.iter().zip(scope.tables).filter(|(_, own)| !own.is_empty()) {
            tables::merge(tables.entry(constraint.name).or_default(), own, |_| {});
        }
        for Reference { constraint, key, literals, range } in scope.unresolved {
            let (constraint, literals) = (&list[constraint], literals.split(BETWEEN_FIELDS));
            let Some(referred) = constraint.refers_to else { continue };
            let is_found = tables.get(&referred).is_some_and(|keys| keys.contains_key(&key));
            if !is_found && !sink.is_full() && !literals.clone().any(&is_excused) {
                let (keyref, value) = (constraint.phrase(), quote_all(literals));
                let headline = format!("{keyref} has the value {value}, which is no value of `{}`", referred.local);
                sink.report(violation(sink, range, headline, constraint, "cvc-identity-constraint.4.3"));
            }
        }
    }
}
