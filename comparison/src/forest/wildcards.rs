//! In XSD 1.1 an element particle beats a wildcard, and both beat open content.
//!
//! The search knows two ranks, and only of the particles that some valid child matches. Where that is not all, the
//! grammar accepts too much, which is harmless on the inner side of an inclusion only.

use hedgerow_analysis::neutral::{Content, Kind, Language, Model, Process, Type, Version};
use hedgerow_grammar::notation;
use hedgerow_grammar::tree::NonTerminal;
use rustc_hash::FxHashSet;

use super::Forest;

fn meet(one: &Content, other: &Content) -> bool {
    one.names().shared_with(other.names()).is_some()
}

/// Whether a leaf of a type's content model can lose a child to another.
pub(super) fn yields(model: &Model, own: &Type, leaf: &Content) -> bool {
    model.language == Language::Xsd(Version::V1_1)
        && leaf.names().is_wildcard()
        && own.content.leaves().iter().any(|rival| !rival.names().is_wildcard() && meet(rival, leaf))
}

/// The particles of a type, if it matters which of them takes a child.
pub(super) fn contest(model: &Model, own: &Type) -> Option<String> {
    let open = own.open_content.as_ref();
    let is_contested = open.is_some() || own.content.leaves().iter().any(|leaf| yields(model, own, leaf));
    let written = |content| notation(content, &|leaf| format!("{:?}", leaf.names()));
    is_contested
        .then(|| format!("{} {:?}", written(&own.content), open.map(|it| (it.is_suffix, written(&it.wildcard)))))
}

impl Forest<'_> {
    /// Whether the outer rule's grammar may accept too much, in another way than the inner one's.
    pub(super) fn has_unclear_contest(&self, [inner, outer]: [NonTerminal; 2]) -> bool {
        let types = |rule: NonTerminal| {
            let (model, element) = (&self.versions[self[rule].side].model, self.element(rule));
            let ids = element.alternatives.iter().map(|alternative| alternative.type_id).chain([element.type_id]);
            ids.map(move |id| (model, &model[id]))
        };
        types(outer).zip(types(inner).cycle()).any(|((model, own), (inner_model, inner_type))| {
            contest(model, own).is_some_and(|theirs| {
                contest(inner_model, inner_type) != Some(theirs) && self.misses_a_claim(outer, model, own)
            })
        })
    }

    fn misses_a_claim(&self, rule: NonTerminal, model: &Model, own: &Type) -> bool {
        let children = self.patterns.non_terminals(self[rule].content);
        let usable: FxHashSet<_> = children.iter().map(|&child| self[child].element).collect();
        let (leaves, open) = (own.content.leaves(), own.open_content.as_ref().map(|open| &open.wildcard));
        let child = |leaf: &Content| if let Kind::Child(child) = leaf.origin.kind { Some(child) } else { None };
        let has = |leaf: &Content, name| {
            child(leaf).and_then(|child| model.element_for(child, name)).is_some_and(|id| usable.contains(&id))
        };
        let wildcards = || leaves.iter().copied().filter(|leaf| leaf.names().is_wildcard()).chain(open);
        leaves.iter().any(|leaf| match child(leaf).and_then(|child| model[child].process) {
            Some(process) => {
                open.is_some_and(|open| meet(leaf, open) && (process != Process::Skip || yields(model, own, leaf)))
            }
            None => {
                let lacking: Vec<_> = leaf.names().listed().filter(|&name| !has(leaf, name)).collect();
                lacking.len() == leaf.names().listed().count()
                    || lacking.iter().any(|&name| wildcards().any(|wildcard| has(wildcard, name)))
            }
        })
    }
}
