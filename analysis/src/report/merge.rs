//! Makes one finding of all those that have one cause, in an order that depends on nothing but the text.

use std::cmp::Ordering;

use hedgerow_schema::files::FileId;
use hedgerow_schema::remedy::Remedy;
use hedgerow_schema::{Code, Finding, Related, Span, Subject};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::phrases;

const MOST_RELATED: usize = 10;
/// A file that is not XML at all would have an error at every other character.
const MOST_SYNTAX_ERRORS_IN_A_FILE: usize = 100;

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Place(Code, Span, String),
    Pair(Code, [(FileId, u32, u32); 2]),
    Cause(FileId, String),
}

fn key(finding: &Finding) -> Key {
    match (&finding.subject, finding.related.first()) {
        (Subject::Pair { .. }, Some(other)) => {
            let (one, other) = (finding.span.order(), other.span.order());
            Key::Pair(finding.code, [one.min(other), one.max(other)])
        }
        (Subject::Cause(cause), _) => Key::Cause(finding.span.file, cause.clone()),
        // Each root that shares a declaration may know other rivals of it. One list of them is enough.
        _ if finding.code == Code::Competition => Key::Place(finding.code, finding.span, String::new()),
        _ => Key::Place(finding.code, finding.span, finding.headline.clone()),
    }
}

/// The spans have to count from the start of their files.
pub(crate) fn merge(findings: Vec<Finding>) -> Vec<Finding> {
    let mut groups = FxHashMap::<Key, Vec<Finding>>::default();
    for finding in findings {
        groups.entry(key(&finding)).or_default().push(finding);
    }
    let mut merged: Vec<_> = groups.into_values().filter_map(merge_group).collect();
    merged.sort_by(|one, other| {
        (one.span.order(), one.code).cmp(&(other.span.order(), other.code)).then_with(|| by_content(one, other))
    });
    // A chameleon in two namespaces has a cause in each, and they read the same.
    merged.dedup_by(|later, first| {
        (later.span, later.code, later.severity, &later.headline, &later.related)
            == (first.span, first.code, first.severity, &first.headline, &first.related)
    });
    drop_competition_that_edc_covers(&mut merged);
    cap_syntax_errors(&mut merged);
    merged
}

fn by_content(one: &Finding, other: &Finding) -> Ordering {
    fn related(finding: &Finding) -> impl Iterator<Item = impl Ord> {
        finding.related.iter().map(|related| (related.span.order(), &related.message))
    }
    fn rest(finding: &Finding) -> impl Ord {
        let cause = if let Subject::Cause(cause) = &finding.subject { Some(cause) } else { None };
        let model = match finding.remedy {
            Some(Remedy::Rewrite(model) | Remedy::Unify { model, .. }) => Some(model.order()),
            _ => None,
        };
        (&finding.headline, &finding.notes, &finding.help, &finding.witness, &finding.excerpt, cause, model)
    }
    related(one).cmp(related(other)).then_with(|| rest(one).cmp(&rest(other)))
}

fn merge_group(mut group: Vec<Finding>) -> Option<Finding> {
    if group.len() == 1 {
        return group.pop();
    }
    let precedence = |finding: &Finding| {
        let rank = if let Subject::Pair { rank, .. } = finding.subject { rank } else { (0, 0) };
        (finding.severity, rank, finding.related.is_empty() && finding.code == Code::Unreadable, finding.span.order())
    };
    group.sort_by(|one, other| precedence(one).cmp(&precedence(other)).then_with(|| by_content(one, other)));
    let rest = group.split_off(1);
    let mut first = group.pop()?;
    match &first.subject {
        Subject::Place => {}
        Subject::Pair { owner, .. } => {
            let owners =
                rest.iter().filter(|other| other.severity == first.severity).filter_map(|other| match &other.subject {
                    Subject::Pair { owner: other, .. } if other != owner => Some(other.clone()),
                    _ => None,
                });
            let owners: Vec<_> = owners.collect::<indexmap::IndexSet<_>>().into_iter().collect();
            if !owners.is_empty() {
                first.notes.push(format!("the same pair is also in {}", phrases::list(&owners, 3)));
            }
        }
        Subject::Cause(_) => add_other_places(&mut first, rest),
    }
    Some(first)
}

fn add_other_places(first: &mut Finding, rest: Vec<Finding>) {
    let mut seen: FxHashSet<Span> = first.related.iter().map(|related| related.span).chain([first.span]).collect();
    let places = rest.into_iter().flat_map(|other| match other.span == first.span {
        true => other.related,
        false => vec![Related { span: other.span, message: format!("also here: {}", other.headline) }],
    });
    let places: Vec<_> = places.filter(|related| seen.insert(related.span)).collect();
    if places.len() > MOST_RELATED {
        first.notes.push(format!("this one cause shows at {} more places", places.len()));
    }
    first.related.extend(places.into_iter().take(MOST_RELATED));
}

/// Two types in one content model break EDC, which says all that competition would.
fn drop_competition_that_edc_covers(findings: &mut Vec<Finding>) {
    let places = |finding: &Finding| {
        std::iter::once(finding.span).chain(finding.related.iter().map(|related| related.span)).collect::<Vec<_>>()
    };
    let clashes: FxHashSet<Span> =
        findings.iter().filter(|finding| finding.code == Code::Edc).flat_map(places).collect();
    if !clashes.is_empty() {
        findings.retain(|finding| {
            finding.code != Code::Competition || !places(finding).iter().all(|place| clashes.contains(place))
        });
    }
}

fn cap_syntax_errors(findings: &mut Vec<Finding>) {
    let mut counts = FxHashMap::<FileId, usize>::default();
    findings.retain_mut(|finding| {
        if finding.code != Code::Syntax {
            return true;
        }
        let count = counts.entry(finding.span.file).or_default();
        *count += 1;
        if *count == MOST_SYNTAX_ERRORS_IN_A_FILE {
            finding.notes.push("any later syntax errors in this file are not listed".to_owned());
        }
        *count <= MOST_SYNTAX_ERRORS_IN_A_FILE
    });
}
