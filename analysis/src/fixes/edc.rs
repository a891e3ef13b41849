//! Gives two declarations of one element the same type.

use hedgerow_schema::Span;
use hedgerow_schema::xsd::{Component, Schema, Tag, Type, View};
use indexmap::IndexSet;

use super::types::{Meaning, NewType, TYPE_TAGS, as_written, retyped};
use super::xml::{Draft, Markup};
use super::{Fix, components_at};

pub(super) fn fixes(schema: &Schema, model: Span, declarations: [Span; 2]) -> Vec<Fix> {
    let view = View::new(schema);
    let [Some(earlier), Some(later)] = declarations.map(|span| components_at(schema, span).next()) else {
        return Vec::new();
    };
    let [Some(first), Some(second)] = [earlier, later].map(|declaration| view.element_type(declaration)) else {
        return Vec::new();
    };
    if first == second {
        return Vec::new();
    }
    if Meaning::of_type(&view, earlier) == Meaning::of_type(&view, later) {
        return lift(&view, model, [earlier, later]).into_iter().collect();
    }
    [adopt(&view, earlier, later, "earlier"), adopt(&view, later, earlier, "later"), unite(&view, [earlier, later])]
        .into_iter()
        .flatten()
        .collect()
}

/// Makes one named type for the pair, and for all like them in the model.
fn lift<'s>(view: &View<'s>, model: Span, pair: [Component<'s>; 2]) -> Option<Fix> {
    let expanded = view.content_model(components_at(view.schema, model).next()?).ok()??;
    let meaning = Meaning::of_type(view, pair[0]);
    let others = expanded.particles.iter().filter_map(|&particle| view.declaration(particle));
    let alike = others.filter(|&other| other.name() == pair[0].name() && Meaning::of_type(view, other) == meaning);
    let declarations: IndexSet<_> = pair.into_iter().chain(alike).collect();
    // A member of a substitution group may have its head's type, and follows it.
    let own: Vec<_> =
        declarations.into_iter().filter(|one| one.child(&[Tag::ComplexType, Tag::SimpleType]).is_some()).collect();
    let new = NewType::lift(view, *own.first()?).ok().filter(|_| own.len() > 1)?;
    let title = format!("Give them one named type, `{}`", new.name.local);
    with_new_type(view, Fix::safe(title, Vec::new()), new, &own)
}

fn with_new_type(view: &View, fix: Fix, new: NewType, declarations: &[Component]) -> Option<Fix> {
    let retype = |&one: &Component| retyped(view.schema, one, new.name, &new.edit.text).ok();
    let mut edits: Vec<_> = declarations.iter().map(retype).collect::<Option<_>>()?;
    edits.push(new.edit);
    Some(Fix { edits, new_types: vec![new.name], ..fix })
}

/// Gives `other` the type of `kept`.
fn adopt<'s>(view: &View<'s>, kept: Component<'s>, other: Component<'s>, which: &str) -> Option<Fix> {
    match view.element_type(kept)?.name() {
        Some(name) => {
            let edit = retyped(view.schema, other, name, "").ok()?;
            Some(Fix::changing(format!("Use type `{}` for both", kept.spell(name)), vec![edit]))
        }
        None => {
            let fix = Fix::changing(format!("Use the {which} one's type for both"), Vec::new());
            with_new_type(view, fix, NewType::lift(view, kept).ok()?, &[kept, other])
        }
    }
}

fn unite<'s>(view: &View<'s>, pair: [Component<'s>; 2]) -> Option<Fix> {
    let home = Markup::of(view.schema, pair[0])?;
    let (mut union, mut members) = (Draft::new(home.sibling_name("union")), Vec::new());
    for declaration in pair {
        let declared = view.element_type(declaration).filter(|&declared| is_member_type(declared))?;
        match declared.name().map(|name| as_written(pair[0], name)) {
            Some(name) => {
                let (qualifier, binding) = home.qualifier(name.namespace.as_str(), &format!("m{}", members.len()))?;
                binding.into_iter().for_each(|attribute| union.set(&attribute, name.namespace.as_str()));
                members.push(format!("{qualifier}{}", name.local));
            }
            None => {
                let own = Markup::of(view.schema, declaration)?.child(TYPE_TAGS)?;
                let mut member = Draft::of(&own);
                member.carry(&own.bindings(), &home.bindings(), home.layout());
                union.push(member.render(home.layout()));
            }
        }
    }
    if !members.is_empty() {
        union.set("memberTypes", &members.join(" "));
    }
    let mut definition = Draft::new(home.sibling_name("simpleType"));
    definition.push(union.render(home.layout()));
    let new = NewType::add(view, pair[0], definition, &home).ok()?;
    with_new_type(view, Fix::changing("Use a union of the two types for both", Vec::new()), new, &pair)
}

fn is_member_type(declared: Type) -> bool {
    match declared {
        Type::BuiltIn(name) => !matches!(name.local.as_str(), "anyType" | "anySimpleType" | "anyAtomicType"),
        Type::Defined(definition) => definition.tag() == Tag::SimpleType,
    }
}
