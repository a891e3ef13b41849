//! Writes a tree as XML.

use std::fmt::Write;
use std::ops::Range;

use hedgerow_analysis::neutral::Model;
use hedgerow_grammar::{Name, Symbol};
use hedgerow_schema::XML_NAMESPACE;
use hedgerow_schema::xsd;
use indexmap::{IndexMap, IndexSet};

use super::{Item, Node};

const USUAL_PREFIXES: [(&str, &str); 5] = [
    ("xml", XML_NAMESPACE),
    ("xsi", xsd::INSTANCE_NAMESPACE),
    ("xs", xsd::NAMESPACE),
    ("xlink", "http://www.w3.org/1999/xlink"),
    ("mml", "http://www.w3.org/1998/Math/MathML"),
];
const LONGEST_PREFIX: usize = 12;
/// Deeper elements are not indented further, which keeps the text linear in the tree.
const DEEPEST_INDENT: usize = 40;

/// The usual prefix of a namespace, or the author's, or its last word.
pub(super) fn prefix_for(model: &Model, namespace: Symbol) -> String {
    let usual = USUAL_PREFIXES.iter().find(|(_, known)| *known == namespace.as_str()).map(|&(prefix, _)| prefix);
    let authors = model.prefixes.iter().filter(|(_, known)| *known == namespace).map(|(prefix, _)| prefix.as_str());
    let words = namespace.as_str().rsplit(|c: char| !c.is_ascii_alphanumeric());
    let words = words.filter(|word| {
        (2..=LONGEST_PREFIX).contains(&word.len()) && word.starts_with(|c: char| c.is_ascii_alphabetic())
    });
    let is_free = |prefix: &String| !prefix.is_empty() && !prefix.to_ascii_lowercase().starts_with("xml");
    let mut own = authors.map(str::to_owned).chain(words.map(str::to_ascii_lowercase));
    usual.map(str::to_owned).or_else(|| own.find(is_free)).unwrap_or_else(|| "ns".to_owned())
}

struct Writer {
    text: String,
    /// Of each element, in document order.
    ranges: Vec<Range<usize>>,
    default_namespace: Symbol,
    /// What the root declares.
    prefixes: IndexMap<String, Symbol>,
}

impl Node {
    /// The whole document. The model only suggests prefixes.
    pub fn to_xml(&self, model: &Model) -> String {
        self.write(model).0
    }

    /// With the range of each element, in document order.
    pub(super) fn write(&self, model: &Model) -> (String, Vec<Range<usize>>) {
        let mut writer = Writer::new(self, model);
        writer.doctype(self);
        writer.element(self, Some(0));
        (writer.text + "\n", writer.ranges)
    }
}

impl Writer {
    fn new(root: &Node, model: &Model) -> Self {
        // A prefix that texts want for two namespaces has none here, and is declared where it is used.
        let mut wanted = IndexMap::<&str, Option<Symbol>>::new();
        for (prefix, namespace) in root.descendants().flat_map(Node::texts).flat_map(|text| &text.bindings) {
            let known = wanted.entry(prefix).or_insert(Some(*namespace));
            *known = known.filter(|known| known == namespace);
        }
        let has_default = !wanted.contains_key("")
            && root.name.namespace.as_str() != XML_NAMESPACE
            && root.descendants().all(|node| !node.name.namespace.is_empty());
        let default_namespace = if has_default { root.name.namespace } else { Symbol::empty() };
        let bound = wanted.iter().filter(|(prefix, _)| !prefix.is_empty());
        let mut prefixes: IndexMap<_, _> =
            bound.filter_map(|(&prefix, &bound)| Some((prefix.to_owned(), bound?))).collect();
        let used = root.descendants().flat_map(|node| {
            let own = Some(node.name.namespace).filter(|&own| own != default_namespace);
            own.into_iter().chain(node.attributes.iter().map(|attribute| attribute.name.namespace))
        });
        for namespace in used.filter(|namespace| !namespace.is_empty()).collect::<IndexSet<_>>() {
            if !prefixes.values().any(|&known| known == namespace) {
                let stem = prefix_for(model, namespace);
                let mut numbered = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}{number}")));
                let free = numbered.find(|prefix| !prefixes.contains_key(prefix) && !wanted.contains_key(&**prefix));
                prefixes.extend(free.map(|prefix| (prefix, namespace)));
            }
        }
        Self { text: String::new(), ranges: Vec::new(), default_namespace, prefixes }
    }

    fn doctype(&mut self, root: &Node) {
        let texts = root.descendants().flat_map(Node::texts).filter(|text| text.declares_entities);
        let entities: IndexSet<_> = texts.flat_map(|text| text.text.split_ascii_whitespace()).collect();
        if !entities.is_empty() {
            let name = self.spell(root.name, self.default_namespace);
            _ = writeln!(
                self.text,
                "<!DOCTYPE {name} [\n  <!NOTATION sample-data SYSTEM \"application/octet-stream\">"
            );
            for entity in entities {
                _ = writeln!(self.text, "  <!ENTITY {entity} SYSTEM \"sample.bin\" NDATA sample-data>");
            }
            self.text += "]>\n";
        }
    }

    fn spell(&self, name: Name, unprefixed: Symbol) -> String {
        match self.prefixes.iter().find(|&(_, &known)| known == name.namespace && known != unprefixed) {
            Some((prefix, _)) => format!("{prefix}:{}", name.local),
            None => name.local.to_string(),
        }
    }

    /// `depth` is `None` inside text, where nothing is indented.
    fn element(&mut self, node: &Node, depth: Option<usize>) {
        let (index, name) = (self.ranges.len(), self.spell(node.name, self.default_namespace));
        self.ranges.push(self.text.len()..self.text.len());
        _ = write!(self.text, "<{name}");
        for (prefix, namespace) in self.declarations(node, index == 0) {
            self.attribute(&format!("xmlns{}{prefix}", if prefix.is_empty() { "" } else { ":" }), namespace.as_str());
        }
        for attribute in &node.attributes {
            self.attribute(&self.spell(attribute.name, Symbol::empty()), &attribute.value.text);
        }
        if node.children.iter().all(|item| matches!(item, Item::Text(text) if text.text.is_empty())) {
            self.text += "/>";
        } else {
            self.text += ">";
            let depth = depth.filter(|_| node.children.iter().all(|item| matches!(item, Item::Element(_))));
            let inner = depth.map(|depth| depth + 1);
            for item in &node.children {
                self.line(inner);
                match item {
                    Item::Element(child) => self.element(child, inner),
                    Item::Text(text) => self.escape(&text.text, "<>&\r"),
                }
            }
            self.line(depth);
            _ = write!(self.text, "</{name}>");
        }
        self.ranges[index].end = self.text.len();
    }

    fn declarations(&self, node: &Node, is_root: bool) -> IndexMap<String, Symbol> {
        let default = (String::new(), self.default_namespace);
        let shared = is_root.then(|| std::iter::once(default).chain(self.prefixes.clone())).into_iter().flatten();
        let own =
            node.texts().flat_map(|text| &text.bindings).filter(|(prefix, _)| !self.prefixes.contains_key(prefix));
        shared.chain(own.cloned()).filter(|(prefix, namespace)| prefix != "xml" && !namespace.is_empty()).collect()
    }

    fn line(&mut self, depth: Option<usize>) {
        if let Some(depth) = depth {
            _ = write!(self.text, "\n{:1$}", "", 2 * depth.min(DEEPEST_INDENT));
        }
    }

    fn attribute(&mut self, name: &str, value: &str) {
        _ = write!(self.text, " {name}=\"");
        self.escape(value, "<&\"\t\n\r");
        self.text += "\"";
    }

    /// Control characters become references too, so that a terminal shows the text as it is.
    fn escape(&mut self, text: &str, special: &str) {
        for c in text.chars() {
            let is_hidden = (c.is_control() && c != '\t' && c != '\n')
                || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
            match c {
                _ if !is_hidden && !special.contains(c) => self.text.push(c),
                '<' => self.text += "&lt;",
                '>' => self.text += "&gt;",
                '&' => self.text += "&amp;",
                '"' => self.text += "&quot;",
                _ => _ = write!(self.text, "&#{};", u32::from(c)),
            }
        }
    }
}
