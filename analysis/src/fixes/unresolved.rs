//! Makes a reference resolve: by another spelling, a prefix, an import or an include.

use std::path::{Component as PathPart, Path};

use hedgerow_grammar::{Name, Symbol};
use hedgerow_schema::files::FileId;
use hedgerow_schema::remedy::Remedy;
use hedgerow_schema::xsd::{Component, Key, Schema, Space, Tag, View};
use hedgerow_schema::{Finding, Span};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::edit::Edit;
use super::xml::{Draft, Markup};
use super::{Fix, components_at};
use crate::{Report, Snapshot, phrases};

const MOST_OFFERS: usize = 5;
const NOT_IN_A_LOCATION: &AsciiSet = &CONTROLS.add(b' ').add(b'#').add(b'%').add(b'?').add(b':').add(b'\\');

pub(super) fn fixes(snapshot: &Snapshot, report: &Report, finding: &Finding) -> Vec<Fix> {
    let text = |span: Span| report.source(span.file).map(|source| &source.text()[span.range]);
    // One finding speaks for all the places with its cause.
    let related = finding.related.iter().map(|related| related.span);
    let alike = related.filter(|&span| span.file == finding.span.file && text(span) == text(finding.span));
    let is_use = |span: &Span| finding.related.iter().any(|one| one.span == *span && one.message.starts_with("also"));
    let places: Vec<_> = std::iter::once(finding.span).chain(alike.filter(is_use)).collect();

    let mut fixes = Vec::new();
    if let Some(Remedy::Respell(near)) = &finding.remedy {
        fixes.push(Fix::guess(format!("Change to `{near}`"), respelt(&places, near)));
    }
    let site = snapshot.schemas_of(finding.span.file).find_map(|schema| Site::of(schema, &places));
    fixes.extend(site.into_iter().flat_map(|site| site.fixes(snapshot)).take(MOST_OFFERS));
    fixes
}

fn respelt(places: &[Span], text: &str) -> Vec<Edit> {
    places.iter().map(|&place| Edit::replace(place, text)).collect()
}

/// A reference in an XSD.
struct Site<'s> {
    schema: &'s Schema,
    at: Component<'s>,
    markup: Markup<'s>,
    places: &'s [Span],
    space: Space,
    prefix: Option<&'s str>,
    local: Symbol,
    /// `None` if the prefix is not declared.
    namespace: Option<Symbol>,
}

impl<'s> Site<'s> {
    fn of(schema: &'s Schema, places: &'s [Span]) -> Option<Self> {
        let (span, source) = (places[0], &schema.document(places[0].file)?.source);
        let markup = Markup::around(source, span)?;
        let at = components_at(schema, span.with_range(markup.element.tag.range())).next()?;
        let (space, reference) = at.node.attributes.iter().find_map(|attribute| {
            let mut references = attribute.references().iter();
            attribute.key.space(at.tag()).zip(references.find(|one| schema.locate(at.span_of(one.range)) == span))
        })?;
        let prefix = source.text()[span.range].split_once(':').map(|(prefix, _)| prefix);
        let namespace = at.name_of(reference).map(|name| name.namespace);
        Some(Self { schema, at, markup, places, space, prefix, local: reference.local, namespace })
    }

    /// One for each file in the workspace that defines the local name, those in the written namespace first.
    fn fixes(&self, snapshot: &Snapshot) -> Vec<Fix> {
        let mut homes = Vec::new();
        for schema in snapshot.schemas() {
            let view = View::new(schema);
            for name in view.names(self.space).into_iter().filter(|name| name.local == self.local) {
                let file = view.definition(self.space, name).map(|definition| definition.span().file);
                // A chameleon takes the namespace of whoever includes it.
                let is_chameleon = file.and_then(|file| schema.document(file)).is_some_and(|document| {
                    document.target_namespace().is_empty() && self.namespace == Some(self.at.target_namespace())
                });
                homes.push((if is_chameleon { self.at.target_namespace() } else { name.namespace }, file));
            }
        }
        homes.sort_by_key(|&(namespace, file)| (Some(namespace) != self.namespace, namespace, file));
        let mut fixes: Vec<_> = homes.into_iter().filter_map(|(namespace, file)| self.reach(namespace, file)).collect();
        fixes.dedup_by(|later, first| later.title == first.title);
        fixes
    }

    /// `file` is `None` for a name that is built in. `None` if a new spelling is all that it takes.
    fn reach(&self, namespace: Symbol, file: Option<FileId>) -> Option<Fix> {
        let (root, mut edits, mut steps) = (self.markup.root(), Vec::new(), Vec::new());
        let is_defined = View::new(self.schema).definition(self.space, Name { namespace, local: self.local }).is_some();
        if let Some(file) = file.filter(|_| !is_defined || !self.at.may_refer_to(namespace)) {
            let (step, edit) = self.directive(namespace, file)?;
            steps.push(step);
            edits.push(edit);
        }
        let binding = match (self.namespace, self.prefix) {
            (Some(written), _) if written == namespace => None,
            (None, Some(prefix)) if !namespace.is_empty() => Some(format!("xmlns:{prefix}")),
            _ => {
                let (qualifier, binding) = self.markup.qualifier(namespace.as_str(), "ns")?;
                let spelt = format!("{qualifier}{}", self.local);
                if steps.is_empty() && binding.is_none() && self.namespace.is_some() {
                    return None;
                }
                edits.extend(respelt(self.places, &spelt));
                steps.push(format!("write `{spelt}`"));
                binding
            }
        };
        if let Some(attribute) = binding {
            edits.push(root.set(&attribute, namespace.as_str()));
            steps.push(format!("declare `{attribute}=\"{namespace}\"`"));
        }
        (!steps.is_empty()).then(|| Fix::guess(phrases::capitalized(&phrases::list(&steps, usize::MAX)), edits))
    }

    fn directive(&self, namespace: Symbol, file: FileId) -> Option<(String, Edit)> {
        let (root, location) = (self.markup.root(), location(self.markup.file.path(), file.path())?);
        let verb = if namespace == self.at.target_namespace() { "include" } else { "import" };
        let (title, key) = (format!("{verb} `{location}`"), Key::SchemaLocation.as_str());
        let directives: Vec<_> = root.children().filter(|item| Tag::parse(item.local()).is_directive()).collect();
        let is_import = |item: &&Markup| {
            item.local() == "import" && item.attribute("namespace").unwrap_or_default() == namespace.as_str()
        };
        // A processor may follow only the first import of a namespace.
        if let Some(import) = directives.iter().find(is_import) {
            return import.attribute(key).is_none().then(|| (title, import.set(key, &location)));
        }
        let mut draft = Draft::new(root.sibling_name(verb));
        if verb == "import" && !namespace.is_empty() {
            draft.set("namespace", namespace.as_str());
        }
        draft.set(key, &location);
        let text = draft.render(root.layout());
        let edit = match directives.last() {
            Some(last) => last.insert_after(&text),
            None => root.children().next()?.insert_before(&text),
        };
        (file != self.markup.file).then_some((title, edit))
    }
}

/// The relative URI that leads from one file to another.
fn location(from: &Path, to: &Path) -> Option<String> {
    let folder = from.parent()?;
    let shared = folder.components().zip(to.components()).take_while(|(one, other)| one == other).count();
    let up = folder.components().skip(shared).map(|_| PathPart::ParentDir);
    let encoded = |part: PathPart| Some(utf8_percent_encode(part.as_os_str().to_str()?, NOT_IN_A_LOCATION).to_string());
    let parts: Vec<_> = up.chain(to.components().skip(shared)).map(encoded).collect::<Option<_>>()?;
    (shared > 0).then(|| parts.join("/"))
}
