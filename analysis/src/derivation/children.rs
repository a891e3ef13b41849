//! The differences in the child elements of two types.

use hedgerow_grammar::change::{Edit, Kind, edits};
use hedgerow_grammar::{Budget, NameClass, Occurs, Particle, Spent, Term, notation};
use hedgerow_schema::Span;
use rustc_hash::FxHashMap;

use super::difference::{Comparison, Side, preset_change, quoted};
use crate::checks::relaxng::wording;
use crate::neutral::{self, ChildId, Content, Model, Process};

/// A model with other leaves. `names` gives `None` for a leaf that is to be left out.
pub(super) fn project(content: &Content, names: &impl Fn(&Content) -> Option<NameClass>) -> Particle<Span> {
    let term = match &content.term {
        Term::Leaf(_) => names(content).map_or(Term::Sequence(Vec::new()), Term::Leaf),
        group => group.with_parts(content.parts().iter().map(|part| project(part, names)).collect()),
    };
    Particle { term, occurs: content.occurs, origin: content.origin.span }
}

fn children(own: &Content) -> impl Iterator<Item = (&Content, ChildId)> {
    own.leaves().into_iter().filter_map(|leaf| match leaf.origin.kind {
        neutral::Kind::Child(child) => Some((leaf, child)),
        _ => None,
    })
}

/// The names that a child can have in a document, which leaves out abstract and undeclared ones.
pub(super) fn usable_names(model: &Model, leaf: &Content, child: ChildId) -> NameClass {
    match leaf.names().is_wildcard() {
        true => leaf.names().clone(),
        false => NameClass::of(model[child].elements.iter().flat_map(|&element| model[element].names.listed())),
    }
}

impl Comparison<'_> {
    pub(super) fn compare_children(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        let is_derivation = self.is_derivation();
        let [old, new] = [self.old, self.new].map(|Side { model, own, .. }| {
            project(&own.content, &|leaf| match leaf.origin.kind {
                neutral::Kind::Child(_) if is_derivation => Some(leaf.names().clone()),
                neutral::Kind::Child(child) => Some(usable_names(model, leaf, child)),
                _ => None,
            })
        });
        for edit in edits(&old, &new, budget)? {
            let [old, new] = [(self.old, edit.old), (self.new, edit.new)]
                .map(|(side, part)| if side.own.span.is_some() { part.origin } else { side.span });
            self.note(edit.kind, [old, new], message(&edit));
        }
        self.compare_processing();
        self.compare_open_content(budget)?;
        if is_derivation {
            self.compare_declarations_of_children();
        }
        Ok(())
    }

    /// Wildcards that share names are paired in their order.
    fn compare_processing(&mut self) {
        let [old, mut new] = [self.old, self.new].map(|side| {
            let open = side.own.open_content.iter().flat_map(|open| children(&open.wildcard));
            let all = children(&side.own.content).chain(open);
            all.filter_map(|(leaf, child)| Some((leaf, side.model[child].process?))).collect::<Vec<_>>()
        });
        for (before, was) in old {
            let position = new.iter().position(|(after, _)| after.names().shared_with(before.names()).is_some());
            let Some((after, is)) = position.map(|position| new.remove(position)) else { continue };
            if let Some((kind, change)) =
                processing_change(was, is, [Kind::WildcardRestriction, Kind::WildcardExtension])
            {
                self.note(kind, [before.origin.span, after.origin.span], format!("a wildcard {change}"));
            }
        }
    }

    fn compare_open_content(&mut self, budget: &mut Budget) -> Result<(), Spent> {
        let [old, new] = [self.old, self.new].map(|side| side.own.open_content.as_ref());
        let mut is_within = |inner: Option<&neutral::OpenContent>, outer: Option<&neutral::OpenContent>| {
            let Some((inner, outer)) = inner.zip(outer) else { return Ok(inner.is_none()) };
            let holds = super::attributes::is_within(inner.wildcard.names(), &[outer.wildcard.names()], budget)?;
            Ok(holds && (inner.is_suffix || !outer.is_suffix))
        };
        let kinds = [Kind::WildcardRestriction, Kind::WildcardExtension, Kind::ContentChange];
        if let Some(kind) = Kind::by_inclusion(is_within(new, old)?, is_within(old, new)?, kinds) {
            let place = |open: Option<&neutral::OpenContent>, side: Side| {
                open.map_or(side.span, |open| open.wildcard.origin.span)
            };
            let message = format!("its open content admits {} children", amount(kind, kinds));
            self.note(kind, [place(old, self.old), place(new, self.new)], message);
        }
        Ok(())
    }

    fn compare_declarations_of_children(&mut self) {
        let model = self.old.model;
        let declared = |own| children(own).filter_map(|(_, child)| Some(&model[model[child].declared?]));
        let inherited: FxHashMap<_, _> = declared(&self.old.own.content).map(|child| (child.name(), child)).collect();
        for after in declared(&self.new.own.content) {
            let Some((name, before)) = after.name().zip(inherited.get(&after.name())) else { continue };
            if (before.type_id, before.may_deny_nil) != (after.type_id, after.may_deny_nil)
                || preset_change(&before.preset, &after.preset).is_some()
            {
                let message = format!("`{}` is declared more narrowly", name.local);
                self.note(Kind::ChildRestriction, [before.span, after.span], message);
            }
        }
    }
}

/// The word for a kind, given the kinds for less, for more and for something else.
pub(super) fn amount(kind: Kind, [less, more, _]: [Kind; 3]) -> &'static str {
    match kind {
        _ if kind == less => "fewer",
        _ if kind == more => "more",
        _ => "other",
    }
}

/// The kind, out of those for less and for more, and what follows the subject of a message.
pub(super) fn processing_change(old: Process, new: Process, [less, more]: [Kind; 2]) -> Option<(Kind, String)> {
    let kind = if old == Process::Skip || new == Process::Strict { less } else { more };
    (old != new).then(|| (kind, format!("is now `{}` instead of `{}`", new.as_str(), old.as_str())))
}

fn excerpt(part: &Option<Particle<()>>) -> String {
    quoted(&part.as_ref().map_or(String::new(), |part| notation(part, &|leaf| wording::names(leaf.names()))))
}

pub(super) fn message<O>(edit: &Edit<O>) -> String {
    let (before, after) = (excerpt(&edit.before), excerpt(&edit.after));
    let counts = |part: &Option<Particle<()>>| match part.as_ref().map_or(Occurs::ONCE, |part| part.occurs) {
        Occurs::ONCE => "once".to_owned(),
        Occurs::OPTIONAL => "at most once".to_owned(),
        Occurs::STAR => "any number of times".to_owned(),
        Occurs::PLUS => "at least once".to_owned(),
        Occurs { min, max: Occurs::UNBOUNDED } => format!("{min} or more times"),
        Occurs { min, max } if min == max => format!("{min} times"),
        Occurs { min, max } => format!("{min} to {max} times"),
    };
    match edit.kind {
        Kind::Prepend => format!("{after} is added at the start"),
        Kind::Postpend => format!("{after} is added at the end"),
        Kind::Insertion => format!("{after} is inserted"),
        Kind::Interleave => format!("{after} is added among the children"),
        Kind::Deletion => format!("{before} is removed"),
        Kind::ChoiceRestriction => format!("{before} is no longer a choice"),
        Kind::ChoiceExtension => format!("{after} is a new choice"),
        Kind::CountRestriction | Kind::CountExtension | Kind::CountChange => {
            let body = excerpt(&edit.after.clone().map(|part| Particle { occurs: Occurs::ONCE, ..part }));
            format!("{body} occurs {} instead of {}", counts(&edit.after), counts(&edit.before))
        }
        _ => format!("{before} becomes {after}"),
    }
}
