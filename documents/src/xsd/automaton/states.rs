//! The states that a sequence of children can have led to.
//!
//! Source: derivatives of counted repetitions, where `r{m,n}` leaves `r{m-1,n-1}`. A counter is the
//! interval of rounds that may still follow, so a state is a box. Several states arise from nested
//! counters, as in `(a{1,2}){2}`, and from models that break Unique Particle Attribution.
//!
//! Invariant: together the states accept exactly what may follow. A box inside another is dropped, and two
//! that differ in one counter, whose intervals touch, are joined.
//!
//! Cost: adding a state compares it with the others at its position. The caller bounds that work.

use hedgerow_grammar::Occurs;
use smallvec::SmallVec;

use super::{Position, START, SUFFIX};

/// No document has this many elements, so larger counts need not be told apart.
const UNBOUNDED: u64 = u64::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Count {
    min: u64,
    max: u64,
}

impl Count {
    pub(super) fn of(occurs: Occurs) -> Self {
        let narrow = |count: u128| u64::try_from(count).unwrap_or(UNBOUNDED);
        Self { min: narrow(occurs.min), max: narrow(occurs.max) }
    }

    pub(super) fn may_end(self) -> bool {
        self.min == 0
    }

    pub(super) fn repeats(self) -> bool {
        self.max > 1
    }

    pub(super) fn needs_counter(self) -> bool {
        self.min > 1 || (self.repeats() && self.max != UNBOUNDED)
    }

    pub(super) fn less_one(self) -> Self {
        Self { min: self.min.saturating_sub(1), max: self.max.saturating_sub(u64::from(self.max != UNBOUNDED)) }
    }

    fn covers(self, other: Self) -> bool {
        self.min <= other.min && other.max <= self.max
    }

    fn touches(self, other: Self) -> bool {
        self.min.max(other.min) <= self.max.min(other.max).saturating_add(1)
    }
}

#[derive(PartialEq, Eq)]
pub(in crate::xsd) struct Move {
    pub(in crate::xsd) to: Position,
    /// How many counters stay. The others must have met their minimums.
    pub(super) keep: u32,
    /// The kept counter that starts another round.
    pub(super) tick: Option<u32>,
    /// The counters of the particles that are entered, in their first round.
    pub(super) entered: Box<[Count]>,
}

impl Move {
    /// A measure of the memory that it takes.
    pub(in crate::xsd) fn size(&self) -> usize {
        1 + self.entered.len()
    }
}

#[derive(Clone)]
pub(in crate::xsd) struct State {
    pub(in crate::xsd) at: Position,
    counts: SmallVec<[Count; 2]>,
}

impl State {
    pub(super) fn lenient(at: Position, counters: usize) -> Self {
        Self { at, counts: SmallVec::from_elem(Count::of(Occurs::STAR), counters) }
    }

    pub(super) fn has_met_minimums(&self) -> bool {
        self.counts.iter().all(|count| count.may_end())
    }

    pub(in crate::xsd) fn allows(&self, step: &Move) -> bool {
        self.counts[step.keep as usize..].iter().all(|count| count.may_end())
            && step.tick.is_none_or(|tick| self.counts[tick as usize].max > 0)
    }

    pub(in crate::xsd) fn take(&mut self, step: &Move) {
        self.at = step.to;
        self.counts.truncate(step.keep as usize);
        if let Some(count) = step.tick.map(|tick| &mut self.counts[tick as usize]) {
            *count = count.less_one();
        }
        step.entered.iter().for_each(|&count| self.counts.push(count));
    }

    pub(in crate::xsd) fn after(&self, step: &Move) -> Self {
        let mut next = self.clone();
        next.take(step);
        next
    }

    fn covers(&self, other: &Self) -> bool {
        self.counts.iter().zip(&other.counts).all(|(own, other)| own.covers(*other))
    }

    /// Widens this state to accept what another at its position does too, if one state can.
    fn absorb(&mut self, other: &Self) -> bool {
        let mut differing = self.counts.iter().zip(&other.counts).enumerate().filter(|(_, (own, other))| own != other);
        match (differing.next(), differing.next()) {
            (Some((index, (&own, &other))), None) if own.touches(other) => {
                self.counts[index] = Count { min: own.min.min(other.min), max: own.max.max(other.max) };
            }
            _ => return self.covers(other),
        }
        true
    }
}

/// In the order of their positions.
#[derive(Default)]
pub(in crate::xsd) struct States(SmallVec<[State; 1]>);

impl States {
    pub(in crate::xsd) fn start() -> Self {
        Self(SmallVec::from_buf([State { at: START, counts: SmallVec::new() }]))
    }

    pub(in crate::xsd) fn suffix() -> Self {
        Self(SmallVec::from_buf([State { at: SUFFIX, counts: SmallVec::new() }]))
    }

    /// Gives the work that it took.
    pub(in crate::xsd) fn add(&mut self, mut state: State) -> usize {
        let mut work = 0;
        let (at, first) = (state.at, self.0.partition_point(|known| known.at < state.at));
        loop {
            let alike = &self.0[first..][..self.0[first..].iter().take_while(|known| known.at == at).count()];
            work += (1 + alike.len()) * (1 + state.counts.len());
            if alike.iter().any(|known| known.covers(&state)) {
                return work;
            }
            let Some(index) = alike.iter().position(|known| state.absorb(known)) else { break };
            self.0.remove(first + index);
        }
        self.0.insert(first, state);
        work
    }

    pub(in crate::xsd) fn all(&self) -> &[State] {
        &self.0
    }

    pub(in crate::xsd) fn only(&mut self) -> Option<&mut State> {
        if let [state] = &mut self.0[..] { Some(state) } else { None }
    }
}
