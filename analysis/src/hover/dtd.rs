//! Hover in a DTD: on an element's name, or on a parameter entity.

use std::sync::Arc;

use hedgerow_grammar::Symbol;
use hedgerow_schema::Span;
use hedgerow_schema::dtd::{Content, Dtd, ElementDeclaration};
use hedgerow_schema::files::FileId;
use hedgerow_syntax::{Kind, Source, TextSize, chars, span};

use super::{Card, Hover, documentation};
use crate::fixes::Owner;

fn source_of(dtd: &Dtd, file: FileId) -> Option<&Arc<Source>> {
    dtd.inputs().find(|(input, _)| *input == file)?.1
}

pub(super) fn hover(dtd: &Dtd, file: FileId, offset: TextSize) -> Option<Hover> {
    let source = source_of(dtd, file)?;
    let (before, after) = source.text().split_at_checked(offset.into())?;
    let skipped = usize::from(after.starts_with('%') && !before.ends_with(chars::is_name_char));
    let start = before.trim_end_matches(chars::is_name_char).len() + skipped;
    let range = span(start, start + chars::name_chars_len(&source.text()[start..]));
    let (word, place) = (&source.text()[range], Span::in_file(file, range));
    if source.root().tokens().any(|token| token.kind() == Kind::Comment && token.range().contains(offset)) {
        return None;
    }

    let mut card = Card::default();
    let entity =
        dtd.parameter_entity(word).filter(|(declared, _)| *declared == place || source.text()[..start].ends_with('%'));
    if let Some((declared, value)) = entity {
        card.fact(format!("Parameter entity `%{word};`"));
        add_comment(&mut card, dtd, declared);
        value.into_iter().for_each(|value| card.code(value));
        if declared.file != file {
            card.fact(format!("The declaration that counts is in `{}`.", declared.file.name()));
        }
        // In a modular DTD, an entity often stands for just one element's name.
        if let Some(element) = value.and_then(|value| dtd.element(Symbol::new(value.trim()))) {
            add_element(&mut card, dtd, element);
        }
    } else {
        add_element(
            &mut card,
            dtd,
            dtd.element(Symbol::new(word)).filter(|_| !is_inside_attribute_list(source, start))?,
        );
    }
    Some(Hover { range, card })
}

/// After the element's name, the words of an `<!ATTLIST` are not elements.
fn is_inside_attribute_list(source: &Source, offset: usize) -> bool {
    let before = &source.text()[..offset];
    let declaration = before.rfind("<!").map_or("", |start| &before[start..]);
    declaration.strip_prefix("<!ATTLIST").is_some_and(|rest| !rest.trim().is_empty() && !rest.contains('>'))
}

fn add_comment(card: &mut Card, dtd: &Dtd, declared: Span) {
    card.prose(
        source_of(dtd, declared.file).map_or("", |source| documentation::of_declaration(source, declared.range)),
    );
}

fn add_element(card: &mut Card, dtd: &Dtd, element: &ElementDeclaration) {
    card.fact(format!("Element `{}`", element.name));
    add_comment(card, dtd, dtd.span(element.place));
    match &element.content {
        Content::Empty => card.code("EMPTY"),
        Content::Any => card.code("ANY"),
        Content::Unknown => card.fact("Its content is not known, because its declaration has an error."),
        Content::Children(particle) => card.model(&dtd.content_model(particle), Owner::Dtd(dtd, element)),
        Content::Mixed(particle) => {
            let names: String = particle
                .parts()
                .iter()
                .flat_map(|leaf| leaf.names().listed())
                .map(|name| format!(" | {name}"))
                .collect();
            card.code(&format!("(#PCDATA{names}){}", if names.is_empty() { "" } else { "*" }));
            card.determinism(&dtd.content_model(particle), Owner::Dtd(dtd, element));
        }
    }
}
