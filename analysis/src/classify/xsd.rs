//! An XSD as a tree grammar.
//!
//! A non-terminal is a name with a type, so declarations that agree in both are one. A wildcard stands for the
//! top-level elements that it validates by, and for a non-terminal with any content for the other names. Every
//! top-level element may be the root. `xsi:type` and identity constraints are left out.

use hedgerow_grammar::tree::{Grammar, NonTerminal, Pattern, Useful, ValueKey, ValueTest};
use hedgerow_grammar::{Budget, Name, NameClass, Namespaces, Occurs, Overlaps, Particle, Spent, Term};
use hedgerow_schema::Span;
use hedgerow_schema::datatypes::{NO_PREFIXES, Primitive, SimpleType};
use hedgerow_schema::model::{Origin, Written};
use hedgerow_schema::xsd::{Component, Expanded, Key, Schema, Space, Tag, Type, Version, View};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Classification, Subject};
use crate::checks::upa;

/// Counters are unrolled, and the rules of XSD settle the grade without a search. This only looks for overlaps.
const GRADING_STEPS: usize = 100_000;
const INSTANCE_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";

#[derive(Clone, PartialEq, Eq, Hash)]
enum Rule<'s> {
    Declared(Name, Option<Type<'s>>),
    /// With whether its content is validated where it can be.
    Open(NameClass, bool),
}

struct Lowering<'s> {
    view: View<'s>,
    grammar: Grammar,
    /// Each with what first declared it.
    rules: IndexMap<Rule<'s>, (NonTerminal, Component<'s>), FxBuildHasher>,
    /// The top-level elements that can occur, and the names of all.
    roots: Vec<(Name, Pattern)>,
    declared: NameClass,
    wildcards: FxHashMap<(NameClass, Option<&'s str>), Pattern>,
    contents: FxHashMap<Option<Type<'s>>, Pattern>,
    /// By a type, and the one value of it that is allowed if there is such a one.
    values: IndexMap<(Option<Type<'s>>, Option<&'s str>), SimpleType, FxBuildHasher>,
    has_examples: bool,
    /// Nothing that bears on the documents was left out.
    is_exact: bool,
    /// Every model obeys UPA, which restrains any competition in it.
    is_deterministic: bool,
}

pub(super) fn classify(schema: &Schema, wants_language: bool) -> Result<Classification, Spent> {
    let elements: Vec<_> = schema.definitions().filter(|top| top.tag() == Tag::Element).collect();
    let (grammar, rules, roots, wildcards, contents, values) = Default::default();
    let (view, declared) = (View::new(schema), NameClass::of(elements.iter().filter_map(|element| element.name())));
    let mut lowering = Lowering {
        view,
        grammar,
        rules,
        roots,
        declared,
        wildcards,
        contents,
        values,
        has_examples: wants_language,
        is_exact: true,
        is_deterministic: true,
    };
    lowering.roots =
        elements.iter().filter_map(|&element| Some((element.name()?, lowering.element(element)))).collect();
    lowering.grammar.start = lowering.top_level(&any_name());
    let mut next = 0;
    while let Some((rule, &(non_terminal, at))) = lowering.rules.get_index(next) {
        let content = match *rule {
            Rule::Declared(_, of) => lowering.content(of, at)?,
            Rule::Open(_, is_lax) => lowering.any_content(if is_lax { "lax" } else { "skip" }, at),
        };
        lowering.grammar.define(non_terminal, content);
        next += 1;
    }
    let Lowering { grammar, rules, values, is_exact, is_deterministic, .. } = lowering;
    let mut useful = Useful::of(grammar);
    let mut competition = useful.competition(&mut Budget::new(GRADING_STEPS));
    // In XSD 1.1 an element wins over a wildcard, which the grammar does not say.
    let is_exact =
        !(is_deterministic && competition.assume_restrained() && schema.version() == Version::V1_1) && is_exact;
    let place = |rule: NonTerminal| -> Option<Span> { Some(schema.locate(rules[rule.index()].1.span())) };
    let test: ValueTest = &|key, text| {
        let (&(_, fixed), simple) = values.get_index(key.0)?;
        let read = |text| simple.validate(text, NO_PREFIXES).ok().map(|valid| valid.value);
        let is_known = !matches!(simple.primitive(), Some(Primitive::QName | Primitive::Notation));
        is_known.then(|| read(text).is_some_and(|value| fixed.is_none_or(|fixed| read(fixed) == Some(value))))
    };
    Ok(Subject { useful, competition, place: &place, values: (wants_language && is_exact).then_some(test) }.classify())
}

fn any_name() -> NameClass {
    NameClass::wildcard(Namespaces::AllBut(Vec::new()), Vec::new())
}

fn is_any_text(of: Option<Type>) -> bool {
    let is_string =
        |name: Name| matches!(name.local.as_str(), "string" | "normalizedString" | "token" | "anySimpleType");
    matches!(of, Some(Type::BuiltIn(name)) if is_string(name))
}

impl<'s> Lowering<'s> {
    fn rule(&mut self, rule: Rule<'s>, at: Component<'s>) -> Pattern {
        // A default only adds the empty element.
        let is_text = matches!(rule, Rule::Declared(_, of) if is_any_text(of));
        let grammar = &mut self.grammar;
        let (non_terminal, first) = *self.rules.entry(rule).or_insert_with_key(|rule| match rule {
            Rule::Declared(name, _) => (grammar.declare(NameClass::one(*name)), at),
            Rule::Open(names, _) => (grammar.declare(names.clone()), at),
        });
        let traits =
            |at: Component<'s>| (at.node.flag(Key::Nillable) == Some(true), at.value_key().filter(|_| !is_text));
        self.is_exact &= traits(first) == traits(at);
        self.grammar.patterns.element(non_terminal)
    }

    fn element(&mut self, declaration: Component<'s>) -> Pattern {
        self.is_exact &=
            declaration.child(&[Tag::Alternative]).is_none() && declaration.value_key() != Some(Key::Fixed);
        match declaration.name().filter(|_| !declaration.is_abstract()) {
            Some(name) => self.rule(Rule::Declared(name, self.view.element_type(declaration)), declaration),
            None => Pattern::NOT_ALLOWED,
        }
    }

    fn top_level(&mut self, names: &NameClass) -> Pattern {
        let admitted: Vec<_> =
            self.roots.iter().filter(|(name, _)| names.contains(*name)).map(|&(_, root)| root).collect();
        self.grammar.patterns.choice(&admitted)
    }

    fn wildcard(&mut self, names: &NameClass, mode: Option<&'s str>, at: Component<'s>) -> Pattern {
        if let Some(&known) = self.wildcards.get(&(names.clone(), mode)) {
            return known;
        }
        let parts = match mode {
            Some("skip") => vec![self.rule(Rule::Open(names.clone(), false), at)],
            Some("lax") => {
                vec![self.top_level(names), self.rule(Rule::Open(names.difference(&self.declared), true), at)]
            }
            _ => vec![self.top_level(names)],
        };
        *self.wildcards.entry((names.clone(), mode)).or_insert(self.grammar.patterns.choice(&parts))
    }

    fn any_content(&mut self, mode: &'s str, at: Component<'s>) -> Pattern {
        let child = self.wildcard(&any_name(), Some(mode), at);
        let patterns = &mut self.grammar.patterns;
        let parts = [child, Pattern::TEXT, patterns.attribute(any_name(), Pattern::TEXT)];
        let any = patterns.choice(&parts);
        patterns.repeat(any, Occurs::STAR)
    }

    /// The attributes and content of the elements that `at` declares.
    fn content(&mut self, of: Option<Type<'s>>, at: Component<'s>) -> Result<Pattern, Spent> {
        let definition = of.and_then(Type::definition).filter(|definition| definition.tag() == Tag::ComplexType);
        let children = match (self.contents.get(&of), definition) {
            (Some(&known), _) => known,
            (_, Some(definition)) if definition.child(&[Tag::SimpleContent]).is_none() => self.children(definition)?,
            _ if of.is_none_or(|of| of == Type::any()) => self.any_content("lax", at),
            _ => self.value(of, None),
        };
        self.contents.insert(of, children);
        let mut parts = definition.map_or_else(Vec::new, |definition| self.attributes(definition));
        let patterns = &mut self.grammar.patterns;
        // An empty element takes its default.
        let children = if at.value_key().is_some() { patterns.repeat(children, Occurs::OPTIONAL) } else { children };
        let nil = patterns.attribute(NameClass::one(Name::new(INSTANCE_NAMESPACE, "nil")), Pattern::TEXT);
        let is_nillable = at.node.flag(Key::Nillable) == Some(true);
        parts.push(if is_nillable { patterns.choice(&[children, nil]) } else { children });
        // An abstract type needs `xsi:type`, so its own content stands in for that of its derived types.
        self.is_exact &= definition.is_none_or(|definition| !definition.is_abstract());
        Ok(patterns.sequence(&parts))
    }

    fn children(&mut self, definition: Component<'s>) -> Result<Pattern, Spent> {
        let model = self.view.content_model(definition)?;
        let conflicts = |expanded: &Expanded| {
            upa::conflicts(&Overlaps::of(&expanded.model.particle), Some(self.view.schema.version())).conflicts.len()
        };
        self.is_deterministic &= model.as_ref().map_or(0, conflicts) == 0;
        let mut parts =
            Vec::from_iter(model.as_ref().map(|expanded| self.particle(expanded, &expanded.model.particle)));
        for open in self.view.open_content(definition).into_iter().filter_map(|open| open.child(&[Tag::Any])) {
            self.is_exact = false;
            let child = self.wildcard(&open.admitted_names(), open.node.text(Key::ProcessContents), open);
            parts.push(self.grammar.patterns.repeat(child, Occurs::STAR));
        }
        parts.extend(self.view.is_or_extends_mixed(definition).then_some(Pattern::TEXT));
        self.is_exact &= definition.derivation().unwrap_or(definition).child(&[Tag::Assert]).is_none();
        Ok(self.grammar.patterns.interleave(&parts))
    }

    fn particle(&mut self, expanded: &Expanded<'s>, particle: &Particle<Origin>) -> Pattern {
        let mut parts: Vec<_> = particle.parts().iter().map(|part| self.particle(expanded, part)).collect();
        match (particle.origin.written, expanded.source(particle)) {
            (Written::Wildcard { .. }, Some(at)) => {
                let mode = if at.tag() == Tag::Any { at.node.text(Key::ProcessContents) } else { Some("lax") };
                parts.push(self.wildcard(particle.names(), mode, at));
            }
            (Written::Element { name: own, .. }, Some(at)) => {
                for name in particle.names().listed() {
                    let declaration = if name == own {
                        self.view.declaration(at)
                    } else {
                        self.view.definition(Space::Element, name)
                    };
                    parts.push(declaration.map_or(Pattern::EMPTY, |declaration| self.element(declaration)));
                }
            }
            (Written::Group, _) => {}
            _ => {
                self.is_exact = false;
                parts.push(Pattern::EMPTY);
            }
        }
        let patterns = &mut self.grammar.patterns;
        let once = match particle.term {
            Term::Leaf(_) | Term::Choice(_) => patterns.choice(&parts),
            Term::Sequence(_) => patterns.sequence(&parts),
            Term::Interleave(_) => patterns.interleave(&parts),
        };
        patterns.repeat(once, particle.occurs)
    }

    /// Competition does not depend on attributes, so they are lowered only for questions about documents.
    fn attributes(&mut self, definition: Component<'s>) -> Vec<Pattern> {
        if !self.has_examples {
            return Vec::new();
        }
        let all = self.view.attributes(Type::Defined(definition));
        let mut parts = Vec::new();
        for used in &all.uses {
            let fixed = used.value_holder().and_then(|holder| holder.node.text(Key::Fixed));
            let value = used
                .declaration
                .map_or(Pattern::TEXT, |declaration| self.value(self.view.attribute_type(declaration), fixed));
            let attribute = self.grammar.patterns.attribute(NameClass::one(used.name), value);
            parts.push(
                self.grammar
                    .patterns
                    .repeat(attribute, if used.is_required() { Occurs::ONCE } else { Occurs::OPTIONAL }),
            );
        }
        if let Some(wildcard) = &all.wildcard {
            let others = wildcard.names.difference(&NameClass::of(all.uses.iter().map(|used| used.name)));
            let attribute = self.grammar.patterns.attribute(others, Pattern::TEXT);
            parts.push(self.grammar.patterns.repeat(attribute, Occurs::STAR));
        }
        parts
    }

    fn value(&mut self, of: Option<Type<'s>>, fixed: Option<&'s str>) -> Pattern {
        if !self.has_examples || (is_any_text(of) && fixed.is_none()) {
            return Pattern::TEXT;
        }
        let (entry, mut example) = (self.values.entry((of, fixed)), None);
        let key = ValueKey(entry.index());
        entry.or_insert_with(|| {
            let simple = self.view.simple_type(of);
            example = fixed.map(str::to_owned).or_else(|| simple.example());
            simple
        });
        self.grammar.patterns.value(key, example.as_deref())
    }
}
