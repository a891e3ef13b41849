//! What a validator needs to read the `test` or the `xpath` of a component.

use hedgerow_grammar::Symbol;

use super::expression::bare_types;
use super::path::{Path, parse_paths};
use super::tokens::{Kind, Tokens};
use crate::xsd::{Component, Key, Tag, built_in};

impl Component<'_> {
    /// Each prefix in scope at an attribute, outermost first. The empty prefix is the default namespace.
    pub fn prefixes_at(self, key: Key) -> impl DoubleEndedIterator<Item = (Symbol, Symbol)> {
        let inner = self.node.inner_bindings(key);
        std::iter::once((Symbol::new("xml"), *built_in::XML))
            .chain(self.document().prefixes.iter().chain(inner).copied())
    }

    fn xpath_namespace(self, prefix: &str) -> Option<Symbol> {
        let key = if self.node.attribute(Key::Test).is_some() { Key::Test } else { Key::Xpath };
        self.prefixes_at(key).rfind(|(known, _)| known.as_str() == prefix).map(|(_, namespace)| namespace)
    }

    /// The namespace of the names of elements and types that have no prefix.
    pub fn xpath_default_namespace(self) -> Symbol {
        match self.text_or_default(Key::XpathDefaultNamespace, Key::XpathDefaultNamespace) {
            None | Some("##local") => Symbol::empty(),
            Some("##defaultNamespace") => self.xpath_namespace("").unwrap_or_else(Symbol::empty),
            Some("##targetNamespace") => self.target_namespace(),
            Some(namespace) => Symbol::new(namespace),
        }
    }

    /// The `test` with the default namespace written into each name of a type, as `Q{namespace}local`.
    /// `None` if it is faulty.
    pub fn test_with_expanded_types(self) -> Option<String> {
        let (mut test, expansion) =
            (self.node.text(Key::Test)?.to_owned(), format!("Q{{{}}}", self.xpath_default_namespace()));
        let offsets = bare_types(&test, &["value"], &|prefix| self.xpath_namespace(prefix)).ok()?;
        offsets.into_iter().rev().for_each(|offset| test.insert_str(offset, &expansion));
        Some(test)
    }

    /// How many tokens a `test` has, and how deep its brackets nest. `None` if it is faulty.
    pub fn test_size(self) -> Option<(usize, usize)> {
        let mut tokens = Tokens::new(self.node.literal(Key::Test)?, &|_| None).ok()?;
        let marks = std::iter::from_fn(|| Some(tokens.advance()).filter(|token| token.kind != Kind::End));
        let depths = marks.scan(0usize, |depth, token| {
            *depth += usize::from(matches!(token.text, "(" | "["));
            *depth = depth.saturating_sub(usize::from(matches!(token.text, ")" | "]")));
            Some(*depth)
        });
        Some(depths.fold((0, 0), |(count, deepest), depth| (count + 1, deepest.max(depth))))
    }

    /// The alternatives of a `selector` or a `field`. `None` if it is faulty.
    pub fn paths(self) -> Option<Vec<Path>> {
        let (is_field, prefixes) = (self.tag() == Tag::Field, &|prefix: &str| self.xpath_namespace(prefix));
        parse_paths(self.node.literal(Key::Xpath)?, is_field, prefixes, self.xpath_default_namespace()).ok()
    }
}
