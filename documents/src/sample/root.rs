//! Chooses the root of a sample when the user names none.

use std::cmp::Reverse;

use hedgerow_analysis::neutral::{ChildId, ElementId, Kind, TypeId};
use hedgerow_schema::files::FileId;

use super::sizes::{NEVER, Sizes};

/// How many candidates are compared by what they can hold.
const MOST_COMPARED: usize = 400;

/// Among those that can be valid: one that no other element holds, then one in the root file, then the one that can
/// hold the most elements, then the first.
pub(super) fn choose(sizes: &Sizes, root_file: FileId) -> Option<ElementId> {
    let model = sizes.model;
    let children_of = |id: TypeId| {
        let mut children: Vec<ChildId> = Vec::new();
        for leaf in model[id].content.leaves() {
            if let Kind::Child(child) = leaf.origin.kind
                && model[child].declared.is_some()
            {
                children.push(child);
            }
        }
        children.sort_unstable();
        children.dedup();
        children
    };
    let children: Vec<_> = model.types().map(children_of).collect();
    let mut users = vec![Vec::new(); model.children().len()];
    model.types().for_each(|id| children[id.index()].iter().for_each(|child| users[child.index()].push(id)));
    let mut is_held = vec![false; model.elements().len()];
    for child in model.children() {
        for &element in &model[child].elements {
            is_held[element.index()] |= users[child.index()].iter().any(|&user| user != model[element].type_id);
        }
    }
    let rank = |&id: &ElementId| (sizes.element(id) == NEVER, is_held[id.index()], model[id].span.file != root_file);
    let best = model.roots.iter().map(rank).min()?;
    let reach = |&root: &ElementId| {
        let (mut is_seen, mut todo, mut count) = (vec![false; users.len()], vec![root], 0);
        while let Some(id) = todo.pop() {
            let inner = children[model[id].type_id.index()].iter();
            for &child in inner.filter(|child| !std::mem::replace(&mut is_seen[child.index()], true)) {
                todo.extend(&model[child].elements);
                count += 1;
            }
        }
        Reverse(count)
    };
    model.roots.iter().copied().filter(|id| rank(id) == best).take(MOST_COMPARED).min_by_key(reach)
}
