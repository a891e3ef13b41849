//! Writes a rewrite into an XSD. Each particle is a copy of the author's own text.

use std::rc::Rc;

use hedgerow_grammar::{Occurs, Particle, Term};
use hedgerow_schema::Span;
use hedgerow_schema::model::{Origin, Step, Written};
use hedgerow_schema::xsd::{Component, Expanded, Key, Space, Tag, Version, View};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Dialect;
use super::heirs::Heirs;
use super::outline::{Id, Node, Outline, Reading, Role};
use super::plan::{Change, New, is_same_kind, melts_into};
use crate::fixes::edit::Edit;
use crate::fixes::types::{Meaning, NewType, as_written, retype, retyped};
use crate::fixes::xml::{Bindings, Draft, Layout, Markup, Remains};
use crate::fixes::{Fix, Refusal};

/// The model of a complex type or a group.
pub(super) struct Defined<'v, 's> {
    pub(super) view: &'v View<'s>,
    pub(super) definition: Component<'s>,
    pub(super) expanded: &'v Expanded<'s>,
    pub(super) meanings: IndexSet<Meaning>,
}

impl<'s> Defined<'_, 's> {
    /// The `element` or `any` behind a leaf.
    pub(super) fn source(&self, outline: &Outline, id: Id) -> Option<Component<'s>> {
        match outline[id].origin.written {
            Written::Element { index, .. } | Written::Wildcard { index } if outline[id].role == Role::Leaf => {
                Some(self.expanded.particles[index as usize])
            }
            _ => None,
        }
    }

    pub(super) fn markup(&self, span: Span) -> Result<Markup<'s>, Refusal> {
        let document = self.view.schema.document(span.file);
        document.and_then(|document| Markup::at(&document.source, span)).ok_or_else(Refusal::entity)
    }
}

impl Reading for Defined<'_, '_> {
    fn locate(&self, span: Span) -> Span {
        self.view.schema.locate(span)
    }

    fn key(&mut self, leaf: &Particle<Origin>) -> Option<usize> {
        Some(self.meanings.insert_full(Meaning::of_particle(self.view, self.expanded.source(leaf)?)?).0)
    }

    fn has_counts(&self, _: &Step) -> bool {
        true
    }

    fn is_global(&self, leaf: &Particle<Origin>) -> bool {
        self.expanded.source(leaf).is_some_and(|particle| particle.node.attribute(Key::Ref).is_some())
    }
}

impl Dialect for Defined<'_, '_> {
    fn write(&self, outline: &Outline, change: &Change) -> Result<Fix, Refusal> {
        if !fits_all_groups(&change.applied(outline, 0), outline, self.view.schema.version()) {
            return Err(Refusal("an `all` group cannot hold it".to_owned()));
        }
        let tops = change.tops(outline);
        let host = self.markup(outline[change.node].span)?;
        let (first, last) = (&outline[tops[0].origin.id], &outline[tops[tops.len() - 1].origin.id]);
        let (first, last) = (self.markup(first.span)?, self.markup(last.span)?);
        let mut copies = Vec::new();
        collect_copies(&change.with, outline, change, &mut copies);
        let mut writer = Writer {
            defined: self,
            outline,
            change,
            layout: first.layout(),
            bindings: host.bindings(),
            heirs: Heirs::of(self, outline, change, &copies)?,
            host,
            markups: FxHashMap::default(),
            written: FxHashSet::default(),
            types: IndexMap::new(),
        };
        let mut edits = writer.name_types(&copies)?;
        edits.push(first.replace_up_to(last.range().end(), &writer.replacement(&copies)?));
        let new_types = writer.types.values().map(|new| new.name).collect();
        edits.extend(writer.types.into_values().map(|new| new.edit));
        Ok(Fix { new_types, ..Fix::safe(String::new(), edits) })
    }

    fn differences(&self) -> &'static str {
        "differ in type, value, `nillable`, `block`, substitutes or identity constraints"
    }

    fn ways_out(&self, outline: &Outline, rivals: [Id; 2]) -> Vec<Fix> {
        super::wildcard::fixes(self, outline, rivals)
    }
}

/// An `all` group stands alone at the top and holds only leaves, each at most once in XSD 1.0.
fn fits_all_groups(particle: &New, outline: &Outline, version: Version) -> bool {
    let is_reference = |part: &New| part.origin.is_some_and(|id| outline[id].role == Role::Reference);
    let is_all = |part: &New| matches!(part.term, Term::Interleave(_));
    fn has_all(particle: &New) -> bool {
        matches!(particle.term, Term::Interleave(_)) || particle.parts().iter().any(has_all)
    }
    let fits = |part: &New| match part.term {
        Term::Leaf(_) => version == Version::V1_1 || part.occurs.max <= 1,
        _ => (is_all(part) || is_reference(part)) && has_all(part) && fits_all_groups(part, outline, version),
    };
    match particle.parts() {
        parts if is_all(particle) => particle.occurs.max <= 1 && parts.iter().all(fits),
        [content] if is_reference(particle) => fits_all_groups(content, outline, version),
        parts => !parts.iter().any(has_all),
    }
}

/// Lists the pieces whose tags are written, each as often as it is.
fn collect_copies(particle: &New, outline: &Outline, change: &Change, copies: &mut Vec<Id>) {
    let id = particle.origin.map(|id| change.reference_for(outline, id).unwrap_or(id));
    copies.extend(id);
    if id.is_none_or(|id| outline[id].role == Role::Group) {
        particle.parts().iter().for_each(|part| collect_copies(part, outline, change, copies));
    }
}

struct Writer<'w, 's> {
    defined: &'w Defined<'w, 's>,
    outline: &'w Outline,
    change: &'w Change,
    /// The element that is replaced, or whose children are.
    host: Markup<'s>,
    layout: Layout<'s>,
    /// Those in force where the copies go.
    bindings: Bindings<'s>,
    heirs: Heirs,
    markups: FxHashMap<Id, Rc<Markup<'s>>>,
    written: FxHashSet<Id>,
    /// The anonymous types that get a name, by the key of their leaves.
    types: IndexMap<usize, NewType>,
}

impl<'s> Writer<'_, 's> {
    /// Two anonymous types differ even if they read the same, so a copy needs a named one. Gives the
    /// edits of the declarations outside the replaced text.
    fn name_types(&mut self, copies: &[Id]) -> Result<Vec<Edit>, Refusal> {
        let (defined, outline) = (self.defined, self.outline);
        let mut keys = FxHashSet::default();
        for &id in copies {
            let Some(leaf) = defined.source(outline, id) else { continue };
            let (key, is_moved) = (outline.node(id).origin.key, self.change.holds_text_of(outline, id));
            if !is_moved && leaf.node.attribute(Key::Ref).is_none() && !self.shares_defaults_with(leaf) {
                return Err(Refusal(format!("`{}` would mean something else in this file", outline[id].label)));
            }
            let is_repeated = !keys.insert(key) || !is_moved;
            let is_unique = |child: Component| {
                child.tag().space() == Some(Space::IdentityConstraint) && child.node.name().is_some()
                    || (child.tag() == Tag::Alternative && child.child(&[Tag::ComplexType, Tag::SimpleType]).is_some())
            };
            if is_repeated && leaf.children().any(is_unique) {
                let what = "has an identity constraint or a type alternative that cannot be written twice";
                return Err(Refusal(format!("`{}` {what}; declare it at the top level", outline[id].label)));
            }
            if is_repeated
                && leaf.child(&[Tag::ComplexType, Tag::SimpleType]).is_some()
                && !self.types.contains_key(&key)
            {
                self.types.insert(key, NewType::lift(defined.view, leaf)?);
            }
        }
        let mut edits = Vec::new();
        for leaf in outline.model.leaves() {
            let id = leaf.origin.id;
            let Some(new) = self.types.get(&leaf.origin.key) else { continue };
            let declaration = defined.source(outline, id).and_then(|leaf| defined.view.declaration(leaf));
            if let Some(declaration) =
                declaration.filter(|one| one.is_top_level() || !self.change.holds_text_of(outline, id))
            {
                let edit = retyped(defined.view.schema, declaration, new.name, &new.edit.text)?;
                edits.extend((!edits.contains(&edit)).then_some(edit));
            }
        }
        Ok(edits)
    }

    fn shares_defaults_with(&self, leaf: Component) -> bool {
        let mut roots = self.defined.view.schema.roots().filter(|root| root.span().file == self.host.file);
        roots.any(|root| Meaning::of_file(root) == Meaning::of_file(leaf))
    }

    fn replacement(&mut self, copies: &[Id]) -> Result<String, Refusal> {
        let (outline, Change { node, parts, with, .. }) = (self.outline, self.change);
        let parent = if parts.is_some() { Some(*node) } else { outline[*node].parent };
        let list: Option<&Node> = parent.filter(|&id| outline[id].role == Role::Group).map(|id| outline.node(id));
        let may_count =
            parent.map_or(self.defined.definition.tag() != Tag::Group, |id| outline[id].role != Role::Reference);

        // The replaced group lives on as the outermost new one, with its id and its annotation.
        let mut outer = Draft::new(String::new());
        if parts.is_none() && !copies.contains(node) {
            let annotation = self.host.child(&["annotation"]).map(|annotation| annotation.range());
            outer = Draft::of(&self.host);
            outer.retain(|child| Some(child) == annotation);
            outer.remove("ref");
        } else if let Some(around) = self.host.parent().filter(|_| parts.is_none()) {
            self.bindings = around.bindings();
        }
        outer.absorb(std::mem::take(&mut self.heirs.of_groups), &self.host, self.layout);

        let is_own_group = with.origin.is_none() && (may_count || with.occurs == Occurs::ONCE);
        let is_spliced = list.is_some_and(|list| {
            melts_into(with, list) && (parts.is_some() || !is_same_kind(outline.node(*node), list))
        });
        let mut children = std::mem::take(&mut self.heirs.orphans);
        for part in if is_own_group { with.parts() } else { std::slice::from_ref(with) } {
            children.extend(self.particle(part)?);
        }
        if list.is_some() && outer.is_plain() && (is_spliced || !is_own_group) {
            return Ok(children.join(self.layout.newline));
        }
        let kept = Some(self.host.local()).filter(|&local| local == "choice").unwrap_or("sequence");
        outer.rename(self.host.sibling_name(if is_own_group { compositor(with) } else { kept }));
        outer.set_occurs(if is_own_group { with.occurs } else { Occurs::ONCE });
        children.into_iter().for_each(|child| outer.push(child));
        Ok(outer.render(self.layout))
    }

    /// The particle, after the comments that belong to it.
    fn particle(&mut self, particle: &New) -> Result<Vec<String>, Refusal> {
        let Some(id) = particle.origin else {
            let mut draft = Draft::new(self.host.sibling_name(compositor(particle)));
            draft.set_occurs(particle.occurs);
            for part in particle.parts() {
                self.particle(part)?.into_iter().for_each(|child| draft.push(child));
            }
            return Ok(vec![draft.render(self.layout)]);
        };
        let id = self.change.reference_for(self.outline, id).unwrap_or(id);
        let mut draft = self.copy(id)?;
        draft.set_occurs(particle.occurs);
        let markup = self.markup(id)?;
        draft.carry(&markup.bindings(), &self.bindings, self.layout);
        let (mut before, after) = self.heirs.take_comments(self.outline, id);
        before.push(draft.render(self.layout) + &after);
        Ok(before)
    }

    fn markup(&mut self, id: Id) -> Result<Rc<Markup<'s>>, Refusal> {
        if !self.markups.contains_key(&id) {
            self.markups.insert(id, Rc::new(self.defined.markup(self.outline[id].span)?));
        }
        Ok(self.markups[&id].clone())
    }

    /// Only the first copy has the annotation and the comments, and only a moved one the id.
    fn copy(&mut self, id: Id) -> Result<Draft, Refusal> {
        let (markup, node) = (self.markup(id)?, self.outline.node(id));
        let (mut draft, is_first) = (Draft::of(&markup), self.written.insert(id));
        let is_moved = is_first && self.change.holds_text_of(self.outline, id);
        if !is_moved {
            draft.remove("id");
        }
        if !is_first {
            let kept: Vec<_> =
                markup.children().filter(|child| child.local() != "annotation").map(|child| child.range()).collect();
            draft.retain(|child| kept.contains(&child));
        }
        let mut remains = Remains::default();
        match self.outline[id].role {
            Role::Group => {
                for part in node.parts().iter().map(|part| part.origin.id) {
                    let (original, text) = (self.markup(part)?.range(), self.copy(part)?.render(self.layout));
                    draft.replace_child(original, text);
                }
            }
            Role::Leaf if markup.attribute("ref").is_none() => {
                if let Some((new, leaf)) = self.types.get(&node.origin.key).zip(self.defined.source(self.outline, id)) {
                    let of_type = retype(&mut draft, &markup, as_written(leaf, new.name), &new.edit.text)?;
                    remains = if is_moved { of_type } else { remains };
                }
            }
            _ => {}
        }
        for merged in self.heirs.merged.remove(&id).into_iter().flatten() {
            remains.take_all(&*self.markup(merged)?);
        }
        self.types.values().for_each(|new| remains.drop_those_in(&new.edit.text));
        draft.absorb(remains, &markup, self.layout);
        Ok(draft)
    }
}

fn compositor(group: &New) -> &'static str {
    match group.term {
        Term::Choice(_) => "choice",
        Term::Interleave(_) => "all",
        _ => "sequence",
    }
}
