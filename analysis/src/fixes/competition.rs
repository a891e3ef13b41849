//! Makes one definition of two RELAX NG element patterns that accept the same content.

use hedgerow_schema::Span;
use hedgerow_schema::relaxng::{Mention, PatternId, Role, Schema};
use hedgerow_syntax::compact::is_keyword;
use hedgerow_syntax::{TextRange, TextSize};

use super::Fix;
use super::edit::{Edit, indentation, newline, reindented};
use super::patterns::Passage;
use super::xml::{Draft, Markup, numbered};

/// `heads` are those of the earlier and the later pattern.
pub(super) fn fix(schema: &Schema, heads: [Span; 2]) -> Option<Fix> {
    let [earlier, later] = heads.map(|head| schema.elements().map(|(id, ..)| id).find(|&id| schema[id].head() == head));
    let pair = [earlier?, later?];
    let [first, second] = pair.map(|id| definition_around(schema, schema[id].span));
    if first.map(|one| one.scope) != second.map(|other| other.scope) {
        return None;
    }
    let name_of = |id: PatternId, around: Option<&Mention>| {
        let define = schema.define(around?.define);
        define.name.filter(|_| define.body == Some(id)).map(|name| name.to_string())
    };
    let [kept, other] = pair.map(|id| Passage::at(schema, schema[id].span).ok());
    let (kept, other) = (kept?, other?);
    let (name, edits) = match (name_of(pair[0], first), name_of(pair[1], second)) {
        (Some(name), _) => (name.clone(), vec![reference(other, &name, kept.text())?]),
        (_, Some(name)) => (name.clone(), vec![reference(kept, &name, other.text())?]),
        _ if kept.span.file == other.span.file && kept.span.range.contains_range(other.span.range) => return None,
        _ => {
            let local = schema.named(pair[0])?.0.listed().next().map_or("other", |name| name.local.as_str());
            let is_taken = |name: &str| {
                schema
                    .mentions()
                    .iter()
                    .any(|one| schema.define(one.define).name.is_some_and(|own| own.as_str() == name))
            };
            let name = numbered(local).find(|name| !is_taken(name))?;
            let uses = [kept, other].into_iter().map(|passage| reference(passage, &name, kept.text()));
            let mut edits: Vec<_> = uses.collect::<Option<_>>()?;
            edits.extend(definition(schema, kept, first, &name)?);
            (name, edits)
        }
    };
    Some(Fix::safe(format!("Use one definition, `{name}`, for both"), edits))
}

/// The innermost `define` or `start`.
fn definition_around(schema: &Schema, span: Span) -> Option<&Mention> {
    let holds = |one: &&Mention| {
        matches!(one.role, Role::Define | Role::Start)
            && one.whole.file == span.file
            && one.whole.range.contains_range(span.range)
    };
    schema.mentions().iter().filter(holds).min_by_key(|one| one.whole.range.len())
}

fn identifier(name: &str) -> String {
    format!("{}{name}", if is_keyword(name) { "\\" } else { "" })
}

/// Replaces a pattern by a reference, after those of its comments and annotations that `kept` lacks.
fn reference(pattern: Passage, name: &str, kept: &str) -> Option<Edit> {
    let (text, start) = (pattern.source.text(), pattern.span.range.start());
    let written = if pattern.is_xml() {
        let markup = Markup::around(pattern.source, pattern.span)?;
        let mut draft = Draft::new(markup.parent()?.sibling_name("ref"));
        draft.set("name", name);
        draft.render(markup.layout())
    } else {
        identifier(name)
    };
    let lines = [pattern.orphans(&[], kept), vec![&written]].concat();
    Some(Edit::replace(pattern.span, lines.join(&format!("{}{}", newline(text), indentation(text, start)))))
}

/// Adds a definition of a pattern after the one that holds it. A file that is no grammar becomes one.
fn definition(schema: &Schema, pattern: Passage, around: Option<&Mention>, name: &str) -> Option<Vec<Edit>> {
    let (text, file) = (pattern.source.text(), pattern.span.file);
    let body = reindented(pattern.text(), indentation(text, pattern.span.range.start()), "");
    if !pattern.is_xml() {
        let last = around.map_or(schema[Schema::START].span, |around| around.whole).range;
        let start = around.is_none().then(|| Edit::insert(file, last.start(), "start = "));
        let end = around.map_or(TextSize::of(text.trim_end()), |_| last.end());
        let margin = format!("{}{}", newline(text), indentation(text, last.start()));
        return Some(
            start
                .into_iter()
                .chain([Edit::insert(file, end, format!("{margin}{} = {body}", identifier(name)))])
                .collect(),
        );
    }
    let previous = match around {
        Some(around) => Markup::around(pattern.source, around.whole)?,
        None => pattern.holder()?.root(),
    };
    // In an `include`, a definition would have to override one.
    let previous = std::iter::successors(Some(previous.clone()), Markup::parent)
        .find(|outer| outer.local() == "include")
        .unwrap_or(previous);
    let mut draft = Draft::new(previous.sibling_name("define"));
    draft.set("name", name);
    draft.push(body);
    let (layout, inside) = (previous.layout(), TextRange::empty(previous.element.tag.range().end()));
    let place = if around.is_some() { previous.range() } else { inside };
    if (Passage { span: pattern.span.with_range(place), ..pattern }).context() != pattern.context() {
        return None;
    }
    if around.is_some() {
        return Some(vec![previous.insert_after(&draft.render(layout))]);
    }
    let is_inherited = |name: &str| matches!(name, "ns" | "datatypeLibrary") || name.starts_with("xmlns");
    let inherited = previous.element.attributes().filter(|attribute| is_inherited(attribute.name));
    let inherited: String = inherited.map(|attribute| format!(" {}", &text[attribute.range])).collect();
    let ([grammar, start], end) = (["grammar", "start"].map(|local| previous.sibling_name(local)), newline(text));
    Some(vec![
        previous.insert_before(&format!("<{grammar}{inherited}>{end}<{start}>")),
        previous.insert_after(&format!("</{start}>{end}{}{end}</{grammar}>", draft.render(layout))),
    ])
}
