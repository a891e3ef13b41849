//! Walks the declarations of a DTD in order, through external entities and conditional sections.

use std::cmp::Ordering;
use std::sync::Arc;

use hedgerow_grammar::Budget;
use hedgerow_syntax::{Kind, Node, Source, Syntax, TextRange, TextSize, chars};

use super::content::Models;
use super::expansion::Expansion;
use super::texts::{Body, Place, TextId};
use super::{Access, Dtd, ahead, header};
use crate::files::{Files, Found, Resolver};
use crate::{Code, Finding, Limits};

/// Entities can repeat one fault millions of times.
pub(super) const MOST_FINDINGS: usize = 10_000;

/// What reading a text as declarations counts for beside its length, so that the budget also bounds the time.
const BYTES_PER_READING: usize = 256;

/// What kind of file a DTD starts from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    Driver,
    /// A module that no driver uses. What it does not declare is not held against it.
    Module,
    /// A document's doctype.
    Document,
    /// The doctype of a schema, which is read only for its entities and default attributes.
    Schema,
}

pub(super) struct Reading<'r> {
    pub(super) dtd: Dtd,
    pub(super) access: Access<'r>,
    pub(super) limits: Limits,
    pub(super) entry: Entry,
    /// The texts being read or expanded, outermost first.
    pub(super) open: Vec<TextId>,
    pub(super) expansion: Expansion,
    pub(super) models: Models,
    pub(super) budget: Budget,
    pub(super) is_over_budget: bool,
    /// References to parameter entities that had no declaration at the time.
    pub(super) undeclared: Vec<Place>,
}

impl Dtd {
    pub fn load(files: &Files, resolver: &Resolver, root: &Found, entry: Entry) -> Self {
        let mut reading = Reading::new(Access { files, resolver, permits: &|_| true }, entry);
        if entry == Entry::Driver {
            ahead::while_reading(files, resolver, root, || reading.driver(root));
        } else if entry == Entry::Module {
            reading.driver(root);
        } else {
            let source = files.read_as(root.file, Syntax::Xml).ok();
            reading.dtd.inputs.insert(root.file, source.clone());
            source.into_iter().for_each(|source| reading.doctype(root, source, None));
        }
        reading.finish()
    }

    /// The DTD of a document that starts with `prolog`. `replacement` stands for its external subset.
    pub fn of_doctype(access: Access, document: &Found, prolog: Arc<Source>, replacement: Option<&Found>) -> Self {
        let mut reading = Reading::new(access, Entry::Document);
        reading.doctype(document, prolog, replacement);
        reading.finish()
    }

    /// The DTD of every document that has this external subset and no internal one.
    pub fn of_external_subset(access: Access, subset: &Found) -> Self {
        let mut reading = Reading::new(access, Entry::Document);
        reading.driver(subset);
        reading.finish()
    }
}

impl<'r> Reading<'r> {
    fn new(access: Access<'r>, entry: Entry) -> Self {
        let limits = access.files.limits();
        let dtd = Dtd { has_gaps: entry == Entry::Module, limits, ..Dtd::default() };
        let budget = Budget::new(limits.entity_expansion);
        Self {
            dtd,
            access,
            limits,
            entry,
            open: Vec::new(),
            expansion: Expansion::default(),
            models: Models::new(limits),
            budget,
            is_over_budget: false,
            undeclared: Vec::new(),
        }
    }

    fn finish(mut self) -> Dtd {
        self.report_undeclared();
        self.dtd.blame_sgml();
        self.dtd
    }

    pub(super) fn finding(&self, code: Code, place: Place, message: impl Into<String>) -> Finding {
        let finding = Finding::error(code, self.dtd.span(place), message);
        match self.dtd.texts.outermost_use(place) {
            Some(reference) => {
                let message = format!("`{}` brings it into this declaration", self.dtd.texts.at(reference));
                finding.with_related(self.dtd.span(reference), message)
            }
            None => finding,
        }
    }

    pub(super) fn report(&mut self, code: Code, place: Place, message: impl Into<String>) {
        self.add(self.finding(code, place, message));
    }

    /// Ends the reading once there are too many.
    pub(super) fn add(&mut self, finding: Finding) {
        match self.dtd.findings.len().cmp(&MOST_FINDINGS) {
            Ordering::Less => self.dtd.findings.push(finding),
            Ordering::Equal => {
                (self.is_over_budget, self.dtd.has_gaps) = (true, true);
                let note = format!("after {MOST_FINDINGS} errors, the rest of the DTD was not read");
                self.dtd.findings.push(finding.with_note(note));
            }
            Ordering::Greater => {}
        }
    }

    fn driver(&mut self, root: &Found) {
        self.dtd.driver = self.dtd.internal_subset.is_none().then(|| root.clone());
        match self.open_file(root.clone()) {
            Ok(text) => self.text(text),
            Err(_) => self.dtd.has_gaps = true,
        }
    }

    /// The internal subset comes first, so its declarations bind.
    fn doctype(&mut self, document: &Found, source: Arc<Source>, replacement: Option<&Found>) {
        let text = self.dtd.texts.add(Body::File(document.clone(), source.clone()));
        if self.entry == Entry::Document {
            self.report_syntax(text, &source, TextSize::new(0), &[]);
        }
        let Some(doctype) = header::doctype(&source) else { return };
        self.dtd.internal_subset = Some(text);
        if let Some(subset) = doctype.nodes().next() {
            self.declarations(text, subset, TextSize::new(0), &mut Vec::new(), &mut Vec::new());
        }
        match (header::parse(&self.dtd.texts, text, doctype), replacement) {
            (Ok(_), Some(replacement)) => self.driver(replacement),
            (Ok((_, Some(external))), None) => {
                self.open_external(&external, external.place).into_iter().for_each(|subset| self.text(subset));
            }
            (Ok((_, None)), None) => {}
            (Err(_), _) if source.errors().any(|error| doctype.range().contains_range(error.range)) => {
                self.dtd.has_gaps = true
            }
            (Err((place, message)), _) => self.report(Code::Syntax, place, message),
        }
    }

    /// Reads a file or an entity's value as a list of declarations.
    pub(super) fn text(&mut self, id: TextId) {
        let text = self.dtd.texts.get(id).clone();
        let mut source = match &text.body {
            Body::File(_, source) => source.clone(),
            Body::Value { text, .. } => Source::parse(Syntax::Dtd, text.clone()).into(),
        };
        self.spend(BYTES_PER_READING, Place::new(id, TextRange::default()));
        self.open.push(id);
        let (mut offset, mut sections) = (TextSize::new(0), Vec::new());
        loop {
            let mut ignored = Vec::new();
            let resume = self.declarations(id, source.root(), offset, &mut sections, &mut ignored);
            self.report_syntax(id, &source, offset, &ignored);
            // What an ignored section holds need not be markup, and can lead the parser past its end.
            let Some(resume) =
                resume.filter(|_| self.spend(text.as_str().len(), Place::new(id, TextRange::empty(offset))))
            else {
                break;
            };
            (offset, source) = (resume, Source::parse(Syntax::Dtd, text.as_str()[resume.into()..].to_owned()).into());
        }
        if let Some(&section) = sections.last() {
            self.report(Code::Syntax, section, "this section has no `]]>`");
        }
        self.open.pop();
    }

    fn report_syntax(&mut self, text: TextId, source: &Source, offset: TextSize, ignored: &[TextRange]) {
        // The ignored ranges ascend.
        let is_ignored = |at| {
            ignored.get(ignored.partition_point(|range| range.end() <= at)).is_some_and(|range| range.contains(at))
        };
        for error in source.errors().filter(|error| !is_ignored(error.range.start() + offset)).take(MOST_FINDINGS) {
            let finding = Finding::from_syntax(error, |range| self.dtd.span(Place::new(text, range + offset)));
            self.add(finding);
        }
    }

    /// Reads the children of `list`, which starts at `offset` in `text`. If an ignored section ends
    /// inside a child, it stops and gives that end.
    fn declarations(
        &mut self,
        text: TextId,
        list: Node,
        offset: TextSize,
        sections: &mut Vec<Place>,
        ignored: &mut Vec<TextRange>,
    ) -> Option<TextSize> {
        let mut resume = offset;
        for child in list.children() {
            let place = Place::new(text, child.range() + offset);
            if place.range.end() <= resume {
                continue;
            }
            if place.range.start() < resume {
                ignored.push(TextRange::new(resume, list.range().end() + offset));
                return Some(resume);
            }
            if self.is_over_budget {
                sections.clear();
                break;
            }
            let is_section = child.as_node().is_some() && self.dtd.texts.at(place).starts_with("<![");
            match (child.kind(), child.as_node()) {
                (_, Some(node)) if is_section && self.is_included(node, place, offset) => sections.push(place),
                (_, Some(_)) if is_section => {
                    resume = self.end_of_ignored(place);
                    self.note_ignored(place.with_range(TextRange::new(place.range.end(), resume)));
                    ignored.push(TextRange::new(place.range.end(), resume));
                }
                (_, Some(node)) => self.declaration(text, node, offset),
                (Kind::SectionEnd, _) if sections.pop().is_none() => {
                    self.report(Code::Syntax, place, "this `]]>` closes no section")
                }
                (Kind::ParameterReference, _) => match self.entity_text(place) {
                    Some(entity) => self.text(entity),
                    None => self.dtd.has_gaps = true,
                },
                (Kind::Instruction, _) => self.check_instruction(place),
                (Kind::Error, _) => self.dtd.has_gaps = true,
                _ => {}
            }
        }
        None
    }

    /// A text declaration can only start a file, and namespaces leave no colon to a target.
    fn check_instruction(&mut self, place: Place) {
        let target = &self.dtd.texts.at(place)[2..];
        let target = &target[..chars::name_len(target)];
        if target == "xml" && !matches!(self.dtd.texts.get(place.text).body, Body::File(..)) {
            self.report(Code::Syntax, place, "only a file can start with an XML declaration");
        } else if target.contains(':') && self.entry == Entry::Document {
            self.report(Code::Syntax, place, "a processing instruction's name has no colon");
        }
    }

    fn is_included(&mut self, start: Node, place: Place, offset: TextSize) -> bool {
        if self.dtd.internal_subset == Some(place.text) {
            self.report(Code::Syntax, place, "a conditional section cannot stand in the internal subset");
            return true;
        }
        let is_whole = start.kind() == Kind::SectionStart && self.expand(place.text, start, offset);
        let words: Option<Vec<_>> =
            is_whole.then(|| self.expansion.tokens.iter().map(|token| self.dtd.texts.at(token.place)).collect());
        match words.as_deref() {
            Some(["INCLUDE", "["]) => return true,
            Some(["IGNORE", "["]) => return false,
            Some(words) => {
                let found = words[..words.len().saturating_sub(1)].join(" ");
                self.report(Code::Syntax, place, format!("a section is marked `INCLUDE` or `IGNORE`, not `{found}`"));
            }
            None => {}
        }
        self.dtd.has_gaps = true;
        false
    }

    /// An entity that only an ignored section names is used as soon as the section is switched on.
    fn note_ignored(&mut self, section: Place) {
        let references = self.dtd.texts.at(section).split('%').skip(1).filter_map(|rest| rest.split_once(';'));
        self.dtd.ignored_references.extend(references.map(|(name, _)| name.into()));
    }

    /// In an ignored section only `<![` and `]]>` count.
    fn end_of_ignored(&mut self, start: Place) -> TextSize {
        let text = self.dtd.texts.get(start.text).clone();
        let (from, text) = (usize::from(start.range.end()), text.as_str());
        let mut depth = 1;
        for at in memchr::memchr2_iter(b'<', b']', &text.as_bytes()[from..]).map(|found| from + found) {
            depth += i32::from(text[at..].starts_with("<![")) - i32::from(text[at..].starts_with("]]>"));
            if depth == 0 {
                return TextSize::new(at as u32 + 3);
            }
        }
        if self.dtd.texts.at(start).ends_with('[') && start.range.len() > TextSize::new(3) {
            self.report(Code::Syntax, start, "this section has no `]]>`");
            self.dtd.has_gaps = true;
            return TextSize::of(text);
        }
        // The start itself is half typed and has its error, so what follows is not part of it.
        self.spend((text.len() - from) / 8, start);
        start.range.end()
    }
}
