//! Writes a rewrite into a RELAX NG schema. Groups are written anew, and elements and references are copied.

use hedgerow_grammar::{Occurs, Particle, Term};
use hedgerow_schema::Span;
use hedgerow_schema::model::{Origin, Step};
use hedgerow_schema::relaxng::{Holds, PatternId, Schema, Shape};
use hedgerow_syntax::TextRange;
use indexmap::IndexSet;

use super::Dialect;
use super::outline::{Id, Outline, Reading, Role};
use super::plan::{Change, New};
use crate::fixes::edit::{Edit, indentation, newline, reindented};
use crate::fixes::patterns::{Passage, meaning};
use crate::fixes::types::Meaning;
use crate::fixes::xml::{Draft, Layout, Markup};
use crate::fixes::{Fix, Refusal};

pub(super) struct Patterned<'s> {
    pub(super) schema: &'s Schema,
    pub(super) meanings: IndexSet<Meaning>,
}

impl Reading for Patterned<'_> {
    fn locate(&self, span: Span) -> Span {
        span
    }

    fn key(&mut self, leaf: &Particle<Origin>) -> Option<usize> {
        Some(self.meanings.insert_full(meaning(self.schema, Schema::element_of(leaf)?)).0)
    }

    fn has_counts(&self, _: &Step) -> bool {
        false
    }
}

impl<'s> Patterned<'s> {
    fn pattern(&self, outline: &Outline, id: Id) -> Result<PatternId, Refusal> {
        let (schema, piece) = (self.schema, &outline[id]);
        let is_it = |&id: &PatternId| match (piece.role, &schema[id].shape) {
            (Role::Group, Shape::Ref(_)) => false,
            (Role::Group, _) => schema[id].span == piece.span,
            (_, shape) => matches!(shape, Shape::Ref(_) | Shape::Element(..)) && schema[id].head() == piece.span,
        };
        schema.patterns().find(is_it).ok_or_else(Refusal::entity)
    }

    fn passage(&self, outline: &Outline, id: Id) -> Result<Passage<'s>, Refusal> {
        Passage::at(self.schema, self.schema[self.pattern(outline, id)?].span)
    }

    /// The members of the replaced list that have no children, and so are no part of the model.
    fn bystanders(&self, outline: &Outline, change: &Change, replaced: Span) -> Result<Vec<Passage<'s>>, Refusal> {
        let (schema, beyond) = (self.schema, Holds::ATTRIBUTE | Holds::TEXT | Holds::STRING);
        let refusal = || Refusal("attributes or text in that part would have to move".to_owned());
        for top in change.tops(outline) {
            if schema[self.pattern(outline, top.origin.id)?].holds.any_of(beyond) {
                return Err(refusal());
            }
        }
        let Some(_) = change.parts else { return Ok(Vec::new()) };
        let list = self.pattern(outline, change.node)?;
        // A member with one child beside its attributes is in the model as just that child.
        let is_touched = |part: PatternId| {
            let span = schema[part].span;
            span.file == replaced.file && span.range.intersect(replaced.range).is_some_and(|shared| !shared.is_empty())
        };
        let is_hybrid =
            |part: PatternId| schema[part].holds.any_of(Holds::ELEMENT) && schema[part].holds.any_of(beyond);
        if schema.parts(list).any(|part| is_touched(part) && is_hybrid(part)) {
            return Err(refusal());
        }
        let is_bystander = |&part: &PatternId| is_touched(part) && !schema[part].holds.any_of(Holds::ELEMENT);
        let moved = |part: PatternId| match schema[list].shape {
            Shape::Group(_) if schema[part].holds.any_of(Holds::CHILD) => Err(refusal()),
            _ => Ok(Passage::at(schema, schema[part].span)?.enclosed()),
        };
        schema.parts(list).filter(is_bystander).map(moved).collect()
    }
}

impl Dialect for Patterned<'_> {
    fn write(&self, outline: &Outline, change: &Change) -> Result<Fix, Refusal> {
        // All the parts of a list stand for the list, so that the attributes beside them stay where they are.
        let node = outline.node(change.node);
        let is_list = outline[change.node].role == Role::Group && node.occurs == Occurs::ONCE && node.parts().len() > 1;
        let change =
            &Change { parts: change.parts.clone().or(is_list.then(|| 0..node.parts().len())), ..change.clone() };
        let members = change.tops(outline).iter().map(|top| Ok(self.passage(outline, top.origin.id)?.enclosed()));
        let members: Vec<_> = members.collect::<Result<_, Refusal>>()?;
        let range = members[0].span.range.cover(members[members.len() - 1].span.range);
        let replaced = Passage { span: members[0].span.with_range(range), ..members[0] };
        let list = change.parts.as_ref().map(|_| self.passage(outline, change.node)).transpose()?;
        let is_apart = |member: &Passage| {
            member.span.file != replaced.span.file
                || member.holder().map(|one| one.range()) != members[0].holder().map(|one| one.range())
        };
        if members.iter().any(is_apart) || list.is_some_and(|list| !list.enclosed().span.range.contains_range(range)) {
            return Err(Refusal("its parts do not stand side by side in one pattern".to_owned()));
        }
        let bystanders = self.bystanders(outline, change, replaced.span)?;

        let holder = replaced.holder().filter(|_| replaced.is_xml());
        let mut writer = Writer { patterned: self, outline, change, replaced, holder, kept: Vec::new() };
        let glue = if change.parts.is_some() { Some(Glue::of(node)) } else { writer.glue_around() };
        let mut items = writer.members(&change.with, glue)?;
        for bystander in bystanders {
            items.push(writer.copy(bystander)?);
        }
        let (text, start) = (replaced.source.text(), range.start());
        let mut written = match &writer.holder {
            Some(holder) => items.join(holder.layout().newline),
            None => items.join(glue.map_or("", Glue::operator)),
        };
        let margin = format!("{}{}", newline(text), indentation(text, start));
        written = reindented(&written, "", indentation(text, start));
        let lines = [replaced.orphans(&writer.kept, &written), vec![&written]].concat();
        Ok(Fix::safe(String::new(), vec![Edit::replace(replaced.span, lines.join(&margin))]))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Glue {
    Group,
    Choice,
    Interleave,
}

impl Glue {
    fn of<O>(group: &Particle<O>) -> Self {
        match group.term {
            Term::Choice(_) => Self::Choice,
            Term::Interleave(_) => Self::Interleave,
            _ => Self::Group,
        }
    }

    fn tag(self) -> &'static str {
        ["group", "choice", "interleave"][self as usize]
    }

    fn operator(self) -> &'static str {
        [", ", " | ", " & "][self as usize]
    }
}

struct Writer<'w, 's> {
    patterned: &'w Patterned<'s>,
    outline: &'w Outline,
    change: &'w Change,
    replaced: Passage<'s>,
    /// `None` in the compact syntax.
    holder: Option<Markup<'s>>,
    /// What has been copied.
    kept: Vec<TextRange>,
}

impl<'s> Writer<'_, 's> {
    /// How several patterns in place of the replaced one would be joined, if they can stand there.
    fn glue_around(&self) -> Option<Glue> {
        let Some(holder) = &self.holder else {
            let [(before, _), (after, _)] = self.replaced.neighbours();
            return ("{=".contains(before) && !",|&?*+".contains(after)).then(|| Glue::of(&self.change.with));
        };
        let named = [Glue::Choice, Glue::Interleave].into_iter().find(|glue| glue.tag() == holder.local());
        named.or((holder.local() != "start").then_some(Glue::Group))
    }

    /// The element pattern or the reference that is written for a particle.
    fn original(&self, particle: &New) -> Option<Id> {
        let id = particle.origin.map(|id| self.change.reference_for(self.outline, id).unwrap_or(id))?;
        (self.outline[id].role != Role::Group).then_some(id)
    }

    /// A particle as members of a list.
    fn members(&mut self, particle: &New, glue: Option<Glue>) -> Result<Vec<String>, Refusal> {
        let is_bare_group = self.original(particle).is_none() && particle.occurs == Occurs::ONCE;
        if is_bare_group
            && (particle.parts().len() == 1 || (glue == Some(Glue::of(particle)) && !particle.parts().is_empty()))
        {
            let parts = particle.parts().iter().map(|part| self.members(part, glue));
            return Ok(parts.collect::<Result<Vec<_>, _>>()?.concat());
        }
        let glue = Glue::of(particle);
        let body = match self.original(particle) {
            Some(id) => vec![self.copy(self.patterned.passage(self.outline, id)?)?],
            None if particle.parts().is_empty() => {
                vec![self.keyword(if glue == Glue::Choice { "notAllowed" } else { "empty" })]
            }
            None => particle
                .parts()
                .iter()
                .map(|part| self.members(part, Some(glue)))
                .collect::<Result<Vec<_>, _>>()?
                .concat(),
        };
        let repeat = match particle.occurs {
            Occurs::ONCE => None,
            Occurs::OPTIONAL => Some("optional"),
            Occurs::STAR => Some("zeroOrMore"),
            _ => Some("oneOrMore"),
        };
        let Some(holder) = &self.holder else {
            let is_primary = body.len() == 1 && (repeat.is_none() || !body[0].ends_with(['?', '*', '+']));
            let (body, occurs) = (body.join(glue.operator()), particle.occurs);
            return Ok(vec![if is_primary { format!("{body}{occurs}") } else { format!("({body}){occurs}") }]);
        };
        let needs_tag = body.len() > 1 && (repeat.is_none() || glue != Glue::Group);
        let tags = needs_tag.then(|| glue.tag()).into_iter().chain(repeat);
        Ok(tags.fold(body, |children, tag| vec![element(holder.sibling_name(tag), children, holder.layout())]))
    }

    fn keyword(&self, word: &str) -> String {
        self.holder.as_ref().map_or(word.to_owned(), |holder| format!("<{}/>", holder.sibling_name(word)))
    }

    fn copy(&mut self, original: Passage<'s>) -> Result<String, Refusal> {
        if original.context() != self.replaced.context() {
            return Err(Refusal("a pattern would move to where its names mean something else".to_owned()));
        }
        self.kept.push(original.span.range);
        let own = indentation(original.source.text(), original.span.range.start());
        Ok(if original.is_xml() { reindented(original.text(), own, "") } else { original.text().to_owned() })
    }
}

fn element(name: String, children: Vec<String>, layout: Layout) -> String {
    let mut draft = Draft::new(name);
    children.into_iter().for_each(|child| draft.push(child));
    draft.render(layout)
}
