//! The prefixes that a file declares for namespaces and datatype libraries.

use hedgerow_grammar::Symbol;
use hedgerow_syntax::{self as syntax, Kind, TextRange};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Reading, identifier, literal, tokens, word};
use crate::infoset::XML_NAMESPACE;
use crate::relaxng::datatype::XSD_LIBRARY;
use crate::relaxng::node::Node;
use crate::relaxng::uri;
use crate::{Code, Finding};

/// A namespace of `None` is inherited.
#[derive(Default)]
pub(super) struct Declarations {
    pub(super) default: Option<Symbol>,
    pub(super) namespaces: FxHashMap<&'static str, Option<Symbol>>,
    libraries: FxHashMap<&'static str, Symbol>,
    /// A declaration is half typed, so any prefix may be meant to be there.
    is_incomplete: bool,
}

impl Reading {
    pub(super) fn declarations(&mut self, root: syntax::Node) {
        self.declared.namespaces.insert("xml", Some(Symbol::new(XML_NAMESPACE)));
        self.declared.libraries.insert("xsd", Symbol::new(XSD_LIBRARY));
        let mut seen = FxHashSet::default();
        for (index, member) in root.nodes().enumerate() {
            let Some(first) = tokens(member).next() else { continue };
            let keyword = word(first);
            if member.kind() != Kind::Declaration {
                let may_declare = index == 0 || matches!(&*keyword, "default" | "namespace" | "datatypes");
                self.declared.is_incomplete |= may_declare && member.kind() == Kind::BrokenDeclaration;
                continue;
            }
            let (is_default, is_library) = (keyword == "default", keyword == "datatypes");
            let prefix = tokens(member).nth(1 + usize::from(is_default)).filter(|token| token.kind() == Kind::Name);
            let prefix = prefix.map(|prefix| identifier(prefix).0.as_str());
            let uri = literal(member).map(|(uri, _)| Symbol::new(&uri));
            for declared in is_default.then_some("").into_iter().chain(prefix) {
                if !seen.insert((is_library, declared)) {
                    let what = if declared.is_empty() {
                        "the default namespace".to_owned()
                    } else {
                        format!("the prefix `{declared}`")
                    };
                    let span = self.span(member.range());
                    self.findings.push(Finding::error(Code::Duplicate, span, format!("{what} is declared twice")));
                }
            }
            if is_default {
                self.declared.default = uri;
            }
            let Some(prefix) = prefix else { continue };
            if let Some(why) = binding_fault(is_library, prefix, uri.map(Symbol::as_str)) {
                self.fault(member.range(), why);
            }
            match uri.filter(|_| is_library) {
                Some(uri) => _ = self.declared.libraries.insert(prefix, uri),
                None => _ = self.declared.namespaces.insert(prefix, uri),
            }
        }
    }

    /// The namespace of a prefix, or `None` if it is not declared.
    pub(super) fn namespace(&mut self, prefix: &str, range: TextRange) -> Option<Option<Symbol>> {
        self.declared.namespaces.get(prefix).copied().or_else(|| self.undeclared("namespace", prefix, range))
    }

    pub(super) fn library(&mut self, prefix: &str, range: TextRange) -> Option<Symbol> {
        self.declared.libraries.get(prefix).copied().or_else(|| self.undeclared("datatypes", prefix, range))
    }

    /// Gives a node the namespace of a prefix.
    pub(super) fn qualify(&mut self, node: &mut Node, prefix: &str, range: TextRange) {
        let namespace = self.namespace(prefix, range);
        (node.namespace, node.is_damaged) = (namespace.flatten(), namespace.is_none());
    }

    fn undeclared<T>(&mut self, keyword: &str, prefix: &str, range: TextRange) -> Option<T> {
        let finding =
            Finding::error(Code::Unresolved, self.span(range), format!("the prefix `{prefix}` is not declared"))
                .with_help(format!("declare it with `{keyword} {prefix} = \"…\"` at the top of the file"))
                .with_cause(format!("{keyword} {prefix}"));
        self.findings.extend((!self.declared.is_incomplete).then_some(finding));
        None
    }
}

fn binding_fault(is_library: bool, prefix: &str, uri: Option<&str>) -> Option<String> {
    match (is_library, prefix) {
        (true, "xsd") if uri != Some(XSD_LIBRARY) => {
            Some(format!("the prefix `xsd` can only stand for `{XSD_LIBRARY}`"))
        }
        (true, _) => uri::library_fault(uri?).map(|why| format!("this cannot name a datatype library: {why}")),
        (false, "xmlns") => Some("the prefix `xmlns` cannot be declared".to_owned()),
        _ => ((prefix == "xml") != (uri == Some(XML_NAMESPACE)))
            .then(|| format!("the prefix `xml`, and no other, stands for `{XML_NAMESPACE}`")),
    }
}
