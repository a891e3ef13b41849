//! Element declarations: their types and their type tables.

use hedgerow_syntax::MAX_DEPTH;

use super::{Component, Key, Tag, Type, View};

impl<'s> View<'s> {
    /// The declaration that an `element` is or refers to.
    pub fn declaration(&self, element: Component<'s>) -> Option<Component<'s>> {
        self.follow(element, Key::Ref).map_or(Some(element), |resolved| resolved.found())
    }

    /// The declared type. `None` if it is not known.
    pub fn element_type(&self, mut declaration: Component<'s>) -> Option<Type<'s>> {
        for _ in 0..MAX_DEPTH {
            if let Some(given) = self.given_type(declaration, Key::Type) {
                return given;
            }
            match self.follow(declaration, Key::SubstitutionGroup) {
                Some(head) => declaration = head.found()?,
                None => return Some(Type::any()),
            }
        }
        None
    }

    /// Whether two declarations have equivalent type tables, or both have none. What is not known
    /// counts as equivalent.
    pub fn have_equivalent_type_tables(&self, one: Component<'s>, other: Component<'s>) -> bool {
        if one == other || (one.child(&[Tag::Alternative]).is_none() && other.child(&[Tag::Alternative]).is_none()) {
            return true;
        }
        self.type_table(one).zip(self.type_table(other)).is_none_or(|(one, other)| one == other)
    }

    /// Each alternative's test, without white space, and its type. The default comes last.
    fn type_table(&self, declaration: Component<'s>) -> Option<Vec<(Option<String>, Type<'s>)>> {
        let alternatives = declaration.children().filter(|child| child.tag() == Tag::Alternative).map(|alternative| {
            let test = alternative.node.text(Key::Test).map(without_spaces_between_tokens);
            Some((test, self.given_type(alternative, Key::Type)??))
        });
        let mut table: Vec<_> = alternatives.collect::<Option<_>>()?;
        if table.last().is_some_and(|(test, _)| test.is_some()) {
            table.push((None, self.element_type(declaration)?));
        }
        Some(table)
    }
}

fn without_spaces_between_tokens(xpath: &str) -> String {
    let mut quote = None;
    let counts = |&c: &char| {
        if matches!(c, '"' | '\'') && quote.is_none_or(|open| open == c) {
            quote = quote.xor(Some(c));
        }
        quote.is_some() || !c.is_ascii_whitespace()
    };
    xpath.chars().filter(counts).collect()
}
