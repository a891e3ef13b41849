//! Replaces references to parameter entities by their text.

use hedgerow_syntax::{Kind, Node, Syntax, TextRange, TextSize, dtd};

use super::MOST_GUESSES;
use super::entity_value::Value;
use super::reading::{Entry, MOST_FINDINGS, Reading};
use super::texts::{Body, Place, TextId};
use super::tokens::{ExternalId, Token};
use crate::files::{FileId, Files, Found, Unreadable};
use crate::{Code, Finding, Limit, nearest};

const DEEPEST_ENTITY: usize = 200;
/// What a token counts for, so that the budget also bounds the memory of a content model.
const BYTES_PER_TOKEN: usize = 8;

impl Reading<'_> {
    /// Draws on the budget, and reports once when it is spent.
    pub(super) fn spend(&mut self, bytes: usize, place: Place) -> bool {
        if !self.is_over_budget && (self.budget.spend(bytes + 1).is_err() || self.open.len() > DEEPEST_ENTITY) {
            (self.is_over_budget, self.dtd.has_gaps) = (true, true);
            let size = self.limits.shown(Limit::EntityExpansion);
            let message = format!(
                "entities expand to more than {size}, or {DEEPEST_ENTITY} levels, so the rest of the DTD was not read"
            );
            let finding = self.finding(Code::Limit, place, message);
            self.dtd.findings.push(finding.with_help(Limit::EntityExpansion.help()));
        }
        !self.is_over_budget
    }

    /// Puts the tokens of a declaration after its keyword in `self.expansion`. Says whether each entity in it has a text.
    pub(super) fn expand(&mut self, text: TextId, declaration: Node, offset: TextSize) -> bool {
        self.expansion.tokens.clear();
        (self.expansion.is_spaced, self.expansion.is_whole) = (false, true);
        for token in declaration.tokens().skip(1) {
            let place = Place::new(text, token.range() + offset);
            if token.kind() == Kind::ParameterReference {
                self.forbid_in_internal_subset(place);
            }
            self.push(token.kind(), place, token.text().as_bytes()[0]);
        }
        self.expansion.is_whole
    }

    pub(super) fn forbid_in_internal_subset(&mut self, reference: Place) {
        if self.dtd.internal_subset == Some(reference.text) {
            let message = "in the internal subset, a parameter entity can only be used between declarations";
            self.report(Code::Syntax, reference, message);
        }
    }

    #[inline]
    fn push(&mut self, kind: Kind, place: Place, first: u8) {
        match kind {
            Kind::Whitespace => self.expansion.is_spaced = true,
            Kind::ParameterReference => self.push_entity(place),
            _ => {
                let is_spaced = std::mem::take(&mut self.expansion.is_spaced);
                self.expansion.tokens.push(Token { kind, place, is_spaced, first });
            }
        }
    }

    fn push_entity(&mut self, reference: Place) {
        let Some(id) = self.entity_text(reference) else { return self.expansion.is_whole = false };
        let (text, within) = (self.dtd.texts.get(id).clone(), Some(self.dtd.texts.add_use(reference)));
        let (written, mut count) = (&text.as_str()[text.replacement], 0);
        // XML puts a space before and after the text, so that no token spans its ends.
        self.expansion.is_spaced = true;
        self.open.push(id);
        for (kind, range) in dtd::tokens(written) {
            let first = written.as_bytes()[usize::from(range.start())];
            self.push(kind, Place { text: id, range: range + text.replacement.start(), within }, first);
            count += 1;
        }
        self.open.pop();
        self.expansion.is_spaced = true;
        self.expansion.is_whole &= self.spend(count * BYTES_PER_TOKEN, reference);
    }

    /// The text that the `%name;` at `reference` stands for.
    pub(super) fn entity_text(&mut self, reference: Place) -> Option<TextId> {
        let written = self.dtd.texts.at(reference);
        let name = &written[1..written.len() - 1];
        let Some(entity) = self.dtd.parameter_entities.get_mut(name) else {
            if !self.dtd.has_gaps && self.undeclared.len() < MOST_FINDINGS {
                self.undeclared.push(reference);
            }
            return None;
        };
        entity.is_used = true;
        let text = match &entity.value {
            Value::Text(text) | Value::Opened(text, _) => *text,
            Value::Unknown => return None,
            Value::External(external) => {
                let (name, external) = (name.to_owned(), external.clone());
                let text = self.open_external(&external, reference);
                self.dtd.parameter_entities.get_mut(&*name)?.value =
                    text.map_or(Value::Unknown, |text| Value::Opened(text, external));
                text?
            }
        };
        let texts = &self.dtd.texts;
        let file_of = |id: TextId| matches!(texts.get(id).body, Body::File(..)).then(|| texts.base(id).file);
        let file = file_of(text);
        if self.open.contains(&text) || (file.is_some() && self.open.iter().any(|&open| file_of(open) == file)) {
            let message = format!("`{}` contains itself", texts.at(reference));
            self.add(Finding::error(Code::Circular, texts.span(reference), message).with_constraint("norecursion"));
            return None;
        }
        let length = texts.get(text).as_str().len();
        self.spend(length, reference).then_some(text)
    }

    pub(super) fn open_file(&mut self, found: Found) -> Result<TextId, Unreadable> {
        let source = self.access.files.read_as(found.file, Syntax::Dtd);
        self.dtd.inputs.insert(found.file, source.clone().ok());
        let text = self.dtd.texts.add(Body::File(found, source?));
        self.check_text_declaration(text);
        Ok(text)
    }

    /// Many DTDs lack the encoding there, and only the reader of a document has to mind.
    fn check_text_declaration(&mut self, id: TextId) {
        let text = self.dtd.texts.get(id).clone();
        let range = TextRange::up_to(text.replacement.start());
        let written = text.as_str()[range].trim_start_matches('\u{FEFF}');
        if self.entry == Entry::Document && !written.is_empty() {
            let fault = match dtd::declaration(written, true) {
                Ok([Some("1.1"), ..]) => Some("this entity is XML 1.1, and a DTD is read as XML 1.0"),
                other => other.err(),
            };
            fault.into_iter().for_each(|why| self.report(Code::Syntax, Place::new(id, range), why));
        }
    }

    pub(super) fn open_external(&mut self, external: &ExternalId, reference: Place) -> Option<TextId> {
        let span = self.dtd.span(external.place);
        let finding = match self.dtd.resolve(external, self.access).map(|found| (found.file, self.open_file(found))) {
            Ok((file, Ok(text))) => {
                self.dtd.links.push((span, file));
                return Some(text);
            }
            Ok((file, Err(why))) => match why.finding(span, &external.system) {
                finding if finding.code == Code::Limit => finding,
                finding => with_likely_cause(finding, external, self.access.files, file),
            },
            Err(finding) => *finding,
        };
        self.dtd.has_gaps = true;
        // A schema's own doctype usually names a DTD that nobody keeps, and a lone module lacks its driver's catalog.
        if matches!(self.entry, Entry::Driver | Entry::Document) {
            let uses = (reference != external.place).then(|| self.dtd.span(reference));
            self.dtd
                .findings
                .push(uses.into_iter().fold(finding, |finding, span| finding.with_related(span, "it is needed here")));
        }
        None
    }

    /// Waits for the end, so that it can tell a late declaration from none.
    pub(super) fn report_undeclared(&mut self) {
        for (count, reference) in std::mem::take(&mut self.undeclared).into_iter().enumerate() {
            let (written, span) = (self.dtd.texts.at(reference), self.dtd.span(reference));
            let name = written.trim_matches(['%', ';']);
            let finding = match self.dtd.parameter_entity(name) {
                Some((declared, _)) => {
                    Finding::error(Code::Unresolved, span, format!("`{written}` is used before it is declared"))
                        .with_related(declared, "the declaration")
                        .with_help("a DTD is read from top to bottom; move the declaration up")
                }
                None => {
                    let declared = self.dtd.parameter_entities.keys().map(|name| &**name);
                    let near = (count < MOST_GUESSES).then(|| nearest(name, declared)).flatten();
                    Finding::error(Code::Unresolved, span, format!("the parameter entity `{written}` is not declared"))
                        .with_suggestion(near.map(|near| format!("%{near};")))
                }
            };
            self.dtd.findings.push(finding.with_constraint("vc-entdeclared").with_cause(written));
        }
    }
}

/// A file that is meant to come from a catalog says so, and all those of one missing folder share a finding.
fn with_likely_cause(mut finding: Finding, external: &ExternalId, files: &Files, file: FileId) -> Finding {
    if external.public.is_some() || external.system.starts_with('/') || external.system.starts_with("file:") {
        let help = "an XML catalog can map it to a copy; name the catalog with `--catalog` or under `catalogs` in hedgerow.toml";
        finding = finding.with_help(help);
    }
    match file.path().parent().filter(|folder| !files.exists(files.id(folder))) {
        Some(folder) => finding.with_cause(format!("folder {}", folder.display())),
        None => finding,
    }
}

/// One declaration with its entities replaced.
#[derive(Default)]
pub(super) struct Expansion {
    pub(super) tokens: Vec<Token>,
    /// Whether white space stands before the next token.
    is_spaced: bool,
    is_whole: bool,
}
