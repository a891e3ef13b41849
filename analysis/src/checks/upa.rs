//! Unique Particle Attribution: a child that two particles could match. See `docs/rules/upa.md`.

use hedgerow_grammar::{
    Budget, Conflict, Determinism, MOST_CONFLICTS, NameClass, Occurs, Overlaps, Particle, Precedence, Term,
    determinism, notation,
};
use hedgerow_schema::model::{Origin, Written};
use hedgerow_schema::remedy::Remedy;
use hedgerow_schema::xsd::Version;
use hedgerow_schema::{Code, Finding};

use super::pair::{Pair, Site};
use crate::phrases::{self, LONGEST_WITNESS};

const STEPS: usize = 100_000_000;
/// A longer part of a model is shown without what does not bear on the conflict.
const LONGEST_EXCERPT: usize = 90;

type Node = Particle<Origin>;

/// `version` is `None` for a DTD.
pub(crate) fn precedence(version: Option<Version>) -> Precedence {
    if version == Some(Version::V1_1) { Precedence::ElementsFirst } else { Precedence::Equal }
}

pub(crate) fn conflicts<'m>(overlaps: &Overlaps<'m, Origin>, version: Option<Version>) -> Determinism<'m, Origin> {
    determinism(overlaps, precedence(version), &mut Budget::new(STEPS))
}

pub(super) fn check(site: &Site, overlaps: &Overlaps<Origin>, version: Option<Version>, findings: &mut Vec<Finding>) {
    let Determinism { conflicts, is_complete } = conflicts(overlaps, version);
    findings.extend(conflicts.iter().map(|conflict| finding(site, conflict, version)));
    if !is_complete {
        let why = if conflicts.len() == MOST_CONFLICTS {
            format!("has more than {MOST_CONFLICTS} conflicts, and the rest are not listed")
        } else {
            "has too many overlapping particles to be checked for conflicts".to_owned()
        };
        findings.push(Finding::error(Code::Limit, site.span, format!("{} {why}", (site.owner)())));
    }
}

/// What goes wrong, without the name of the model.
pub(crate) fn summary(conflict: &Conflict<Origin>) -> String {
    let (tag, wildcards) = (phrases::tag(conflict.name), wildcards(conflict));
    let child = match wildcards {
        2 => format!("child in {}", phrases::namespace(conflict.name.namespace)),
        _ => format!("child {tag}"),
    };
    let rivals = ["two particles", "both an element and a wildcard", "two wildcards"][wildcards];
    if conflict.before.is_empty() {
        format!("a first {child} could match {rivals}")
    } else {
        format!("after {}, a {child} could match {rivals}", phrases::children(&conflict.before))
    }
}

fn is_wildcard(leaf: &Node) -> bool {
    matches!(leaf.origin.written, Written::Wildcard { .. })
}

fn wildcards(conflict: &Conflict<Origin>) -> usize {
    usize::from(is_wildcard(conflict.earlier)) + usize::from(is_wildcard(conflict.later))
}

fn finding(site: &Site, conflict: &Conflict<Origin>, version: Option<Version>) -> Finding {
    let &Conflict { earlier, later, name, .. } = conflict;
    let child = if wildcards(conflict) == 2 { "the child".to_owned() } else { phrases::tag(name) };
    let noun = |leaf| if is_wildcard(leaf) { "wildcard" } else { "particle" };
    let labels = [
        format!("{child} could match this earlier {}", noun(earlier)),
        format!("{child} could match this later {}", noun(later)),
    ];
    let headline = format!("{} in {}", summary(conflict), (site.owner)());
    let mut finding = Pair { site, earlier, later, name }.finding(Code::Upa, headline, labels, conflict.before.len());
    finding.constraint = Some(if version.is_some() { "cos-nonambig" } else { "determinism" });
    finding.remedy = Some(Remedy::Rewrite(site.span));
    finding.witness = conflict.before.spell_out(LONGEST_WITNESS - 1).map(|before| [before, vec![name]].concat());

    let paths = [earlier, later].map(|leaf| path_to(&site.model.particle, leaf));
    let depth = paths[0].iter().zip(&paths[1]).take_while(|(one, other)| std::ptr::eq(**one, **other)).count();
    finding.excerpt = Some(excerpt(&paths, depth));
    if wildcards(conflict) == 1 {
        finding = finding.with_note("XSD 1.1 allows this, and lets the element win");
    }
    finding.with_help(help(conflict, paths[0][depth - 1], [paths[0][depth], paths[1][depth]]))
}

/// The particles from `from` down to `leaf`; empty if it is not there.
fn path_to<'m>(from: &'m Node, leaf: &Node) -> Vec<&'m Node> {
    if std::ptr::eq(from, leaf) {
        return vec![from];
    }
    let below = from.parts().iter().map(|part| path_to(part, leaf)).find(|path| !path.is_empty());
    below.map_or_else(Vec::new, |below| [vec![from], below].concat())
}

/// The smallest part of the model that holds both leaves. Their paths part at `depth`.
fn excerpt(paths: &[Vec<&Node>; 2], depth: usize) -> String {
    let group = paths[0][depth - 1];
    let position = |path: &[&Node]| group.parts().iter().position(|part| std::ptr::eq(part, path[depth])).unwrap_or(0);
    // In a repeated group they may also meet around the end of a round.
    let is_repeated = paths[0][..depth].iter().any(|enclosing| enclosing.occurs.max > 1);
    let parts = if is_repeated { group.parts() } else { &group.parts()[position(&paths[0])..=position(&paths[1])] };
    let occurs = if is_repeated { group.occurs } else { Occurs::ONCE };
    let write =
        |keeps: &dyn Fn(&Node) -> bool| notation(&outline(group, parts, occurs, keeps), &|leaf| leaf.origin.clone());
    let is_on_a_path = |part: &Node| paths.iter().flatten().any(|&on_path| std::ptr::eq(on_path, part));
    let whole =
        (parts.len() < LONGEST_EXCERPT).then(|| write(&|_| true)).filter(|whole| whole.len() <= LONGEST_EXCERPT);
    whole.unwrap_or_else(|| write(&is_on_a_path))
}

/// A copy of `particle` with only `parts`, in which each run that is not kept has become `…`.
fn outline(particle: &Node, parts: &[Node], occurs: Occurs, keeps: &dyn Fn(&Node) -> bool) -> Particle<String> {
    let gap = || Particle { term: Term::Leaf(NameClass::NOTHING), occurs: Occurs::ONCE, origin: "…".to_owned() };
    let runs = parts.chunk_by(|one, next| !keeps(one) && !keeps(next));
    let parts = runs
        .map(|run| if keeps(&run[0]) { outline(&run[0], run[0].parts(), run[0].occurs, keeps) } else { gap() })
        .collect();
    let origin = if particle.parts().is_empty() { phrases::leaf(particle) } else { String::new() };
    Particle { term: particle.term.with_parts(parts), occurs, origin }
}

/// `branches` are the two parts of `group` that hold the rivals.
fn help(conflict: &Conflict<Origin>, group: &Node, branches: [&Node; 2]) -> String {
    let name = conflict.name.local;
    let are_bare = branches.iter().all(|branch| branch.parts().is_empty());
    match (wildcards(conflict), &group.term) {
        (2, _) => "give the two wildcards namespaces that do not overlap, or merge them into one".to_owned(),
        (1, Term::Sequence(_)) => {
            format!(
                "narrow the wildcard's `namespace` so that it leaves out `{name}`, or put a required element between the two"
            )
        }
        (1, _) => format!(
            "narrow the wildcard's `namespace` so that it leaves out `{name}`, or drop the element and let the wildcard admit it"
        ),
        (_, Term::Choice(_)) if are_bare => {
            format!("two branches of the choice admit `{name}`; keep one, with counts that cover both")
        }
        (_, Term::Choice(_)) => {
            format!(
                "two branches of the choice compete for `{name}`; write what they share once, in front of a choice of the rest, or drop a branch that another covers"
            )
        }
        (_, Term::Interleave(_)) => format!("keep one particle for `{name}` in the group"),
        _ => "nothing has to stand between the two; remove one, merge them, or let the later one follow a required element, as `x?, (b, x?)?` does for `x?, b?, x?`".to_owned(),
    }
}
