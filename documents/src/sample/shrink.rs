//! Takes out of a valid tree what the search put in without need.

use super::{Item, Node};

/// Tries to do without each element and attribute, once. `focus` leads to an element that has to stay, and follows
/// it. With `keeps_siblings`, so do that element's siblings.
pub(super) fn shrink(
    root: &mut Node,
    focus: &mut [usize],
    keeps_siblings: bool,
    is_valid: &mut impl FnMut(&Node) -> bool,
) {
    let mut todo = vec![Vec::new()];
    while let Some(path) = todo.pop() {
        let Some(node) = root.at_mut(&path) else { continue };
        let (attributes, mut position) = (node.attributes.len(), node.elements().count());
        let leads_on = focus.len() > path.len() && focus.starts_with(&path);
        for index in (0..node.children.len()).rev() {
            let Some(node) = root.at_mut(&path).filter(|node| matches!(node.children[index], Item::Element(_))) else {
                continue;
            };
            position -= 1;
            if leads_on && (focus[path.len()] == position || (keeps_siblings && focus.len() == path.len() + 1)) {
                continue;
            }
            let taken = node.children.remove(index);
            if !is_valid(root) {
                root.at_mut(&path).into_iter().for_each(|node| node.children.insert(index, taken.clone()));
            } else if leads_on && position < focus[path.len()] {
                focus[path.len()] -= 1;
            }
        }
        for index in (0..attributes).rev() {
            let Some(taken) = root.at_mut(&path).map(|node| node.attributes.remove(index)) else { continue };
            if taken.value.is_pinned || !is_valid(root) {
                root.at_mut(&path).into_iter().for_each(|node| node.attributes.insert(index, taken.clone()));
            }
        }
        let count = root.at_mut(&path).map_or(0, |node| node.elements().count());
        todo.extend((0..count).map(|position| [&path[..], &[position]].concat()));
    }
}
