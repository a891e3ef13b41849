//! The mentions in a DTD.
//!
//! They come from the text, so that ignored sections, entities that lost to an earlier declaration and
//! half-typed declarations count too. What only expansion shows is added from the loaded DTD.

use hedgerow_grammar::{Name, Symbol};
use hedgerow_schema::Span;
use hedgerow_schema::dtd::Dtd;
use hedgerow_schema::files::FileId;
use hedgerow_syntax::{Child, Kind, Node, TextRange, TextSize, Token, chars, span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::SymbolKind;
use super::mention::{Filter, Key, Mention, Role};

pub(super) const ELEMENT: &str = "element";
pub(super) const PARAMETER_ENTITY: &str = "parameter entity";
pub(super) const GENERAL_ENTITY: &str = "entity";

pub(super) fn mentions(root: FileId, dtd: &Dtd, filter: Filter) -> Vec<Mention> {
    let mut scan = Scan { root, dtd, filter, mentions: Vec::new(), values: FxHashMap::default(), models: Vec::new() };
    dtd.inputs()
        .filter_map(|(file, source)| Some((file, source?)))
        .for_each(|(file, source)| scan.list(file, source.root()));
    scan.model_entities();
    scan.expanded_elements();
    // Where both found a mention, the one from the text knows more about its surroundings, and the other its full name.
    let mut names: FxHashMap<_, _> = scan.mentions.iter().map(|mention| (mention.span, mention.key)).collect();
    scan.mentions
        .retain(|mention| names.get(&mention.span) == Some(&mention.key) && names.remove(&mention.span).is_some());
    scan.mentions
}

struct Scan<'d> {
    root: FileId,
    dtd: &'d Dtd,
    filter: Filter,
    mentions: Vec<Mention>,
    /// Every literal that is given to a parameter entity.
    values: FxHashMap<&'d str, Vec<(FileId, Token<'d>)>>,
    /// Parameter entities that are used where the names of elements stand.
    models: Vec<&'d str>,
}

/// The runs of name characters in a text, each with its range and the characters around it.
fn words(text: &str, start: TextSize) -> impl Iterator<Item = (Option<char>, &str, TextRange, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let from = at + text[at..].find(chars::is_name_char)?;
        at = from + chars::name_chars_len(&text[from..]);
        Some((text[..from].chars().next_back(), &text[from..at], span(from, at) + start, &text[at..]))
    })
}

impl<'d> Scan<'d> {
    fn add(&mut self, space: &'static str, name: &str, span: Span, role: Role) {
        if !self.filter.takes_file(span.file)
            || self.filter.local.is_some_and(|wanted| wanted.as_str() != name)
            || !chars::is_name(name)
        {
            return;
        }
        let role = match (role, space) {
            (Role::Reference { .. }, PARAMETER_ENTITY) => {
                Role::Reference { target: self.dtd.parameter_entity(name).map(|(binding, _)| binding), derived: None }
            }
            (Role::Reference { .. }, ELEMENT) => Role::Reference {
                target: self.dtd.element(Symbol::new(name)).map(|element| self.dtd.span(element.place)),
                derived: None,
            },
            _ => role,
        };
        let sigil = TextSize::new(u32::from(space != ELEMENT && matches!(role, Role::Reference { .. })));
        let written = TextRange::new(span.range.start() - sigil, span.range.end());
        self.mentions.push(Mention {
            key: Key { root: self.root, space, scope: None, name: Name::unqualified(name) },
            span,
            written,
            role,
            is_overridden: false,
        });
    }

    fn list(&mut self, file: FileId, list: Node<'d>) {
        for child in list.children() {
            match child {
                Child::Node(node) if matches!(node.kind(), Kind::Doctype | Kind::Subset) => self.list(file, node),
                Child::Node(node) if node.kind() != Kind::Element => self.declaration(file, node),
                Child::Token(token) if token.kind() == Kind::ParameterReference => self.entity_references(file, token),
                _ => {}
            }
        }
    }

    fn entity_references(&mut self, file: FileId, token: Token) {
        for (before, name, range, _) in
            words(token.text(), token.range().start()).filter(|(.., after)| after.starts_with(';'))
        {
            match before {
                Some('%') => self.add(PARAMETER_ENTITY, name, Span::in_file(file, range), Role::PLAIN_REFERENCE),
                Some('&') => self.add(GENERAL_ENTITY, name, Span::in_file(file, range), Role::PLAIN_REFERENCE),
                _ => {}
            }
        }
    }

    fn declaration(&mut self, file: FileId, node: Node<'d>) {
        let tokens: Vec<_> = node.tokens().filter(|token| token.kind() != Kind::Whitespace).collect();
        tokens.iter().filter(|token| token.text().contains(';')).for_each(|&token| self.entity_references(file, token));
        let define = |kind| Role::Definition { kind, whole: node.range() };
        let place = |token: &Token| Span::in_file(file, token.range());
        match (tokens.first().map_or("", |keyword| keyword.text()), tokens.get(1..).unwrap_or_default()) {
            ("<!ELEMENT", [name, content @ ..]) => {
                self.add(ELEMENT, name.text(), place(name), define(SymbolKind::Element));
                let name = Some(name).filter(|name| name.kind() == Kind::ParameterReference);
                name.into_iter().chain(content).for_each(|&token| self.model_text(file, token));
            }
            ("<!ATTLIST", [name, ..]) => self.model_text(file, *name),
            ("<!ENTITY", [sign, name, rest @ ..]) if sign.text() == "%" => {
                self.add(PARAMETER_ENTITY, name.text(), place(name), define(SymbolKind::Entity));
                let value = rest.first().filter(|value| matches!(value.kind(), Kind::Literal | Kind::OpenLiteral));
                self.values.entry(name.text()).or_default().extend(value.map(|&value| (file, value)));
            }
            ("<!ENTITY", [name, ..]) => self.add(GENERAL_ENTITY, name.text(), place(name), define(SymbolKind::Entity)),
            _ => {}
        }
    }

    /// Takes the words of a content model, but not those that are glued to a reference to make a name.
    fn model_text(&mut self, file: FileId, token: Token<'d>) {
        let is_glue = |c: char| c == '%' || c == '&' || chars::is_name_char(c);
        for (before, word, range, after) in words(token.text(), token.range().start()) {
            match before {
                Some('%') if !after.strip_prefix(';').is_none_or(|after| after.starts_with(is_glue)) => {
                    self.models.push(word)
                }
                Some('%' | '&' | '#' | ';') => {}
                _ if after.starts_with(is_glue) || matches!(word, "EMPTY" | "ANY") => {}
                _ => self.add(ELEMENT, word, Span::in_file(file, range), Role::PLAIN_REFERENCE),
            }
        }
    }

    fn model_entities(&mut self) {
        while let Some(entity) = self.models.pop() {
            let values = self.values.remove(entity);
            values.into_iter().flatten().for_each(|(file, value)| self.model_text(file, value));
        }
    }

    fn expanded_elements(&mut self) {
        let (dtd, filter) = (self.dtd, self.filter);
        let mut taken = FxHashSet::default();
        for element in dtd.elements().filter(|element| filter.takes_name(element.name)) {
            let span = dtd.span(element.place);
            taken.insert(span);
            self.add(
                ELEMENT,
                element.name.as_str(),
                span,
                Role::Definition { kind: SymbolKind::Element, whole: span.range },
            );
        }
        // In a modular DTD, the value of an entity is both an element's name and a use of it.
        self.mentions.retain(|mention| mention.is_definition() || !taken.contains(&mention.span));
        for leaf in dtd.elements().filter_map(|element| element.particle()).flat_map(|particle| particle.leaves()) {
            let name = leaf.names().listed().next().map(|name| name.local).filter(|&name| self.filter.takes_name(name));
            if let Some((name, span)) =
                name.map(|name| (name, dtd.span(leaf.origin))).filter(|(_, span)| taken.insert(*span))
            {
                self.add(ELEMENT, name.as_str(), span, Role::PLAIN_REFERENCE);
            }
        }
    }
}
