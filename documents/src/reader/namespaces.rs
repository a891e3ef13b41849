//! The prefixes in scope, and the expanded names that they give (Namespaces in XML 1.0).

use hedgerow_grammar::{Name, Symbol};
use hedgerow_schema::XML_NAMESPACE;
use hedgerow_syntax::chars;
use rustc_hash::FxHashMap;

const XMLNS: &str = "http://www.w3.org/2000/xmlns/";
/// A symbol is never freed, so one document may only make so many bytes of them.
const MOST_INTERNED: usize = 256 << 10;

/// One declaration of a prefix.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Binding(usize);

impl Binding {
    /// Of names in no namespace.
    pub(super) const NONE: Self = Self(0);
    /// Of the attributes that declare prefixes.
    pub(super) const XMLNS: Self = Self(1);
}

struct Declared {
    prefix: Box<str>,
    namespace: Box<str>,
    symbol: Symbol,
    hidden: Option<Binding>,
}

pub(super) struct Namespaces {
    declared: Vec<Declared>,
    default: Binding,
    prefixes: FxHashMap<Box<str>, Binding>,
    symbols: FxHashMap<&'static str, Symbol>,
    interned: usize,
}

impl Namespaces {
    pub(super) fn new() -> Self {
        let declared = [("", ""), ("xmlns", XMLNS), ("xml", XML_NAMESPACE)].map(|(prefix, namespace)| Declared {
            prefix: prefix.into(),
            namespace: namespace.into(),
            symbol: Symbol::new(namespace),
            hidden: None,
        });
        let prefixes = FxHashMap::from_iter([("xml".into(), Binding(2))]);
        Self { declared: declared.into(), default: Binding::NONE, prefixes, symbols: FxHashMap::default(), interned: 0 }
    }

    pub(super) fn count(&self) -> usize {
        self.declared.len()
    }

    pub(super) fn text(&self, binding: Binding) -> &str {
        &self.declared[binding.0].namespace
    }

    pub(super) fn find(&self, prefix: &str) -> Option<Binding> {
        let binding = if prefix.is_empty() { self.default } else { *self.prefixes.get(prefix)? };
        (!self.text(binding).is_empty()).then_some(binding)
    }

    pub(super) fn in_scope(&self) -> impl Iterator<Item = (&str, &str)> {
        let all = self.declared.iter().enumerate().rev();
        all.filter(|(index, one)| self.find(&one.prefix) == Some(Binding(*index)))
            .map(|(_, one)| (&*one.prefix, &*one.namespace))
    }

    /// XML 1.1 lets an empty value take a prefix out of scope.
    pub(super) fn declare(&mut self, prefix: &str, namespace: &str, is_version_1_1: bool) -> Result<(), String> {
        match (prefix, namespace) {
            ("xml", XML_NAMESPACE) => return Ok(()),
            ("xml", _) | (_, XML_NAMESPACE) => {
                return Err(format!("the prefix `xml` and `{XML_NAMESPACE}` belong only to each other"));
            }
            ("xmlns", _) | (_, XMLNS) => return Err(format!("the prefix `xmlns` and `{XMLNS}` cannot be declared")),
            (_, "") if !prefix.is_empty() && !is_version_1_1 => {
                return Err(format!("the prefix `{prefix}` needs a namespace; only the default one can be empty"));
            }
            _ => {}
        }
        let (binding, symbol) = (Binding(self.count()), self.symbol(namespace));
        let hidden = match prefix {
            "" => Some(std::mem::replace(&mut self.default, binding)),
            _ => self.prefixes.insert(prefix.into(), binding),
        };
        self.declared.push(Declared { prefix: prefix.into(), namespace: namespace.into(), symbol, hidden });
        Ok(())
    }

    /// Takes all but the first `count` declarations out of scope.
    #[inline]
    pub(super) fn truncate(&mut self, count: usize) {
        while self.declared.len() > count
            && let Some(Declared { prefix, hidden, .. }) = self.declared.pop()
        {
            match hidden {
                Some(hidden) if prefix.is_empty() => self.default = hidden,
                Some(hidden) => drop(self.prefixes.insert(prefix, hidden)),
                None => drop(self.prefixes.remove(&prefix)),
            }
        }
    }

    /// Where the local part of a name starts, its prefix's binding, and the expanded name.
    #[inline]
    pub(super) fn resolve(&mut self, written: &str, is_element: bool) -> Result<(usize, Binding, Name), String> {
        let (start, binding) = match written.bytes().position(|byte| byte == b':') {
            None if is_element => (0, self.default),
            None => (0, if written == "xmlns" { Binding::XMLNS } else { Binding::NONE }),
            Some(colon) => (colon + 1, self.prefixed(&written[..colon], &written[colon + 1..], is_element)?),
        };
        Ok((start, binding, Name { namespace: self.declared[binding.0].symbol, local: self.symbol(&written[start..]) }))
    }

    fn prefixed(&self, prefix: &str, local: &str, is_element: bool) -> Result<Binding, String> {
        if prefix.is_empty() || !local.starts_with(chars::is_name_start) || local.bytes().any(|byte| byte == b':') {
            return Err(format!("`{prefix}:{local}` is not of the form `name` or `prefix:name`"));
        }
        match self.find(prefix) {
            Some(binding) => Ok(binding),
            None if prefix == "xmlns" && is_element => Err("an element cannot have the prefix `xmlns`".to_owned()),
            None if prefix == "xmlns" => Ok(Binding::XMLNS),
            None => Err(format!("the prefix `{prefix}` is not declared; add `xmlns:{prefix}=\"…\"`")),
        }
    }

    #[inline]
    fn symbol(&mut self, text: &str) -> Symbol {
        self.symbols.get(text).copied().unwrap_or_else(|| self.new_symbol(text))
    }

    #[cold]
    fn new_symbol(&mut self, text: &str) -> Symbol {
        self.interned += text.len();
        let symbol = if self.interned <= MOST_INTERNED { Some(Symbol::new(text)) } else { Symbol::known(text) };
        self.symbols.extend(symbol.map(|symbol| (symbol.as_str(), symbol)));
        // No name and no namespace of a schema can be a NUL.
        symbol.unwrap_or_else(|| Symbol::new("\0"))
    }
}
