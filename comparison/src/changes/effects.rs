//! What the differences of one pair of elements do to documents.
//!
//! Both contents are cut down to what a difference is about, and compared with their children by name alone. So a
//! difference that no document can tell is dropped, and a change inside a child is not laid to its parent.

use hedgerow_analysis::derivation::{self, Difference, Kind};
use hedgerow_analysis::neutral::{Content, Language};
use hedgerow_analysis::phrases;
use hedgerow_grammar::tree::{Node, NonTerminal, Pattern, Rewritten};
use hedgerow_grammar::{Budget, Name, NameClass, Occurs, Spent};
use hedgerow_schema::files::Limit;
use hedgerow_schema::{Code, Finding, Span};
use rustc_hash::FxHashMap;

use super::is_addition;
use super::pairs::{Pair, step};
use crate::doubt::Doubt;
use crate::forest::{Forest, nil};
use crate::solver::{Goals, Shallow};
use crate::witness::Piece;
use crate::{NEW, OLD};

const PIECES_SHOWN: usize = 6;

/// Whether one side has documents that the other lacks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effect {
    None,
    Possible,
    Certain,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Aspect {
    Attribute(Name),
    Attributes,
    Content,
    All,
}

struct Judge<'j, 'v> {
    forest: &'j mut Forest<'v>,
    rules: [NonTerminal; 2],
    /// Whether each side has a tree here that the other lacks, for whatever reason.
    escapes: [bool; 2],
    known: FxHashMap<(Aspect, usize), Effect>,
}

/// Each with its effect on old documents. The error is a `limit` finding.
pub(super) fn differences(
    forest: &mut Forest,
    goals: &mut [Goals; 2],
    pair: &Pair,
) -> Result<Vec<(Difference, Effect)>, Box<Finding>> {
    let [old, new] = pair.rules.map(|rule| forest.element(rule));
    if forest[pair.rules[OLD]].class == forest[pair.rules[NEW]].class || old.is_undeclared || new.is_undeclared {
        return Ok(Vec::new());
    }
    let escapes = goals.each_mut().map(|goals| pair.escapes(forest, goals));
    let general = |kind, message: &str| Difference {
        kind,
        attribute: None,
        old: old.span,
        new: new.span,
        message: message.to_owned(),
    };
    let [before, after] = pair.rules.map(|rule| (&forest.versions[forest[rule].side].model, forest[rule].element));
    let written = forest.search(|_, budget: &mut Budget| derivation::differences(before, after, budget));
    let mut judge = Judge { forest, rules: pair.rules, escapes, known: FxHashMap::default() };
    let mut found: Vec<_> = match written {
        Ok(written) => written.into_iter().filter_map(|it| judge.weigh(&it).map(|effect| (it, effect))).collect(),
        Err(Spent) => {
            let headline =
                format!("the changes in `<{}>` are not listed: the search has too many states", pair.name.local);
            return Err(Box::new(
                Finding::warning(Code::Limit, new.span, headline).with_help(Limit::AutomatonSize.help()),
            ));
        }
    };
    let wholes = [OLD, NEW].map(|side| match escapes[side] || !goals[side].doubts.is_empty() {
        true => judge.compare(Aspect::All, side),
        false => Shallow::default(),
    });
    for attribute in wholes.iter().flat_map(|it| &it.doubts).filter(|it| it.doubt == Doubt::Role).map(|it| it.attribute)
    {
        if found.iter().all(|(known, _)| known.kind != Kind::ConstraintChange || known.attribute != attribute) {
            let subject = attribute
                .map_or("its text".to_owned(), |name| format!("attribute `{}`", phrases::attribute_name(name)));
            let message = format!("{subject} has another role as an ID, an IDREF or an ENTITY");
            let effect = judge.effect(attribute.map_or(Aspect::Content, Aspect::Attribute), OLD).min(Effect::Possible);
            found.push((Difference { attribute, ..general(Kind::ConstraintChange, &message) }, effect));
        }
    }
    // What the written differences do not account for is shown by an example.
    let [lost, gained] = [OLD, NEW].map(|side| {
        let own = wholes[side].failure.clone().filter(|_| escapes[side]);
        own.or_else(|| pair.misplacement(forest, &mut goals[side]))
    });
    match (lost, gained) {
        (Some(lost), gained) if found.iter().all(|&(_, effect)| effect != Effect::Certain) => {
            let kind = if gained.is_some() { Kind::ContentChange } else { Kind::ContentRestriction };
            found.push((general(kind, &format!("it is no longer always valid {}", example(&lost))), Effect::Certain));
        }
        (_, Some(gained)) if found.is_empty() => {
            let message = format!("it is valid in more cases {}", example(&gained));
            found.push((general(Kind::ContentExtension, &message), Effect::None));
        }
        _ => {}
    }
    Ok(found)
}

fn example(pieces: &[Piece]) -> String {
    let words = pieces.iter().filter_map(|piece| match piece {
        Piece::Attribute(names, _) => Some(format!("attribute `{}`", step(names))),
        Piece::Child(child) => Some(format!("`{}`", child.name.local)),
        Piece::Text(_) => Some("text".to_owned()),
        Piece::Smallest(_) | Piece::Unwritable => None,
    });
    match &words.collect::<Vec<_>>()[..] {
        [] => "with the least that it needs".to_owned(),
        words => format!("with {}", phrases::list(words, PIECES_SHOWN)),
    }
}

fn never_breaks(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, ChoiceExtension | CountExtension | WildcardExtension | ContentExtension | AttrOptional)
        || matches!(kind, ValueExtension | TextExtension | NilExtension | DefaultChange)
}

/// Whether the particle that is written at a place can be left out.
fn is_optional(content: &Content, place: Span) -> bool {
    (content.origin.span == place && content.is_emptiable())
        || content.parts().iter().any(|part| is_optional(part, place))
}

impl Judge<'_, '_> {
    /// `None` if no document can tell the difference.
    fn weigh(&mut self, difference: &Difference) -> Option<Effect> {
        use Kind::*;
        let versions = self.forest.versions;
        let [old, new] =
            self.rules.map(|rule| versions[self.forest[rule].side].model.type_of(self.forest[rule].element));
        let processes = [old, new].map(|own| own.attribute_wildcard.as_ref().map(|wildcard| wildcard.process));
        let aspect = match (difference.kind, difference.attribute) {
            // RELAX NG has no defaults to compare with.
            (DefaultChange, _) => {
                return versions.iter().all(|it| it.model.language != Language::RelaxNg).then_some(Effect::None);
            }
            (ConstraintChange, _) => {
                let element = self.forest.element(self.rules[NEW]);
                let own = element.identities.iter().map(|it| it.span).chain(new.assertions.iter().map(|it| it.span));
                let mut places = own.chain(element.alternatives.iter().map(|it| it.span));
                let is_new = places.any(|place| place == difference.new);
                let may_break = match self.forest.doubt(self.rules) {
                    _ if element.alternatives.is_empty()
                        && !self.forest.element(self.rules[OLD]).alternatives.is_empty() =>
                    {
                        self.escapes[OLD]
                    }
                    doubt => is_new && doubt.is_some(),
                };
                return Some(if may_break { Effect::Possible } else { Effect::None });
            }
            (WildcardRestriction | WildcardExtension, _) => {
                let breaks = self.escapes[OLD] && difference.kind == WildcardRestriction;
                return self.escapes.contains(&true).then_some(if breaks { Effect::Certain } else { Effect::None });
            }
            (_, Some(name)) => Aspect::Attribute(name),
            (NilRestriction | NilExtension, _) => Aspect::Attribute(nil()),
            (AttrExtension | AttrDeletion, _) => Aspect::Attributes,
            (ValueRestriction | ValueExtension, _) if processes[OLD] != processes[NEW] => Aspect::All,
            (ContentChange, _) => Aspect::All,
            _ => Aspect::Content,
        };
        let [lost, gained] = [OLD, NEW].map(|side| self.effect(aspect, side));
        // One edit can take away what another gives back.
        let is_undone = match difference.kind {
            ChoiceRestriction | CountRestriction | ContentRestriction => lost == Effect::None,
            ChoiceExtension | CountExtension | ContentExtension => gained == Effect::None,
            _ => lost.max(gained) == Effect::None,
        };
        let is_harmless = never_breaks(difference.kind)
            || (is_addition(difference.kind) && aspect == Aspect::Content && is_optional(&new.content, difference.new))
            || (difference.kind == AttrExtension && aspect == Aspect::Attributes);
        (!is_undone).then_some(if is_harmless { Effect::None } else { lost })
    }

    fn effect(&mut self, aspect: Aspect, side: usize) -> Effect {
        if let Some(&known) = self.known.get(&(aspect, side)) {
            return known;
        }
        let effect = match self.compare(aspect, side) {
            Shallow { failure: Some(_), .. } if self.escapes[side] => Effect::Certain,
            Shallow { doubts, .. } if doubts.is_empty() => Effect::None,
            _ => Effect::Possible,
        };
        *self.known.entry((aspect, side)).or_insert(effect)
    }

    fn compare(&mut self, aspect: Aspect, side: usize) -> Shallow {
        let rules = [self.rules[side], self.rules[1 - side]];
        let contents = rules.map(|rule| self.project(self.forest[rule].content, aspect));
        Goals::shallow(self.forest, rules, contents)
    }

    fn project(&mut self, content: Pattern, aspect: Aspect) -> Pattern {
        self.forest.patterns.rewrite(content, &mut Rewritten::default(), |patterns, part| {
            match (patterns.node(part).clone(), aspect) {
                (_, Aspect::All) => Some(part),
                (Node::Attribute(names, value), Aspect::Attribute(name)) if names.contains(name) => {
                    let own = patterns.attribute(NameClass::one(name), value);
                    Some(if names == NameClass::one(name) { own } else { patterns.repeat(own, Occurs::OPTIONAL) })
                }
                (Node::Attribute(..), Aspect::Attributes) => Some(part),
                (Node::Attribute(..), _) => Some(Pattern::EMPTY),
                _ if patterns.has_attribute(part) => None,
                (_, Aspect::Content) => Some(part),
                _ => Some(Pattern::EMPTY),
            }
        })
    }
}
