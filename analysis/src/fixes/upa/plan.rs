//! The rewrites for one model, in a form that outlives the text and can be cached.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use hedgerow_grammar::rewrite::{Options, Reason, Replacement, Rivals, Source, repair};
use hedgerow_grammar::{Budget, Occurs, Particle, Precedence, Term, Word, notation};
use rustc_hash::FxHashMap;

use super::covered;
use super::outline::{Id, Mark, Node, Outline, Role};

/// A particle of a rewrite. It is a copy of a piece, with other counts perhaps, or else a new group.
pub(super) type New = Particle<Option<Id>>;

#[derive(Clone)]
pub(super) struct Change {
    pub(super) node: Id,
    /// The parts of `node` that are replaced, or `None` for `node` itself.
    pub(super) parts: Option<Range<usize>>,
    pub(super) with: New,
    /// By how many particles the text grows.
    pub(super) added: usize,
}

pub(super) enum Verdict {
    Rewrite(Change),
    /// The word is one that only the wider model accepts.
    NoneExists {
        counters_might_help: bool,
        wider: Option<(Change, Word)>,
    },
    Unmergeable([Id; 2]),
    Locked(Id),
    Spent,
}

/// Each verdict, with the conflicts that it is for.
pub(super) type Plan = Vec<(Verdict, Vec<[Id; 2]>)>;

/// What the schema language allows, and how long to search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Terms {
    pub(super) precedence: Precedence,
    pub(super) has_counters: bool,
    pub(super) steps: usize,
}

struct Known {
    model: Node,
    terms: Terms,
    plan: Arc<Plan>,
    is_in_use: bool,
}

/// Plans by the notation of their models.
#[derive(Default)]
pub(in crate::fixes) struct Plans(Mutex<FxHashMap<String, Vec<Known>>>);

impl Plans {
    pub(super) fn get(&self, outline: &Outline, terms: Terms) -> Arc<Plan> {
        let (model, all) = (&outline.model, || self.0.lock().unwrap_or_else(PoisonError::into_inner));
        let text = notation(model, &|leaf| outline[leaf.origin.id].label.clone());
        let is_same = |known: &&mut Known| known.terms == terms && known.model == *model;
        if let Some(known) = all().get_mut(&text).into_iter().flatten().find(is_same) {
            known.is_in_use = true;
            return known.plan.clone();
        }
        let plan = Arc::new(plan(model, terms));
        all().entry(text).or_default().push(Known { model: model.clone(), terms, plan: plan.clone(), is_in_use: true });
        plan
    }

    /// Forgets the plans that nobody has asked for since the last call.
    pub(in crate::fixes) fn sweep(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).retain(|_, plans| {
            plans.retain_mut(|known| std::mem::take(&mut known.is_in_use));
            !plans.is_empty()
        });
    }
}

/// Empty if the budget does not even suffice to list the conflicts.
fn plan(model: &Node, Terms { precedence, has_counters, steps }: Terms) -> Plan {
    let options =
        Options { precedence, has_counters, key: &|leaf: &Node| leaf.origin.key, hold: &|node| node.origin.hold };
    let budget = &mut Budget::new(steps);
    let Ok(found) = repair(model, &options, budget) else { return Plan::new() };
    let ids = |&(earlier, later): &Rivals<Mark>| [earlier.origin.id, later.origin.id];
    let rewrites = found.replacements.iter().map(|one| (Verdict::Rewrite(Change::of(one)), &one.conflicts));
    let others = found.unrepaired.iter().map(|one| {
        let verdict = match &one.reason {
            Reason::NoneExists { counters_might_help, wider } => Verdict::NoneExists {
                counters_might_help: *counters_might_help,
                wider: wider.as_ref().map(|wider| (Change::of(&wider.replacement), wider.admits.clone())),
            },
            Reason::Unmergeable(rivals) => {
                let own = one.conflicts.first().map(ids);
                own.and_then(|own| covered::dropped(model, own, precedence, budget))
                    .map_or(Verdict::Unmergeable(ids(rivals)), Verdict::Rewrite)
            }
            Reason::Locked(node) => Verdict::Locked(node.origin.id),
            Reason::Spent => Verdict::Spent,
        };
        (verdict, &one.conflicts)
    });
    rewrites.chain(others).map(|(verdict, conflicts)| (verdict, conflicts.iter().map(ids).collect())).collect()
}

fn owned(particle: &Particle<Source<Mark>>) -> New {
    let origin = if let Source::Copy(original) = particle.origin { Some(original.origin.id) } else { None };
    let term = particle.term.with_parts(particle.parts().iter().map(owned).collect());
    Particle { term, occurs: particle.occurs, origin }
}

pub(super) fn copy(node: &Node) -> New {
    let term = node.term.with_parts(node.parts().iter().map(copy).collect());
    Particle { term, occurs: node.occurs, origin: Some(node.origin.id) }
}

pub(super) fn is_same_kind<A, B>(one: &Particle<A>, other: &Particle<B>) -> bool {
    use Term::{Choice, Interleave, Sequence};
    matches!(
        (&one.term, &other.term),
        (Sequence(_), Sequence(_)) | (Choice(_), Choice(_)) | (Interleave(_), Interleave(_))
    )
}

/// A new group like `like`, without groups in it that add nothing.
fn group<O>(like: &Particle<O>, parts: Vec<New>) -> New {
    let spliced = |part: New| if melts_into(&part, like) { part.parts().to_vec() } else { vec![part] };
    match parts.into_iter().flat_map(spliced).collect::<Vec<_>>() {
        mut parts if parts.len() == 1 && like.occurs == Occurs::ONCE => parts.remove(0),
        mut parts if parts.len() == 1 && parts[0].occurs == Occurs::ONCE => {
            Particle { occurs: like.occurs, ..parts.remove(0) }
        }
        parts => Particle { term: like.term.with_parts(parts), occurs: like.occurs, origin: None },
    }
}

/// Whether `part` is a new group whose parts can stand directly in `parent`.
pub(super) fn melts_into<O>(part: &New, parent: &Particle<O>) -> bool {
    part.origin.is_none() && part.occurs == Occurs::ONCE && is_same_kind(part, parent)
}

impl Change {
    fn of(replacement: &Replacement<Mark>) -> Self {
        let (node, parts) = (replacement.node.origin.id, replacement.parts.clone());
        Self { node, parts, with: owned(&replacement.with), added: replacement.added.max(0).cast_unsigned() }
    }

    /// The outermost pieces that are replaced.
    pub(super) fn tops<'o>(&self, outline: &'o Outline) -> &'o [Node] {
        let node = outline.node(self.node);
        self.parts.clone().map_or(std::slice::from_ref(node), |parts| &node.parts()[parts])
    }

    /// What is replaced, as one particle.
    pub(super) fn original(&self, outline: &Outline) -> New {
        let node = outline.node(self.node);
        let Some(_) = self.parts else { return copy(node) };
        let term = node.term.with_parts(self.tops(outline).iter().map(copy).collect());
        Particle { term, occurs: Occurs::ONCE, origin: None }
    }

    /// The piece `id`, which has to hold the change, with the change made.
    pub(super) fn applied(&self, outline: &Outline, id: Id) -> New {
        let node = outline.node(id);
        let mut parts: Vec<_> = node.parts().iter().map(copy).collect();
        if id != self.node {
            let index = node.parts().partition_point(|part| part.origin.id <= self.node) - 1;
            parts[index] = self.applied(outline, node.parts()[index].origin.id);
        } else if let Some(run) = self.parts.clone() {
            parts.splice(run, [self.with.clone()]);
        } else {
            return self.with.clone();
        }
        group(node, parts)
    }

    /// The ways to make the change: in the text that has the conflict, and then on a copy of that text
    /// in place of the reference to it, which leaves its other users alone.
    pub(super) fn variants(&self, outline: &Outline) -> Vec<Self> {
        let node = outline.node(self.node);
        let is_list = outline[self.node].role == Role::Reference && node.parts().len() > 1;
        let inner = Self { parts: self.parts.clone().or(is_list.then(|| 0..node.parts().len())), ..self.clone() };
        let around = outline.lineage(self.node).skip(usize::from(inner.parts.is_none()));
        let opened = around.filter(|&id| outline[id].role == Role::Reference).last().map(|reference| {
            let with = self.applied(outline, reference);
            Self { node: reference, parts: None, added: size(outline, &with) - 1, with }
        });
        std::iter::once(inner).chain(opened).collect()
    }

    /// Within a redefinition, a group's name means the old group. Outside it would mean the new one.
    fn is_shadowed(&self, outline: &Outline, id: Id) -> bool {
        let (first, name) =
            (self.tops(outline)[0].origin.id, |id: Id| outline[id].step.map(|step| (step.kind, step.name)));
        outline[id].role == Role::Reference
            && outline.lineage(id).skip(1).any(|outer| outer >= first && name(outer) == name(id))
    }

    /// The change with each reference opened that cannot be written in its new place.
    pub(super) fn writable(&self, outline: &Outline) -> Self {
        Self { with: self.exposed(outline, &self.with).unwrap_or_else(|| self.with.clone()), ..self.clone() }
    }

    /// `None` if it can stay as it is.
    fn exposed(&self, outline: &Outline, particle: &New) -> Option<New> {
        let is_shadowed = particle.origin.is_some_and(|id| self.is_shadowed(outline, id));
        let stays_closed = particle
            .origin
            .is_some_and(|id| outline[self.reference_for(outline, id).unwrap_or(id)].role == Role::Reference);
        let parts: Vec<_> = particle
            .parts()
            .iter()
            .filter(|_| is_shadowed || !stays_closed)
            .map(|part| self.exposed(outline, part))
            .collect();
        (is_shadowed || parts.iter().any(Option::is_some)).then(|| {
            group(
                particle,
                parts.into_iter().zip(particle.parts()).map(|(new, old)| new.unwrap_or_else(|| old.clone())).collect(),
            )
        })
    }

    /// Whether a piece is replaced, and is written in the replaced text itself.
    pub(super) fn holds_text_of(&self, outline: &Outline, id: Id) -> bool {
        let tops = self.tops(outline);
        let mut path = outline.lineage(id).take_while(|&outer| outer == id || outline[outer].role != Role::Reference);
        path.any(|outer| tops.iter().any(|top| top.origin.id == outer))
    }

    /// The outermost replaced reference that brings just this piece, and can be written for it.
    pub(super) fn reference_for(&self, outline: &Outline, id: Id) -> Option<Id> {
        let first = self.tops(outline)[0].origin.id;
        let stands_for_it = |&[inner, outer]: &[Id; 2]| {
            outer >= first
                && !self.is_shadowed(outline, outer)
                && outline[outer].role == Role::Reference
                && outline.node(outer).parts().len() == 1
                && outline.node(inner).occurs == Occurs::ONCE
        };
        let steps = outline.lineage(id).zip(outline.lineage(id).skip(1)).map(<[Id; 2]>::from);
        steps.take_while(stands_for_it).last().map(|[_, outer]| outer)
    }
}

fn size(outline: &Outline, particle: &New) -> usize {
    match particle.origin {
        Some(id) if outline[id].role == Role::Reference => 1,
        _ => 1 + particle.parts().iter().map(|part| size(outline, part)).sum::<usize>(),
    }
}
