//! Hover in RELAX NG: on a definition, a reference, an element or an attribute, and on the root.

use hedgerow_grammar::notation;
use hedgerow_schema::Span;
use hedgerow_schema::files::FileId;
use hedgerow_schema::model::Written;
use hedgerow_schema::relaxng::{Holds, Mention, PatternId, Role, Schema, Shape};
use hedgerow_syntax::TextSize;

use super::{Card, Hover, documentation};
use crate::checks::relaxng::wording;
use crate::fixes::Owner;
use crate::phrases;

const MOST_LISTED: usize = 12;

/// `add_class` adds the class of the schema.
pub(super) fn hover(schema: &Schema, file: FileId, offset: TextSize, add_class: &dyn Fn(&mut Card)) -> Option<Hover> {
    let is_here = |span: Span| span.file == file && span.range.contains_inclusive(offset);
    let mention = schema.mentions().iter().find(|mention| is_here(mention.name));
    let named = || schema.patterns().filter(|&id| is_here(schema[id].head())).find(|&id| schema.named(id).is_some());
    let root = schema[Schema::START].head();
    let mut card = Card::default();
    let (place, shows_class) = if let Some(mention) = mention {
        add_define(&mut card, schema, mention)?;
        (mention.name, mention.role == Role::Start)
    } else if let Some(id) = named() {
        add_pattern(&mut card, schema, id, true);
        (schema[id].head(), id == Schema::START)
    } else {
        (Some(root).filter(|&root| is_here(root))?, true)
    };
    if shows_class {
        add_class(&mut card);
    }
    Some(Hover { range: place.range, card })
}

fn add_documentation(card: &mut Card, schema: &Schema, documented: Span) {
    card.prose(
        &schema
            .source(documented.file)
            .map(|source| documentation::of_annotation(source, documented.range))
            .unwrap_or_default(),
    );
}

/// `None` if the name is not defined.
fn add_define(card: &mut Card, schema: &Schema, at: &Mention) -> Option<()> {
    let (name, body) = (schema.define(at.define).name, schema.define(at.define).body?);
    let is_definition =
        |mention: &&Mention| matches!(mention.role, Role::Define | Role::Start) && !mention.is_overridden;
    let parts: Vec<_> =
        schema.mentions().iter().filter(|mention| mention.define == at.define).filter(is_definition).collect();
    let title = name.map_or("Start".to_owned(), |name| format!("Pattern `{name}`"));
    card.fact(if parts.len() > 1 { format!("{title}, combined from {} definitions", parts.len()) } else { title });
    if at.is_overridden && matches!(at.role, Role::Define | Role::Start) {
        card.fact("An include replaces this definition. What follows is the one that counts.");
    }
    let documented = parts.iter().find_map(|part| part.documented);
    documented.into_iter().for_each(|documented| add_documentation(card, schema, documented));
    match schema.simplified(body) {
        id if schema.named(id).is_some() => add_pattern(card, schema, id, documented.is_none()),
        _ => add_content(card, schema, body),
    }
    Some(())
}

/// An element or an attribute.
fn add_pattern(card: &mut Card, schema: &Schema, id: PatternId, shows_documentation: bool) {
    let Some((names, content)) = schema.named(id) else { return };
    let noun = wording::noun(schema, id);
    card.fact(crate::phrases::capitalized(&noun));
    if shows_documentation && schema[id].is_documented {
        add_documentation(card, schema, schema[id].span);
    }
    add_content(card, schema, content);
    let is_element = matches!(schema[id].shape, Shape::Element(..));
    let rivals = schema
        .elements()
        .filter(|&(other, theirs, _)| is_element && other != id && theirs.shared_with(names).is_some());
    let rivals: Vec<_> = rivals
        .take(MOST_LISTED)
        .map(|(other, ..)| format!("{} {}", wording::noun(schema, other), wording::place(schema, other)))
        .collect();
    if !rivals.is_empty() {
        card.list("It competes with:", rivals);
    }
}

fn add_content(card: &mut Card, schema: &Schema, content: PatternId) {
    let holds = schema[content].holds;
    let strings = schema.occurring(content, Holds::STRING).into_iter().map(|id| match schema[id].shape {
        Shape::Value { text, .. } => format!("{text:?}"),
        Shape::Data { datatype, .. } => schema.datatype(datatype).name.to_string(),
        _ => "list".to_owned(),
    });
    let texts: Vec<_> = strings.chain(holds.any_of(Holds::TEXT).then(|| "text".to_owned())).collect();
    match schema.content_model(content) {
        Err(_) => card.fact("Its content is too large to show."),
        Ok(_) if !holds.any_of(Holds::ELEMENT) && !texts.is_empty() => card.code(&texts.join(" | ")),
        Ok(model) => {
            card.code(&notation(&model.particle, &|leaf| match leaf.origin.written {
                Written::Unknown(_) => phrases::leaf(leaf),
                _ if leaf.names().listed().nth(1).is_some() => format!("({})", wording::names(leaf.names())),
                _ => wording::names(leaf.names()),
            }));
            if holds.any_of(Holds::ELEMENT) {
                card.determinism(&model, Owner::RelaxNg(schema, content));
            }
            if !texts.is_empty() {
                card.fact("It can also hold text.");
            }
        }
    }
    let attributes = schema.occurring(content, Holds::ATTRIBUTE).into_iter().filter_map(|id| schema.named(id));
    let attributes: indexmap::IndexSet<_> =
        attributes.map(|(names, _)| format!("`{}`", wording::names(names))).collect();
    if !attributes.is_empty() {
        card.fact(format!("Attributes: {}.", phrases::list(&Vec::from_iter(attributes), MOST_LISTED)));
    }
}
