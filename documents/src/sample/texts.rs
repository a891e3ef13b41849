//! Finds texts in the model's sets of values, by guessing and checking.

use std::cell::RefCell;

use hedgerow_analysis::neutral::{Content, Kind, Model, Values, ValuesId};
use hedgerow_grammar::{Name, Symbol, Term};
use hedgerow_schema::datatypes::{Dice, Primitive, Role, SimpleType, Valid, Value, Variety};
use rustc_hash::FxHashMap;

use super::Text;
use super::writer::prefix_for;

/// How many random guesses follow the plain ones before a set counts as empty.
const LAST_GUESSES: usize = 400;
const RANDOM_GUESSES: usize = 24;
/// So many guesses that are long cost more than they can bring.
const MOST_BYTES_GUESSED: usize = 2_000_000;

pub(super) struct Texts<'m> {
    model: &'m Model,
    plain: RefCell<FxHashMap<ValuesId, Option<Text>>>,
}

impl Text {
    fn namespace_of(&self, prefix: &str) -> Option<String> {
        let (_, namespace) = self.bindings.iter().find(|(known, _)| known == prefix)?;
        (!namespace.is_empty()).then(|| namespace.to_string())
    }
}

/// The type and its item and member types at any depth.
pub(super) fn parts(simple: &SimpleType) -> Vec<&SimpleType> {
    let inner = match simple.variety() {
        Variety::List(item) => std::slice::from_ref(item),
        Variety::Union(members) => members,
        _ => &[],
    };
    std::iter::once(simple).chain(inner.iter().flat_map(parts)).collect()
}

fn has_names(simple: &SimpleType) -> bool {
    parts(simple).iter().any(|part| matches!(part.primitive(), Some(Primitive::QName | Primitive::Notation)))
}

fn joined(parts: Vec<Text>) -> Text {
    let words: Vec<_> = parts.iter().map(|part| part.text.as_str()).collect();
    Text { bindings: parts.iter().flat_map(|part| part.bindings.clone()).collect(), ..Text::new(words.join(" ")) }
}

impl<'m> Texts<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        Self { model, plain: RefCell::default() }
    }

    /// `text` as a member of the set, unless it is known not to be one.
    pub(super) fn admit(&self, values: ValuesId, text: Text) -> Option<Text> {
        let verdict = self.model.accepts(values, &text.text, &|prefix| text.namespace_of(prefix));
        (verdict != Some(false)).then_some(Text { values: Some(values), ..text })
    }

    /// A simple text of the set. `None` if none is found.
    pub(super) fn plain(&self, values: ValuesId) -> Option<Text> {
        if let Some(known) = self.plain.borrow().get(&values) {
            return known.clone();
        }
        let found = self.first(values, self.plain_guesses(values)).or_else(|| {
            let mut dice = Dice::new(0);
            self.first(values, (0..LAST_GUESSES).filter_map(|_| self.guess(values, &mut dice)))
        });
        self.plain.borrow_mut().entry(values).or_insert(found).clone()
    }

    pub(super) fn random(&self, values: ValuesId, dice: &mut Dice) -> Option<Text> {
        let plain = self.plain(values)?;
        Some(self.first(values, (0..RANDOM_GUESSES).filter_map(|_| self.guess(values, dice))).unwrap_or(plain))
    }

    fn first(&self, values: ValuesId, guesses: impl Iterator<Item = Text>) -> Option<Text> {
        let mut bytes = 0;
        let mut affordable = guesses.take_while(|guess| {
            bytes += guess.text.len();
            bytes <= MOST_BYTES_GUESSED
        });
        affordable.find_map(|guess| self.admit(values, guess))
    }

    fn plain_guesses(&self, values: ValuesId) -> Box<dyn Iterator<Item = Text> + '_> {
        match &self.model[values] {
            Values::Any | Values::Unknown(_, None) => Box::new(std::iter::once(Text::new("a"))),
            Values::Unknown(_, Some(text)) => Box::new(std::iter::once(Text::new(text.as_str()))),
            Values::One(_, literal) => Box::new(std::iter::once(self.spell(&literal.text, literal.value.as_ref()))),
            Values::Simple(simple) => Box::new(
                self.listed_names(simple).into_iter().chain(simple.plain_guesses().map(|text| bound(simple, text))),
            ),
            Values::Choice(parts) => {
                let (unknown, known): (Vec<_>, Vec<_>) = parts.iter().partition(|&&part| self.is_unknown(part));
                Box::new(known.into_iter().chain(unknown).filter_map(|part| self.plain(part)))
            }
            Values::Except(kept, _) => self.plain_guesses(*kept),
            Values::List(model) => Box::new(self.tokens(model, None).map(joined).into_iter()),
        }
    }

    fn guess(&self, values: ValuesId, dice: &mut Dice) -> Option<Text> {
        match &self.model[values] {
            Values::Any => Some(Text::new(dice.words())),
            Values::Simple(simple) => {
                let listed = dice.pick(&self.listed_names(simple)).filter(|_| dice.chance(80)).cloned();
                listed.or_else(|| Some(bound(simple, simple.guess(dice))))
            }
            Values::Choice(parts) => self.guess(*dice.pick(parts).filter(|&&part| !self.is_unknown(part))?, dice),
            Values::Except(kept, _) => self.guess(*kept, dice),
            Values::List(model) => self.tokens(model, Some(dice)).map(joined),
            Values::One(..) | Values::Unknown(..) => self.plain(values),
        }
    }

    /// As few as can be without dice.
    fn tokens(&self, particle: &Content, mut dice: Option<&mut Dice>) -> Option<Vec<Text>> {
        let (least, most) = (particle.occurs.min as u64, particle.occurs.max.min(3) as u64);
        let mut tokens = Vec::new();
        for _ in 0..dice.as_mut().map_or(least, |dice| dice.between(least, most)) {
            match (&particle.term, particle.origin.kind, dice.as_deref_mut()) {
                (Term::Leaf(_), Kind::Value(values), None) => tokens.push(self.plain(values)?),
                (Term::Leaf(_), Kind::Value(values), Some(dice)) => {
                    let text = self.random(values, dice)?;
                    tokens.push(Text { text: text.text.split_ascii_whitespace().next()?.to_owned(), ..text });
                }
                (Term::Choice(parts), _, None) => tokens.extend(parts.iter().find_map(|part| self.tokens(part, None))?),
                (Term::Choice(parts), _, Some(dice)) => tokens.extend(self.tokens(dice.pick(parts)?, Some(dice))?),
                _ => {
                    for part in particle.parts() {
                        tokens.extend(self.tokens(part, dice.as_deref_mut())?);
                    }
                }
            }
        }
        Some(tokens)
    }

    /// The enumerated values of a type with qualified names, which mean nothing without their prefixes.
    fn listed_names(&self, simple: &SimpleType) -> Vec<Text> {
        let listed = parts(simple).into_iter().filter(|part| has_names(part)).flat_map(SimpleType::enumeration);
        let single: Vec<_> = listed.map(|(text, value)| self.spell(text, Some(value))).collect();
        let counts = if matches!(simple.variety(), Variety::List(_)) && !single.is_empty() { 1..=8 } else { 1..=1 };
        counts.flat_map(|count| single.iter().map(move |text| joined(vec![text.clone(); count]))).collect()
    }

    /// A literal of the schema, with the prefixes that give it the same value in a document.
    fn spell(&self, text: &str, value: Option<&Value>) -> Text {
        match value {
            Some(Value::QName { namespace, local } | Value::Notation { namespace, local }) => {
                self.qualified(Name::new(namespace, local), text.trim_ascii().split_once(':').map(|(prefix, _)| prefix))
            }
            Some(Value::List(items)) => joined(
                text.split_ascii_whitespace().zip(&**items).map(|(word, item)| self.spell(word, Some(item))).collect(),
            ),
            _ => Text::new(text),
        }
    }

    pub(super) fn qualified(&self, name: Name, prefix: Option<&str>) -> Text {
        let Name { namespace, local } = name;
        if namespace.is_empty() {
            return Text { bindings: vec![(String::new(), namespace)], ..Text::new(local.as_str()) };
        }
        let prefix = prefix.map_or_else(|| prefix_for(self.model, namespace), str::to_owned);
        Text { text: format!("{prefix}:{local}"), bindings: vec![(prefix, namespace)], ..Text::default() }
    }

    /// Whether a text of the set can only be a guess.
    pub(super) fn is_unknown(&self, values: ValuesId) -> bool {
        match &self.model[values] {
            Values::Unknown(_, None) => true,
            Values::Choice(parts) => !parts.is_empty() && parts.iter().all(|&part| self.is_unknown(part)),
            Values::Except(kept, _) => self.is_unknown(*kept),
            _ => false,
        }
    }

    /// How the first datatype of its set that accepts a text reads it. Of a RELAX NG list, that is its first token.
    pub(super) fn read(&self, text: &Text) -> Option<Valid> {
        self.read_as(text.values?, &text.text, text)
    }

    fn read_as(&self, values: ValuesId, literal: &str, scope: &Text) -> Option<Valid> {
        let prefixes = &|prefix: &str| scope.namespace_of(prefix);
        match &self.model[values] {
            Values::Simple(simple) => simple.validate(literal, prefixes).ok(),
            Values::One(simple, own) => {
                simple.validate(literal, prefixes).ok().filter(|valid| own.value.as_ref() == Some(&valid.value))
            }
            Values::Choice(parts) => parts.iter().find_map(|&part| self.read_as(part, literal, scope)),
            Values::Except(kept, _) => self.read_as(*kept, literal, scope),
            Values::List(model) => model.leaves().into_iter().find_map(|leaf| match leaf.origin.kind {
                Kind::Value(item) => self.read_as(item, literal.split_ascii_whitespace().next()?, scope),
                _ => None,
            }),
            Values::Any | Values::Unknown(..) => None,
        }
    }

    /// The role of the text, or of the first of its items that has one.
    pub(super) fn role(&self, text: &Text) -> Option<Role> {
        let valid = self.read(text)?;
        valid.actual.role().or_else(|| valid.items.iter().find_map(SimpleType::role))
    }
}

/// A guess, with a made-up namespace for each prefix that a pattern asked for.
fn bound(simple: &SimpleType, text: String) -> Text {
    let prefixes = text.split_ascii_whitespace().filter_map(|word| word.split_once(':')).map(|(prefix, _)| prefix);
    let free = prefixes.filter(|prefix| !prefix.is_empty() && !prefix.starts_with("xml") && has_names(simple));
    let bindings = free.map(|prefix| (prefix.to_owned(), Symbol::new("urn:example"))).collect();
    Text { bindings, ..Text::new(text) }
}
