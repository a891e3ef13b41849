//! Works out what sections 4.19 to 4.21 of the specification make of each pattern, without rewriting any.
//!
//! Invariant: afterwards no reference leads back to itself without passing an element, and no pattern is deeper than
//! the limit on nesting allows with its references expanded. So later passes may recurse, if they stop at elements.
//!
//! Cost: linear in the patterns as they are written.

use hedgerow_grammar::Occurs;

use super::{DefineId, Holds, PatternId, Schema, Shape};
use crate::{Code, Finding, Limit, Span};

/// A definition that is a repeated choice adds this many patterns for one level of brackets.
const PATTERNS_PER_LEVEL: usize = 3;

/// The finding for anything that goes past the limit on nesting.
pub(super) fn too_deep(span: Span, headline: String) -> Finding {
    Finding::error(Code::Limit, span, headline).with_help(Limit::Nesting.help()).with_cause("nesting")
}

struct Simplifier<'s> {
    schema: &'s mut Schema,
    /// Zero until a pattern is done.
    heights: Vec<usize>,
    /// The defines being expanded, outermost first.
    open: Vec<DefineId>,
    is_open: Vec<bool>,
    /// The contents of the elements that were met.
    contents: Vec<PatternId>,
    /// The start leads here. Elsewhere a cycle is no error.
    is_reached: bool,
}

impl Schema {
    pub(super) fn simplify(&mut self) {
        let (heights, is_open, all) = (vec![0; self.patterns.len()], vec![false; self.defines.len()], self.patterns());
        let mut simplifier = Simplifier {
            schema: self,
            heights,
            open: Vec::new(),
            is_open,
            contents: vec![Self::START],
            is_reached: true,
        };
        while let Some(content) = simplifier.contents.pop() {
            simplifier.visit(content, 0);
        }
        simplifier.is_reached = false;
        all.for_each(|id| _ = simplifier.visit(id, 0));

        let (mut stack, mut is_seen) = (vec![Self::START], vec![false; self.patterns.len()]);
        while let Some(id) = stack.pop() {
            if !std::mem::replace(&mut is_seen[id.index()], true) {
                stack.extend(self.parts(id).chain(self.inner(id).filter(|_| self[id].holds != Holds::NOTHING)));
            }
        }
        self.elements =
            self.patterns().filter(|&id| is_seen[id.index()] && matches!(self[id].shape, Shape::Element(..))).collect();
    }

    /// The content of an element, attribute or list, or the exception of a datatype.
    pub fn inner(&self, id: PatternId) -> Option<PatternId> {
        match self[id].shape {
            Shape::Element(_, inner) | Shape::Attribute(_, inner) | Shape::List(inner) => Some(inner),
            Shape::Data { except, .. } => except,
            _ => None,
        }
    }

    fn is_nullable(&self, id: PatternId) -> bool {
        let mut parts = self.written_parts(id).iter().map(|&part| self[part].is_nullable);
        match self[id].shape {
            Shape::Repeat(_, Occurs { min: 0, .. }) | Shape::Empty | Shape::Text => true,
            Shape::Group(_) | Shape::Interleave(_) => parts.all(|is_nullable| is_nullable),
            _ => parts.any(|is_nullable| is_nullable),
        }
    }

    /// What a pattern holds, given that this is known for its parts.
    fn summary(&self, id: PatternId) -> Holds {
        let parts = || self.written_parts(id).iter().map(|&part| self[part].holds);
        let union = || parts().fold(Holds::NOTHING, |all, part| all | part);
        match &self[id].shape {
            Shape::Empty => Holds::EMPTY,
            Shape::NotAllowed => Holds::NOTHING,
            Shape::Text => Holds::TEXT,
            Shape::Data { .. } | Shape::Value { .. } => Holds::DATA,
            Shape::Element(..) => Holds::ELEMENT,
            Shape::List(inner) | Shape::Attribute(_, inner) if self[*inner].holds == Holds::NOTHING => Holds::NOTHING,
            Shape::List(_) => Holds::LIST,
            Shape::Attribute(names, _) if names.is_wildcard() => Holds::ATTRIBUTE | Holds::SINGLE_WILDCARD,
            Shape::Attribute(..) => Holds::ATTRIBUTE,
            Shape::Unknown | Shape::Ref(_) if parts().next().is_none() => Holds::UNKNOWN,
            Shape::Unknown | Shape::Ref(_) | Shape::Choice(_) => union(),
            Shape::Repeat(_, occurs) => {
                let is_repeated = *occurs != Occurs::OPTIONAL && union().without(Holds::EMPTY) != Holds::NOTHING;
                let once =
                    if is_repeated { union().without(Holds::SINGLE_WILDCARD) | Holds::REPETITION } else { union() };
                if occurs.min == 0 { once | Holds::EMPTY } else { once }
            }
            _ if parts().any(|part| part == Holds::NOTHING) => Holds::NOTHING,
            shape @ (Shape::Group(_) | Shape::Interleave(_)) => {
                let kept = || parts().filter(|&part| part != Holds::EMPTY);
                let all = kept().reduce(|all, part| all | part).unwrap_or(Holds::EMPTY);
                // What is not known may turn out to be empty, and then the group is gone.
                if kept().filter(|part| part.without(Holds::EMPTY | Holds::UNKNOWN) != Holds::NOTHING).count() < 2 {
                    return all;
                }
                let own = if matches!(shape, Shape::Group(_)) { Holds::GROUP } else { Holds::INTERLEAVE };
                all | if all.any_of(Holds::ATTRIBUTE) { own | Holds::GROUPED_ATTRIBUTE } else { own }
            }
        }
    }
}

impl Simplifier<'_> {
    /// Gives the height of the pattern.
    fn visit(&mut self, id: PatternId, depth: usize) -> usize {
        if self.heights[id.index()] > 0 {
            return self.heights[id.index()];
        }
        let (mut below, deepest) = (0, PATTERNS_PER_LEVEL * self.schema.limits.nesting);
        match self.schema[id].shape {
            _ if depth > deepest => below = deepest,
            Shape::Element(_, content) => self.contents.push(content),
            Shape::Ref(define) if self.is_open[define.0] => self.cut(id, self.circle(id, define)),
            Shape::Ref(define) => {
                self.schema.defines[define.0].is_reached |= self.is_reached;
                self.is_open[define.0] = true;
                self.open.push(define);
                below = self.schema.define(define).body.map_or(0, |body| self.visit(body, depth + 1));
                self.open.pop();
                self.is_open[define.0] = false;
            }
            _ => {
                below = self.schema.inner(id).map_or(0, |inner| self.visit(inner, depth + 1));
                let mut next = 0;
                while let Some(&part) = self.schema.written_parts(id).get(next) {
                    (below, next) = (below.max(self.visit(part, depth + 1)), next + 1);
                }
            }
        }
        if below >= deepest {
            let headline = format!("through references, patterns nest more than {deepest} deep here");
            self.cut(id, too_deep(self.schema[id].head(), headline));
            below = 0;
        }
        self.schema.patterns[id.index()].holds = self.schema.summary(id);
        self.schema.patterns[id.index()].is_nullable = self.schema.is_nullable(id);
        self.heights[id.index()] = below + 1;
        below + 1
    }

    fn cut(&mut self, id: PatternId, finding: Finding) {
        self.schema.patterns[id.index()].shape = Shape::Unknown;
        self.schema.findings.extend(self.is_reached.then_some(finding));
    }

    fn circle(&self, reference: PatternId, define: DefineId) -> Finding {
        const MOST_SHOWN: usize = 8;
        let cycle = self.open.iter().skip_while(|&&open| open != define);
        let named = cycle.filter_map(|&open| self.schema.define(open).name);
        let mut names: Vec<_> = named.take(MOST_SHOWN + 1).map(|name| format!("`{name}`")).collect();
        names.get_mut(MOST_SHOWN).into_iter().for_each(|last| *last = "…".to_owned());
        names.extend(self.schema.define(define).name.map(|name| format!("`{name}`")));
        let headline = format!("a definition refers to itself with no element in between: {}", names.join(" → "));
        Finding::error(Code::Circular, self.schema[reference].head(), headline)
            .with_help("put an element around the reference, or write the recursion as a repetition")
    }
}
