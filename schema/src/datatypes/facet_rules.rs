//! The rules that relate a facet to the base type's facets and to the others of its restriction.

use std::cmp::Ordering;

use super::facet::FacetKind::{self, *};
use super::facet::Setting;
use super::problem::Problem;
use super::simple_type::SimpleType;

/// A facet of the restriction being checked, with its place among the facets as written.
pub(super) struct Written {
    pub index: usize,
    pub setting: Setting,
}

/// Checks that a facet keeps a fixed value and allows no more than the base type does.
pub(super) fn against_base(base: &SimpleType, new: &Setting) -> Result<(), Problem> {
    let fail = |message| Err(Problem::error(None, new.kind.restriction_rule(), message));
    let is_repeated = |old: &Setting| old.kind == new.kind && old.limit == new.limit;
    if let Some(old) = base.0.facets.get(new.kind).filter(|old| !is_repeated(old)) {
        if old.fixed {
            return fail(format!(
                "`{}` is fixed at {} in the base type, so it cannot be {}",
                old.kind.name(),
                old.text,
                new.text
            ));
        } else if !new.kind.is_bound() && !new.narrows(old, base.version()) {
            let verb = if matches!(new.kind, Length | ExplicitTimezone) { "change" } else { "loosen" };
            return fail(format!("{new} would {verb} the base type's {old}, which a restriction cannot do"));
        }
    }
    for (old, _) in base.0.facets.bounds().filter(|(old, _)| new.kind.is_bound() && !is_repeated(old)) {
        let order = new.limit.compare(&old.limit, base.version());
        let same_side = is_lower(new.kind) == is_lower(old.kind);
        let fits = match order {
            Some(Ordering::Equal) if same_side => new.kind.is_exclusive() || !old.kind.is_exclusive(),
            Some(Ordering::Equal) => !new.kind.is_exclusive() && !old.kind.is_exclusive(),
            _ => old.kind.admits(order),
        };
        if !fits {
            let relation = match order {
                None => "cannot be compared with",
                Some(_) if same_side => "allows values that are excluded by",
                Some(_) => "allows no value that meets",
            };
            return fail(format!("{new} {relation} the base type's {old}"));
        }
    }
    Ok(())
}

pub(super) fn is_lower(kind: FacetKind) -> bool {
    matches!(kind, MinInclusive | MinExclusive)
}

#[derive(Clone, Copy)]
enum Rule {
    /// One restriction cannot have both.
    Apart,
    /// One restriction can have both only if the one that is not `length` repeats an inherited value.
    ApartUnlessInherited,
    AtMost,
    Below,
}

const RULES: [(FacetKind, FacetKind, Rule, &str); 12] = [
    (MinLength, MaxLength, Rule::AtMost, "minLength-less-than-equal-to-maxLength"),
    (MinLength, Length, Rule::AtMost, "length-minLength-maxLength.1.1"),
    (Length, MaxLength, Rule::AtMost, "length-minLength-maxLength.2.1"),
    (Length, MinLength, Rule::ApartUnlessInherited, "length-minLength-maxLength.1.2"),
    (Length, MaxLength, Rule::ApartUnlessInherited, "length-minLength-maxLength.2.2"),
    (MinInclusive, MinExclusive, Rule::Apart, "minInclusive-minExclusive"),
    (MaxInclusive, MaxExclusive, Rule::Apart, "maxInclusive-maxExclusive"),
    (MinInclusive, MaxInclusive, Rule::AtMost, "minInclusive-less-than-equal-to-maxInclusive"),
    (MinExclusive, MaxExclusive, Rule::AtMost, "minExclusive-less-than-equal-to-maxExclusive"),
    (MinInclusive, MaxExclusive, Rule::Below, "minInclusive-less-than-maxExclusive"),
    (MinExclusive, MaxInclusive, Rule::Below, "minExclusive-less-than-maxInclusive"),
    (FractionDigits, TotalDigits, Rule::AtMost, "fractionDigits-totalDigits"),
];

/// Checks each pair of facets in effect of which at least one is in `written`. The later written
/// facet of a clash is blamed and removed, so that it causes no second problem.
pub(super) fn between_facets(base: &SimpleType, written: &mut Vec<Written>) -> Vec<Problem> {
    let mut problems = Vec::new();
    for (first, second, rule, constraint) in RULES {
        let in_effect = |kind| match written.iter().find(|facet| facet.setting.kind == kind) {
            Some(facet) => Some((Some(facet.index), &facet.setting)),
            None => base.0.facets.get(kind).map(|setting| (None, setting)),
        };
        let Some(((a_index, a), (b_index, b))) = in_effect(first).zip(in_effect(second)) else { continue };
        let Some(index) = a_index.max(b_index) else { continue };
        let show = |index: Option<usize>, setting: &Setting| match index {
            Some(_) => setting.to_string(),
            None => format!("the base type's {setting}"),
        };
        let order = a.limit.compare(&b.limit, base.version());
        let relation = match rule {
            Rule::Apart if a_index.is_some() && b_index.is_some() => "cannot be in the same restriction as",
            Rule::ApartUnlessInherited if base.0.facets.get(second).is_none_or(|old| old.limit != b.limit) => {
                "already sets the exact length, so it cannot be combined with"
            }
            Rule::AtMost if order.is_some_and(Ordering::is_gt) => "must not be greater than",
            Rule::Below if order.is_some_and(Ordering::is_ge) => "must be less than",
            _ => continue,
        };
        let message = format!("{} {relation} {}", show(a_index, a), show(b_index, b));
        problems.push(Problem { other: a_index.min(b_index), ..Problem::error(Some(index), constraint, message) });
        written.retain(|facet| facet.index != index);
    }
    problems
}
