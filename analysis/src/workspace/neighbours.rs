//! Spares a root that was found in a folder the errors that only a missing catalog causes.
//!
//! Such a schema may well be right: the file that it lacks, or that should use it, lies in the same
//! workspace, and only the link between the two is unknown to us.

use hedgerow_grammar::Symbol;
use hedgerow_schema::files::FileId;
use hedgerow_schema::xsd::{Outcome, Tag};
use hedgerow_schema::{Code, Finding, Severity, Span};
use rustc_hash::FxHashMap;

use super::root::Root;

/// Looked at only once a root has an unresolved name.
#[derive(Default)]
pub(super) struct Neighbours<'r>(Option<Index<'r>>);

#[derive(Default)]
struct Index<'r> {
    /// For each part of an address that is included and that no catalog maps, the first such include.
    addresses: FxHashMap<&'r str, Span>,
    /// A file for each target namespace.
    namespaces: FxHashMap<Symbol, FileId>,
}

impl<'r> Index<'r> {
    fn of(roots: &'r [Root]) -> Self {
        let mut index = Self::default();
        for schema in roots.iter().filter_map(|root| root.loaded.xsd()) {
            for document in schema.documents() {
                index.namespaces.entry(document.target_namespace()).or_insert(document.file);
            }
            for link in schema.broken_links().filter(|link| link.directive.tag() != Tag::Import) {
                let Outcome::Remote(address) = link.outcome else { continue };
                for part in address.split(['/', ':']) {
                    index.addresses.entry(part).or_insert_with(|| schema.locate(link.directive.span()));
                }
            }
        }
        index
    }
}

impl<'r> Neighbours<'r> {
    /// The warning that stands in for an error of `root`, if a neighbour explains it.
    pub(super) fn excuse(&mut self, finding: &Finding, root: &Root, roots: &'r [Root]) -> Option<Finding> {
        let is_doubtful =
            finding.code == Code::Unresolved && finding.severity == Severity::Error && !root.candidate.is_named;
        let (schema, file) = (root.loaded.xsd().filter(|_| is_doubtful)?, root.candidate.file());
        let index = self.0.get_or_insert_with(|| Index::of(roots));
        if let Some(&include) = index.addresses.get(&*file.name()) {
            let headline = format!(
                "`{}` uses names that it does not define, and seems to be a module of another schema",
                file.name()
            );
            let finding = Finding::warning(Code::Unresolved, Span::whole(file), headline)
                .with_related(include, "this may mean it");
            return Some(finding.with_help(
                "map that address to this file in an XML catalog, so that it is checked as part of its root",
            ));
        }
        let is_the_import = |link: &hedgerow_schema::xsd::Link| {
            matches!(link.outcome, Outcome::Nowhere) && schema.locate(link.directive.span()) == finding.span
        };
        let provider = index.namespaces.get(&schema.broken_links().find(is_the_import)?.namespace)?;
        Some(
            Finding { severity: Severity::Warning, ..finding.clone() }
                .with_note(format!("`{}` has that namespace", provider.name())),
        )
    }
}
