//! What stands before and after the root element.

use std::sync::Arc;

use hedgerow_schema::Finding;
use hedgerow_syntax::{Source, Syntax, TextRange, chars};

use super::doctype::{Doctype, Subsets};
use super::scan::{self, Declaration};
use super::{Read, Reader, Token};

/// An `xml-model` processing instruction.
pub(crate) struct ModelInstruction {
    pub(crate) data: String,
    pub(crate) range: TextRange,
}

impl Reader<'_> {
    /// Reads up to the root's start tag.
    pub(super) fn prolog(&mut self, subsets: &Subsets) -> Read<()> {
        // An editor may leave the byte order mark in its text.
        if self.document.text.is_some() && self.cursor.is_at("\u{FEFF}")? {
            self.cursor.take('\u{FEFF}'.len_utf8());
        }
        let declaration = self.declaration(false)?;
        (self.is_version_1_1, self.context.is_standalone) = (declaration.is_version_1_1, declaration.is_standalone);
        self.miscellany()?;
        if self.cursor.is_at("<!DOCTYPE")? {
            self.doctype(subsets)?;
            self.miscellany()?;
        }
        if self.context.doctype.is_none() {
            self.context.doctype = subsets.replacement().map(Doctype::implied);
        }
        self.cursor.keeps_text = false;
        Ok(())
    }

    pub(super) fn root(&mut self) -> Read<Token> {
        if self.cursor.input.rest().is_empty() {
            let is_empty = chars::trim(&self.cursor.input.text).is_empty();
            let message = if is_empty { "this file is empty" } else { "this file has no root element" };
            return Err(self.cursor.fault(TextRange::default(), message));
        }
        if self.cursor.is_at("<!")? || !self.cursor.is_at("<")? { Err(self.stray()?) } else { self.start_tag() }
    }

    pub(super) fn epilog(&mut self) -> Read<()> {
        self.miscellany()?;
        if self.cursor.input.rest().is_empty() { Ok(()) } else { Err(self.stray()?) }
    }

    /// Reads the XML or text declaration, if there is one.
    pub(super) fn declaration(&mut self, is_entity: bool) -> Read<Declaration> {
        self.cursor.is_at("<?xml ")?;
        let declaration = self.cursor.scan("declaration", |text| scan::declaration(text, is_entity))?;
        self.cursor.take(declaration.length);
        Ok(declaration)
    }

    /// Reads white space, comments and processing instructions.
    fn miscellany(&mut self) -> Read<()> {
        loop {
            self.cursor.take(chars::space_len(self.cursor.input.rest()));
            if self.cursor.input.rest().is_empty() {
                if !self.cursor.more()? {
                    return Ok(());
                }
            } else if self.cursor.is_at("<!--")? {
                self.comment()?;
            } else if !self.cursor.is_at("<?")? {
                return Ok(());
            } else if let Token::Instruction { range, target_len } = self.instruction()?
                && let ("xml-model", data) = self.scratch.split_at(target_len)
                && self.elements == 0
            {
                self.models.push(ModelInstruction { data: data.to_owned(), range });
            }
        }
    }

    /// The fault for whatever stands at the cursor, outside the root.
    fn stray(&mut self) -> Read<Box<Finding>> {
        let (sign, message) = if self.cursor.is_at("<!DOCTYPE")? {
            (2, "a document has at most one doctype, and it stands before the root element")
        } else if self.cursor.is_at("<!")? {
            (2, "outside the root element, `<!` can only start a comment `<!--` or `<!DOCTYPE`")
        } else if self.cursor.is_at("</")? {
            (2, "this end tag closes no element")
        } else if self.cursor.is_at("<")? {
            (1, "an XML file has one root element, and this is a second")
        } else {
            (0, "text cannot stand outside the root element")
        };
        let rest = self.cursor.input.rest();
        let end = rest.ceil_char_boundary((sign + chars::name_chars_len(&rest[sign..])).max(1));
        Ok(self.cursor.fault(self.cursor.range(0..end), message))
    }

    fn doctype(&mut self, subsets: &Subsets) -> Read<()> {
        let scanned = self.cursor.scan("doctype", scan::doctype);
        // The parser can say more about a doctype that never ends.
        let length = match &scanned {
            Err(fault) if fault.withholds_verdict || self.cursor.input.fault.is_some() => return scanned.map(drop),
            Err(_) => self.cursor.input.rest().len(),
            Ok(length) => *length,
        };
        self.cursor.take(length);
        // With a root it is a whole document, and the offsets are right.
        let prolog = Source::parse(Syntax::Xml, format!("{}<a/>", &self.cursor.input.text[..self.cursor.input.at]));
        if let Some(error) = prolog.errors().next() {
            let read = self.cursor.range(0..0).cover_offset(0.into());
            let place = |range: TextRange| self.context.span(range.intersect(read).unwrap_or_default());
            return Err(Box::new(Finding::from_syntax(error, place)));
        }
        scanned?;
        self.context.doctype = Some(subsets.load(self.document, Arc::new(prolog))?);
        Ok(())
    }
}
