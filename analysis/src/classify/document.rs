//! The documents of a subtree exchange, as XML.

use hedgerow_grammar::Symbol;
use hedgerow_grammar::tree::{self, Child, Tree};
use hedgerow_schema::XML_NAMESPACE;

/// Two valid documents, and the invalid one that the first becomes with an element of the second.
pub struct Exchange {
    pub first: String,
    /// The element that is replaced, as a path such as `/a/b[2]`.
    pub first_path: String,
    pub second: String,
    pub second_path: String,
    pub invalid: String,
}

impl Exchange {
    pub(super) fn of(exchange: tree::Exchange) -> Self {
        let xml = |tree| element(tree, Symbol::empty());
        Self {
            first: xml(&exchange.first),
            first_path: path(&exchange.first, &exchange.first_node),
            second: xml(&exchange.second),
            second_path: path(&exchange.second, &exchange.second_node),
            invalid: xml(&exchange.invalid),
        }
    }
}

fn path(root: &Tree, indexes: &[usize]) -> String {
    let step = |depth: usize| {
        let (parent, name) = (root.at(&indexes[..depth])?, root.at(&indexes[..=depth])?.name);
        let earlier = parent.children[..indexes[depth]]
            .iter()
            .filter(|child| matches!(child, Child::Element(tree) if tree.name == name));
        Some(format!("/{}[{}]", name.local, earlier.count() + 1))
    };
    format!("/{}{}", root.name.local, (0..indexes.len()).filter_map(step).collect::<String>())
}

fn escaped(text: &str) -> String {
    let escape =
        |c: char| if "<>&\"".contains(c) || c.is_control() { format!("&#{};", u32::from(c)) } else { c.to_string() };
    text.chars().map(escape).collect()
}

fn element(tree: &Tree, default_namespace: Symbol) -> String {
    let (namespace, local) = (tree.name.namespace, tree.name.local);
    let mut tag = local.to_string();
    if namespace != default_namespace {
        tag += &format!(" xmlns=\"{}\"", escaped(namespace.as_str()));
    }
    for (index, (name, value)) in tree.attributes.iter().enumerate() {
        let prefix = match name.namespace.as_str() {
            "" => String::new(),
            XML_NAMESPACE => "xml:".to_owned(),
            other => format!("xmlns:n{index}=\"{}\" n{index}:", escaped(other)),
        };
        tag += &format!(" {prefix}{}=\"{}\"", name.local, escaped(value));
    }
    let children = tree.children.iter().map(|child| match child {
        Child::Element(inner) => element(inner, namespace),
        Child::Text(text) => escaped(text),
    });
    if tree.children.is_empty() {
        format!("<{tag}/>")
    } else {
        format!("<{tag}>{}</{local}>", children.collect::<String>())
    }
}
