//! What the tests of assertions and type alternatives speak of, as a guide for the search. They are not parsed: a
//! wrong hint only wastes a try.

use hedgerow_analysis::neutral::{self, Content, ElementId, Kind, Model, TypeId, Values};
use hedgerow_grammar::{Name, NameClass, Symbol};
use hedgerow_schema::datatypes::Dice;
use indexmap::IndexSet;

use super::texts::parts;

const OPERATORS: [&str; 6] = ["eq", "ne", "lt", "le", "gt", "ge"];
const LONGEST_FILLER: i64 = 1_000;

#[derive(Debug, Default)]
pub(super) struct Hints {
    /// Local names, which make an optional element or attribute likely.
    names: IndexSet<String>,
    /// Texts to try as values, each with the name that comes before it in its test.
    literals: Vec<(String, String)>,
    /// Numbers to try as counts.
    pub(super) counts: Vec<u64>,
    pub(super) has_tests: bool,
}

impl Hints {
    pub(super) fn has_names(&self) -> bool {
        !self.names.is_empty()
    }

    pub(super) fn mention(&mut self, names: impl IntoIterator<Item = Symbol>) {
        self.names.extend(names.into_iter().map(|name| name.to_string()));
    }

    pub(super) fn mentions(&self, names: &NameClass) -> bool {
        self.has_names() && names.listed().any(|name| self.names.contains(name.local.as_str()))
    }

    pub(super) fn mentions_part_of(&self, model: &Model, particle: &Content) -> bool {
        let is_mentioned = |leaf: &&Content| match leaf.origin.kind {
            Kind::Attribute(attribute) => self.mentions(&model[attribute].names),
            _ => self.mentions(leaf.names()),
        };
        self.has_names() && particle.leaves().iter().any(is_mentioned)
    }

    /// The texts that the tests have beside a name.
    pub(super) fn literals_of(&self, owner: Name) -> impl Iterator<Item = &String> {
        self.literals.iter().filter(move |(name, _)| name == owner.local.as_str()).map(|(_, literal)| literal)
    }

    /// A text to try for an element or attribute, mostly one that a test has beside its name.
    pub(super) fn literal(&self, owner: Name, dice: &mut Dice) -> String {
        let own: Vec<_> = self.literals_of(owner).collect();
        let picked = dice.pick(&own).copied().filter(|_| dice.chance(85));
        let picked =
            picked.or_else(|| dice.pick(&self.literals).map(|(_, literal)| literal).filter(|_| dice.chance(70)));
        picked.map_or_else(|| dice.index(4).to_string(), String::clone)
    }

    /// A test often wants two values to be equal, so one that was used is tried again.
    pub(super) fn remember(&mut self, text: &str) {
        self.literals.push((String::new(), text.to_owned()));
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
        self.has_tests = true;
        let mut owner = "";
        while let Some((code, rest)) = test.split_once(['\'', '"']) {
            let (literal, after) = rest.split_once(&test[code.len()..=code.len()]).unwrap_or((rest, ""));
            self.read_code(code, &mut owner);
            self.suggest(owner, literal, [format!("{literal}a"), format!("a{literal}")]);
            test = after;
        }
        self.read_code(test, &mut owner);
    }

    fn read_code<'t>(&mut self, code: &'t str, owner: &mut &'t str) {
        let is_in_word = |c: char| c.is_alphanumeric() || "-_.(".contains(c);
        let words = code.split(|c| !is_in_word(c)).flat_map(|run| run.split_inclusive('('));
        for word in words.filter(|word| !word.is_empty() && !word.ends_with('(') && !OPERATORS.contains(word)) {
            match word.parse::<i32>().map(i64::from) {
                Ok(number) => {
                    let filler = (2..=LONGEST_FILLER).contains(&number).then(|| "a".repeat(number as usize));
                    self.suggest(
                        owner,
                        word,
                        [number + 1, number - 1].map(|near| near.to_string()).into_iter().chain(filler),
                    );
                    self.counts.extend([number, number + 1].into_iter().filter_map(|count| u64::try_from(count).ok()));
                }
                Err(_) if word.starts_with(|c: char| c.is_ascii_digit() || c == '-') => self.suggest(owner, word, []),
                Err(_) => {
                    self.names.insert(word.to_owned());
                    *owner = word;
                }
            }
        }
    }

    /// The literal itself counts thrice.
    fn suggest(&mut self, owner: &str, literal: &str, near: impl IntoIterator<Item = String>) {
        let texts = std::iter::repeat_n(literal.to_owned(), 3).chain(near);
        self.literals.extend(texts.map(|text| (owner.to_owned(), text)));
    }
}
