//! What the tests of assertions and type alternatives speak of, as a guide for the search. They are not parsed: a
//! wrong hint only wastes a try.

use hedgerow_analysis::neutral::{self, Content, ElementId, Kind, Model, TypeId, Values};
use hedgerow_grammar::{NameClass, Symbol};
use indexmap::IndexSet;

use super::texts::parts;

#[derive(Debug, Default)]
pub(super) struct Hints {
    /// Local names, which make an optional element or attribute likely.
    names: IndexSet<String>,
    /// Texts to try as values.
    pub(super) literals: Vec<String>,
    /// Numbers to try as counts.
    pub(super) counts: Vec<u64>,
}

impl Hints {
    pub(super) fn is_empty(&self) -> bool {
        self.names.is_empty() && self.literals.is_empty()
    }

    pub(super) fn mention(&mut self, names: impl IntoIterator<Item = Symbol>) {
        self.names.extend(names.into_iter().map(|name| name.to_string()));
    }

    pub(super) fn mentions(&self, names: &NameClass) -> bool {
        !self.names.is_empty() && names.listed().any(|name| self.names.contains(name.local.as_str()))
    }

    pub(super) fn mentions_part_of(&self, model: &Model, particle: &Content) -> bool {
        let is_mentioned = |leaf: &&Content| match leaf.origin.kind {
            Kind::Attribute(attribute) => self.mentions(&model[attribute].names),
            _ => self.mentions(leaf.names()),
        };
        !self.names.is_empty() && particle.leaves().iter().any(is_mentioned)
    }

    /// Takes in the tests that bear on an element.
    pub(super) fn read_element(&mut self, model: &Model, id: ElementId, actual: Option<TypeId>) {
        let element = &model[id];
        element
            .alternatives
            .iter()
            .filter_map(|alternative| alternative.test.as_deref())
            .for_each(|test| self.read(test));
        let alternatives = element.alternatives.iter().map(|alternative| alternative.type_id);
        for of in alternatives.chain([actual.unwrap_or(element.type_id)]).map(|id| &model[id]) {
            of.assertions.iter().for_each(|assertion| self.read(&assertion.test));
            let own = if let neutral::Text::Value(values) = of.text { Some(values) } else { None };
            for values in of.attributes.iter().map(|&attribute| model[attribute].values).chain(own) {
                if let Values::Simple(simple) = &model[values] {
                    parts(simple).into_iter().flat_map(|part| part.assertions()).for_each(|test| self.read(test));
                }
            }
        }
    }

    fn read(&mut self, mut test: &str) {
        while let Some((code, rest)) = test.split_once(['\'', '"']) {
            let (literal, after) = rest.split_once(&test[code.len()..=code.len()]).unwrap_or((rest, ""));
            self.read_code(code);
            self.literals.extend([
                literal.to_owned(),
                literal.to_owned(),
                format!("{literal}a"),
                format!("a{literal}"),
            ]);
            test = after;
        }
        self.read_code(test);
    }

    fn read_code(&mut self, code: &str) {
        for word in code.split(|c: char| !c.is_alphanumeric() && !"-_.".contains(c)).filter(|word| !word.is_empty()) {
            match word.parse::<i32>().map(i64::from) {
                Ok(number) => {
                    self.literals.extend([number, number + 1, number - 1, 2 * number].map(|near| near.to_string()));
                    self.literals.extend((2..=1_000).contains(&number).then(|| "a".repeat(number as usize)));
                    self.counts.extend([number, number + 1].into_iter().filter_map(|count| u64::try_from(count).ok()));
                }
                Err(_) if word.starts_with(|c: char| c.is_ascii_digit() || c == '-') => {
                    self.literals.push(word.to_owned())
                }
                Err(_) => _ = self.names.insert(word.to_owned()),
            }
        }
    }
}
