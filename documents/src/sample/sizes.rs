//! The size of a smallest valid tree for each element.
//!
//! Source: the least fixed point that also decides emptiness of a tree automaton, over sizes instead of truth values.
//!
//! Invariant: each size is that of some finite tree, or [`NEVER`]. A size only falls, and the types that need what fell
//! are queued again. Every element adds to the size, so following the smallest parts ends.
//!
//! Cost: the required parts of each content model, once for each time that one of its children gets smaller.

use std::collections::VecDeque;

use hedgerow_analysis::neutral::{
    self, AttributeId, ChildId, Content, ElementId, Kind, Language, Model, Process, TypeId, ValuesId,
};
use hedgerow_grammar::Term;
use hedgerow_schema::datatypes::Role;

use super::texts::Texts;

/// Elements count first, then attributes.
pub(super) type Size = u64;
pub(super) const NEVER: Size = Size::MAX;
pub(super) const ATTRIBUTE: Size = 1;
pub(super) const ELEMENT: Size = 1 << 10;
/// The price of what is used only where it is needed: nil, a value that is a guess, an entity to declare.
pub(super) const DETOUR: Size = 1_000 * ELEMENT;

pub(super) fn sum(sizes: impl IntoIterator<Item = Size>) -> Size {
    let add = |sum: Size, size: Size| (size != NEVER).then(|| sum.saturating_add(size).min(NEVER - 1));
    sizes.into_iter().try_fold(0, add).unwrap_or(NEVER)
}

pub(super) fn times(size: Size, count: u128) -> Size {
    match (size, count) {
        (_, 0) => 0,
        (NEVER, _) => NEVER,
        _ => u128::from(size).saturating_mul(count).min(u128::from(NEVER - 1)) as Size,
    }
}

/// One way to give an element a type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Variant {
    pub(super) type_id: TypeId,
    /// By `xsi:type`.
    pub(super) is_named: bool,
    /// By an alternative with a test, which some attribute has to meet.
    pub(super) is_tested: bool,
    pub(super) is_nil: bool,
}

/// Which types `xsi:type` may replace, besides abstract ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Retyping {
    None,
    /// Those that the schema defines.
    Defined,
    /// Also `xs:anyType`, even on a root without a declaration.
    All,
}

pub(super) struct Sizes<'m> {
    pub(super) model: &'m Model,
    pub(super) texts: Texts<'m>,
    /// The types that name each as their base.
    derived: Vec<Vec<TypeId>>,
    /// Of the required attributes of each type.
    attributes: Vec<Size>,
    contents: Vec<Size>,
    children: Vec<Size>,
    elements: Vec<Size>,
}

impl<'m> Sizes<'m> {
    pub(super) fn of(model: &'m Model) -> Self {
        let (types, elements) = (model.types().len(), model.elements().len());
        let mut sizes = Self {
            model,
            texts: Texts::new(model),
            derived: vec![Vec::new(); types],
            attributes: Vec::new(),
            contents: vec![NEVER; types],
            children: vec![NEVER; model.children().len()],
            elements: vec![NEVER; elements],
        };
        let (mut users, mut holders) = (vec![Vec::new(); model.children().len()], vec![Vec::new(); elements]);
        for id in model.types() {
            model[id].base.iter().for_each(|&(_, base)| sizes.derived[base.index()].push(id));
            let required = model[id].attributes.iter().filter(|&&attribute| model[attribute].is_required);
            sizes.attributes.push(sum(required.map(|&attribute| sizes.attribute(attribute))));
            required_children(&model[id].content, &mut |child| users[child.index()].push(id));
        }
        for child in model.children() {
            model[child].elements.iter().for_each(|element| holders[element.index()].push(child));
            if model[child].process == Some(Process::Strict) && model.language != Language::Dtd {
                // Such a wildcard also takes an undeclared element that has `xsi:type`.
                sizes.children[child.index()] = DETOUR + ELEMENT;
            }
        }
        let mut typed = vec![Vec::new(); types];
        for element in model.elements() {
            for variant in sizes.variants(element, Retyping::None) {
                typed[variant.type_id.index()].push((element, variant));
            }
        }
        let (mut queue, mut is_queued) = (model.types().rev().collect::<VecDeque<_>>(), vec![true; types]);
        while let Some(id) = queue.pop_front() {
            is_queued[id.index()] = false;
            sizes.contents[id.index()] = sizes.particle(&model[id].content);
            for &(element, variant) in &typed[id.index()] {
                let size = sizes.variant(element, variant);
                if !lower(&mut sizes.elements[element.index()], size) {
                    continue;
                }
                for child in
                    holders[element.index()].iter().filter(|child| lower(&mut sizes.children[child.index()], size))
                {
                    queue.extend(
                        users[child.index()].iter().filter(|id| !std::mem::replace(&mut is_queued[id.index()], true)),
                    );
                }
            }
        }
        sizes
    }

    pub(super) fn variants(&self, id: ElementId, retyping: Retyping) -> Vec<Variant> {
        let (model, element) = (self.model, &self.model[id]);
        let has_default = element.alternatives.iter().any(|alternative| alternative.test.is_none());
        let alternatives =
            element.alternatives.iter().map(|alternative| (alternative.type_id, alternative.test.is_some()));
        let mut variants = Vec::new();
        for (type_id, is_tested) in (!has_default).then_some((element.type_id, false)).into_iter().chain(alternatives) {
            let own = Variant { type_id, is_named: false, is_tested, is_nil: false };
            variants.extend((!model[type_id].is_abstract).then_some(own));
            let is_defined = retyping == Retyping::Defined && model[type_id].span.is_some();
            if model[type_id].is_abstract || is_defined || retyping == Retyping::All {
                let allowed = self.descendants(type_id).into_iter().filter(|&derived| {
                    model.may_retype(id, derived)
                        && model[derived].name.and_then(|name| model.type_named(name)) == Some(derived)
                });
                variants.extend(allowed.map(|type_id| Variant { type_id, is_named: true, ..own }));
            }
        }
        let nils = variants.iter().filter(|_| element.is_nillable).map(|&variant| Variant { is_nil: true, ..variant });
        variants.extend(nils.collect::<Vec<_>>());
        variants
    }

    fn descendants(&self, base: TypeId) -> Vec<TypeId> {
        let (mut found, mut next) = (self.derived[base.index()].clone(), 0);
        while let Some(&id) = found.get(next) {
            found.extend(self.derived[id.index()].iter().filter(|_| id != base));
            next += 1;
        }
        found
    }

    pub(super) fn text_of(&self, id: ElementId, variant: Variant) -> neutral::Text {
        let element = &self.model[id];
        let is_fixed = element.preset.as_ref().is_some_and(|preset| preset.is_fixed);
        if is_fixed || variant.type_id == element.type_id { element.text } else { self.model[variant.type_id].text }
    }

    /// Without the content.
    pub(super) fn shell(&self, id: ElementId, variant: Variant) -> Size {
        let text = match self.text_of(id, variant) {
            _ if variant.is_nil => DETOUR,
            neutral::Text::Value(values) => self.values(values),
            _ => 0,
        };
        let markers = Size::from(variant.is_named) + Size::from(variant.is_tested);
        sum([ELEMENT, markers * ATTRIBUTE, self.attributes[variant.type_id.index()], text])
    }

    pub(super) fn variant(&self, id: ElementId, variant: Variant) -> Size {
        sum([self.shell(id, variant), if variant.is_nil { 0 } else { self.contents[variant.type_id.index()] }])
    }

    pub(super) fn element(&self, id: ElementId) -> Size {
        self.elements[id.index()]
    }

    pub(super) fn attribute(&self, id: AttributeId) -> Size {
        sum([if self.model[id].names.is_empty() { NEVER } else { ATTRIBUTE }, self.values(self.model[id].values)])
    }

    /// What a value asks of the rest of the document.
    fn values(&self, values: ValuesId) -> Size {
        match self.texts.plain(values).map(|text| self.texts.role(&text)) {
            None => NEVER,
            Some(Some(Role::IdRef)) => ATTRIBUTE,
            Some(Some(Role::Entity)) if self.model.unparsed_entities.is_empty() => DETOUR,
            Some(_) if self.texts.is_unknown(values) => DETOUR,
            Some(_) => 0,
        }
    }

    pub(super) fn particle(&self, particle: &Content) -> Size {
        if particle.occurs.min == 0 { 0 } else { times(self.once(particle), particle.occurs.min) }
    }

    /// Of one round of a particle.
    pub(super) fn once(&self, particle: &Content) -> Size {
        let parts = particle.parts().iter().map(|part| self.particle(part));
        match (&particle.term, particle.origin.kind) {
            (Term::Choice(_), _) => parts.min().unwrap_or(NEVER),
            (Term::Leaf(names), Kind::Child(_)) if names.is_empty() => NEVER,
            (_, Kind::Child(child)) => self.children[child.index()],
            (_, Kind::Attribute(attribute)) => self.attribute(attribute),
            (_, Kind::Value(values)) => self.values(values),
            (_, Kind::Unknown) => NEVER,
            (_, Kind::Group | Kind::Text) => sum(parts),
        }
    }
}

/// Says whether it did.
fn lower(known: &mut Size, size: Size) -> bool {
    std::mem::replace(known, size.min(*known)) > size
}

fn required_children(particle: &Content, visit: &mut impl FnMut(ChildId)) {
    match particle.origin.kind {
        _ if particle.occurs.min == 0 => {}
        Kind::Child(child) => visit(child),
        _ => particle.parts().iter().for_each(|part| required_children(part, visit)),
    }
}
