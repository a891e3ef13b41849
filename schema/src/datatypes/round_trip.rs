//! Finds values that are read back as something else once they are written out.
//!
//! Source: Siméon and Wadler, "The Essence of XML" (2003): only unions and lists fail to round-trip.
//!
//! Invariant: nothing is claimed without proof. That a member is wholly hidden follows from the
//! facets, and each misread literal has been validated. Types with assertions prove nothing.
//!
//! Cost: quadratic in the members of a union, with a bounded number of literals tried for each.

use std::cell::OnceCell;

use super::builtin::{Primitive, Spelling};
use super::example::MAX_EXAMPLE_LENGTH;
use super::facet::{FacetKind, WhiteSpace};
use super::simple_type::{SimpleType, Variety};
use super::value::Value;
use super::{NO_PREFIXES, Version};

/// How many examples of each member are tried.
const EXAMPLES: usize = 32;
/// How many examples of earlier members are tried on a later one.
const BORROWED_EXAMPLES: usize = 128;
/// How many earlier members each member is compared with.
const RIVALS: usize = 256;

/// A member of a union that earlier members take literals from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HiddenMember {
    pub member: usize,
    /// An earlier member that takes its literals.
    pub by: usize,
    /// Whether it is certain that the member is never chosen.
    pub wholly: bool,
    /// Always present if the member is only partly hidden.
    pub misreading: Option<Misreading>,
}

/// A literal of one member, which the union reads as a different value of another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Misreading {
    pub literal: String,
    pub meant: SimpleType,
    pub read_as: SimpleType,
}

impl SimpleType {
    /// The members of this union that earlier ones are found to hide. A restriction of a union has
    /// none, because they are reported where the union is defined.
    pub fn hidden_members(&self) -> Vec<HiddenMember> {
        let Variety::Union(members) = self.variety() else { return Vec::new() };
        if self.base().is_some_and(|base| !matches!(base.variety(), Variety::Any)) {
            return Vec::new();
        }
        let mut hidden = Vec::new();
        let mut rivals: Vec<(usize, &Self)> = Vec::new();
        let examples: Vec<OnceCell<Vec<String>>> = vec![OnceCell::new(); members.len()];
        let examples_of =
            |index: usize| examples[index].get_or_init(|| members[index].examples().take(EXAMPLES).collect());
        // A member that is not fully known may take any literal, so nothing is said of those after it.
        for (index, member) in members.iter().enumerate().take_while(|(_, member)| member.is_fully_known()) {
            let hider = hider(&rivals, member);
            let misread = rivals.iter().any(|(_, rival)| !rival.reads_as(member)).then(|| {
                let borrowed = (0..index.min(RIVALS)).flat_map(examples_of).take(BORROWED_EXAMPLES);
                examples_of(index).iter().chain(borrowed).find_map(|literal| misread(&rivals, member, literal))
            });
            let misread = misread.flatten();
            if let Some(by) = misread.as_ref().map(|found| found.0).or(hider) {
                let misreading = misread.map(|found| found.1);
                hidden.push(HiddenMember { member: index, by, wholly: hider.is_some(), misreading });
            }
            if rivals.len() < RIVALS {
                rivals.push((index, member));
            }
        }
        hidden
    }

    /// For a list, a value of its item type that has a space inside and so is read back as several
    /// items. A restriction of a list has none, because it is reported where the list is defined.
    pub fn item_with_space(&self) -> Option<String> {
        let Variety::List(item) = self.variety() else { return None };
        if !matches!(self.base()?.variety(), Variety::Any) || !item.is_fully_known() {
            return None;
        }
        item.spaced_guesses().into_iter().find_map(|guess| match item.validate(&guess, NO_PREFIXES).ok()?.value {
            Value::String(text) if WhiteSpace::Collapse.normalize(&text).contains(' ') => Some(text.to_string()),
            _ => None,
        })
    }

    fn spaced_guesses(&self) -> Vec<String> {
        let facets = &self.0.facets;
        if facets.enumeration.is_some() {
            return self
                .enumeration()
                .map(|(text, _)| text)
                .filter(|text| text.contains(' '))
                .map(str::to_owned)
                .collect();
        }
        let mut guesses = match self.variety() {
            Variety::Union(members) => members.iter().flat_map(Self::spaced_guesses).take(BORROWED_EXAMPLES).collect(),
            Variety::Atomic(Primitive::String) if self.0.spelling == Spelling::Any => {
                vec![format!("a {}", "b".repeat(facets.lengths().0.clamp(3, MAX_EXAMPLE_LENGTH) - 2))]
            }
            _ => return Vec::new(),
        };
        guesses
            .extend(facets.patterns.iter().flat_map(|step| step.iter()).flat_map(|pattern| pattern.spaced_samples()));
        guesses.retain(|guess| guess.contains(' '));
        guesses
    }

    /// Whether this type is sure to give a normalized literal of `other` the same value, if it accepts it at all.
    fn reads_as(&self, other: &Self) -> bool {
        matches!((self.variety(), other.variety()), (Variety::Atomic(own), Variety::Atomic(its)) if own == its)
            && self.white_space() <= other.white_space()
    }

    /// Whether it lists strings, and not this one. To word the refusal would cost more than all the rest.
    fn leaves_out(&self, literal: &str) -> bool {
        let listed = self.0.facets.enumeration.as_ref().filter(|_| self.primitive() == Some(Primitive::String));
        listed.is_some_and(|it| !it.values.contains(&Value::String((*self.white_space().normalize(literal)).into())))
    }

    fn is_fully_known(&self) -> bool {
        !self.0.incomplete && !self.any_part(&|part| !part.0.facets.assertions.is_empty())
    }

    /// Whether this type is sure to accept every literal of `other`.
    fn covers(&self, other: &Self) -> bool {
        let facets = &self.0.facets;
        if other.ancestry().any(|ancestor| ancestor == self) && self.white_space() == other.white_space() {
            return true;
        } else if !facets.patterns.is_empty() || facets.enumeration.is_some() {
            return false;
        }
        let mut limits = facets.settings().filter(|setting| setting.kind != FacetKind::WhiteSpace).peekable();
        let is_unlimited = limits.peek().is_none();
        let has_wider_limits =
            limits.all(|wide| other.0.facets.get(wide.kind).is_some_and(|narrow| narrow.narrows(wide, self.version())));
        let takes_any_text = is_unlimited && self.0.spelling == Spelling::Any;
        match (self.variety(), other.variety()) {
            (Variety::Union(members), _) => members.iter().any(|member| member.covers(other)),
            (Variety::List(item), Variety::List(other_item)) => has_wider_limits && item.covers(other_item),
            (Variety::Atomic(Primitive::String), _) if takes_any_text => true,
            (Variety::Atomic(Primitive::AnyUri), _) if takes_any_text && self.version() == Version::V1_1 => true,
            (Variety::Atomic(wide), Variety::Atomic(narrow)) if wide == narrow => {
                has_wider_limits
                    && self.0.spelling.includes(other.0.spelling)
                    && self.white_space() == other.white_space()
            }
            (
                Variety::Atomic(Primitive::Float | Primitive::Double),
                Variety::Atomic(Primitive::Float | Primitive::Double | Primitive::Decimal),
            ) => is_unlimited,
            _ => false,
        }
    }
}

/// One of the rivals, if it is certain that together they accept every literal of `member`.
fn hider(rivals: &[(usize, &SimpleType)], member: &SimpleType) -> Option<usize> {
    fn first_if_all(mut hiders: impl Iterator<Item = Option<usize>>) -> Option<usize> {
        let first = hiders.next()??;
        hiders.all(|hider| hider.is_some()).then_some(first)
    }
    let find = |test: &dyn Fn(&SimpleType) -> bool| rivals.iter().find(|(_, rival)| test(rival)).map(|rival| rival.0);
    find(&|rival| rival.covers(member)).or_else(|| match member.variety() {
        Variety::Union(parts) => first_if_all(parts.iter().map(|part| hider(rivals, part))),
        // A rival that normalizes at least as much reads all the literals of one text alike.
        Variety::Atomic(primitive) if primitive.is_text() => first_if_all(member.enumeration().map(|(text, _)| {
            find(&|rival| {
                rival.white_space() >= member.white_space()
                    && !rival.leaves_out(text)
                    && rival.validate(text, NO_PREFIXES).is_ok()
            })
        })),
        _ => None,
    })
}

/// The first rival to accept a literal of `member`, if it reads a different value.
fn misread(rivals: &[(usize, &SimpleType)], member: &SimpleType, literal: &str) -> Option<(usize, Misreading)> {
    let member = Some(member).filter(|member| !member.leaves_out(literal))?;
    let meant = member.validate(literal, NO_PREFIXES).ok().filter(|meant| meant.normalized == literal)?;
    for (index, rival) in rivals.iter().filter(|(_, rival)| !rival.leaves_out(literal)) {
        match rival.validate(literal, NO_PREFIXES) {
            Ok(read) if read.value != meant.value => {
                return Some((
                    *index,
                    Misreading { literal: literal.to_owned(), meant: meant.actual, read_as: read.actual },
                ));
            }
            Err(why) if !why.is_limit() => {}
            _ => break,
        }
    }
    None
}
