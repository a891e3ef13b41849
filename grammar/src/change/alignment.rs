//! Finds which members of an old group became which members of a new one.
//!
//! Equal members are paired first: in a sequence along a longest common subsequence, and then wherever they
//! moved. What is left is grouped by the names that it shares across the two sides.
//!
//! Invariant: a member is in at most one match, and in a sequence the members of a match are neighbours.
//!
//! Cost: O(m * n) for the m and n members of two sequences between their common start and their common end,
//! and otherwise linear in the number of leaves and of pairs that share a name.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::outline::Outline;
use crate::{Budget, Name, Spent};

/// Indexes of members, ascending.
pub(super) struct Match {
    pub(super) old: Vec<usize>,
    pub(super) new: Vec<usize>,
}

/// The matches in the order of the new side.
pub(super) fn align<O>(
    old: &[Outline<O>],
    new: &[Outline<O>],
    is_ordered: bool,
    budget: &mut Budget,
) -> Result<Vec<Match>, Spent> {
    let [old_keys, new_keys] = [old, new].map(|side| side.iter().map(|member| member.key).collect::<Vec<_>>());
    let mut pairs = if is_ordered { common_subsequence(&old_keys, &new_keys, budget)? } else { Vec::new() };
    let (mut old_is_free, mut new_is_free) = (vec![true; old.len()], vec![true; new.len()]);
    pairs.iter().for_each(|&(from, to)| (old_is_free[from], new_is_free[to]) = (false, false));
    let mut waiting = FxHashMap::<_, VecDeque<_>>::default();
    free(&old_is_free).into_iter().for_each(|from| waiting.entry(old_keys[from]).or_default().push_back(from));
    for to in free(&new_is_free) {
        if let Some(from) = waiting.get_mut(&new_keys[to]).and_then(VecDeque::pop_front) {
            (old_is_free[from], new_is_free[to]) = (false, false);
            pairs.push((from, to));
        }
    }
    let mut matches: Vec<_> = pairs.into_iter().map(|(from, to)| Match { old: vec![from], new: vec![to] }).collect();
    let links = shared_names((old, &free(&old_is_free)), (new, &free(&new_is_free)), budget)?;
    let are_neighbours = |members: &[usize]| members.windows(2).all(|pair| pair[0] + 1 == pair[1]);
    for family in families(&links, old.len(), new.len()) {
        if !is_ordered || (are_neighbours(&family.old) && are_neighbours(&family.new)) {
            matches.push(family);
            continue;
        }
        for &(from, to) in links.iter().filter(|(from, _)| family.old.binary_search(from).is_ok()) {
            if old_is_free[from] && new_is_free[to] {
                (old_is_free[from], new_is_free[to]) = (false, false);
                matches.push(Match { old: vec![from], new: vec![to] });
            }
        }
    }
    matches.sort_by_key(|found| found.new[0]);
    Ok(matches)
}

/// The indexes at which `is_free` holds.
pub(super) fn free(is_free: &[bool]) -> Vec<usize> {
    (0..is_free.len()).filter(|&index| is_free[index]).collect()
}

/// The common start is as long as it can be, so that what can be read as added at the end is.
fn common_subsequence(old: &[usize], new: &[usize], budget: &mut Budget) -> Result<Vec<(usize, usize)>, Spent> {
    let start = old.iter().zip(new).take_while(|(one, other)| one == other).count();
    let end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(|(one, other)| one == other).count();
    let (rows, columns) = (old.len() - start - end, new.len() - start - end);
    budget.spend(rows.saturating_mul(columns))?;
    let mut longest = vec![vec![0u32; columns + 1]; rows + 1];
    for (row, column) in (0..rows).rev().flat_map(|row| (0..columns).rev().map(move |column| (row, column))) {
        longest[row][column] = match old[start + row] == new[start + column] {
            true => longest[row + 1][column + 1] + 1,
            false => longest[row + 1][column].max(longest[row][column + 1]),
        };
    }
    let mut pairs: Vec<_> = (0..start).map(|index| (index, index)).collect();
    let (mut row, mut column) = (0, 0);
    while row < rows && column < columns {
        if old[start + row] == new[start + column] {
            pairs.push((start + row, start + column));
            (row, column) = (row + 1, column + 1);
        } else if longest[row + 1][column] >= longest[row][column + 1] {
            row += 1;
        } else {
            column += 1;
        }
    }
    pairs.extend((1..=end).map(|back| (old.len() - back, new.len() - back)));
    Ok(pairs)
}

/// The pairs of an old and a new member, among the given ones, that can match a child of the same name.
fn shared_names<O>(
    (old, old_members): (&[Outline<O>], &[usize]),
    (new, new_members): (&[Outline<O>], &[usize]),
    budget: &mut Budget,
) -> Result<Vec<(usize, usize)>, Spent> {
    let theirs: Vec<_> =
        new_members.iter().flat_map(|&to| new[to].leaves().into_iter().map(move |leaf| (leaf, to))).collect();
    let wildcards: Vec<_> = theirs.iter().copied().filter(|(leaf, _)| leaf.is_wildcard()).collect();
    let mut by_name = FxHashMap::<Name, Vec<usize>>::default();
    for &(leaf, to) in &theirs {
        leaf.listed().for_each(|name| by_name.entry(name).or_default().push(to));
    }
    let mut links = Vec::new();
    for &from in old_members {
        for leaf in old[from].leaves() {
            let named = leaf.listed().next().and_then(|name| by_name.get(&name)).map_or(&[][..], Vec::as_slice);
            let others = if leaf.is_wildcard() { &theirs } else { &wildcards };
            budget.spend(1 + named.len() + others.len())?;
            let overlapping = others.iter().filter(|(other, _)| other.shared_with(leaf).is_some()).map(|(_, to)| to);
            links.extend(named.iter().chain(overlapping).map(|&to| (from, to)));
        }
    }
    links.sort_unstable();
    links.dedup();
    Ok(links)
}

/// The connected components of the links.
fn families(links: &[(usize, usize)], old_count: usize, new_count: usize) -> Vec<Match> {
    let mut neighbours = vec![Vec::new(); old_count + new_count];
    for &(from, to) in links {
        neighbours[from].push(old_count + to);
        neighbours[old_count + to].push(from);
    }
    let mut families = Vec::new();
    for first in 0..old_count {
        let (mut members, mut todo) = (Vec::new(), vec![first]);
        while let Some(member) = todo.pop() {
            members.extend((!neighbours[member].is_empty()).then_some(member));
            todo.append(&mut neighbours[member]);
        }
        members.sort_unstable();
        let new = members.split_off(members.partition_point(|&member| member < old_count));
        let new: Vec<_> = new.into_iter().map(|member| member - old_count).collect();
        families.extend((!new.is_empty()).then_some(Match { old: members, new }));
    }
    families
}
