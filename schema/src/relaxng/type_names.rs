//! The names of element patterns as types. See `docs/typing.md`.

use hedgerow_grammar::NameClass;
use rustc_hash::FxHashMap;

use super::{PatternId, Schema, Shape};

fn label(names: &NameClass) -> String {
    let listed = names.listed().take(3).map(|name| name.local.as_str());
    listed.chain(names.is_wildcard().then_some("*")).collect::<Vec<_>>().join("|")
}

impl Schema {
    /// A name for each element pattern: the definition that it is, or else the one that is all of its content, or else
    /// its path from the definition that it is written in. Only the second kind can be shared.
    pub fn type_names(&self) -> FxHashMap<PatternId, String> {
        let defined = self.defines.values().filter_map(|define| Some((define.body?, define.name?.as_str())));
        let mut stack: Vec<_> = defined.map(|(body, name)| (body, name.to_owned(), true)).rev().collect();
        stack.push((Self::START, "start".to_owned(), false));
        let (mut names, mut uses) = (FxHashMap::default(), FxHashMap::<String, usize>::default());
        let mut unique = |name: String| {
            let count = *uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
            if count == 1 { name } else { format!("{name}#{count}") }
        };
        let mut is_seen = vec![false; self.patterns.len()];
        while let Some((id, place, is_whole)) = stack.pop() {
            match &self[id].shape {
                _ if std::mem::replace(&mut is_seen[id.index()], true) || self.definition_name(id).is_some() => {}
                Shape::Element(class, content) => {
                    let name = match self.definition_name(*content) {
                        _ if is_whole => unique(place),
                        Some(shared) => shared.to_owned(),
                        None => unique(format!("{place}/{}", label(class))),
                    };
                    stack.push((*content, name.clone(), false));
                    names.insert(id, name);
                }
                _ => {
                    let is_whole = is_whole && self.simplified(id) != id;
                    stack.extend(self.parts(id).rev().map(|part| (part, place.clone(), is_whole)));
                }
            }
        }
        names
    }

    /// The name that a reference refers to.
    pub fn definition_name(&self, id: PatternId) -> Option<&'static str> {
        let Shape::Ref(define) = self[id].shape else { return None };
        self.define(define).name.map(|name| name.as_str())
    }
}
