//! Decides whether an exact count can be both reached and not reached by the same children.
//!
//! In `(b | a{2,3}){2}`, two or three `a` are one round and four to six are two, so the count is
//! always known. In `(b | a{2,4}){2}`, four `a` are one round or two, so it is flexible.
//!
//! Suppose one round can be `low` to `high` copies of some core. Then `k` rounds can be read as
//! `k - 1` exactly if `k * low <= (k - 1) * high`. Enclosing iterations raise the greatest `k`, as
//! long as nothing has to stand between their rounds.

use num_bigint::BigUint;

use super::layout::{Kind, Layout, NodeId};
use crate::Occurs;

/// The widest range of copies of `core` that one match of a node can consist of.
pub(super) struct Stretch {
    pub(super) core: NodeId,
    pub(super) low: BigUint,
    /// `None` if unbounded.
    high: Option<BigUint>,
}

impl Stretch {
    /// The stretch of a node that matches something, but not the empty sequence.
    pub(super) fn of(layout: &Layout, id: NodeId) -> Self {
        let node = &layout[id];
        let mut required = node.children.iter().copied().filter(|&child| layout[child].shortest.is_some_and(|n| n > 0));
        let stretch = match node.kind {
            Kind::Leaf(..) => None,
            Kind::Choice => required.map(|branch| Self::of(layout, branch)).reduce(Self::wider),
            Kind::Sequence | Kind::Interleave => match (required.next(), required.next()) {
                (Some(only), None) => Some(Self::of(layout, only)),
                _ => None,
            },
            Kind::Repeat(occurs) => required.next().map(|body| {
                let Self { core, low, high } = Self::of(layout, body);
                let high = high.filter(|_| !occurs.is_unbounded()).map(|high| high * occurs.max);
                Self { core, low: low * occurs.min, high }
            }),
        };
        stretch.unwrap_or_else(|| Self { core: id, low: 1u8.into(), high: Some(1u8.into()) })
    }

    fn wider(self, other: Self) -> Self {
        match (&self.high, &other.high) {
            (None, _) => self,
            (Some(mine), Some(theirs)) if mine * &other.low >= theirs * &self.low => self,
            _ => other,
        }
    }

    /// The least number of rounds that can also be read as one round fewer.
    pub(super) fn ambiguous_rounds(&self) -> Option<BigUint> {
        let Some(high) = &self.high else { return Some(2u8.into()) };
        (*high > self.low).then(|| divide_up(high, &(high - &self.low)))
    }
}

pub(super) fn divide_up(dividend: &BigUint, divisor: &BigUint) -> BigUint {
    (dividend + divisor - 1u8) / divisor
}

/// The iterations around `id` whose rounds can consist of `id` alone, nearest first.
pub(super) fn enclosing_iterations(layout: &Layout, id: NodeId) -> impl Iterator<Item = (NodeId, Occurs)> {
    let is_alone = |&(parent, child): &(NodeId, NodeId)| {
        matches!(layout[parent].kind, Kind::Choice)
            || layout[parent].children.iter().all(|&sibling| sibling == child || layout[sibling].is_nullable())
    };
    layout.ancestors(id).take_while(is_alone).filter_map(|(parent, _)| match layout[parent].kind {
        Kind::Repeat(occurs) => Some((parent, occurs)),
        _ => None,
    })
}

/// Whether the iteration `id`, which asks for exactly `count` rounds of `body`, is flexible.
pub(super) fn is_flexible(layout: &Layout, id: NodeId, body: NodeId, count: u128) -> bool {
    let Some(needed) = Stretch::of(layout, body).ambiguous_rounds() else { return false };
    let mut rounds = BigUint::from(count);
    for (_, occurs) in enclosing_iterations(layout, id) {
        if occurs.is_unbounded() {
            return true;
        }
        rounds *= occurs.max;
    }
    rounds >= needed
}
