//! Texts that one set is likely to have and others to lack. They read better than what a search finds, and reach
//! what no automaton describes, such as the bounds of dates.

use num_bigint::BigUint;

use super::super::facet::{Limit, Setting};
use super::super::{FacetKind, SimpleType, Value, Variety};
use super::{Texts, WITNESS_PREFIX, Witness};

/// No witness is stretched beyond this many characters or items.
const LONGEST: usize = 1 << 20;
const EXAMPLES_PER_TYPE: usize = 8;
/// How many of the outer types lend their facets to the guesses.
const MOST_RIVALS: usize = 16;
const PROBES: [&str; 5] = ["a b", "0", "-1", "1.5", "xml:lang"];

impl Texts {
    pub(super) fn guesses(&self, outers: &[Self]) -> Vec<Witness> {
        let mut rivals: Vec<_> = outers.iter().flat_map(Self::types).collect();
        rivals.retain(|rival| rival.facets().any(|(kind, ..)| kind != FacetKind::WhiteSpace));
        rivals.truncate(MOST_RIVALS);
        let mut guesses: Vec<_> = self.types().iter().flat_map(|simple| simple.guesses_against(&rivals)).collect();
        if let Self::Simple(simple) = self
            && let (Variety::List(_), least @ 2..=LONGEST) = (simple.variety(), simple.0.facets.lengths().0)
        {
            let tokens = guesses.iter().filter(|guess| !guess.text.contains(' ')).take(EXAMPLES_PER_TYPE);
            let lists = tokens.map(|token| Witness { text: vec![&*token.text; least].join(" "), ..token.clone() });
            guesses.extend(lists.collect::<Vec<_>>());
        }
        guesses.extend(PROBES.map(|probe| Witness::from(probe.to_owned())));
        guesses
    }
}

impl SimpleType {
    fn guesses_against(&self, rivals: &[Self]) -> Vec<Witness> {
        if self.0.facets.enumeration.is_some() {
            return self.enumeration().map(|(literal, value)| enumerated(literal, value)).collect();
        }
        let extremes: Vec<_> = self.0.facets.bounds().map(|(setting, _)| setting.text.to_string()).collect();
        let mut texts: Vec<_> =
            self.examples().take(EXAMPLES_PER_TYPE).filter(|text| !extremes.contains(text)).collect();
        // Upper bounds come first, since a large value is likelier to meet an assertion than a negative one.
        let settings: Vec<_> = rivals.iter().flat_map(|rival| rival.0.facets.settings()).collect();
        for setting in settings.into_iter().rev() {
            let is_comparable =
                |bound: &Value| matches!(bound, Value::Decimal(_)) == self.allows_facet(FacetKind::TotalDigits);
            if let Limit::Bound(bound) = &setting.limit {
                texts.push(setting.text.to_string());
                if !is_comparable(bound) {
                    continue;
                }
            }
            for opposite in opposites(setting).into_iter().filter(|opposite| self.allows_facet(opposite.kind)) {
                let mut beyond = self.derive();
                beyond.facets.set(opposite);
                let beyond = Self::from(beyond);
                let (least, known) = (beyond.0.facets.lengths().0, texts.len());
                texts.extend(beyond.examples().take(EXAMPLES_PER_TYPE));
                texts.extend((texts.len() == known && least <= LONGEST).then(|| "a".repeat(least)));
            }
        }
        texts.into_iter().chain(extremes).map(Witness::from).collect()
    }
}

fn enumerated(literal: &str, value: &Value) -> Witness {
    match value {
        Value::QName { namespace, local } | Value::Notation { namespace, local } if !literal.starts_with("xml:") => {
            let namespace = Some(namespace.to_string()).filter(|namespace| !namespace.is_empty());
            let text = if namespace.is_some() { format!("{WITNESS_PREFIX}:{local}") } else { local.to_string() };
            Witness { text, namespace }
        }
        _ => literal.to_owned().into(),
    }
}

/// Facets that admit only what this one does not.
fn opposites(setting: &Setting) -> Vec<Setting> {
    use FacetKind::*;
    let one = BigUint::from(1u8);
    let facet = |kind, limit| Setting::new(kind, limit, &setting.text, false);
    match (&setting.limit, setting.kind) {
        (Limit::Bound(bound), kind) => {
            let opposite = match kind {
                MinInclusive => MaxExclusive,
                MinExclusive => MaxInclusive,
                MaxInclusive => MinExclusive,
                _ => MinInclusive,
            };
            vec![facet(opposite, Limit::Bound(bound.clone()))]
        }
        (Limit::Count(count), kind @ (Length | MinLength | MaxLength)) => {
            let shorter = (kind != MaxLength && *count >= one).then(|| facet(MaxLength, Limit::Count(count - &one)));
            let longer = (kind != MinLength).then(|| facet(MinLength, Limit::Count(count + &one)));
            shorter.into_iter().chain(longer).collect()
        }
        _ => Vec::new(),
    }
}
