//! An XSD as a tree grammar.
//!
//! A non-terminal is a name with a type, so declarations that agree in both are one. A wildcard stands for the
//! top-level elements that it validates by, and for a non-terminal with any content for the other names. Every
//! top-level element may be the root. `xsi:type` and identity constraints are left out.

use hedgerow_grammar::tree::{Grammar, NonTerminal, Pattern, Useful, ValueKey, ValueTest};
use hedgerow_grammar::{Budget, Name, NameClass, Occurs, Overlaps, Term, determinism};
use hedgerow_schema::datatypes::{NO_PREFIXES, Primitive};
use hedgerow_schema::xsd::{INSTANCE_NAMESPACE, Schema, Version};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Classification, Subject};
use crate::checks::upa;
use crate::neutral::{ChildId, Content, ElementId, Kind, Model, Text, Type, TypeId, Values, ValuesId};

/// Counters are unrolled, and the rules of XSD settle the grade without a search. This only looks for overlaps.
const GRADING_STEPS: usize = 100_000;
const DETERMINISM_STEPS: usize = 100_000_000;

struct Lowering<'m> {
    model: &'m Model,
    version: Version,
    grammar: Grammar,
    /// Each with what first declared it.
    rules: IndexMap<(&'m NameClass, TypeId), (NonTerminal, ElementId), FxBuildHasher>,
    children: FxHashMap<ChildId, Pattern>,
    contents: FxHashMap<TypeId, Pattern>,
    /// By a type, and the one value of it that is allowed if there is such a one.
    values: IndexMap<(Option<TypeId>, Option<&'m str>), ValuesId, FxBuildHasher>,
    has_examples: bool,
    /// Nothing that bears on the documents was left out.
    is_exact: bool,
    /// Every model obeys UPA, which restrains any competition in it.
    is_deterministic: bool,
}

/// `None` if the schema is too large.
pub(super) fn classify(schema: &Schema, wants_language: bool) -> Option<Classification> {
    let (model, version) = (&Model::of_xsd(schema).ok()?.0, schema.version());
    let (grammar, rules, children, contents, values) = Default::default();
    let (has_examples, is_exact, is_deterministic) = (wants_language, true, true);
    let mut lowering = Lowering {
        model,
        version,
        grammar,
        rules,
        children,
        contents,
        values,
        has_examples,
        is_exact,
        is_deterministic,
    };
    lowering.grammar.start = lowering.any_of(&model.roots);
    let mut next = 0;
    while let Some((_, &(non_terminal, element))) = lowering.rules.get_index(next) {
        let content = lowering.content(element);
        lowering.grammar.define(non_terminal, content);
        next += 1;
    }
    let Lowering { grammar, rules, values, is_exact, is_deterministic, .. } = lowering;
    let mut useful = Useful::of(grammar);
    let mut competition = useful.competition(&mut Budget::new(GRADING_STEPS));
    // In XSD 1.1 an element wins over a wildcard, which the grammar does not say.
    let is_exact = !(is_deterministic && competition.assume_restrained() && version == Version::V1_1) && is_exact;
    let place = |rule: NonTerminal| Some(model[rules[rule.index()].1].span);
    let test: ValueTest = &|key, text| match &model[values[key.0]] {
        Values::Simple(simple) | Values::One(simple, _)
            if matches!(simple.primitive(), Some(Primitive::QName | Primitive::Notation)) =>
        {
            None
        }
        _ => model.accepts(values[key.0], text, NO_PREFIXES),
    };
    Some(
        Subject { useful, competition, place: &place, values: (wants_language && is_exact).then_some(test) }.classify(),
    )
}

fn is_any_text(values: &Values) -> bool {
    let is_string = |name| matches!(name, "string" | "normalizedString" | "token" | "anySimpleType");
    matches!(values, Values::Simple(simple) if simple.builtin_name().is_some_and(is_string))
}

impl<'m> Lowering<'m> {
    fn any_of(&mut self, elements: &[ElementId]) -> Pattern {
        let parts: Vec<_> = elements.iter().map(|&id| self.element(id)).collect();
        self.grammar.patterns.choice(&parts)
    }

    fn element(&mut self, id: ElementId) -> Pattern {
        let (model, element) = (self.model, &self.model[id]);
        let rule = self.rules.entry((&element.names, element.type_id));
        let (non_terminal, first) = *rule.or_insert_with(|| (self.grammar.declare(element.names.clone()), id));
        // A default only adds the empty element.
        let is_text = matches!(model.type_of(id).text, Text::Value(values) if is_any_text(&model[values]));
        let traits = |id: ElementId| (model[id].is_nillable, model[id].preset.is_some() && !is_text);
        let is_fixed = element.preset.as_ref().is_some_and(|preset| preset.is_fixed);
        self.is_exact &= traits(first) == traits(id) && element.alternatives.is_empty() && !is_fixed;
        self.grammar.patterns.element(non_terminal)
    }

    /// The attributes and content of an element.
    fn content(&mut self, id: ElementId) -> Pattern {
        let (element, of) = (&self.model[id], self.model.type_of(id));
        let children = self.contents.get(&element.type_id).copied().unwrap_or_else(|| match of.text {
            Text::Value(values) => self.value(values, Some(element.type_id)),
            _ => self.children(of),
        });
        self.contents.insert(element.type_id, children);
        let mut parts = self.attributes(of);
        let patterns = &mut self.grammar.patterns;
        // An empty element takes its default.
        let children = if element.preset.is_some() { patterns.repeat(children, Occurs::OPTIONAL) } else { children };
        let nil = patterns.attribute(NameClass::one(Name::new(INSTANCE_NAMESPACE, "nil")), Pattern::TEXT);
        parts.push(if element.is_nillable { patterns.choice(&[children, nil]) } else { children });
        // An abstract type needs `xsi:type`, so its own content stands in for that of its derived types.
        self.is_exact &= !of.is_abstract && of.assertions.is_empty() && of.open_content.is_none();
        patterns.sequence(&parts)
    }

    fn children(&mut self, of: &Type) -> Pattern {
        let (overlaps, precedence) = (Overlaps::of(&of.content), upa::precedence(Some(self.version)));
        self.is_deterministic &=
            determinism(&overlaps, precedence, &mut Budget::new(DETERMINISM_STEPS)).conflicts.is_empty();
        let mut parts = vec![self.particle(&of.content)];
        if let Some(open) = &of.open_content {
            let child = self.particle(&open.wildcard);
            parts.push(self.grammar.patterns.repeat(child, Occurs::STAR));
        }
        parts.extend((of.text == Text::Mixed).then_some(Pattern::TEXT));
        self.grammar.patterns.interleave(&parts)
    }

    fn particle(&mut self, particle: &Content) -> Pattern {
        let parts: Vec<_> = particle.parts().iter().map(|part| self.particle(part)).collect();
        let once = match (&particle.term, particle.origin.kind) {
            (Term::Choice(_), _) => self.grammar.patterns.choice(&parts),
            (Term::Sequence(_), _) => self.grammar.patterns.sequence(&parts),
            (Term::Interleave(_), _) => self.grammar.patterns.interleave(&parts),
            (Term::Leaf(_), Kind::Child(child)) => {
                let known = self.children.get(&child).copied();
                let pattern = known.unwrap_or_else(|| self.any_of(&self.model[child].elements));
                *self.children.entry(child).or_insert(pattern)
            }
            (Term::Leaf(_), _) => {
                self.is_exact = false;
                Pattern::EMPTY
            }
        };
        self.grammar.patterns.repeat(once, particle.occurs)
    }

    /// Competition does not depend on attributes, so they are lowered only for questions about documents.
    fn attributes(&mut self, of: &Type) -> Vec<Pattern> {
        if !self.has_examples {
            return Vec::new();
        }
        let (model, mut parts) = (self.model, Vec::new());
        for declared in of.attributes.iter().map(|&id| &model[id]) {
            let value = declared.type_id.map_or(Pattern::TEXT, |_| self.value(declared.values, declared.type_id));
            let attribute = self.grammar.patterns.attribute(declared.names.clone(), value);
            let occurs = if declared.is_required { Occurs::ONCE } else { Occurs::OPTIONAL };
            parts.push(self.grammar.patterns.repeat(attribute, occurs));
        }
        if let Some(wildcard) = &of.attribute_wildcard {
            let attribute = self.grammar.patterns.attribute(wildcard.names.clone(), Pattern::TEXT);
            parts.push(self.grammar.patterns.repeat(attribute, Occurs::STAR));
        }
        parts
    }

    fn value(&mut self, values: ValuesId, of: Option<TypeId>) -> Pattern {
        let set = &self.model[values];
        if !self.has_examples || is_any_text(set) {
            return Pattern::TEXT;
        }
        let fixed = if let Values::One(_, literal) = set { Some(&*literal.text) } else { None };
        let (key, known) = self.values.insert_full((of, fixed), values);
        let example = match set {
            Values::Simple(simple) if known.is_none() => simple.example(),
            _ => fixed.map(str::to_owned),
        };
        self.grammar.patterns.value(ValueKey(key), example.as_deref())
    }
}
