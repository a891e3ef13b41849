//! From two models to one grammar.
//!
//! `xsi:nil` becomes an attribute on which the content depends. So does the choice of a type alternative, under a
//! name that spells its number and its test: equal tests then pick the same branch on both sides.

use hedgerow_analysis::neutral::{ChildId, Content, ElementId, Kind, Model, Process, Text, TypeId, ValuesId};
use hedgerow_grammar::tree::{Grammar, NonTerminal, Pattern, Patterns, Reduced, Useful, ValueKey};
use hedgerow_grammar::{Name, NameClass, Namespaces, Occurs, Symbol, Term};
use hedgerow_schema::xsd::INSTANCE_NAMESPACE;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::sets::{ANY_TEXT, FALSE, NO_TEXT, Sets, TRUE};
use super::{Rule, wildcards};
use crate::{Version, across};

/// No document can use it, because it is no URI.
pub(crate) const ALTERNATIVE_NAMESPACE: &str = "\0alternative";

pub(crate) fn nil() -> Name {
    Name::new(INSTANCE_NAMESPACE, "nil")
}

/// What both sides add to.
struct Shared<'s> {
    grammar: Grammar,
    sets: &'s mut Sets,
    /// Equal traits get one number, whichever side has them.
    traits: IndexSet<String, FxBuildHasher>,
    labels: IndexSet<(NameClass, bool, [usize; 2]), FxBuildHasher>,
    disregarded: NameClass,
}

struct Lowering<'l, 's> {
    shared: &'l mut Shared<'s>,
    side: usize,
    version: &'l Version<'l>,
    model: &'l Model,
    has_alternatives: bool,
    rules: IndexMap<(ElementId, bool), NonTerminal, FxBuildHasher>,
    children: FxHashMap<(ChildId, bool), Pattern>,
    types: FxHashMap<(TypeId, Text, bool), [Pattern; 2]>,
    type_traits: FxHashMap<TypeId, usize>,
}

/// The patterns, the rules by the index of their non-terminals, and each side's choice of roots.
pub(super) fn lower(versions: &[Version; 2], sets: &mut Sets) -> (Patterns, Vec<Rule>, [Pattern; 2]) {
    let disregarded = NameClass::of(across::disregarded().into_iter().filter(|_| versions.iter().any(Version::is_xsd)));
    let (grammar, traits, labels) = Default::default();
    let mut shared = Shared { grammar, sets, traits, labels, disregarded };
    let mut declared = Vec::new();
    let starts = [0, 1].map(|side| {
        let (version, (rules, children, types, type_traits)) = (&versions[side], Default::default());
        let model = &version.model;
        let has_alternatives = model.elements().any(|element| !model[element].alternatives.is_empty());
        let mut lowering = Lowering {
            shared: &mut shared,
            side,
            version,
            model,
            has_alternatives,
            rules,
            children,
            types,
            type_traits,
        };
        let start = lowering.choice_of(&model.roots, false);
        let mut next = 0;
        while let Some((&(element, yields), &rule)) = lowering.rules.get_index(next) {
            let content = lowering.element(element);
            lowering.shared.grammar.define(rule, content);
            declared.push((side, element, yields));
            next += 1;
        }
        start
    });
    let mut grammar = shared.grammar;
    let roots = starts.map(|start| grammar.patterns.non_terminals(start));
    grammar.start = grammar.patterns.choice(&starts);
    let Reduced { mut patterns, contents, representatives } = Useful::of(grammar).into();
    let starts = roots.map(|roots| {
        let useful = roots.into_iter().filter(|root| contents[root.index()] != Pattern::NOT_ALLOWED);
        let useful: Vec<_> = useful.map(|root| patterns.element(root)).collect();
        patterns.choice(&useful)
    });
    let rules = declared.into_iter().zip(contents).zip(representatives);
    let rule = |(((side, element, yields), content), class): (_, NonTerminal)| Rule {
        side,
        element,
        yields,
        content,
        class: class.index(),
    };
    (patterns, rules.map(rule).collect(), starts)
}

impl Lowering<'_, '_> {
    fn patterns(&mut self) -> &mut Patterns {
        &mut self.shared.grammar.patterns
    }

    fn choice_of(&mut self, elements: &[ElementId], yields: bool) -> Pattern {
        let parts: Vec<_> = elements.iter().map(|&element| self.rule(element, yields)).collect();
        self.patterns().choice(&parts)
    }

    fn rule(&mut self, id: ElementId, yields: bool) -> Pattern {
        let rule = self.rules.get(&(id, yields)).copied().unwrap_or_else(|| self.declare(id, yields));
        self.patterns().element(rule)
    }

    /// The grammar tells rules apart by their names, so it gets one name for all that has to be equal.
    fn declare(&mut self, id: ElementId, yields: bool) -> NonTerminal {
        let (element, traits) = (&self.model[id], &mut self.shared.traits);
        let of_type = *self.type_traits.entry(element.type_id).or_insert_with(|| {
            let contest = wildcards::contest(self.model, &self.model[element.type_id]);
            traits.insert_full(format!("{} {contest:?}", self.version.type_traits(element.type_id))).0
        });
        let own = traits.insert_full(self.version.element_traits(id)).0;
        let names = element.name().map_or_else(|| element.names.clone(), NameClass::one);
        let (label, _) = self.shared.labels.insert_full((names, yields, [of_type, own]));
        let rule = self.shared.grammar.declare(NameClass::one(Name::unqualified(&label.to_string())));
        *self.rules.entry((id, yields)).or_insert(rule)
    }

    fn element(&mut self, id: ElementId) -> Pattern {
        let element = &self.model[id];
        if element.alternatives.is_empty() {
            return self.typed(id, element.type_id);
        }
        let tested = element.alternatives.iter().map(|alternative| (alternative.test.as_deref(), alternative.type_id));
        let mut branches = Vec::new();
        for (index, (test, own)) in tested.chain([(None, element.type_id)]).enumerate() {
            let name = Name::new(ALTERNATIVE_NAMESPACE, &format!("{index} {}", test.unwrap_or_default()));
            let parts = [self.attribute(NameClass::one(name), ANY_TEXT), self.typed(id, own)];
            branches.push(self.patterns().interleave(&parts));
            if test.is_none() {
                break;
            }
        }
        self.patterns().choice(&branches)
    }

    fn typed(&mut self, id: ElementId, own: TypeId) -> Pattern {
        let element = &self.model[id];
        let text = if own == element.type_id { element.text } else { self.model[own].text };
        if self.model[own].is_abstract {
            return Pattern::NOT_ALLOWED;
        }
        let key = (own, text, element.is_undeclared);
        let [attributes, mut body] = self.types.get(&key).copied().unwrap_or_else(|| {
            let parts = [self.attributes(own, element.is_undeclared), self.body(own, text)];
            *self.types.entry(key).or_insert(parts)
        });
        if element.may_deny_nil {
            let [is_nil, is_not] = [TRUE, FALSE].map(|truth| self.attribute(NameClass::one(nil()), truth));
            let patterns = self.patterns();
            let branches = [[patterns.repeat(is_not, Occurs::OPTIONAL), body], [is_nil, patterns.value(NO_TEXT, None)]];
            let branches = branches.map(|parts| patterns.interleave(&parts));
            body = if element.is_nillable { patterns.choice(&branches) } else { branches[0] };
        }
        self.patterns().interleave(&[attributes, body])
    }

    fn attribute(&mut self, names: NameClass, values: ValueKey) -> Pattern {
        let value = self.patterns().value(values, None);
        self.patterns().attribute(names, value)
    }

    fn declared_attribute(&mut self, names: &NameClass, values: ValuesId) -> Pattern {
        let names = match names.shared_with(&self.shared.disregarded) {
            Some(_) => names.difference(&self.shared.disregarded),
            None => names.clone(),
        };
        let mut listed = names.listed();
        let names = match (listed.next(), listed.next(), names.is_wildcard()) {
            (None, _, false) => return Pattern::EMPTY,
            (Some(only), None, false) => NameClass::one(only),
            _ => names.clone(),
        };
        let key = self.shared.sets.key(self.side, self.model, values);
        key.map_or(Pattern::NOT_ALLOWED, |key| self.attribute(names, key))
    }

    fn attributes(&mut self, id: TypeId, is_undeclared: bool) -> Pattern {
        let (model, mut parts) = (self.model, Vec::new());
        for attribute in model[id].attributes.iter().map(|&attribute| &model[attribute]) {
            let once = self.declared_attribute(&attribute.names, attribute.values);
            parts.push(
                self.patterns().repeat(once, if attribute.is_required { Occurs::ONCE } else { Occurs::OPTIONAL }),
            );
        }
        if let Some(wildcard) = &model[id].attribute_wildcard {
            // Only a declaration can allow `xsi:nil`, and only an undeclared element has no need of that.
            let reserved = NameClass::of((self.version.is_xsd() && !is_undeclared).then(nil));
            let mut names = wildcard.names.difference(&reserved);
            if self.has_alternatives {
                let namespace = Namespaces::Only(vec![Symbol::new(ALTERNATIVE_NAMESPACE)]);
                names = names.difference(&NameClass::wildcard(namespace, Vec::new()));
            }
            let globals = model.global_attributes().filter(|&(name, _)| names.contains(name));
            let globals: Vec<_> = globals.filter(|_| wildcard.process != Process::Skip).collect();
            let mut branches: Vec<_> =
                globals.iter().map(|&(_, id)| self.declared_attribute(&model[id].names, model[id].values)).collect();
            if wildcard.process != Process::Strict {
                let others = names.difference(&NameClass::of(globals.iter().map(|&(name, _)| name)));
                branches.push(self.declared_attribute(&others, ValuesId::ANY));
            }
            let any = self.patterns().choice(&branches);
            parts.push(self.patterns().repeat(any, Occurs::STAR));
        }
        self.patterns().interleave(&parts)
    }

    fn value(&mut self, values: ValuesId) -> Pattern {
        match self.shared.sets.key(self.side, self.model, values) {
            None => Pattern::NOT_ALLOWED,
            Some(ANY_TEXT) => Pattern::TEXT,
            Some(key) => self.patterns().value(key, None),
        }
    }

    fn body(&mut self, id: TypeId, text: Text) -> Pattern {
        let (model, own) = (self.model, &self.model[id]);
        match text {
            Text::Value(values) => return self.value(values),
            Text::None if own.open_content.is_none() => return self.patterns().value(NO_TEXT, None),
            _ => {}
        }
        let mut children = self.particle(&own.content, &|leaf| wildcards::yields(model, own, leaf));
        if let Some(open) = &own.open_content {
            let any = self.particle(&open.wildcard, &|_| true);
            let parts = [children, self.patterns().repeat(any, Occurs::STAR)];
            children =
                if open.is_suffix { self.patterns().sequence(&parts) } else { self.patterns().interleave(&parts) };
        }
        if text == Text::Mixed { self.patterns().interleave(&[Pattern::TEXT, children]) } else { children }
    }

    fn particle(&mut self, content: &Content, yields: &dyn Fn(&Content) -> bool) -> Pattern {
        let model = self.model;
        let present = content.parts().iter().filter(|part| part.occurs.max > 0);
        let parts: Vec<_> = present.map(|part| self.particle(part, yields)).collect();
        let once = match (&content.term, content.origin.kind) {
            (Term::Sequence(_), _) => self.patterns().sequence(&parts),
            (Term::Choice(_), _) => self.patterns().choice(&parts),
            (Term::Interleave(_), _) => self.patterns().interleave(&parts),
            (_, Kind::Child(child)) => {
                let key = (child, yields(content));
                self.children.get(&key).copied().unwrap_or_else(|| {
                    let choice = self.choice_of(&model[child].elements, key.1);
                    *self.children.entry(key).or_insert(choice)
                })
            }
            (_, Kind::Attribute(id)) => self.declared_attribute(&model[id].names, model[id].values),
            (_, Kind::Text) => Pattern::TEXT,
            (_, Kind::Value(values)) => self.value(values),
            (_, Kind::Group | Kind::Unknown) => Pattern::NOT_ALLOWED,
        };
        self.patterns().repeat(once, content.occurs)
    }
}
