//! The structural rules of XSD 1.0 for a restricted particle (Part 1, section 3.9.6).
//!
//! Each part of a group takes the first part of the base's that it restricts. A later one could only
//! serve better in a base that breaks Unique Particle Attribution.
//!
//! Cost: at most one comparison for each pair of particles, drawn from a budget. Blaming a particle
//! repeats the comparisons along one path.

use hedgerow_grammar::{Budget, Name, Occurs};
use hedgerow_schema::xsd::{Expanded, View};

use super::binding::{wider_declaration, wider_wildcard};
use super::outline::{Kind, Outline, Spot};

pub(super) struct Fault<'m> {
    pub(super) derived: Spot<'m>,
    pub(super) base: Spot<'m>,
    pub(super) constraint: &'static str,
    pub(super) why: Why,
}

pub(super) enum Why {
    /// The derived particle has no counterpart in the base's.
    Unmatched,
    /// Its counterpart comes too early in the base.
    Order,
    /// The base's particle is required, and has no counterpart.
    Missing,
    /// The counts of the derived particle, and those that they have to lie within.
    Range(Occurs, Occurs),
    /// No rule lets the one kind of particle restrict the other.
    Kinds,
    Wider(String),
    Spent,
}

type Outcome<'m> = Result<(), Box<Fault<'m>>>;

pub(super) struct Comparison<'c, 's> {
    pub(super) view: &'c View<'s>,
    pub(super) derived: &'c Expanded<'s>,
    pub(super) base: &'c Expanded<'s>,
    pub(super) budget: Budget,
}

/// A derived group, or an element taken as one, and the base's particle.
struct Groups<'o, 'm> {
    spot: Spot<'m>,
    parts: &'o [Outline<'m>],
    base: &'o Outline<'m>,
    /// Whether a fault has to name the innermost particle that it can.
    blames: bool,
}

fn fault<'m>(derived: Spot<'m>, base: Spot<'m>, constraint: &'static str, why: Why) -> Outcome<'m> {
    Err(Box::new(Fault { derived, base, constraint, why }))
}

fn within<'m>(range: Occurs, derived: Spot<'m>, base: Spot<'m>, constraint: &'static str) -> Outcome<'m> {
    if range.is_within(base.occurs) { Ok(()) } else { fault(derived, base, constraint, Why::Range(range, base.occurs)) }
}

/// Whether both are elements, and the base's does not stand for the derived one. Most pairs end here.
fn are_strangers(derived: Spot, base: Spot) -> bool {
    matches!((derived.kind, base.kind), (Kind::Element(_) | Kind::Head(_), Kind::Element(_) | Kind::Head(_)))
        && derived.first_name().is_some_and(|name| !base.particle.names().contains(name))
}

impl Comparison<'_, '_> {
    pub(super) fn compare<'m>(&mut self, derived: &Outline<'m>, base: &Outline<'m>) -> Outcome<'m> {
        self.restricts(derived, base, true).map_err(|found| match self.budget.spend(1) {
            Ok(()) => found,
            Err(_) => Box::new(Fault { why: Why::Spent, ..*found }),
        })
    }

    fn restricts<'m>(&mut self, derived: &Outline<'m>, base: &Outline<'m>, blames: bool) -> Outcome<'m> {
        let (spot, theirs) = (derived.spot, base.spot);
        if self.budget.spend(1).is_err() {
            return fault(spot, theirs, "cos-particle-restrict", Why::Spent);
        }
        let groups = Groups { spot, parts: &derived.parts, base, blames };
        match (spot.kind, theirs.kind) {
            (Kind::Element(name), Kind::Element(other)) if name == other => self.same_name(name, spot, theirs),
            (Kind::Head(name), Kind::Head(other)) if name == other => {
                within(spot.occurs, spot, theirs, "rcase-RecurseLax")
            }
            _ if are_strangers(spot, theirs) => fault(spot, theirs, "rcase-NameAndTypeOK", Why::Unmatched),
            (Kind::Wildcard, Kind::Wildcard) => self.wildcards(spot, theirs),
            (Kind::Element(_), Kind::Wildcard) => {
                self.admitted(derived, theirs).and(within(spot.occurs, spot, theirs, "rcase-NSCompat"))
            }
            (_, Kind::Wildcard) => {
                self.admitted(derived, theirs)?;
                within(spot.particle.total_range(), spot, theirs, "rcase-NSRecurseCheckCardinality")
            }
            (Kind::Element(_), _) => {
                let spot = Spot { occurs: Occurs::ONCE, ..spot };
                let groups = Groups { spot, parts: std::slice::from_ref(derived), ..groups };
                if matches!(theirs.kind, Kind::Sequence | Kind::All) {
                    self.recurse(&groups)
                } else {
                    self.recurse_lax(&groups)
                }
            }
            (Kind::Head(_), Kind::Choice | Kind::Head(_)) => {
                within(spot.occurs, spot, theirs, "rcase-RecurseLax")?;
                let mut members = spot.particle.names().listed().map(|name| derived.member(name));
                members.try_for_each(|member| self.some_branch(&member, &groups, "rcase-RecurseLax"))
            }
            (Kind::Choice, Kind::Choice | Kind::Head(_)) => self.recurse_lax(&groups),
            (Kind::Sequence, Kind::Sequence) | (Kind::All, Kind::All) => self.recurse(&groups),
            (Kind::Sequence, Kind::All) => self.recurse_unordered(&groups),
            (Kind::Sequence, Kind::Choice | Kind::Head(_)) => {
                derived.parts.iter().try_for_each(|part| self.some_branch(part, &groups, "rcase-MapAndSum"))?;
                let [min, max] =
                    [spot.occurs.min, spot.occurs.max].map(|count| count.saturating_mul(derived.parts.len() as u128));
                within(Occurs { min, max }, spot, theirs, "rcase-MapAndSum")
            }
            _ => fault(spot, theirs, "cos-particle-restrict.2", Why::Kinds),
        }
    }

    fn same_name<'m>(&self, name: Name, derived: Spot<'m>, base: Spot<'m>) -> Outcome<'m> {
        const CONSTRAINT: &str = "rcase-NameAndTypeOK";
        within(derived.occurs, derived, base, CONSTRAINT)?;
        let specific = self.view.leaf_declaration(self.derived, derived.particle, name);
        let pair = specific.zip(self.view.leaf_declaration(self.base, base.particle, name));
        match pair.and_then(|(specific, general)| wider_declaration(self.view, specific, general)) {
            Some(why) => fault(derived, base, CONSTRAINT, Why::Wider(why)),
            None => Ok(()),
        }
    }

    fn wildcards<'m>(&self, derived: Spot<'m>, base: Spot<'m>) -> Outcome<'m> {
        within(derived.occurs, derived, base, "rcase-NSSubset")?;
        let pair = self.derived.source(derived.particle).zip(self.base.source(base.particle));
        match pair.and_then(|(specific, general)| wider_wildcard(&specific.wildcard(), &general.wildcard())) {
            Some(why) => fault(derived, base, "rcase-NSSubset", Why::Wider(why)),
            None => Ok(()),
        }
    }

    /// Whether a wildcard admits every leaf, whatever the counts.
    fn admitted<'m>(&self, derived: &Outline<'m>, wildcard: Spot<'m>) -> Outcome<'m> {
        if derived.spot.kind == Kind::Wildcard {
            return self.wildcards(derived.spot, Spot { occurs: Occurs::STAR, ..wildcard });
        }
        match derived.spot.particle.names().listed().find(|&name| !wildcard.particle.names().contains(name)) {
            Some(name) => fault(derived.member(name).spot, wildcard, "rcase-NSCompat", Why::Unmatched),
            None => derived.parts.iter().try_for_each(|part| self.admitted(part, wildcard)),
        }
    }

    fn fits(&mut self, derived: &Outline, base: &Outline) -> bool {
        !are_strangers(derived.spot, base.spot) && self.restricts(derived, base, false).is_ok()
    }

    /// Why `part` restricts none of the base's parts in `open`, which are those still to be had.
    fn blame<'m>(
        &mut self,
        part: &Outline<'m>,
        groups: &Groups<'_, 'm>,
        open: std::ops::Range<usize>,
        constraint: &'static str,
    ) -> Outcome<'m> {
        let theirs = &groups.base.parts;
        let unmatched = fault(part.spot, groups.base.spot, constraint, Why::Unmatched);
        if !groups.blames {
            return unmatched;
        }
        let is_akin = |other: &&Outline<'m>| part.shares_name_with(other);
        if let Some(akin) = theirs[open.clone()].iter().find(is_akin) {
            self.restricts(part, akin, true).and(unmatched)
        } else if let Some(earlier) = theirs[..open.start].iter().find(is_akin) {
            fault(part.spot, earlier.spot, constraint, Why::Order)
        } else if theirs[open.end..].iter().any(|other| is_akin(&other)) {
            fault(part.spot, theirs[open.end - 1].spot, constraint, Why::Missing)
        } else {
            unmatched
        }
    }

    fn recurse<'m>(&mut self, groups: &Groups<'_, 'm>) -> Outcome<'m> {
        const CONSTRAINT: &str = "rcase-Recurse";
        let (theirs, mut next) = (&groups.base.parts, 0);
        for part in groups.parts {
            let start = next;
            loop {
                let Some(other) = theirs.get(next) else { return self.blame(part, groups, start..next, CONSTRAINT) };
                next += 1;
                if self.fits(part, other) {
                    break;
                } else if !other.spot.particle.is_emptiable() {
                    return self.blame(part, groups, start..next, CONSTRAINT);
                }
            }
        }
        if let Some(required) = theirs[next..].iter().find(|other| !other.spot.particle.is_emptiable()) {
            return fault(groups.spot, required.spot, CONSTRAINT, Why::Missing);
        }
        within(groups.spot.occurs, groups.spot, groups.base.spot, CONSTRAINT)
    }

    fn recurse_lax<'m>(&mut self, groups: &Groups<'_, 'm>) -> Outcome<'m> {
        const CONSTRAINT: &str = "rcase-RecurseLax";
        let (theirs, mut next) = (&groups.base.parts, 0);
        let is_spread = |part: &Outline| matches!(part.spot.kind, Kind::Head(_)) && part.spot.occurs == Occurs::ONCE;
        for part in groups.parts {
            if matches!(groups.base.spot.kind, Kind::Head(_)) {
                self.some_branch(part, groups, CONSTRAINT)?;
            } else if let Some(found) = (next..theirs.len()).find(|&index| self.fits(part, &theirs[index])) {
                // The members of a head are branches of this very choice, so it can serve again.
                next = found + usize::from(!is_spread(&theirs[found]));
            } else if !(is_spread(part) && self.fits(part, groups.base)) {
                return self.blame(part, groups, next..theirs.len(), CONSTRAINT);
            }
        }
        within(groups.spot.occurs, groups.spot, groups.base.spot, CONSTRAINT)
    }

    /// Whether `part` restricts any branch of the base's choice, or any member of its head.
    fn some_branch<'m>(
        &mut self,
        part: &Outline<'m>,
        groups: &Groups<'_, 'm>,
        constraint: &'static str,
    ) -> Outcome<'m> {
        let base = groups.base;
        match (part.spot.kind, base.spot.kind) {
            (Kind::Element(name), Kind::Head(_)) if base.spot.particle.names().contains(name) => {
                self.restricts(part, &base.member(name), groups.blames)
            }
            (Kind::Head(_), Kind::Head(_)) => {
                let once = Outline { spot: Spot { occurs: Occurs::ONCE, ..base.spot }, parts: Vec::new() };
                self.restricts(part, &once, groups.blames)
            }
            _ if base.parts.iter().any(|branch| self.fits(part, branch)) => Ok(()),
            _ => self.blame(part, groups, 0..base.parts.len(), constraint),
        }
    }

    fn recurse_unordered<'m>(&mut self, groups: &Groups<'_, 'm>) -> Outcome<'m> {
        const CONSTRAINT: &str = "rcase-RecurseUnordered";
        let mut left: Vec<_> = groups.base.parts.iter().collect();
        for part in groups.parts {
            match left.iter().position(|other| self.fits(part, other)) {
                Some(found) => _ = left.remove(found),
                None => return self.blame(part, groups, 0..groups.base.parts.len(), CONSTRAINT),
            }
        }
        if let Some(required) = left.iter().find(|other| !other.spot.particle.is_emptiable()) {
            return fault(groups.spot, required.spot, CONSTRAINT, Why::Missing);
        }
        within(groups.spot.occurs, groups.spot, groups.base.spot, CONSTRAINT)
    }
}
