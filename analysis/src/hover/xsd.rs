//! Hover in an XSD: on a declaration, a definition or a reference.

use hedgerow_grammar::{Budget, Spent};
use hedgerow_schema::files::FileId;
use hedgerow_schema::xsd::{Component, Key, Method, Resolved, Schema, Space, Tag, Type, View};
use hedgerow_syntax::{TextRange, TextSize};

use super::{Card, Hover, documentation, rivals};
use crate::derivation::{Step, spelled};
use crate::fixes::Owner;
use crate::neutral::Model;
use crate::phrases;

/// A hover has to be quick, so it names the kinds of only so many steps, at so much cost.
const MOST_NAMED_STEPS: usize = 32;
const MOST_STEPS: usize = 2_000_000;

/// The components around a place, outermost first, and the place as their own ranges count it.
pub(crate) fn components_at(schema: &Schema, file: FileId, offset: TextSize) -> Option<(Vec<Component<'_>>, TextSize)> {
    schema.document(file)?;
    let located = |component: Component, range| schema.locate(component.span_of(range)).range;
    let top =
        schema.definitions().find(|top| top.span().file == file && located(*top, top.node.range).contains(offset))?;
    let inside = offset - located(top, TextRange::default()).start();
    let path =
        std::iter::successors(Some(top), |parent| parent.children().find(|child| child.node.range.contains(inside)));
    Some((path.collect(), inside))
}

pub(super) fn hover(schema: &Schema, file: FileId, offset: TextSize) -> Option<Hover> {
    let view = View::new(schema);
    let (path, inside) = components_at(schema, file, offset)?;
    let at = *path.last().filter(|at| at.node.start_tag.contains(inside))?;

    let referred = at.node.attributes.iter().find_map(|attribute| {
        let reference = attribute.references().iter().find(|reference| reference.range.contains_inclusive(inside))?;
        Some((view.resolve(at, attribute.key.space(at.tag())?, reference), reference.range))
    });
    // A `sequence` or an `extension` stands for the type that it is part of.
    let enclosing = || {
        let subject =
            *path.iter().rfind(|part| part.tag().space().is_some()).filter(|_| at.tag() != Tag::Annotation)?;
        Some((view.follow(subject, Key::Ref).unwrap_or(Resolved::Found(subject)), at.node.start_tag))
    };
    let (subject, range) = referred.or_else(enclosing)?;

    let mut card = Card::default();
    match subject {
        Resolved::Found(subject) => describe(&mut card, &view, subject, at),
        Resolved::BuiltIn(name) => {
            card.fact(format!("Built-in `{}`", at.spell(name)));
            add_derivation(&mut card, &view, Type::BuiltIn(name), at);
        }
        Resolved::Missing(_) | Resolved::Unknown => return None,
    }
    Some(Hover { range: schema.locate(at.span_of(range)).range, card })
}

/// `at` is where the cursor is. Names are spelt with the prefixes of its file.
fn describe<'s>(card: &mut Card, view: &View<'s>, subject: Component<'s>, at: Component<'s>) {
    let declared = match subject.tag() {
        Tag::Element => view.element_type(subject),
        Tag::Attribute => view.given_type(subject, Key::Type).flatten(),
        Tag::ComplexType | Tag::SimpleType => Some(Type::Defined(subject)),
        _ => None,
    };
    let definition = declared.map_or(Some(subject), Type::definition);
    card.fact(title(subject, declared, at));
    let mut documented = [Some(subject), at.node.attribute(Key::Ref).map(|_| at), definition].into_iter().flatten();
    if let Some(annotation) = documented.find_map(|component| component.child(&[Tag::Annotation])) {
        let range = view.schema.locate(annotation.span_of(annotation.node.range)).range;
        card.prose(&documentation::of_annotation(&annotation.document().source, range));
    }
    if let Some(definition) = definition.filter(|definition| matches!(definition.tag(), Tag::ComplexType | Tag::Group))
    {
        add_content(card, view, definition);
    }
    if let Some(declared) = declared {
        add_derivation(card, view, declared, at);
    }
    if subject.tag() == Tag::Element && subject.is_top_level() {
        add_substitution(card, view, subject, at);
    }
    rivals::add(card, view, subject, at);
}

fn title(subject: Component, declared: Option<Type>, at: Component) -> String {
    let noun = match subject.tag() {
        Tag::ComplexType => "complex type",
        Tag::SimpleType => "simple type",
        tag => tag.space().map_or("component", Space::noun),
    };
    let title = match (subject.name(), declared.filter(|_| subject.tag().space() != Some(Space::Type))) {
        (Some(name), Some(declared)) => format!("{noun} `{}`, of {}", at.spell(name), phrases::type_name(declared, at)),
        (Some(name), None) => format!("{noun} `{}`", at.spell(name)),
        (None, _) => format!("anonymous {noun} in {}", phrases::owner(subject, &subject.ancestors())),
    };
    let title = if subject.is_abstract() { format!("abstract {title}") } else { title };
    phrases::capitalized(&title)
}

fn add_content<'s>(card: &mut Card, view: &View<'s>, definition: Component<'s>) {
    // An extension that adds no particles keeps what its base says about text.
    let is_mixed = view.is_or_extends_mixed(definition);
    match view.content_model(definition) {
        Ok(Some(expanded)) => card.model(&expanded.model, Owner::Xsd(view.schema, definition)),
        Ok(None) if is_mixed || definition.child(&[Tag::SimpleContent]).is_some() => return card.code("text"),
        Ok(None) => card.code("empty"),
        Err(_) => card.fact("Its content is too large to show."),
    }
    if is_mixed {
        card.fact("Text may stand between the elements.");
    }
    openness(view, definition).into_iter().for_each(|fact| card.fact(fact));
}

/// What to say about a type's open content, if it has any.
pub(crate) fn openness<'s>(view: &View<'s>, definition: Component<'s>) -> Option<String> {
    let open = *view.open_content(definition).first().filter(|_| definition.tag() == Tag::ComplexType)?;
    let place = if open.node.text(Key::Mode) == Some("suffix") { "after" } else { "among" };
    Some(format!("Its content is open: other elements may stand {place} these."))
}

fn add_derivation<'s>(card: &mut Card, view: &View<'s>, derived: Type<'s>, at: Component<'s>) {
    let name = |of: Type| of.name().map_or("an anonymous type".to_owned(), |name| format!("`{}`", at.spell(name)));
    let is_universal =
        |of: Type| matches!(of, Type::BuiltIn(name) if matches!(name.local.as_str(), "anyType" | "anySimpleType"));
    let steps =
        view.bases(derived).zip(kinds_of_steps(view, derived).into_iter().chain(std::iter::repeat(String::new())));
    let steps = steps.filter(|&((method, base), _)| method != Method::Restriction || !is_universal(base));
    let steps: Vec<_> = steps
        .map(|((method, base), kinds)| match method {
            Method::Extension => format!("extends {}{kinds}", name(base)),
            Method::Restriction => format!("restricts {}{kinds}", name(base)),
            Method::List | Method::Union => format!("is a {}", method.as_str()),
        })
        .collect();
    if !steps.is_empty() {
        card.fact(format!("Derivation: {} {}.", name(derived), steps.join(", which ")));
    }
}

/// What to add to each step from a type towards its bases, as far as the schema defines those types.
fn kinds_of_steps<'s>(view: &View<'s>, derived: Type<'s>) -> Vec<String> {
    let has_base = view.base(derived).is_some_and(|(_, base)| base != Type::any());
    let lowered =
        derived.definition().filter(|_| has_base).and_then(|_| Model::of_xsd_chain(view.schema, derived).ok());
    let Some((model, sources)) = lowered else { return Vec::new() };
    let chain: Vec<_> = std::iter::once(derived).chain(view.bases(derived).map(|(_, base)| base)).collect();
    let (chain, mut budget) =
        (chain.into_iter().map_while(|link| sources.type_id(link)).collect::<Vec<_>>(), Budget::new(MOST_STEPS));
    let defined = chain.windows(2).take_while(|pair| model[pair[0]].span.is_some()).take(MOST_NAMED_STEPS);
    let named = defined.map(|pair| match Step::between((&model, pair[1]), (&model, pair[0]), &mut budget) {
        _ if pair.iter().any(|&link| model[link].has_gaps) => String::new(),
        Ok(step) if step.kinds().is_empty() => " (no change)".to_owned(),
        Ok(step) => format!(" ({})", spelled(&[step.kinds()])),
        Err(Spent) => " (too large to compare)".to_owned(),
    });
    named.collect()
}

fn add_substitution<'s>(card: &mut Card, view: &View<'s>, element: Component<'s>, at: Component<'s>) {
    let Some(own) = element.name() else { return };
    let heads: Vec<_> = view.heads(element).filter_map(Component::name).collect();
    let members: Vec<_> = view.substitutes(own).listed().filter(|&name| name != own).collect();
    for (heading, names) in [("It can stand in for", heads), ("Its substitutes:", members)] {
        let names: Vec<_> = names.into_iter().map(|name| format!("`{}`", at.spell(name))).collect();
        if !names.is_empty() {
            card.fact(format!("{heading} {}.", phrases::list(&names, 12)));
        }
    }
}
