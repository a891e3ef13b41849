//! A set of texts as a regular language.
//!
//! Strings, booleans and decimals have exact ones, with all their facets. What is not regular, or would be huge, is
//! approximated from one side or the other. A facet of an outer type that the inner type implies is left out, so it
//! costs no precision.

use bigdecimal::BigDecimal;
use hedgerow_grammar::{Budget, Particle, Spent, Term};

use super::super::facet::{Limit, Setting, Timezone};
use super::super::facet_rules::is_lower;
use super::super::pattern::{Node, Pattern};
use super::super::value::parse_decimal;
use super::super::{FacetKind, Prefixes, Primitive, SimpleType, Value, Variety, Version, WhiteSpace};
use super::regex::{ALL, Id, NOTHING, Regexes};
use super::{Texts, Witness, lexical};

/// A length beyond this is not counted out.
const LONGEST: usize = 5_000;
const MATCHES_TRIED: usize = 24;
const STEPS_PER_LIST: usize = 100_000;

/// Whether a language may have texts that its set lacks, or lack texts that its set has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Over,
    Under,
}

impl Side {
    fn opposite(self) -> Self {
        if self == Self::Over { Self::Under } else { Self::Over }
    }

    /// What stands for a test that has no language.
    fn unknown(self) -> Id {
        if self == Self::Over { ALL } else { NOTHING }
    }
}

#[derive(Clone, Copy)]
struct View<'t> {
    side: Side,
    /// Only the texts of this type matter.
    among: Option<&'t SimpleType>,
}

/// The facets of a type together with those of the unions around it.
#[derive(Clone, Default)]
struct Tests<'t> {
    /// Of the normalized text.
    patterns: Vec<Id>,
    values: Option<Vec<(&'t str, &'t Value)>>,
}

#[derive(Default)]
pub(super) struct Languages {
    pub(super) regexes: Regexes,
}

/// Whether the tokens of `text` match a model, if that is known.
pub(super) fn list_accepts(model: &Particle<Option<Texts>>, text: &str, prefixes: Prefixes) -> Option<bool> {
    let (mut languages, mut is_known) = (Languages::default(), true);
    let list = languages.tokens(model, &mut |languages, item| {
        let mut tokens = Vec::new();
        for token in text.split_ascii_whitespace() {
            let verdict = item.accepts(token, prefixes);
            is_known &= verdict.is_some();
            tokens.extend((verdict == Some(true)).then(|| languages.regexes.literal(token)));
        }
        languages.regexes.or(&tokens)
    });
    let list = languages.spaced_list(list);
    languages.regexes.matches(list, text, &mut Budget::new(STEPS_PER_LIST)).ok().filter(|&found| found || is_known)
}

impl Languages {
    /// Texts that seem to be in `inner` and in none of `outers`. From [`Side::Over`], having none is a proof.
    pub(super) fn difference(
        &mut self,
        inner: &Texts,
        outers: &[Texts],
        side: Side,
        budget: &mut Budget,
    ) -> Result<Vec<Witness>, Spent> {
        budget.spend(outers.len())?;
        let among = if let Texts::Simple(simple) = inner { Some(simple) } else { None };
        let kept = self.texts(inner, View { side, among: None });
        let outers: Vec<_> = outers.iter().map(|it| self.texts(it, View { side: side.opposite(), among })).collect();
        let dropped = self.regexes.or(&outers);
        let difference = self.regexes.without(kept, dropped);
        Ok(self.regexes.matches_of(difference, MATCHES_TRIED, budget)?.into_iter().map(Witness::from).collect())
    }

    pub(super) fn source(&mut self, source: &str) -> Id {
        self.pattern(Pattern::parse(source, Version::V1_1).expect("our own patterns are correct").0.root())
    }

    fn pattern(&mut self, node: &Node) -> Id {
        let mut all = |parts: &[Node]| parts.iter().map(|part| self.pattern(part)).collect::<Vec<_>>();
        match node {
            Node::Set(set) => self.regexes.class(set.class().iter().map(|range| (range.start(), range.end()))),
            Node::Sequence(parts) => {
                let parts = all(parts);
                self.regexes.sequence(&parts)
            }
            Node::Choice(parts) => {
                let parts = all(parts);
                self.regexes.or(&parts)
            }
            Node::Repeat { body, min, max } => {
                let body = self.pattern(body);
                self.regexes.repeat(body, *min as usize, max.map(|max| max as usize))
            }
        }
    }

    fn texts(&mut self, texts: &Texts, view: View) -> Id {
        match texts {
            Texts::Simple(simple) => self.simple(simple, view, Tests::default()),
            Texts::Choice(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.texts(part, view)).collect();
                self.regexes.or(&parts)
            }
            Texts::Except(parts) => {
                let kept = self.texts(&parts[0], view);
                let dropped = self.texts(&parts[1], View { side: view.side.opposite(), ..view });
                self.regexes.without(kept, dropped)
            }
            Texts::List(model) => {
                let list = self.tokens(model, &mut |languages, item| languages.texts(item, view.of_tokens()));
                self.spaced_list(list)
            }
            Texts::Unknown(_) => view.side.unknown(),
        }
    }

    /// The tokens that match a model, each with a space after it.
    fn tokens(&mut self, model: &Particle<Option<Texts>>, item: &mut dyn FnMut(&mut Self, &Texts) -> Id) -> Id {
        let parts: Vec<_> = model.parts().iter().map(|part| self.tokens(part, item)).collect();
        let once = match (&model.origin, &model.term) {
            (Some(texts), _) => {
                let texts = item(self, texts);
                self.token(texts)
            }
            (None, Term::Choice(_)) => self.regexes.or(&parts),
            (None, _) => self.regexes.sequence(&parts),
        };
        let max = (!model.occurs.is_unbounded()).then_some(model.occurs.max as usize);
        self.regexes.repeat(once, model.occurs.min as usize, max)
    }

    fn spaced_list(&mut self, tokens: Id) -> Id {
        let normalized = self.regexes.without_last_space(tokens);
        self.regexes.normalized(normalized, WhiteSpace::Collapse)
    }

    /// One token with a space after it.
    fn token(&mut self, texts: Id) -> Id {
        let word = self.source(r"\S+");
        let parts = [self.regexes.and(&[texts, word]), self.regexes.literal(" ")];
        self.regexes.sequence(&parts)
    }

    fn simple<'t>(&mut self, simple: &'t SimpleType, view: View, mut tests: Tests<'t>) -> Id {
        let peer = view.among.filter(|among| among.reads_like(simple));
        let is_asserted = |test| peer.is_some_and(|peer| peer.assertions().any(|own| own == test));
        if view.side == Side::Under && !simple.assertions().all(is_asserted) {
            return NOTHING;
        }
        for (step, sources) in simple.0.facets.patterns.iter().zip(simple.patterns()) {
            if !peer.is_some_and(|peer| peer.patterns().any(|own| own == sources)) {
                let alternatives: Vec<_> = step.iter().map(|pattern| self.pattern(pattern.root())).collect();
                tests.patterns.push(self.regexes.or(&alternatives));
            }
        }
        if let Some(own) = &simple.0.facets.enumeration {
            let values = tests.values.get_or_insert_with(|| simple.enumeration().collect());
            values.retain(|(_, value)| own.values.contains(value));
        }
        match simple.variety() {
            Variety::Unknown => return view.side.unknown(),
            Variety::Union(members) => return self.union(members, view, &tests),
            Variety::List(item) => {
                let list = self.list(simple, item, view, tests.values);
                tests.patterns.push(self.regexes.without_last_space(list));
            }
            Variety::Any | Variety::Atomic(_) => {
                let atoms = self.atomic(simple, View { among: peer, ..view }, tests.values);
                tests.patterns.push(atoms);
            }
        }
        let normalized = self.regexes.and(&tests.patterns);
        self.regexes.normalized(normalized, simple.white_space())
    }

    /// The facets of a union judge a text as the first member reads it that accepts it.
    fn union<'t>(&mut self, members: &'t [SimpleType], view: View, tests: &Tests<'t>) -> Id {
        let (mut branches, mut earlier) = (Vec::new(), NOTHING);
        for member in members {
            let own = self.simple(member, view, tests.clone());
            branches.push(self.regexes.without(own, earlier));
            if !tests.patterns.is_empty() || tests.values.is_some() {
                let taken = self.simple(member, View { side: view.side.opposite(), ..view }, Tests::default());
                earlier = self.regexes.or(&[earlier, taken]);
            }
        }
        self.regexes.or(&branches)
    }

    fn list(&mut self, list: &SimpleType, item: &SimpleType, view: View, values: Option<Vec<(&str, &Value)>>) -> Id {
        let mut token = |tests| {
            let texts = self.simple(item, view.of_tokens(), tests);
            self.token(texts)
        };
        let any = token(Tests::default());
        let spelled = values.map(|values| {
            let lists = values.into_iter().filter_map(|(literal, value)| {
                let Value::List(values) = value else { return None };
                let words = literal.split_ascii_whitespace().zip(values.iter());
                Some(words.map(|word| token(Tests { values: Some(vec![word]), ..Tests::default() })).collect())
            });
            lists.collect::<Vec<Vec<_>>>()
        });
        let counted = self.counted(any, list.0.facets.lengths(), view.side);
        let Some(spelled) = spelled else { return counted };
        let lists: Vec<_> = spelled.iter().map(|tokens| self.regexes.sequence(tokens)).collect();
        let enumerated = self.regexes.or(&lists);
        self.regexes.and(&[counted, enumerated])
    }

    fn counted(&mut self, unit: Id, (min, max): (usize, usize), side: Side) -> Id {
        match side {
            Side::Over => self.regexes.repeat(unit, min.min(LONGEST), Some(max).filter(|&max| max <= LONGEST)),
            Side::Under if min > LONGEST => NOTHING,
            Side::Under => self.regexes.repeat(unit, min, (max < usize::MAX).then_some(max.min(LONGEST))),
        }
    }

    /// `view.among` reads texts as `simple` does.
    fn atomic(&mut self, simple: &SimpleType, view: View, values: Option<Vec<(&str, &Value)>>) -> Id {
        let (peer, primitive) = (view.among, simple.primitive().unwrap_or(Primitive::String));
        let mut parts = Vec::new();
        if peer.is_none_or(|peer| peer.version() != simple.version()) {
            parts.push(self.source(&lexical::of_primitive(primitive, simple.version(), view.side)));
        }
        if !peer.is_some_and(|peer| simple.0.spelling.includes(peer.0.spelling)) {
            parts.push(self.source(lexical::of_spelling(simple.0.spelling)));
        }
        for setting in simple.0.facets.settings().filter(|setting| !peer.is_some_and(|peer| peer.implies(setting))) {
            parts.push(self.facet(primitive, setting, view.side).unwrap_or(view.side.unknown()));
        }
        let is_implied = |values: &Vec<(_, &Value)>| {
            peer.is_some_and(|peer| peer.has_only(&values.iter().map(|&(_, value)| value).collect::<Vec<_>>()))
        };
        if let Some(values) = values.filter(|values| !is_implied(values)) {
            let literals: Vec<_> = values.into_iter().map(|value| self.value(simple, value, view.side)).collect();
            parts.push(self.regexes.or(&literals));
        }
        self.regexes.and(&parts)
    }

    /// The normalized literals of a type that have a value, which may be one of another member of a union.
    fn value(&mut self, simple: &SimpleType, (literal, value): (&str, &Value), side: Side) -> Id {
        match (simple.primitive().unwrap_or(Primitive::String), value) {
            (Primitive::String, Value::String(text)) | (Primitive::AnyUri, Value::AnyUri(text)) => {
                self.regexes.literal(text)
            }
            (Primitive::Boolean, Value::Boolean(truth)) => self.source(if *truth { "true|1" } else { "false|0" }),
            (Primitive::Decimal, Value::Decimal(number)) => {
                self.compared(FacetKind::Enumeration, number).unwrap_or(side.unknown())
            }
            (Primitive::String | Primitive::AnyUri | Primitive::Boolean | Primitive::Decimal, _) => NOTHING,
            (Primitive::QName | Primitive::Notation, _) => side.unknown(),
            _ if side == Side::Over => ALL,
            (primitive, _) if Value::parse(primitive, literal, simple.version(), &|_| None).as_ref() == Ok(value) => {
                self.regexes.literal(literal)
            }
            _ => NOTHING,
        }
    }

    fn facet(&mut self, primitive: Primitive, setting: &Setting, side: Side) -> Option<Id> {
        let kind = setting.kind;
        match &setting.limit {
            Limit::WhiteSpace(_) | Limit::Timezone(Timezone::Optional) => Some(ALL),
            Limit::Timezone(rule) => {
                let zoned = self.source(lexical::ZONED);
                Some(if *rule == Timezone::Required { zoned } else { self.regexes.not(zoned) })
            }
            Limit::Bound(Value::Decimal(bound)) => self.compared(kind, bound),
            Limit::Bound(bound) if side == Side::Under => {
                let inclusive = if is_lower(kind) { FacetKind::MinInclusive } else { FacetKind::MaxInclusive };
                let parts = [self.compared(inclusive, &innermost(kind, bound)?)?, self.source(lexical::DECIMAL)];
                Some(self.regexes.and(&parts))
            }
            Limit::Bound(_) => None,
            Limit::Count(count) => {
                let count = usize::try_from(count).unwrap_or(usize::MAX);
                let unit = match primitive {
                    Primitive::Decimal => return self.digits(kind, count),
                    Primitive::QName | Primitive::Notation => return Some(ALL),
                    Primitive::Base64Binary => return None,
                    Primitive::HexBinary => self.source(".."),
                    _ => self.source(r"[\s\S]"),
                };
                let min = if kind == FacetKind::MaxLength { 0 } else { count };
                Some(self.counted(unit, (min, if kind == FacetKind::MinLength { usize::MAX } else { count }), side))
            }
        }
    }
}

impl<'t> View<'t> {
    /// The view of each token, for a list.
    fn of_tokens(self) -> Self {
        let among = self.among.and_then(|among| match among.variety() {
            Variety::List(item) => Some(item),
            Variety::Atomic(primitive) if primitive.is_ordered() => Some(among),
            _ => None,
        });
        Self { among, ..self }
    }
}

/// A decimal that rounds to the last float within a bound. Rounding keeps order, so all before it are within too.
fn innermost(kind: FacetKind, bound: &Value) -> Option<BigDecimal> {
    let step = (kind.is_exclusive(), is_lower(kind));
    parse_decimal(&match (bound, step) {
        (Value::Float(number), (false, _)) => number.to_string(),
        (Value::Float(number), (_, true)) => number.next_up().to_string(),
        (Value::Float(number), _) => number.next_down().to_string(),
        (Value::Double(number), (false, _)) => number.to_string(),
        // The neighbour of zero has too many digits for a pattern.
        (Value::Double(0.0), (_, is_lower)) => (if is_lower { 1e-60 } else { -1e-60 }).to_string(),
        (Value::Double(number), (_, true)) => number.next_up().to_string(),
        (Value::Double(number), _) => number.next_down().to_string(),
        _ => return None,
    })
}
