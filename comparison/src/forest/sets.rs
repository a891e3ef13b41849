//! The sets of texts of both schemas, each once, and what is known of their inclusion.

use hedgerow_analysis::neutral::{Model, ValuesId};
use hedgerow_grammar::tree::ValueKey;
use hedgerow_grammar::{Budget, Symbol};
use hedgerow_schema::datatypes::inclusion::{self, Inclusion, Texts, Witness};
use hedgerow_schema::datatypes::{NO_PREFIXES, Role, SimpleType, Version};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::doubt::Doubt;

pub(crate) const ANY_TEXT: ValueKey = ValueKey(0);
pub(crate) const BLANK: ValueKey = ValueKey(1);
pub(super) const NO_TEXT: ValueKey = ValueKey(2);
pub(super) const TRUE: ValueKey = ValueKey(3);
pub(super) const FALSE: ValueKey = ValueKey(4);

/// How many nodes a value counts as if it makes a document harder to confirm.
const COST_OF_REFERENCE: usize = 20;
const COST_WITHOUT_EXAMPLE: usize = 1_000;
/// So many pairs may use up their states. Later ones get a share of them.
const FULL_SEARCHES: usize = 4;
const LATER_SHARE: usize = 200;

pub(crate) struct Set {
    texts: Texts,
    /// `None` if no text is known to be in it.
    pub(crate) example: Option<Witness>,
    /// The distinct roles of its atoms.
    roles: Vec<Option<Role>>,
    /// The unparsed entities that its schema declares, if it names any.
    entities: Vec<Symbol>,
    /// What each side calls it.
    pub(crate) ids: [Option<ValuesId>; 2],
}

pub(crate) struct Sets {
    known: IndexMap<String, Set, FxBuildHasher>,
    keys: FxHashMap<(usize, ValuesId), Option<ValueKey>>,
    /// Whether each side has an `IDREF`.
    refers: [bool; 2],
    answers: FxHashMap<(ValueKey, Vec<ValueKey>), Inclusion>,
    states: usize,
    full_searches: Budget,
}

impl Set {
    fn has(&self, role: Role) -> bool {
        self.roles.contains(&Some(role))
    }

    /// What a value adds to the size of a document.
    pub(crate) fn cost(&self) -> usize {
        match self.example {
            None => COST_WITHOUT_EXAMPLE,
            Some(_) if self.has(Role::IdRef) || self.has(Role::Entity) => COST_OF_REFERENCE,
            Some(_) => 0,
        }
    }
}

impl std::ops::Index<ValueKey> for Sets {
    type Output = Set;

    fn index(&self, key: ValueKey) -> &Set {
        &self.known[key.0]
    }
}

impl Sets {
    pub(super) fn new(states: usize) -> Self {
        let (known, keys, refers, answers) = Default::default();
        let mut sets = Self { known, keys, refers, answers, states, full_searches: Budget::new(FULL_SEARCHES) };
        sets.intern(Texts::Simple(SimpleType::any(Version::V1_0)), &[]);
        for (name, literal) in [("token", ""), ("string", ""), ("boolean", "true"), ("boolean", "false")] {
            let simple = SimpleType::builtin(name, Version::V1_0).expect("the type is built in");
            let value = simple.validate(literal, NO_PREFIXES).expect("the literal is one of its type").value;
            sets.intern(Texts::Simple(simple.fixed_to(literal, value)), &[]);
        }
        sets
    }

    /// `None` if the set is proved to have no text.
    pub(super) fn key(&mut self, side: usize, model: &Model, values: ValuesId) -> Option<ValueKey> {
        if let Some(&known) = self.keys.get(&(side, values)) {
            return known;
        }
        let too_large = |_| Texts::Unknown(Symbol::new(&format!("{side} {}", values.index())));
        let key = self.intern(model.texts(values).unwrap_or_else(too_large), &model.unparsed_entities);
        if let Some(key) = key {
            self.known[key.0].ids[side].get_or_insert(values);
            self.refers[side] |= self[key].has(Role::IdRef);
        }
        *self.keys.entry((side, values)).or_insert(key)
    }

    fn intern(&mut self, texts: Texts, entities: &[Symbol]) -> Option<ValueKey> {
        let atoms = texts.types().into_iter().filter(|simple| simple.primitive().is_some());
        let mut roles: Vec<_> = atoms.map(|simple| simple.role().filter(|&role| role != Role::Notation)).collect();
        roles.truncate(if roles.iter().any(Option::is_some) { roles.len() } else { 0 });
        let entities = if roles.contains(&Some(Role::Entity)) { entities } else { &[] };
        let name = format!("{} {roles:?} {entities:?}", texts.key());
        if let Some(known) = self.known.get_index_of(&name) {
            return Some(ValueKey(known));
        }
        let example = match self.search(&texts, &[]) {
            Inclusion::Holds => return None,
            Inclusion::Fails(example) => Some(example),
            Inclusion::Undecided(_) => None,
        };
        roles.dedup();
        let set = Set { texts, example, roles, entities: entities.to_vec(), ids: [None; 2] };
        Some(ValueKey(self.known.insert_full(name, set).0))
    }

    fn search(&mut self, inner: &Texts, outer: &[ValueKey]) -> Inclusion {
        let states = if self.full_searches.clone().spend(1).is_ok() { self.states } else { self.states / LATER_SHARE };
        let answer = inner.within(&outer.iter().map(|&key| &self[key].texts).collect::<Vec<_>>(), states);
        if answer == Inclusion::Undecided(inclusion::Doubt::Spent) {
            _ = self.full_searches.spend(1);
        }
        answer
    }

    fn answer(&mut self, inner: ValueKey, mut outer: Vec<ValueKey>) -> Inclusion {
        if outer.contains(&inner) || outer.contains(&ANY_TEXT) {
            return Inclusion::Holds;
        }
        outer.sort_unstable();
        let question = (inner, outer);
        self.answers.get(&question).cloned().unwrap_or_else(|| {
            let answer = self.search(&self[inner].texts.clone(), &question.1);
            self.answers.entry(question).or_insert(answer).clone()
        })
    }

    /// A text of `inner` that is in none of `outer`, which are sets of `outer_side`.
    pub(crate) fn outside(
        &mut self,
        inner: ValueKey,
        outer: &[ValueKey],
        outer_side: usize,
    ) -> Result<Option<Witness>, Doubt> {
        match self.answer(inner, outer.to_vec()) {
            Inclusion::Holds => {}
            Inclusion::Fails(witness) => return Ok(Some(witness)),
            Inclusion::Undecided(doubt) => return Err(Doubt::Values(doubt)),
        }
        let alike = outer.iter().copied().filter(|&key| key == inner || self.keeps_role(inner, key, outer_side));
        if self.answer(inner, alike.collect()) == Inclusion::Holds { Ok(None) } else { Err(Doubt::Role) }
    }

    /// Whether the rules on IDs and entities ask no more of a value in the outer set, and can still refer to it.
    fn keeps_role(&self, inner: ValueKey, outer: ValueKey, outer_side: usize) -> bool {
        let (inner, outer) = (&self[inner], &self[outer]);
        match outer.roles[..] {
            [] => !inner.has(Role::Id) || !self.refers[outer_side],
            [Some(Role::Entity)] if !inner.entities.iter().all(|entity| outer.entities.contains(entity)) => false,
            [_] => inner.roles == outer.roles,
            _ => false,
        }
    }
}
