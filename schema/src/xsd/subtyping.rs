//! Whether one type is validly derived from another (`cos-ct-derived-ok` and `cos-st-derived-ok`).

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Component, Key, Method, Tag, Type, Version, View};

fn lists(words: Option<&str>, what: &str) -> bool {
    words.is_some_and(|list| list.split_ascii_whitespace().any(|word| word == what || word == "#all"))
}

impl Component<'_> {
    /// Whether `block`, or its default, has this word.
    pub fn blocks(self, what: &str) -> bool {
        self.tag() != Tag::SimpleType && lists(self.text_or_default(Key::Block, Key::BlockDefault), what)
    }

    pub fn is_final_for(self, method: Method) -> bool {
        lists(self.text_or_default(Key::Final, Key::FinalDefault), method.as_str())
    }
}

/// How one type stands to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Descent {
    /// It is validly derived, or too little is known to say otherwise.
    Valid,
    /// It is derived, but a step on the way has a method that is not allowed.
    Blocked(Method),
    Unrelated,
}

impl<'s> View<'s> {
    /// `is_blocked` is asked about extension and restriction. A list or a union restricts `anySimpleType`.
    pub fn descent(
        &self,
        derived: Option<Type<'s>>,
        base: Option<Type<'s>>,
        is_blocked: impl Fn(Method) -> bool,
    ) -> Descent {
        let Some((derived, base)) = derived.zip(base).filter(|(derived, base)| derived != base) else {
            return Descent::Valid;
        };
        let Some(goals) = self.with_members(base) else { return Descent::Valid };
        let (mut at, mut blocked) = (derived, None);
        for (method, next) in self.bases(derived) {
            if goals.contains(&at) {
                break;
            }
            let method = if method == Method::Extension { method } else { Method::Restriction };
            (at, blocked) = (next, blocked.or(is_blocked(method).then_some(method)));
        }
        match (goals.contains(&at), at == Type::any()) {
            (true, _) => {
                let as_member = (at != base && is_blocked(Method::Restriction)).then_some(Method::Restriction);
                blocked.or(as_member).map_or(Descent::Valid, Descent::Blocked)
            }
            (false, true) => Descent::Unrelated,
            (false, false) => Descent::Valid,
        }
    }

    /// A type, and for a union the members at any depth that can stand for it. `None` if one is not known.
    fn with_members(&self, base: Type<'s>) -> Option<IndexSet<Type<'s>, FxBuildHasher>> {
        let mut found = IndexSet::from_iter([base]);
        let mut next = 0;
        while let Some(&member) = found.get_index(next) {
            next += 1;
            let chain = std::iter::once(member).chain(self.bases(member).map(|(_, base)| base));
            for definition in chain.map_while(|step| step.definition().filter(|_| step.is_simple())) {
                let derivation = definition.derivation().filter(|_| definition.is_whole())?;
                if derivation.tag() == Tag::Union {
                    for (member, _) in self.members(derivation) {
                        found.insert(member?);
                    }
                } else if self.schema.version() == Version::V1_1 && derivation.facets().next().is_some() {
                    break;
                }
            }
        }
        Some(found)
    }
}
