//! What XSD or a DTD cannot express, apart from competition. See `docs/rules/inexpressible.md`.

use std::collections::BTreeSet;

use hedgerow_grammar::{Occurs, Overlaps, Particle, Term};
use hedgerow_schema::model::{Origin, Written};
use hedgerow_schema::relaxng::{Holds, PatternId, Schema, Shape};
use hedgerow_schema::xsd::Version;
use hedgerow_schema::{Code, Finding, Limit};

use super::wording;
use crate::Target;
use crate::checks::pair::Site;
use crate::checks::upa;

type Node = Particle<Origin>;

/// XSD 1.0 is meant unless `version` says otherwise.
pub(super) fn check(schema: &Schema, target: Target, version: Option<Version>, findings: &mut Vec<Finding>) {
    let version = (target == Target::Xsd).then(|| version.unwrap_or(Version::V1_0));
    let language = if target == Target::Xsd { "XSD" } else { "a DTD" };
    let mut is_seen = vec![false; schema.patterns().len()];
    for (element, names, content) in schema.elements() {
        let (span, owner) = (schema[element].head(), || wording::noun(schema, element));
        if names.is_wildcard() && target == Target::Dtd {
            findings.push(Finding::error(Code::Inexpressible, span, "a DTD has no wildcard for the names of elements"));
        }
        dependent_attributes(schema, content, &mut is_seen, &mut |id, what| {
            let finding = Finding::error(
                Code::Inexpressible,
                schema[id].head(),
                format!("attributes depend on {what} here, and {language} cannot say that"),
            );
            findings.push(finding.with_help("make each attribute optional by itself, outside any choice"));
        });
        let Ok(model) = schema.content_model(content) else {
            let headline = format!("the content of {} is too large to check", owner());
            findings.push(Finding::error(Code::Limit, span, headline).with_help(Limit::GroupExpansion.help()));
            continue;
        };
        interleaves(&model.particle, true, version, findings);
        let site = Site { model: &model, owner: &owner, span, is_group: false, declaration: &|_| None };
        upa::check(&site, &Overlaps::of(&model.particle), version, findings);
    }
}

/// Calls `found` with each outermost choice or option that ties an attribute to something else.
fn dependent_attributes(schema: &Schema, id: PatternId, is_seen: &mut [bool], found: &mut dyn FnMut(PatternId, &str)) {
    if !schema[id].holds.any_of(Holds::ATTRIBUTE) || std::mem::replace(&mut is_seen[id.index()], true) {
        return;
    }
    let names = |part| -> BTreeSet<_> {
        let attributes =
            schema.occurring(part, Holds::ATTRIBUTE).into_iter().filter_map(|attribute| schema.named(attribute));
        attributes.flat_map(|(names, _)| names.listed()).collect()
    };
    let has_content = schema[id].holds.any_of(Holds::CHILD);
    let is_tied = match schema[id].shape {
        // What a repetition holds can be taken in any combination.
        Shape::Repeat(_, occurs) if occurs.max > 1 => return,
        Shape::Repeat(part, _) => !schema[part].is_nullable && (has_content || names(part).len() > 1),
        Shape::Choice(_) => {
            let branches: Vec<_> = schema.parts(id).filter(|&part| schema[part].holds != Holds::EMPTY).collect();
            let patterns = |part| BTreeSet::from_iter(schema.occurring(part, Holds::ATTRIBUTE));
            match branches[..] {
                [only] => {
                    schema.parts(id).count() > 1 && !schema[only].is_nullable && (has_content || names(only).len() > 1)
                }
                _ if has_content => branches.windows(2).any(|pair| patterns(pair[0]) != patterns(pair[1])),
                _ => names(id).len() > 1,
            }
        }
        _ => false,
    };
    if is_tied {
        return found(id, if has_content { "the content" } else { "each other" });
    }
    schema.parts(id).for_each(|part| dependent_attributes(schema, part, is_seen, found));
}

/// `version` is `None` for a DTD.
fn interleaves(particle: &Node, is_whole: bool, version: Option<Version>, findings: &mut Vec<Finding>) {
    if !matches!(particle.term, Term::Interleave(_)) {
        let is_whole = is_whole && particle.parts().len() == 1 && particle.occurs.max == 1;
        return particle.parts().iter().for_each(|part| interleaves(part, is_whole, version, findings));
    }
    // `a* & b*` is `(a | b)*`.
    let members = members(particle);
    if members.iter().all(|member| member.occurs == Occurs::STAR && member.parts().iter().all(is_choice_of_leaves)) {
        return;
    }
    let fits = |member: &&Node| {
        let chain: Vec<_> =
            std::iter::successors(Some(*member), |node| node.parts().first().filter(|_| node.parts().len() == 1))
                .collect();
        let is_single = |node: &&Node| node.occurs.max == 1 && !matches!(node.origin.written, Written::Wildcard { .. });
        chain.last().is_some_and(|last| last.parts().is_empty())
            && (version == Some(Version::V1_1) || chain.iter().all(is_single))
    };
    let why = match version {
        None => "a DTD has no interleave",
        _ if !is_whole => "`xs:all` has to be the whole content of an element, and this interleave is a part of it",
        _ if members.iter().all(fits) => return,
        Some(Version::V1_0) => {
            "`xs:all` holds only single elements that occur at most once, and this interleave has more"
        }
        Some(Version::V1_1) => "`xs:all` holds only elements and wildcards, and this interleave has a group",
    };
    let finding = Finding::error(Code::Inexpressible, particle.origin.span, why);
    findings.push(finding.with_help("fix the order, or allow any number of each with a repeated choice"));
}

/// The parts of an interleave, and of those directly in it.
fn members(particle: &Node) -> Vec<&Node> {
    match &particle.term {
        Term::Interleave(parts) => parts.iter().flat_map(members).collect(),
        _ => vec![particle],
    }
}

fn is_choice_of_leaves(particle: &Node) -> bool {
    (particle.parts().len() < 2 || matches!(particle.term, Term::Choice(_)))
        && particle.parts().iter().all(is_choice_of_leaves)
}
