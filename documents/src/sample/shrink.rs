//! Takes out of a tree what the search put in without need.

use super::{Item, Node};

/// Removes the element at a path, unless the tree then fails a test. Says whether it did.
pub(super) fn remove_if(root: &mut Node, path: &[usize], is_better: impl FnOnce(&Node) -> bool) -> bool {
    let Some((&position, above)) = path.split_last() else { return false };
    let taken = root.at_mut(above).and_then(|parent| {
        let index = (0..parent.children.len())
            .filter(|&index| matches!(parent.children[index], Item::Element(_)))
            .nth(position)?;
        Some((index, parent.children.remove(index)))
    });
    let Some((index, child)) = taken else { return false };
    let is_kept_out = is_better(root);
    if let Some(parent) = root.at_mut(above).filter(|_| !is_kept_out) {
        parent.children.insert(index, child);
    }
    is_kept_out
}

/// Lets a path lead to the same element after another one has been removed.
pub(super) fn follow_removal(path: &mut [usize], removed: &[usize]) {
    if let Some((position, above)) = removed.split_last()
        && path.starts_with(above)
        && let Some(own) = path.get_mut(above.len()).filter(|own| **own > *position)
    {
        *own -= 1;
    }
}

/// Tries to do without each element and attribute of a valid tree, once. `focus` leads to an element that has to stay.
/// With `keeps_siblings`, so do that element's siblings.
pub(super) fn shrink(
    root: &mut Node,
    focus: &mut [usize],
    keeps_siblings: bool,
    mut is_valid: impl FnMut(&Node) -> bool,
) {
    let mut todo = vec![Vec::new()];
    while let Some(path) = todo.pop() {
        let children = |root: &mut Node| {
            let count = root.at_mut(&path).map_or(0, |node| node.elements().count());
            (0..count).map(|position| [&path[..], &[position]].concat()).collect::<Vec<_>>()
        };
        let holds_focus = focus.split_last().is_some_and(|(_, above)| above == path);
        for child in children(root).iter().rev().filter(|_| !(keeps_siblings && holds_focus)) {
            if !focus.starts_with(child) && remove_if(root, child, &mut is_valid) {
                follow_removal(focus, child);
            }
        }
        for index in (0..root.at_mut(&path).map_or(0, |node| node.attributes.len())).rev() {
            let Some(taken) = root.at_mut(&path).map(|node| node.attributes.remove(index)) else { continue };
            if taken.value.is_pinned || !is_valid(root) {
                root.at_mut(&path).into_iter().for_each(|node| node.attributes.insert(index, taken.clone()));
            }
        }
        todo.extend(children(root));
    }
}
