//! Gives a finished tree the optional attributes that its assertions ask for, and leaves its elements as they are.

use hedgerow_analysis::neutral::Model;

use super::hints::Hints;
use super::texts::Texts;
use super::{Attribute, Node, Text};

/// Each try validates the whole tree.
const MOST_TRIES: usize = 60;

/// Tries the attributes that the tests name, and keeps each one with which there are fewer `errors`.
pub fn meet_assertions(model: &Model, root: &mut Node, errors: impl Fn(&Node) -> usize) {
    let mut candidates = Vec::new();
    collect(model, &Texts::new(model), root, &mut Vec::new(), &mut candidates);
    let mut fewest = if candidates.is_empty() { 0 } else { errors(root) };
    for (path, attribute) in candidates.into_iter().take(MOST_TRIES) {
        if fewest == 0 {
            return;
        }
        let mut tried = root.clone();
        let is_free = |node: &&mut Node| node.attributes.iter().all(|known| known.name != attribute.name);
        let Some(node) = tried.at_mut(&path).filter(is_free) else { continue };
        node.attributes.push(attribute);
        let left = errors(&tried);
        if left < fewest {
            (*root, fewest) = (tried, left);
        }
    }
}

/// Lists each attribute worth a try, with the path of its element.
fn collect(model: &Model, texts: &Texts, node: &Node, path: &mut Vec<usize>, found: &mut Vec<(Vec<usize>, Attribute)>) {
    if let Some(element) = node.declaration {
        let mut hints = Hints::default();
        hints.read_element(model, element, node.type_id);
        let attributes = model[node.type_id.unwrap_or(model[element].type_id)].attributes.iter().map(|&id| &model[id]);
        for declared in attributes.filter(|declared| hints.mentions(&declared.names)) {
            let is_absent = |name: &_| node.attributes.iter().all(|known| known.name != *name);
            let Some(name) = declared.name().filter(is_absent) else { continue };
            let suggested = hints.literals_of(name).find_map(|text| texts.admit(declared.values, Text::new(text)));
            let values = texts.plain(declared.values).into_iter().chain(suggested);
            found.extend(values.map(|value| (path.clone(), Attribute { name, value })));
        }
    }
    for (index, child) in node.elements().enumerate() {
        if found.len() < MOST_TRIES {
            path.push(index);
            collect(model, texts, child, path, found);
            path.pop();
        }
    }
}
