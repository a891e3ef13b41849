//! Walks the declarations of a DTD in order, through external entities and conditional sections.

use hedgerow_grammar::Budget;
use hedgerow_syntax::{Child, Kind, Node, Source, Syntax, TextRange, TextSize};

use super::Dtd;
use super::expansion::EXPANSION_BUDGET;
use super::texts::{Body, Place, TextId};
use super::tokens::Tokens;
use crate::files::{Files, Found, Resolver};
use crate::{Code, Finding};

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
    pub(super) files: &'r Files,
    pub(super) resolver: &'r Resolver,
    pub(super) entry: Entry,
    /// The texts being read or expanded, outermost first.
    pub(super) open: Vec<TextId>,
    pub(super) budget: Budget,
    pub(super) is_over_budget: bool,
    /// The text that holds the internal subset.
    pub(super) internal_subset: Option<TextId>,
    /// References to parameter entities that had no declaration at the time.
    pub(super) undeclared: Vec<Place>,
}

impl Dtd {
    pub fn load(files: &Files, resolver: &Resolver, root: &Found, entry: Entry) -> Self {
        let dtd = Self { has_gaps: entry == Entry::Module, ..Self::default() };
        let budget = Budget::new(EXPANSION_BUDGET);
        let mut reading = Reading {
            dtd,
            files,
            resolver,
            entry,
            open: Vec::new(),
            budget,
            is_over_budget: false,
            internal_subset: None,
            undeclared: Vec::new(),
        };
        let syntax = if matches!(entry, Entry::Driver | Entry::Module) { Syntax::Dtd } else { Syntax::Xml };
        let source = files.read_as(root.file, syntax).ok();
        reading.dtd.inputs.insert(root.file, source.clone());
        if let Some(source) = source {
            let text = reading.dtd.texts.add(Body::File(root.clone(), source.clone()));
            match syntax {
                Syntax::Dtd => reading.text(text),
                _ => reading.doctype(text, &source),
            }
        }
        reading.report_undeclared();
        reading.dtd
    }
}

impl Reading<'_> {
    pub(super) fn report(&mut self, code: Code, place: Place, message: impl Into<String>) {
        let finding = Finding::error(code, self.dtd.span(place), message);
        let finding = match self.dtd.texts.outermost_use(place) {
            Some(reference) => {
                let message = format!("`{}` brings it into this declaration", self.dtd.texts.at(reference));
                finding.with_related(self.dtd.span(reference), message)
            }
            None => finding,
        };
        self.dtd.findings.push(finding);
    }

    /// The internal subset comes first, so its declarations bind.
    fn doctype(&mut self, text: TextId, source: &Source) {
        if self.entry == Entry::Document {
            self.report_syntax(text, source, TextSize::new(0), &[]);
        }
        let Some(doctype) = source.root().nodes().find(|node| node.kind() == Kind::Doctype) else { return };
        self.internal_subset = Some(text);
        if let Some(subset) = doctype.nodes().next() {
            self.declarations(text, subset, TextSize::new(0), &mut Vec::new(), &mut Vec::new());
        }
        let header =
            doctype.children().map_while(Child::as_token).take_while(|token| !matches!(token.text(), "[" | ">"));
        let Some(tokens) = self.expand(text, header, TextSize::new(0)) else { return };
        let keyword = Place::new(text, TextRange::at(doctype.range().start(), TextSize::of("<!DOCTYPE")));
        let mut tokens = Tokens::new(&self.dtd.texts, &tokens, keyword);
        let external = tokens.spaced_name("the name of the root element").and_then(|_| {
            let external = if tokens.is_at_end() { None } else { Some(tokens.external_id(false)?) };
            tokens.end().map(|()| external)
        });
        match external {
            Ok(Some(external)) => {
                if let Some(subset) = self.open_external(&external, external.place) {
                    self.text(subset);
                }
            }
            Ok(None) => {}
            Err(_) if source.errors().any(|error| doctype.range().contains_range(error.range)) => {
                self.dtd.has_gaps = true
            }
            Err((place, message)) => self.report(Code::Syntax, place, message),
        }
    }

    /// Reads a file or an entity's value as a list of declarations.
    pub(super) fn text(&mut self, id: TextId) {
        let text = self.dtd.texts.get(id).clone();
        let mut source = match &text.body {
            Body::File(_, source) => source.clone(),
            Body::Value { text, .. } => Source::parse(Syntax::Dtd, text.clone()).into(),
        };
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
        for error in
            source.errors().filter(|error| !ignored.iter().any(|range| range.contains(error.range.start() + offset)))
        {
            self.dtd
                .findings
                .push(Finding::from_syntax(error, |range| self.dtd.span(Place::new(text, range + offset))));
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
            let is_section = self.dtd.texts.at(place).starts_with("<![");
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
                (Kind::Error, _) => self.dtd.has_gaps = true,
                _ => {}
            }
        }
        None
    }

    fn is_included(&mut self, start: Node, place: Place, offset: TextSize) -> bool {
        if self.internal_subset == Some(place.text) {
            self.report(Code::Syntax, place, "a conditional section cannot stand in the internal subset");
            return true;
        }
        let tokens =
            (start.kind() == Kind::SectionStart).then(|| self.expand(place.text, start.tokens(), offset)).flatten();
        let words: Option<Vec<_>> =
            tokens.map(|tokens| tokens.iter().map(|token| self.dtd.texts.at(token.place)).collect());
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
        for at in text[from..].match_indices(['<', ']']).map(|(found, _)| from + found) {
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
        start.range.end()
    }
}
