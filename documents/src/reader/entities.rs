//! References to general entities, in content and in attribute values (XML 1.0, sections 3.3.3 and 4.4).

use std::ops::Range;

use hedgerow_schema::dtd::{Dtd, GeneralEntity};
use hedgerow_schema::files::{FileId, Found, Limit};
use hedgerow_schema::{Code, Finding, Limits, Span, nearest};
use hedgerow_syntax::TextRange;
use rustc_hash::FxHashSet;

use super::input::Input;
use super::scan::{self, Stop};
use super::{Read, Reader, Token};

/// What opening a file counts for, so that the limit also bounds the time that empty ones take.
const BYTES_PER_FILE: usize = 1024;
/// Defaults may add this many bytes for each byte of the document before they count against the limit.
const DEFAULTS_PER_BYTE: usize = 100;

/// How much text the doctype has added to the document.
pub(super) struct Expansion {
    limits: Limits,
    by_entities: usize,
    by_defaults: usize,
    /// A file's text counts only from its second reading on.
    files: FxHashSet<FileId>,
}

impl Expansion {
    pub(super) fn new(limits: Limits) -> Self {
        Self { limits, by_entities: 0, by_defaults: 0, files: FxHashSet::default() }
    }

    fn spend(&mut self, bytes: usize, at: Span) -> Read<()> {
        self.by_entities += bytes;
        self.check(self.by_entities, "entities", at)
    }

    pub(super) fn spend_on_defaults(&mut self, bytes: usize, at: Span) -> Read<()> {
        self.by_defaults += bytes;
        let free = DEFAULTS_PER_BYTE * usize::from(at.range.end());
        self.check(self.by_defaults.saturating_sub(free), "default attributes", at)
    }

    fn check(&self, added: usize, what: &str, at: Span) -> Read<()> {
        if added <= self.limits.entity_expansion {
            return Ok(());
        }
        let headline = format!("{what} add more than {} to this document", self.limits.shown(Limit::EntityExpansion));
        Err(Box::new(Finding::error(Code::Limit, at, headline).with_help(Limit::EntityExpansion.help())))
    }
}

impl Reader<'_> {
    /// Reads the reference in content at the cursor. `None` if it names an entity that has no text.
    pub(super) fn reference(&mut self) -> Read<Option<Token>> {
        let is_version_1_1 = self.is_version_1_1;
        let (length, letter) = self.cursor.scan("reference", |text| scan::reference(text, is_version_1_1))?;
        self.scratch.clear();
        if let Some(letter) = letter {
            self.scratch.push(letter);
            let is_escaped = self.cursor.input.rest().starts_with("&#");
            return Ok(Some(Token::Letter { range: self.cursor.take(length), is_escaped }));
        }
        let name = self.cursor.input.rest()[1..length - 1].to_owned();
        let range = self.cursor.take(length);
        let dtd = self.context.doctype.as_ref().map(|doctype| doctype.dtd.clone());
        let Some((dtd, entity)) = dtd.as_deref().zip(self.entity(dtd.as_deref(), &name, range)) else {
            return Ok(None);
        };
        if self.cursor.is_inside(&name) {
            return Err(self.circular(&name, range));
        }
        if entity.is_unparsed {
            let message = format!("`{name}` is an unparsed entity, which only an attribute's value can name");
            return Err(self.cursor.fault(range, message));
        }
        let located =
            dtd.locate(entity, self.document.access(&|file| self.document.may_read_under(self.given.as_deref(), file)));
        match (located, entity.text()) {
            (Some(found), _) => self.enter_external(found, &name, range)?,
            (None, Some(text)) => {
                self.expansion.spend(text.len(), self.context.span(range))?;
                self.cursor.enter(&name, Input::whole(text), None, range, self.context.depth());
            }
            (None, None) => return Ok(None),
        }
        Ok(Some(Token::Reference(range)))
    }

    fn enter_external(&mut self, found: Read<Found>, name: &str, range: TextRange) -> Read<()> {
        let (document, at) = (self.document, self.context.span(range));
        let without_verdict = |finding: Finding| Box::new(Finding { withholds_verdict: true, ..finding });
        let found = found.map_err(|finding| without_verdict(finding.with_related(at, "it is needed here")))?;
        let input = match document.files.buffers().any(|buffer| buffer == found.file) {
            true => document.files.read(found.file).map(|source| Input::of_text(source.text().to_owned().into())),
            false => Input::of_file(found.file),
        };
        let input = input.map_err(|why| without_verdict(why.finding(at, &found.file.name())))?;
        let is_first = self.expansion.files.insert(found.file);
        let length = if is_first { 0 } else { found.file.path().metadata().map_or(0, |file| file.len() as usize) };
        self.expansion.spend(BYTES_PER_FILE + length, at)?;
        self.cursor.enter(name, input, Some(found.file), range, self.context.depth());
        let declaration = self.declaration(true)?;
        if declaration.is_version_1_1 && !self.is_version_1_1 {
            return Err(self.cursor.fault(range, "this entity is XML 1.1, which a document in XML 1.0 cannot use"));
        }
        Ok(())
    }

    /// The declaration of an entity. That there is none does not end the reading.
    fn entity<'d>(&mut self, dtd: Option<&'d Dtd>, name: &str, range: TextRange) -> Option<&'d GeneralEntity> {
        let (at, entity) = (self.context.span(range), dtd.and_then(|dtd| dtd.general_entity(name)));
        let is_standalone = self.context.is_standalone;
        let is_faultless =
            entity.is_some_and(|entity| !is_standalone || !dtd.is_some_and(|dtd| dtd.is_external(entity.place)));
        if is_faultless
            || self.faulty_entities.len() >= crate::validation::MOST_FINDINGS
            || !self.faulty_entities.insert(name.into())
        {
            return entity;
        }
        let finding = match dtd.zip(entity) {
            Some((dtd, entity)) => {
                let headline = format!("the document is `standalone=\"yes\"`, but `&{name};` is declared outside it");
                Finding::error(Code::Syntax, at, headline).with_related(dtd.span(entity.place), "declared here")
            }
            None if dtd.is_some_and(Dtd::has_gaps) && !is_standalone => {
                let headline = format!("`&{name};` is not declared in the part of the DTD that could be read");
                Finding { withholds_verdict: true, ..Finding::error(Code::Unresolved, at, headline) }
            }
            None => {
                let near = nearest(name, dtd.into_iter().flat_map(Dtd::general_entity_names));
                Finding::error(Code::Syntax, at, format!("the entity `&{name};` is not declared"))
                    .with_suggestion(near.map(|near| format!("&{near};")))
            }
        };
        self.findings.push(finding.with_constraint("wf-entdeclared"));
        entity
    }

    fn circular(&self, name: &str, range: TextRange) -> Box<Finding> {
        Box::new(
            self.cursor.fault(range, format!("the entity `&{name};` contains itself")).with_constraint("norecursion"),
        )
    }

    /// Appends the value that stands at `part` of the unread text to the tag's text.
    pub(super) fn normalize_value(&mut self, part: Range<usize>, range: TextRange) -> Read<()> {
        let written = self.cursor.input.rest()[part.clone()].to_owned();
        let dtd = self.context.doctype.as_ref().map(|doctype| doctype.dtd.clone());
        // Each open entity, with the text that follows the reference to it.
        let (mut open, mut names, mut rest) = (Vec::<(&str, &str)>::new(), FxHashSet::default(), written.as_str());
        let mut place = range;
        loop {
            let plain = rest.bytes().position(|byte| matches!(byte, b'&' | b'<' | b'\t' | b'\n' | b'\r'));
            let (plain, special) = rest.split_at(plain.unwrap_or(rest.len()));
            self.context.attribute_text.push_str(plain);
            let start = part.end.wrapping_sub(special.len());
            let (length, letter) = match special.as_bytes() {
                [] => {
                    let Some((name, outer)) = open.pop() else { return Ok(()) };
                    names.remove(name);
                    rest = outer;
                    continue;
                }
                [b'<', ..] => {
                    return Err(self.cursor.fault(place, "this entity brings a `<` into an attribute's value"));
                }
                [b'\r', b'\n', ..] if open.is_empty() && !self.cursor.is_internal() => (2, Some(' ')),
                [b'&', ..] => scan::reference(special, self.is_version_1_1).map_err(|stop| {
                    let (faulty, why) = match stop {
                        Stop::Fault(faulty, why) => (faulty.end, why),
                        Stop::More => (1, "a bare `&` has to be written `&amp;`".to_owned()),
                    };
                    self.cursor
                        .fault(if open.is_empty() { self.cursor.range(start..start + faulty) } else { place }, why)
                })?,
                _ => (1, Some(' ')),
            };
            rest = &special[length..];
            if let Some(letter) = letter {
                self.context.attribute_text.push(letter);
                continue;
            }
            let name = &special[1..length - 1];
            place = if open.is_empty() { self.cursor.range(start..start + length) } else { place };
            let Some(entity) = self.entity(dtd.as_deref(), name, place) else { continue };
            if !entity.is_internal() {
                return Err(self
                    .cursor
                    .fault(place, format!("an attribute's value cannot use the external entity `&{name};`")));
            } else if !names.insert(name) {
                return Err(self.circular(name, place));
            }
            open.push((name, std::mem::replace(&mut rest, entity.text().unwrap_or_default())));
            self.expansion.spend(rest.len(), self.context.span(place))?;
        }
    }
}
