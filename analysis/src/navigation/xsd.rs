//! The mentions, links and outline of an XSD.

use hedgerow_grammar::Name;
use hedgerow_schema::Span;
use hedgerow_schema::files::FileId;
use hedgerow_schema::xsd::{Component, Key as Attribute, Node, Schema, Space, Tag, View};
use hedgerow_syntax::{Source, TextRange, TextSize, chars, span};
use rustc_hash::FxHashSet;

use super::mention::{Filter, Key, Mention, Role};
use super::{Symbol, SymbolKind};

pub(super) fn kind(tag: Tag) -> SymbolKind {
    match tag {
        Tag::Element => SymbolKind::Element,
        Tag::Attribute => SymbolKind::Attribute,
        Tag::ComplexType => SymbolKind::ComplexType,
        Tag::SimpleType => SymbolKind::SimpleType,
        Tag::Group | Tag::AttributeGroup => SymbolKind::Group,
        _ => SymbolKind::Key,
    }
}

pub(super) fn links(schema: &Schema) -> Vec<(Span, FileId)> {
    let located = |directive: Component| {
        let key = if directive.node.attribute(Attribute::SchemaLocation).is_some() {
            Attribute::SchemaLocation
        } else {
            Attribute::Namespace
        };
        schema.locate(directive.value_span(key))
    };
    schema.loaded_links().map(|(directive, file)| (located(directive), file)).collect()
}

pub(super) fn mentions(root: FileId, schema: &Schema, filter: Filter) -> Vec<Mention> {
    let mut list = List { root, view: View::new(schema), filter, mentions: Vec::new(), steps: Vec::new() };
    for top in schema.roots().chain(schema.all_definitions()).filter(|top| filter.takes_file(top.span().file)) {
        top.walk(&mut |component, ancestors| list.add(component, ancestors));
    }
    list.keep_certain_steps();
    list.mentions
}

struct List<'s> {
    root: FileId,
    view: View<'s>,
    filter: Filter,
    mentions: Vec<Mention>,
    /// The names in the paths of identity constraints.
    steps: Vec<Mention>,
}

/// The range of a QName's local part, without white space around it.
fn local_part(source: &Source, written: TextRange) -> TextRange {
    let text = source.text()[written].trim_ascii_end();
    let local = text.rsplit(|c: char| c == ':' || c.is_ascii_whitespace()).next().unwrap_or(text);
    span(text.len() - local.len(), text.len()) + written.start()
}

impl<'s> List<'s> {
    fn name_span(&self, definition: Component) -> Span {
        let span = self.view.schema.locate(definition.value_span(Attribute::Name));
        span.with_range(local_part(&definition.document().source, span.range))
    }

    fn mention(&self, at: Component, space: Space, name: Name, range: TextRange, role: Role) -> Mention {
        let written = self.view.schema.locate(at.span_of(range));
        let span = written.with_range(local_part(&at.document().source, written.range));
        Mention {
            key: Key { root: self.root, space: space.noun(), scope: None, name },
            span,
            written: written.range,
            role,
            is_overridden: false,
        }
    }

    fn add(&mut self, component: Component<'s>, ancestors: &[Component<'s>]) {
        let space =
            component.tag().space().filter(|&space| component.is_top_level() || space == Space::IdentityConstraint);
        if let Some((space, name)) = space.zip(component.name()).filter(|(_, name)| self.filter.takes_name(name.local))
        {
            let whole = self.view.schema.locate(component.span_of(component.node.range)).range;
            let role = Role::Definition { kind: kind(component.tag()), whole };
            self.mentions.push(self.mention(component, space, name, component.value_span(Attribute::Name).range, role));
        }
        for attribute in &component.node.attributes {
            let excluded = if component.tag() == Tag::AnyAttribute { Space::Attribute } else { Space::Element };
            let Some(space) =
                attribute.key.space(component.tag()).or((attribute.key == Attribute::NotQName).then_some(excluded))
            else {
                continue;
            };
            for reference in attribute.references().iter().filter(|reference| self.filter.takes_name(reference.local)) {
                let Some(name) = component.name_of(reference) else { continue };
                let target =
                    self.view.resolve(component, space, reference).found().map(|target| self.name_span(target));
                let derived = match attribute.key {
                    Attribute::SubstitutionGroup => Some(component),
                    Attribute::Base => ancestors.iter().rfind(|part| part.tag().space().is_some()).copied(),
                    _ => None,
                };
                let derived = derived.filter(|derived| derived.is_top_level()).map(|derived| self.name_span(derived));
                self.mentions.push(self.mention(
                    component,
                    space,
                    name,
                    reference.range,
                    Role::Reference { target, derived },
                ));
            }
        }
        if matches!(component.tag(), Tag::Selector | Tag::Field) {
            self.add_steps(component);
        }
    }

    fn add_steps(&mut self, path: Component<'s>) {
        let Some(range) = path.node.attribute(Attribute::Xpath).map(|attribute| attribute.value_range) else { return };
        let text = &path.document().source.text()[self.view.schema.locate(path.span_of(range)).range];
        let mut start = 0;
        for step in text.split(['/', '|']) {
            let end = start + step.trim_ascii_end().len();
            start += step.len() + 1;
            let step = step.trim_ascii();
            let attribute = step.strip_prefix('@').or(step.strip_prefix("attribute::"));
            let written = attribute.or(step.strip_prefix("child::")).unwrap_or(step).trim_ascii();
            let Some(name) =
                step_name(path, written, attribute.is_some()).filter(|name| self.filter.takes_name(name.local))
            else {
                continue;
            };
            let space = if attribute.is_some() { Space::Attribute } else { Space::Element };
            if self.view.definition(space, name).is_some() {
                self.steps.push(self.mention(
                    path,
                    space,
                    name,
                    span(end - written.len(), end) + range.start(),
                    Role::PLAIN_REFERENCE,
                ));
            }
        }
    }

    /// A step matches by name, so it surely means a top-level declaration only if no local one has that name.
    fn keep_certain_steps(&mut self) {
        if self.steps.is_empty() {
            return;
        }
        let mut locals = FxHashSet::default();
        for definition in self.view.schema.definitions() {
            definition.walk(&mut |part, _| {
                locals.extend(part.tag().space().map(Space::noun).zip(part.name()).filter(|_| !part.is_top_level()))
            });
        }
        self.mentions.extend(self.steps.drain(..).filter(|step| !locals.contains(&(step.key.space, step.key.name))));
    }
}

fn step_name(path: Component, written: &str, is_attribute: bool) -> Option<Name> {
    let (prefix, local) = written.split_once(':').unwrap_or(("", written));
    let bound = |prefix: &str| {
        path.document()
            .prefixes
            .iter()
            .rfind(|(known, _)| known.as_str() == prefix)
            .map(|(_, namespace)| namespace.as_str())
    };
    let namespace = match path.text_or_default(Attribute::XpathDefaultNamespace, Attribute::XpathDefaultNamespace) {
        _ if !prefix.is_empty() => bound(prefix)?,
        _ if is_attribute => "",
        Some("##targetNamespace") => path.target_namespace().as_str(),
        Some("##defaultNamespace") => bound("")?,
        Some("##local") | None => "",
        Some(namespace) => namespace,
    };
    chars::is_name(local).then(|| Name::new(namespace, local))
}

/// The definitions of a file, each with the declarations and references in it.
pub(super) fn outline(schema: &Schema, file: FileId) -> Vec<Symbol> {
    let Some(document) = schema.document(file) else { return Vec::new() };
    let nodes = document.items.iter().filter_map(|(offset, item)| Some((*offset, item.node.as_ref()?)));
    nodes.flat_map(|(offset, node)| symbols(node, file, offset, &document.source)).collect()
}

fn symbols(node: &Node, file: FileId, offset: TextSize, source: &Source) -> Vec<Symbol> {
    let children: Vec<_> = node.children.iter().flat_map(|child| symbols(child, file, offset, source)).collect();
    let value = |key| node.attribute(key).map(|attribute| attribute.value_range + offset);
    let name =
        value(Attribute::Name).or(value(Attribute::Ref)).filter(|&range| !source.text()[range].trim().is_empty());
    let Some((space, range)) = node.tag.space().zip(name) else { return children };
    let name = node.name().map_or_else(|| source.text()[range].to_owned(), |name| name.to_string());
    let detail = value(Attribute::Type).map_or(space.noun(), |range| &source.text()[range]);
    let detail = format!("{detail} {}", node.occurs()).trim_end().to_owned();
    vec![Symbol {
        name,
        kind: kind(node.tag),
        detail,
        span: Span::in_file(file, range),
        whole: node.range + offset,
        children,
    }]
}
