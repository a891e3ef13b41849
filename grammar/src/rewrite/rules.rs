//! The small rewrites that a person would write. Each keeps the language and unrolls no counter.
//!
//! Most shrink an expression or move its choices to the right, but none promises determinism.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::expr::{Expr, Kind};
use crate::{Budget, Occurs, Spent};

/// One rule can make room for another, but seldom more often than this.
const MOST_PASSES: usize = 8;
/// Spelling out an optional count nests its copies, so this bounds the depth as well.
const MOST_COPIES: u128 = 100;

pub(super) fn simplify(expr: &Expr, budget: &mut Budget) -> Result<Expr, Spent> {
    let mut current = expr.clone();
    for _ in 0..MOST_PASSES {
        budget.spend(current.size())?;
        let next = pass(&current);
        if next == current {
            break;
        }
        current = next;
    }
    Ok(current)
}

fn pass(expr: &Expr) -> Expr {
    let expr = expr.map_parts(pass);
    match expr.kind() {
        Kind::Letter(_) => expr,
        Kind::Sequence => rotate_loops(merge_neighbours(expr.parts())),
        Kind::Choice => factor_ends(factor_starts(expr.parts())),
        Kind::Interleave => {
            let is_letter = |body: &Expr| matches!(body.kind(), Kind::Letter(_));
            Expr::of(
                Kind::Interleave,
                merge_counts(expr.parts(), |body, one, other| one.plus(other).filter(|_| is_letter(body))),
            )
        }
        Kind::Repeat(occurs) if occurs.is_unbounded() && (occurs.min <= 1 || expr.is_nullable()) => {
            one_round(&expr.parts()[0]).repeat(if expr.is_nullable() { Occurs::STAR } else { Occurs::PLUS })
        }
        Kind::Repeat(_) => expr,
    }
}

/// The body of a loop without what the loop does anyway: `(a+ | (b?, c?))*` is `(a | b | c)*`.
fn one_round(body: &Expr) -> Expr {
    match body.kind() {
        Kind::Repeat(occurs) if occurs.min <= 1 => one_round(&body.parts()[0]),
        Kind::Choice => body.map_parts(one_round),
        Kind::Sequence if body.is_nullable() => Expr::choice(body.parts().iter().map(one_round)),
        _ => body.clone(),
    }
}

/// `a?, a+` is `a+`, and `a, b, (a, b)*` is `(a, b)+`.
fn merge_neighbours(items: &[Expr]) -> Vec<Expr> {
    let mut merged: Vec<Expr> = Vec::new();
    let mut rest = items;
    while let Some((item, after)) = rest.split_first() {
        rest = after;
        let (body, mut occurs) = item.counted();
        let run = body.items();
        loop {
            let last = merged.last().map(Expr::counted).filter(|last| last.0 == body);
            if let Some(sum) = last.and_then(|last| last.1.plus(occurs)) {
                merged.pop();
                occurs = sum;
            } else if let Some(sum) = occurs.plus(Occurs::ONCE).filter(|_| run.len() > 1) {
                if merged.ends_with(run) {
                    merged.truncate(merged.len() - run.len());
                } else if rest.starts_with(run) {
                    rest = &rest[run.len()..];
                } else {
                    break;
                }
                occurs = sum;
            } else {
                break;
            }
        }
        merged.push(body.repeat(occurs));
    }
    merged
}

/// `(a, b)*, a` is `a, (b, a)*`.
fn rotate_loops(mut items: Vec<Expr>) -> Expr {
    for index in 1..items.len() {
        let (body, occurs) = items[index - 1].counted();
        if occurs.min < occurs.max
            && let [first, others @ ..] = body.items()
            && *first == items[index]
        {
            items[index - 1] = Expr::sequence(others.iter().chain([first]).cloned()).repeat(occurs);
            items.swap(index - 1, index);
        }
    }
    Expr::sequence(items)
}

fn grouped<K: std::hash::Hash + Eq>(parts: &[Expr], key: impl Fn(&Expr) -> K) -> impl Iterator<Item = Vec<Expr>> {
    let mut groups = IndexMap::<K, Vec<Expr>, FxBuildHasher>::default();
    parts.iter().for_each(|part| groups.entry(key(part)).or_default().push(part.clone()));
    groups.into_values()
}

/// Joins the parts that repeat the same body, as far as `join` has a count for them.
fn merge_counts(parts: &[Expr], join: impl Fn(&Expr, Occurs, Occurs) -> Option<Occurs>) -> Vec<Expr> {
    let mut merged = Vec::new();
    for mut group in grouped(parts, |part| part.counted().0.clone()) {
        group.sort_by_key(|part| part.counted().1.min);
        let (body, mut occurs) = group[0].counted();
        for next in group[1..].iter().map(|part| part.counted().1) {
            occurs = join(body, occurs, next).unwrap_or_else(|| {
                merged.push(body.repeat(occurs));
                next
            });
        }
        merged.push(body.repeat(occurs));
    }
    merged
}

/// `(a, b) | (a, c)` is `a, (b | c)`, and `(a{2}, b) | a{5}` is `a{2}, (b | a{3})`.
fn factor_starts(branches: &[Expr]) -> Vec<Expr> {
    let branches = merge_counts(branches, |_, one, other| one.union(other));
    let groups = grouped(&branches, |branch| branch.items().first().map(|first| first.counted().0.clone()));
    let factored = groups.flat_map(|group| {
        let firsts: Vec<&Expr> = group.iter().filter_map(|branch| branch.items().first()).collect();
        let [first, _, ..] = *firsts else { return group };
        let shared = (1..=group[0].items().len())
            .take_while(|&count| {
                group.iter().all(|branch| branch.items().get(count - 1) == group[0].items().get(count - 1))
            })
            .count();
        if shared > 0 {
            let rests = group.iter().map(|branch| Expr::sequence(branch.items()[shared..].to_vec()));
            return vec![Expr::sequence(group[0].items()[..shared].iter().cloned().chain([Expr::choice(rests)]))];
        }
        let rounds = firsts.iter().map(|first| first.counted().1.min).min().unwrap_or(0);
        if rounds == 0 {
            return group;
        }
        let body = first.counted().0;
        let rests = group.iter().zip(&firsts).map(|(branch, first)| {
            let left = body.repeat(first.counted().1.after(rounds));
            Expr::sequence([left].into_iter().chain(branch.items()[1..].iter().cloned()))
        });
        vec![Expr::sequence([body.repeat(Occurs { min: rounds, max: rounds }), Expr::choice(rests)])]
    });
    factored.collect()
}

/// The choice of `branches`, where `(a, c) | (b, c) | c` is `(a | b)?, c`. It keeps determinism.
pub(super) fn factor_ends(branches: Vec<Expr>) -> Expr {
    Expr::choice(grouped(&branches, |branch| branch.items().last().cloned()).map(|group| {
        let model = group[0].items();
        if group.len() == 1 || model.is_empty() {
            return group[0].clone();
        }
        let common =
            |branch: &Expr| branch.items().iter().rev().zip(model.iter().rev()).take_while(|(a, b)| a == b).count();
        let shared = group.iter().map(common).min().unwrap_or(0);
        let starts =
            group.iter().map(|branch| Expr::sequence(branch.items()[..branch.items().len() - shared].to_vec()));
        Expr::sequence([factor_ends(starts.collect())].into_iter().chain(model[model.len() - shared..].iter().cloned()))
    }))
}

/// Writes the counts that `is_unwanted` picks with `?`, `*` and `+` alone: `a{1,3}` is `a, (a, a?)?`.
pub(super) fn spell_out(expr: &Expr, is_unwanted: &impl Fn(Occurs) -> bool) -> Result<Expr, Spent> {
    if !expr.has_counters() {
        return Ok(expr.clone());
    }
    let parts = expr.parts().iter().map(|part| spell_out(part, is_unwanted)).collect::<Result<Vec<_>, _>>()?;
    let occurs = expr.counted().1;
    if occurs.is_plain() || !is_unwanted(occurs) {
        return Ok(Expr::of(expr.kind(), parts));
    }
    if (if occurs.is_unbounded() { occurs.min } else { occurs.max }) > MOST_COPIES {
        return Err(Spent);
    }
    let body = &parts[0];
    let (required, rest) = if occurs.is_unbounded() {
        (occurs.min - 1, body.repeat(Occurs::PLUS))
    } else {
        let nest = |rest, _| Expr::sequence([body.clone(), rest]).repeat(Occurs::OPTIONAL);
        (occurs.min, (occurs.min..occurs.max).fold(Expr::empty(), nest))
    };
    Ok(Expr::sequence((0..required).map(|_| body.clone()).chain([rest])))
}
