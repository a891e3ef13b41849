//! Finds the attributes from our own namespace in a schema document, in XML or in the compact syntax.

use hedgerow_syntax::xml::Element;
use hedgerow_syntax::{Kind, Node, Source, Syntax, TextRange, compact};

pub(super) const NAMESPACE: &str = "urn:hedgerow:schema";

pub(super) struct Annotation<'s> {
    pub(super) local: &'s str,
    pub(super) name_range: TextRange,
    pub(super) value: String,
    pub(super) value_range: TextRange,
    /// The start tag or the keyword of the element declaration that has it. `None` if it is on anything else.
    pub(super) declaration: Option<TextRange>,
}

pub(super) fn annotations(source: &Source) -> Vec<Annotation<'_>> {
    let mut found = Vec::new();
    if memchr::memmem::find(source.text().as_bytes(), NAMESPACE.as_bytes()).is_some() {
        match source.syntax() {
            Syntax::Compact => in_compact(source.root(), &mut Vec::new(), &mut found),
            _ => in_xml(source.root(), &mut Vec::new(), &mut found),
        }
    }
    found
}

/// Prefixes in scope, outermost first, with whether each stands for our namespace.
type Prefixes<'s> = Vec<(&'s str, bool)>;

/// The local part of a name, if it is one of ours.
fn ours<'s>(name: &'s str, prefixes: &Prefixes) -> Option<&'s str> {
    let (prefix, local) = name.split_once(':')?;
    prefixes.iter().rfind(|(known, _)| *known == prefix)?.1.then_some(local)
}

fn in_xml<'s>(parent: Node<'s>, prefixes: &mut Prefixes<'s>, found: &mut Vec<Annotation<'s>>) {
    for element in parent.nodes().filter_map(Element::cast).filter(|element| element.local_name() != "annotation") {
        let (outer, attributes) = (prefixes.len(), element.attributes());
        let bindings =
            attributes.clone().filter_map(|it| Some((it.name.strip_prefix("xmlns:")?, it.value == NAMESPACE)));
        prefixes.extend(bindings);
        let declares = element.local_name() == "element" && attributes.clone().all(|it| it.name != "ref");
        found.extend(attributes.filter_map(|attribute| {
            Some(Annotation {
                local: ours(attribute.name, prefixes)?,
                name_range: TextRange::at(attribute.range.start(), hedgerow_syntax::TextSize::of(attribute.name)),
                value: attribute.value.to_owned(),
                value_range: attribute.value_range,
                declaration: declares.then(|| element.tag.range()),
            })
        }));
        in_xml(element.node, prefixes, found);
        prefixes.truncate(outer);
    }
}

/// The joined text of a node's literals, and the range from the first one's text to the last one's.
fn literal(node: Node) -> Option<(String, TextRange)> {
    let literals = node.tokens().filter(|token| token.kind() == Kind::Literal);
    let range = literals.clone().map(|token| token.unquoted().1).reduce(TextRange::cover)?;
    Some((literals.map(|token| compact::literal(token.text())).collect(), range))
}

fn in_compact<'s>(parent: Node<'s>, prefixes: &mut Prefixes<'s>, found: &mut Vec<Annotation<'s>>) {
    let words = |node: Node<'s>| node.tokens().filter(|token| matches!(token.kind(), Kind::Name | Kind::PrefixedName));
    for node in parent.nodes() {
        match node.kind() {
            Kind::Declaration => {
                let prefix = words(node).skip_while(|word| word.text() != "namespace").nth(1);
                prefixes.extend(prefix.zip(literal(node)).map(|(prefix, (uri, _))| (prefix.text(), uri == NAMESPACE)));
            }
            Kind::Annotation => {
                let keyword = words(parent).next().filter(|word| word.text() == "element");
                let attributes = node.nodes().filter(|inner| inner.kind() == Kind::AnnotationAttribute);
                found.extend(attributes.filter_map(|attribute| {
                    let (name, (value, value_range)) = words(attribute).next().zip(literal(attribute))?;
                    let (local, declaration) = (ours(name.text(), prefixes)?, keyword.map(|word| word.range()));
                    Some(Annotation { local, name_range: name.range(), value, value_range, declaration })
                }));
            }
            _ => in_compact(node, prefixes, found),
        }
    }
}
