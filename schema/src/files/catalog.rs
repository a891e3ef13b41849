//! OASIS XML Catalogs 1.1: reading one, and the lookup of sections 7.1.2 and 7.2.2.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dashmap::DashMap;
use hedgerow_syntax::Syntax;
use hedgerow_syntax::xml::Element;
use rustc_hash::{FxBuildHasher, FxHashSet};
use url::Url;

use super::id::real_path;
use super::resolver::local_path;
use super::{FileId, Files, Unreadable, foreign_content};
use crate::infoset::{Content, Placed, Reader};
use crate::{Code, Finding, Span};

const NAMESPACE: &str = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Identifier {
    System,
    Uri,
    Public,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Rule {
    Exact,
    Rewrite,
    Suffix,
    Delegate,
}

/// Each entry's element, what it matches and how, and the attributes with its key and its target.
const ENTRIES: &[(&str, Identifier, Rule, &str, &str)] = &[
    ("system", Identifier::System, Rule::Exact, "systemId", "uri"),
    ("rewriteSystem", Identifier::System, Rule::Rewrite, "systemIdStartString", "rewritePrefix"),
    ("systemSuffix", Identifier::System, Rule::Suffix, "systemIdSuffix", "uri"),
    ("delegateSystem", Identifier::System, Rule::Delegate, "systemIdStartString", "catalog"),
    ("uri", Identifier::Uri, Rule::Exact, "name", "uri"),
    ("rewriteURI", Identifier::Uri, Rule::Rewrite, "uriStartString", "rewritePrefix"),
    ("uriSuffix", Identifier::Uri, Rule::Suffix, "uriSuffix", "uri"),
    ("delegateURI", Identifier::Uri, Rule::Delegate, "uriStartString", "catalog"),
    ("public", Identifier::Public, Rule::Exact, "publicId", "uri"),
    ("delegatePublic", Identifier::Public, Rule::Delegate, "publicIdStartString", "catalog"),
];

struct Entry {
    identifier: Identifier,
    rule: Rule,
    key: String,
    target: Url,
    prefers_public: bool,
}

#[derive(Default)]
struct Catalog {
    entries: Vec<Entry>,
    next: Vec<Url>,
    findings: Vec<Finding>,
}

/// A list of catalogs. Those that they name are read when a lookup needs them.
#[derive(Default)]
pub(super) struct Catalogs {
    first: Vec<Url>,
    read: DashMap<FileId, Arc<Catalog>, FxBuildHasher>,
}

/// Identifiers of one resource, in the order in which each catalog is asked for them.
type Query<'q> = &'q [(Identifier, String)];

impl Catalogs {
    pub(super) fn new(first: Vec<Url>) -> Self {
        Self { first, read: DashMap::default() }
    }

    pub(super) fn has_read(&self, file: FileId) -> bool {
        self.read.contains_key(&file)
    }

    /// The folders of the catalogs that have been read, and of the files that they map to.
    pub(super) fn folders(&self, files: &Files) -> Vec<PathBuf> {
        self.first.iter().for_each(|url| drop(self.catalog(files, url)));
        let mut folders = FxHashSet::default();
        for catalog in &self.read {
            folders.extend(catalog.key().path().parent().map(Path::to_owned));
            folders.extend(catalog.entries.iter().filter_map(|entry| local_path(&entry.target.join(".").ok()?)));
        }
        folders.iter().map(|folder| real_path(folder)).collect()
    }

    /// What is wrong with the catalogs that were named directly. The specification has the others
    /// passed over.
    pub(super) fn findings(&self, files: &Files) -> Vec<Finding> {
        self.first
            .iter()
            .filter_map(|url| self.catalog(files, url))
            .flat_map(|catalog| catalog.findings.clone())
            .collect()
    }

    pub(super) fn look_up(&self, files: &Files, identifiers: &[(Identifier, &str)]) -> Option<Url> {
        if self.first.is_empty() {
            return None;
        }
        let query: Vec<_> = identifiers.iter().map(|&(identifier, text)| normalize(identifier, text)).collect();
        self.search(files, &self.first, &query, &mut FxHashSet::default())?
    }

    /// `Some(None)` if a delegation ended the search without a match.
    fn search(
        &self,
        files: &Files,
        urls: &[Url],
        query: Query,
        seen: &mut FxHashSet<(Url, usize)>,
    ) -> Option<Option<Url>> {
        urls.iter().find_map(|url| {
            let catalog = seen.insert((url.clone(), query.len())).then(|| self.catalog(files, url))??;
            for (index, (identifier, text)) in query.iter().enumerate() {
                let applies = |entry: &&Entry| {
                    entry.identifier == *identifier
                        && (entry.prefers_public || *identifier != Identifier::Public || query.len() == 1)
                };
                let matching = |rule| {
                    let mut entries: Vec<_> = catalog
                        .entries
                        .iter()
                        .filter(applies)
                        .filter(|entry| entry.rule == rule && entry.matches(text))
                        .collect();
                    entries.sort_by_key(|entry| std::cmp::Reverse(entry.key.len()));
                    entries
                };
                if let Some(entry) = [Rule::Exact, Rule::Rewrite, Rule::Suffix]
                    .into_iter()
                    .find_map(|rule| matching(rule).first().copied())
                {
                    return Some(entry.target_for(text));
                }
                let delegates: Vec<_> = matching(Rule::Delegate).iter().map(|entry| entry.target.clone()).collect();
                if !delegates.is_empty() {
                    return Some(self.search(files, &delegates, &query[index..=index], seen).flatten());
                }
            }
            self.search(files, &catalog.next, query, seen)
        })
    }

    fn catalog(&self, files: &Files, url: &Url) -> Option<Arc<Catalog>> {
        let file = files.id(&local_path(url)?);
        Some(self.read.entry(file).or_insert_with(|| Arc::new(Catalog::read(files, file, url))).clone())
    }
}

impl Entry {
    fn target_for(&self, text: &str) -> Option<Url> {
        if self.rule != Rule::Rewrite {
            return Some(self.target.clone());
        }
        // The identifier is decoded already, so what is left of escapes is literal.
        let rest = text[self.key.len()..].replace('%', "%25");
        let rewritten = Url::parse(&format!("{}{rest}", self.target)).ok()?;
        // A stranger's address must not climb out of the folder that stands for its site.
        let is_inside = rewritten.as_str().starts_with(self.target.as_str());
        (is_inside || Url::parse(text).is_err()).then_some(rewritten)
    }

    fn matches(&self, text: &str) -> bool {
        match self.rule {
            Rule::Exact => text == self.key,
            Rule::Rewrite | Rule::Delegate => text.starts_with(&self.key),
            Rule::Suffix => text.ends_with(&self.key),
        }
    }
}

/// Sections 6.2 to 6.4: white space, escapes, and public identifiers wrapped as URNs.
fn normalize(identifier: Identifier, text: &str) -> (Identifier, String) {
    let decoded = |text: &str| percent_encoding::percent_decode_str(text).decode_utf8_lossy().into_owned();
    match (text.strip_prefix("urn:publicid:"), identifier) {
        (Some(wrapped), _) => {
            (Identifier::Public, decoded(&wrapped.replace('+', " ").replace(':', "//").replace(';', "::")))
        }
        (None, Identifier::Public) => (identifier, text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")),
        (None, _) => (identifier, decoded(text)),
    }
}

impl Catalog {
    fn read(files: &Files, file: FileId, url: &Url) -> Self {
        let mut catalog = Self::default();
        let unusable = |why: String| {
            Finding::error(Code::Settings, Span::whole(file), format!("the catalog `{}` {why}", file.name()))
        };
        let source = match files.read_as(file, Syntax::Xml) {
            Ok(source) => source,
            Err(why @ Unreadable::TooLarge) => {
                return Self { findings: vec![why.finding(Span::whole(file), &file.name())], ..catalog };
            }
            Err(why) => return Self { findings: vec![unusable(format!("cannot be read: {why}"))], ..catalog },
        };
        if let Some(what) = foreign_content(source.text()) {
            return Self { findings: vec![unusable(format!("cannot be read: {what}"))], ..catalog };
        }
        let error = source.errors().next().map(|error| Finding::from_syntax(error, |range| Span::in_file(file, range)));
        catalog.findings.extend(error.or_else(|| files.encoding_fault(file)));
        if let Some(root) = source.root().nodes().find_map(Element::cast) {
            let mut reader = Reader::new(Span::whole(file), None);
            if !catalog.collect(&mut reader, Placed::in_file(root), url.clone(), true) && catalog.findings.is_empty() {
                catalog
                    .findings
                    .push(unusable(format!("is no OASIS XML catalog: its root is not in the namespace `{NAMESPACE}`")));
            }
        }
        catalog
    }

    /// Takes the entries from an element, and says whether it is in the catalog namespace.
    fn collect<'a>(&mut self, reader: &mut Reader<'a>, placed: Placed<'a>, base: Url, prefers_public: bool) -> bool {
        reader.within(placed, |reader, element| {
            if element.namespace.is_none_or(|namespace| namespace.as_str() != NAMESPACE) {
                return false;
            }
            let value = |name: &str| {
                element.attributes.iter().find(|attribute| attribute.name == name).map(|attribute| &*attribute.value)
            };
            let base = value("xml:base").and_then(|relative| base.join(relative).ok()).unwrap_or(base);
            let prefers_public = value("prefer").map_or(prefers_public, |prefer| prefer == "public");
            let url = |name: &str| base.join(value(name)?).ok();
            if element.local == "nextCatalog" {
                self.next.extend(url("catalog"));
            }
            let entry = ENTRIES.iter().find(|entry| entry.0 == element.local).and_then(
                |&(_, identifier, rule, key, target)| {
                    let (identifier, key) = normalize(identifier, value(key)?);
                    Some(Entry { identifier, rule, key, target: url(target)?, prefers_public })
                },
            );
            self.entries.extend(entry);
            reader.content(placed, &mut |reader, content| {
                if let Content::Element(child) = content {
                    self.collect(reader, child, base.clone(), prefers_public);
                }
            });
            true
        })
    }
}
