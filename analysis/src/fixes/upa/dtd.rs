//! Writes a rewrite into a DTD: in the declaration, or in the value of the entity that has the conflict.

use hedgerow_grammar::{Occurs, Particle, Term};
use hedgerow_schema::Span;
use hedgerow_schema::dtd::{Content, Dtd, ElementDeclaration};
use hedgerow_schema::model::{Origin, Step};
use hedgerow_syntax::{Kind, TextRange, TextSize, chars, dtd, span};
use indexmap::IndexMap;

use super::Dialect;
use super::outline::{Id, Node, Outline, Reading, Role};
use super::plan::{Change, New, is_same_kind, melts_into};
use crate::fixes::edit::{Edit, indentation, line_before, newline};
use crate::fixes::{Fix, Refusal};

const LINE_WIDTH: usize = 100;
const SUFFIXES: [char; 3] = ['?', '*', '+'];

pub(super) struct Declared<'d> {
    pub(super) dtd: &'d Dtd,
    pub(super) element: &'d ElementDeclaration,
}

impl Declared<'_> {
    fn text(&self, span: Span) -> &str {
        let source = self.dtd.inputs().find(|(file, _)| *file == span.file).and_then(|(_, source)| source);
        source.map_or("", |source| source.text())
    }

    fn value(&self, entity: &str) -> &str {
        self.dtd.parameter_entity(entity).and_then(|(_, value)| value).unwrap_or_default().trim_ascii()
    }
}

impl Reading for Declared<'_> {
    fn locate(&self, span: Span) -> Span {
        span
    }

    fn key(&mut self, _: &Particle<Origin>) -> Option<usize> {
        Some(0)
    }

    fn has_counts(&self, reference: &Step) -> bool {
        self.text(reference.span)[reference.span.range.end().into()..].starts_with(SUFFIXES)
    }
}

impl Dialect for Declared<'_> {
    fn write(&self, outline: &Outline, change: &Change) -> Result<Fix, Refusal> {
        let (tops, node) = (change.tops(outline), outline.node(change.node));
        let (first, last) = (tops[0].origin.id, tops[tops.len() - 1].origin.id);
        let mut writer = Writer { declared: self, outline, change, hooks: IndexMap::new() };
        let ends = writer.extent(first).zip(writer.extent(last));
        let (start, end) = ends
            .filter(|_| outline[first].span.file == outline[last].span.file)
            .ok_or_else(|| Refusal("the parentheses of the model are spread over several entities".to_owned()))?;
        let (place, text) = (outline[first].span.with_range(start.cover(end)), self.text(outline[first].span));
        tops.iter().for_each(|top| writer.find_hooks(top, place.range));

        let list =
            if change.parts.is_some() { Some(node) } else { outline[change.node].parent.map(|id| outline.node(id)) };
        let list = list.filter(|list| outline[list.origin.id].role == Role::Group || list.parts().len() > 1);
        let mut written = match list {
            None if matches!(self.element.content, Content::Mixed(_)) => writer.mixed(),
            None => writer.parenthesized(&change.with),
            Some(list) => writer.members(list, [first, last]),
        };
        let hooks: String = writer.hooks.into_values().collect();
        written.insert_str(written.rfind(')').filter(|_| list.is_none()).unwrap_or(written.len()), &hooks);
        Ok(Fix::safe(String::new(), vec![Edit::replace(place, wrapped(written, text, place.range.start()))]))
    }
}

struct Writer<'w> {
    declared: &'w Declared<'w>,
    outline: &'w Outline,
    change: &'w Change,
    /// References to empty entities, which are there for customization, by the piece that they follow.
    hooks: IndexMap<Id, String>,
}

fn glue<O>(group: &Particle<O>) -> &'static str {
    if matches!(group.term, Term::Choice(_)) { " | " } else { ", " }
}

impl<'w> Writer<'w> {
    /// The text of the entity that a piece is written as, or nothing.
    fn value(&self, id: Id) -> &'w str {
        self.outline[id].step.map_or("", |step| self.declared.value(step.name.as_str()))
    }

    fn source(&self, id: Id) -> &'w str {
        self.declared.text(self.outline[id].span)
    }

    /// Where a piece is written, without its suffix.
    fn stem(&self, id: Id) -> Option<TextRange> {
        let (piece, text) = (&self.outline[id], self.source(id));
        let (start, end) = (usize::from(piece.span.range.start()), usize::from(piece.span.range.end()));
        if piece.role != Role::Group {
            // In an entity's value, a name can be glued from references.
            let is_glued = |c: char| piece.role == Role::Leaf && (chars::is_name_char(c) || c == '%' || c == ';');
            let start = if piece.step.is_some() { start } else { text[..start].trim_end_matches(is_glued).len() };
            return Some(span(start, end));
        }
        let mut depth = 0;
        let tokens = dtd::tokens(&text[start..]).map(|(_, range)| range + piece.span.range.start());
        let close = tokens.take_while(|&token| !text[token].starts_with(['>', '"', '\''])).find(|&token| {
            depth += i32::from(&text[token] == "(") - i32::from(&text[token] == ")");
            depth == 0
        });
        close.filter(|&close| &text[close] == ")").map(|close| piece.span.range.cover(close))
    }

    fn extent(&self, id: Id) -> Option<TextRange> {
        let stem = self.stem(id)?;
        let suffix = self.source(id)[stem.end().into()..].starts_with(SUFFIXES);
        Some(TextRange::new(stem.start(), stem.end() + TextSize::new(suffix.into())))
    }

    fn find_hooks(&mut self, node: &Node, replaced: TextRange) {
        let id = node.origin.id;
        let Some(extent) = self.extent(id).filter(|&extent| replaced.contains_range(extent)) else { return };
        let rest = &self.source(id)[TextRange::new(extent.end(), replaced.end())];
        let tokens = dtd::tokens(rest).filter(|(kind, _)| *kind != Kind::Whitespace);
        let references = tokens.map_while(|(kind, range)| (kind == Kind::ParameterReference).then(|| &rest[range]));
        let empty =
            references.take_while(|reference| self.declared.value(reference.trim_matches(['%', ';'])).is_empty());
        let hooks: String = empty.map(|reference| format!(" {reference}")).collect();
        self.hooks.extend((!hooks.is_empty()).then_some((id, hooks)));
        if self.outline[id].role == Role::Group {
            node.parts().iter().for_each(|part| self.find_hooks(part, replaced));
        }
    }

    /// The reference that can be written for a copy, the counts left to write after it, and whether it is a list.
    fn reference(&self, particle: &New) -> Option<(String, Occurs, bool)> {
        let own = particle.origin?;
        let id = self.change.reference_for(self.outline, own).unwrap_or(own);
        let (piece, value) = (&self.outline[id], self.value(id));
        let reference = format!("%{};", piece.step?.name);
        if piece.role == Role::Reference {
            let is_whole = !value.starts_with('#') && !value.ends_with(['|', ',']);
            let mut nested = std::iter::successors(Some(self.outline.node(id)), |node| match node.parts() {
                [only] if self.outline[only.origin.id].role == Role::Reference => Some(only),
                _ => None,
            });
            return is_whole.then(|| (reference, particle.occurs, nested.any(|node| node.parts().len() > 1)));
        }
        match value.trim_start_matches(['|', ',']).trim_ascii_start().strip_prefix(&piece.label)? {
            "" => Some((reference, particle.occurs, false)),
            suffix => (suffix == particle.occurs.to_string()).then_some((reference, Occurs::ONCE, false)),
        }
    }

    fn particle(&mut self, particle: &New) -> String {
        let occurs = particle.occurs;
        let brings_connector = particle.origin.is_some_and(|id| self.value(id).starts_with(['|', ',']));
        match (self.reference(particle).filter(|_| !brings_connector), particle.origin) {
            (Some((reference, Occurs::ONCE, false)), _) => reference,
            (Some((reference, occurs, _)), _) => format!("({reference}){occurs}"),
            (None, Some(id)) if self.outline[id].step.is_none() && self.change.holds_text_of(self.outline, id) => {
                let stem = self.stem(id).map_or("", |stem| &self.source(id)[stem]);
                let outline = self.outline;
                self.hooks.retain(|&after, _| outline.lineage(after).skip(1).all(|outer| outer != id));
                format!("{stem}{occurs}")
            }
            (None, Some(id)) if self.outline[id].role == Role::Leaf => format!("{}{occurs}", self.outline[id].label),
            (None, _) => format!("({}){occurs}", self.list(particle, "")),
        }
    }

    /// The rewrite as members of `list`. The entities at the `ends` of what it replaces may have brought
    /// the connectors to their neighbours along.
    fn members(&mut self, list: &Node, ends: [Id; 2]) -> String {
        let (with, [first, last]) = (&self.change.with, ends.map(|id| self.value(id)));
        let parts = if melts_into(with, list) { with.parts().to_vec() } else { vec![with.clone()] };
        let lead = if first.starts_with("#PCDATA") {
            "#PCDATA"
        } else if first.starts_with(['|', ',']) {
            " "
        } else {
            ""
        };
        let trail = if last.ends_with(['|', ',']) { glue(list).trim_end() } else { "" };
        let members =
            self.list(&Particle { term: list.term.with_parts(parts), occurs: Occurs::ONCE, origin: None }, lead);
        format!("{}{trail}", members.trim_start())
    }

    /// The parts of a group, without parentheses, after a member `lead` unless that is empty.
    fn list(&mut self, group: &New, lead: &str) -> String {
        let mut text = lead.to_owned();
        for part in group.parts() {
            let glue = if text.is_empty() { "" } else { glue(group) };
            let original = part.origin.and_then(|id| self.outline[id].parent).map(|id| self.outline.node(id));
            let is_at_home = original.is_some_and(|original| is_same_kind(original, group));
            let value = part.origin.map_or("", |id| self.value(id));
            let written = match self.reference(part).filter(|&(_, occurs, _)| is_at_home && occurs == Occurs::ONCE) {
                Some((reference, ..)) if !value.starts_with(['|', ',']) => format!("{glue}{reference}"),
                Some((reference, ..)) if !glue.is_empty() => format!(" {reference}"),
                _ if part.origin.is_some_and(|id| self.outline[id].role == Role::Reference)
                    && is_at_home
                    && part.occurs == Occurs::ONCE =>
                {
                    format!("{glue}{}", self.list(part, ""))
                }
                _ => format!("{glue}{}", self.particle(part)),
            };
            text += &match part.origin.and_then(|id| self.hooks.shift_remove(&id)) {
                Some(hooks) if is_at_home => written + &hooks,
                Some(hooks) => format!("{glue}({}{hooks})", self.particle(part)),
                None => written,
            };
        }
        text
    }

    /// A whole model has to be in parentheses.
    fn parenthesized(&mut self, particle: &New) -> String {
        let text = self.particle(particle);
        if text.starts_with('(') { text } else { format!("({text})") }
    }

    /// Mixed content is one flat choice, whatever the rewrite's shape.
    fn mixed(&mut self) -> String {
        fn members<'n>(particle: &'n New, outline: &Outline) -> Vec<&'n New> {
            let is_list = |id: Id| outline[id].role == Role::Reference && particle.parts().len() > 1;
            match particle.origin {
                Some(id) if outline[id].role == Role::Leaf || is_list(id) => vec![particle],
                _ => particle.parts().iter().flat_map(|part| members(part, outline)).collect(),
            }
        }
        let members = members(&self.change.with, self.outline).into_iter();
        let parts = members.map(|member| Particle { occurs: Occurs::ONCE, ..member.clone() }).collect();
        format!(
            "({})*",
            self.list(&Particle { term: Term::Choice(parts), occurs: Occurs::ONCE, origin: None }, "#PCDATA")
        )
    }
}

/// Breaks a long model at its spaces. It is to stand at `start` in `text`.
fn wrapped(written: String, text: &str, start: TextSize) -> String {
    if written.len() <= LINE_WIDTH * 2 / 3 {
        return written;
    }
    let margin = format!("{}{}    ", newline(text), indentation(text, start));
    let (mut result, mut column) = (String::new(), line_before(text, start).len());
    for word in written.split_inclusive(' ') {
        if column + word.len() > LINE_WIDTH
            && !word.contains(['\r', '\n'])
            && !word.trim().is_empty()
            && !result.is_empty()
        {
            result.truncate(result.trim_ascii_end().len());
            result += &margin;
            column = margin.len();
        }
        result += word;
        column = word.rfind(['\r', '\n']).map_or(column + word.len(), |end| word.len() - end);
    }
    result
}
