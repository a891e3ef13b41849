//! The cache of what types have made of the names of children and attributes, for one document.

use hedgerow_grammar::{Name, Spent};
use hedgerow_schema::xsd::Process;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::rivals::Rival;
use crate::xsd::automaton::{Move, Position, States};
use crate::xsd::definitions::{AttributeUse, Children, Definitions, Element, Leaf, TypeId, Wildcard};

/// A document may compare this many states for each that `automaton-size` allows, and so many more for each child.
const WORK_PER_STATE: usize = 100;
const WORK_PER_CHILD: usize = 1_000;

/// What a content model makes of a child.
#[derive(Clone, Copy)]
pub(super) enum Child<'d> {
    /// `head` is the element that it stands in for.
    Declared {
        element: &'d Element,
        head: Option<Name>,
    },
    /// `local` is the type that the parent's type gives the name elsewhere, in XSD 1.1.
    Wild {
        wildcard: &'d Wildcard,
        element: Option<&'d Element>,
        local: Option<TypeId>,
    },
    /// A root without a declaration, which `xsi:type` may still give a type.
    Undeclared,
    Skipped,
    /// It cannot be typed, because of a mistake that has been reported.
    Lost,
}

impl<'d> Child<'d> {
    pub(super) fn at(definitions: &'d Definitions, within: TypeId, leaf: &'d Leaf, name: Name) -> Self {
        match leaf {
            Leaf::Wildcard(wildcard) => Self::wild(definitions, within, wildcard, name),
            Leaf::Element { name: own, .. } => match definitions.declaration_at(leaf, name) {
                Some(element) => Self::Declared { element, head: (*own != name).then_some(*own) },
                None => Self::Skipped,
            },
        }
    }

    fn wild(definitions: &'d Definitions, within: TypeId, wildcard: &'d Wildcard, name: Name) -> Self {
        if wildcard.process == Process::Skip {
            return Self::Skipped;
        }
        let local = definitions.is_1_1.then(|| definitions.local_element_type(within, name)).flatten();
        Self::Wild { wildcard, element: definitions.global_element(name), local }
    }

    pub(super) fn is_declared(&self) -> bool {
        matches!(self, Self::Declared { .. })
    }
}

/// Where a child of one name can go from one position.
struct Way<'d> {
    /// Those to elements come first.
    moves: SmallVec<[(Move, Child<'d>); 1]>,
    /// What it is if the open content takes it.
    open: Option<Child<'d>>,
}

impl<'d> Way<'d> {
    #[cold]
    fn find(
        definitions: &'d Definitions,
        children: &'d Children,
        (within, from, name): (TypeId, Position, Name),
    ) -> Self {
        let mut moves = SmallVec::new();
        for leaf in children.matching(name, definitions) {
            let steps = children.automaton.moves(from, leaf).into_iter();
            moves.extend(steps.map(|step| (step, Child::at(definitions, within, &children.leaves[&leaf], name))));
        }
        let open = children.open.as_ref().filter(|open| children.admits(&open.wildcard, name, definitions));
        Self { moves, open: open.map(|open| Child::wild(definitions, within, &open.wildcard, name)) }
    }
}

/// The top-level declaration of an attribute without a use, and its type in a base type.
type WildAttribute<'d> = (Option<&'d AttributeUse>, Option<TypeId>);

pub(super) struct Ways<'d> {
    definitions: &'d Definitions,
    known: FxHashMap<(TypeId, Position, Name), Way<'d>>,
    attributes: FxHashMap<(TypeId, Name), WildAttribute<'d>>,
    size: usize,
    /// Those of the last child, if its declarations compete. The caller takes them.
    pub rivals: Vec<Rival<'d>>,
    /// What is left for children with several states or moves.
    work: usize,
}

impl<'d> Ways<'d> {
    pub(super) fn new(definitions: &'d Definitions) -> Self {
        let work = definitions.limits.automaton_size.saturating_mul(WORK_PER_STATE);
        Self {
            definitions,
            known: FxHashMap::default(),
            attributes: FxHashMap::default(),
            size: 0,
            rivals: Vec::new(),
            work,
        }
    }

    pub(super) fn attribute(&mut self, within: TypeId, name: Name) -> WildAttribute<'d> {
        let definitions = self.definitions;
        *self.attributes.entry((within, name)).or_insert_with(|| {
            let local = definitions.is_1_1.then(|| definitions.local_attribute_type(within, name));
            (definitions.global_attribute(name), local.flatten())
        })
    }

    #[inline]
    fn way(&mut self, children: &'d Children, key: (TypeId, Position, Name)) -> &Way<'d> {
        if self.size > self.definitions.limits.automaton_size {
            (self.known, self.size) = Default::default();
        }
        self.known.entry(key).or_insert_with(|| {
            let way = Way::find(self.definitions, children, key);
            self.size += 4 + way.moves.iter().map(|(step, _)| step.size()).sum::<usize>();
            way
        })
    }

    /// Moves `states` past a child. `None` if it does not fit, and then they stay as they are.
    #[inline]
    pub(super) fn step(
        &mut self,
        within: TypeId,
        children: &'d Children,
        states: &mut States,
        name: Name,
    ) -> Result<Option<Child<'d>>, Spent> {
        let is_1_1 = self.definitions.is_1_1;
        if let Some(state) = states.only() {
            let mut allowed =
                self.way(children, (within, state.at, name)).moves.iter().filter(|(step, _)| state.allows(step));
            if let Some((step, child)) = allowed.next()
                && allowed.next().is_none_or(|(_, rival)| is_1_1 && child.is_declared() && !rival.is_declared())
            {
                state.take(step);
                return Ok(Some(*child));
            }
        }
        self.step_all(within, children, states, name)
    }

    fn note_rivals(&mut self, within: TypeId, children: &'d Children, states: &States, name: Name) {
        let (mut rivals, is_1_1) = (Vec::new(), self.definitions.is_1_1);
        for state in states.all() {
            let moves = self.way(children, (within, state.at, name)).moves.iter();
            let moves = moves.filter(|(step, child)| state.allows(step) && (child.is_declared() || !is_1_1));
            rivals.extend(moves.map(|(step, child)| Rival { child: *child, state: state.after(step) }));
        }
        self.rivals = rivals;
    }

    fn step_all(
        &mut self,
        within: TypeId,
        children: &'d Children,
        states: &mut States,
        name: Name,
    ) -> Result<Option<Child<'d>>, Spent> {
        // The states that are reached by an element, and by a wildcard, each with the first such child.
        let mut reached: [(States, Option<Child>); 2] = Default::default();
        let (mut open, mut is_contested) = (None, false);
        self.work = self.work.saturating_add(WORK_PER_CHILD);
        for state in states.all() {
            let (way, mut work) = (self.way(children, (within, state.at, name)), 0);
            for (step, child) in way.moves.iter().filter(|(step, _)| state.allows(step)) {
                let (next, first) = &mut reached[usize::from(!child.is_declared())];
                work += next.add(state.after(step));
                is_contested |= first.get_or_insert(*child).competes_with(child);
            }
            open = way.open;
            self.work = self.work.checked_sub(work).ok_or(Spent)?;
        }
        if is_contested {
            self.note_rivals(within, children, states, name);
        }
        let [(mut next, declared), (wild_states, wild)] = reached;
        // In XSD 1.1 an element beats a wildcard. In 1.0 the two conflict, and either may be meant.
        if declared.is_none() || !self.definitions.is_1_1 {
            wild_states.all().iter().for_each(|state| _ = next.add(state.clone()));
        }
        if next.all().len() > self.definitions.limits.automaton_size {
            return Err(Spent);
        } else if let Some(child) = declared.or(wild) {
            *states = next;
            return Ok(Some(child));
        }
        if open.is_some() && children.open.as_ref().is_some_and(|open| open.is_suffix) {
            if !children.automaton.may_end(states) {
                return Ok(None);
            }
            *states = States::suffix();
        }
        Ok(open)
    }
}
