//! Lists each difference once, with the path of an element that shows it.
//!
//! `pairs` matches the elements of the two schemas. `analysis::derivation` names what differs in a pair as it is
//! written, and `effects` keeps what makes a difference to some document, and says whether an old one breaks.

mod effects;
mod pairs;
mod roots;
mod types;
mod wildcards;

use hedgerow_analysis::derivation::{Difference, Kind, Kinds, Policy, Rule};
use hedgerow_analysis::phrases;
use hedgerow_schema::files::Limit;
use hedgerow_schema::{Code, Finding, Span};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::forest::Forest;
use crate::solver::Goals;
use crate::{NEW, OLD, Verdict};
use effects::Effect;
use pairs::Pairs;

/// One difference between the schemas.
#[derive(Debug, Clone)]
pub struct Change {
    /// The local names from a root down to an element, and then the attribute if it is about one.
    pub path: String,
    /// A kind of derivation, or `type-removed` or `type-renamed`.
    pub kind: &'static str,
    /// A clause such as "`c` is added at the end".
    pub message: String,
    /// The part in each schema, or what it was added to or removed from.
    pub old: Span,
    pub new: Span,
    /// Some old document is no longer valid because of it, or that could not be ruled out.
    pub is_breaking: bool,
    pub is_decided: bool,
    pub is_tolerated: bool,
    /// How many other declarations have it too, through a type or group that they share.
    pub repeats: usize,
}

/// What makes two differences one: an addition is the same wherever it was added to, and likewise a removal.
type Key = (&'static str, String, [Option<Span>; 2]);

struct Listing<'l> {
    changes: IndexMap<Key, Change, FxBuildHasher>,
    findings: &'l mut Vec<Finding>,
    may_break: bool,
}

fn is_addition(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Prepend | Postpend | Insertion | Interleave | ChoiceExtension | AttrExtension)
}

pub(crate) fn list(
    forest: &mut Forest,
    goals: &mut [Goals; 2],
    verdicts: &[Verdict; 2],
    policy: Option<&Policy>,
    findings: &mut Vec<Finding>,
) -> Vec<Change> {
    // Without all the changes, it cannot be said that each is tolerated.
    let unlisted = |limit: Finding| Finding { withholds_verdict: policy.is_some(), ..limit };
    if !forest.is_walkable() {
        let headline = "the changes are not listed: the elements have too many kinds of children";
        let limit = Finding::warning(Code::Limit, forest.versions[NEW].span, headline);
        findings.push(unlisted(limit.with_help(Limit::AutomatonSize.help())));
        return Vec::new();
    }
    let pairs = Pairs::of(forest, goals);
    let mut listing = Listing { changes: IndexMap::default(), findings, may_break: verdicts[OLD] != Verdict::Holds };
    let rules = |forest: &Forest, index: usize| {
        let (model, element) = (&forest.versions[OLD].model, forest[pairs.all[index].rules[OLD]].element);
        policy.map_or_else(Vec::new, |policy| policy.rules(model, element).collect())
    };
    for (path, difference, effect) in roots::changes(forest, &pairs) {
        listing.add(
            &|| path.clone(),
            vec![(difference, effect)],
            policy.and_then(Policy::general).into_iter().collect(),
        );
    }
    for (index, pair) in pairs.all.iter().enumerate() {
        let found = effects::differences(forest, goals, pair).unwrap_or_else(|limit| {
            listing.findings.push(unlisted(*limit));
            Vec::new()
        });
        if !found.is_empty() {
            listing.add(&|| pairs.path(index), found, rules(forest, index));
        }
    }
    for (index, difference) in wildcards::changes(forest, &mut goals[OLD], &pairs) {
        listing.add(&|| pairs.path(index), vec![(difference, Effect::Certain)], rules(forest, index));
    }
    let mut changes: Vec<_> = listing.changes.into_values().collect();
    changes.extend(types::changes(forest, &pairs, findings));
    changes
}

impl Listing<'_> {
    /// Adds all that differs in one element, which is one step for the `rules`.
    fn add(&mut self, path: &dyn Fn() -> String, found: Vec<(Difference, Effect)>, rules: Vec<&Rule>) {
        let step = [found.iter().map(|(difference, _)| difference.kind).collect::<Kinds>()];
        let refusals: Vec<_> = rules.into_iter().map(|rule| (rule, rule.refused(&step))).collect();
        for (Difference { kind, attribute, old, new, message }, effect) in found {
            let is_removal = matches!(kind, Kind::Deletion | Kind::ChoiceRestriction | Kind::AttrDeletion);
            let places = [(!is_addition(kind)).then_some(old), (!is_removal).then_some(new)];
            let effect = if self.may_break { effect } else { Effect::None };
            let path = || attribute.map_or_else(path, |name| format!("{}/@{}", path(), phrases::attribute_name(name)));
            let entry = self.changes.entry((kind.as_str(), message.clone(), places));
            let change = entry.and_modify(|change| change.repeats += 1).or_insert_with(|| {
                let (is_breaking, is_decided, is_tolerated) = (false, true, true);
                Change {
                    path: path(),
                    kind: kind.as_str(),
                    message,
                    old,
                    new,
                    is_breaking,
                    is_decided,
                    is_tolerated,
                    repeats: 0,
                }
            });
            if effect != Effect::None && !(change.is_breaking && change.is_decided) {
                (change.path, change.is_breaking, change.is_decided) = (path(), true, effect == Effect::Certain);
            }
            let refusal = refusals.iter().find(|(_, refused)| change.is_tolerated && refused.contains(kind));
            if let Some((rule, _)) = refusal {
                change.is_tolerated = false;
                let headline = format!("`{kind}` is not tolerated at `{}`: {}", path(), change.message);
                let finding = Finding::error(Code::Tolerance, new, headline).with_related(old, "in the old schema");
                self.findings.push(rule.explain(finding, &step));
            }
        }
    }
}
