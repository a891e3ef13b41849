//! What a doctype says before its internal subset.

use std::sync::Arc;

use hedgerow_syntax::{Child, Kind, Node, Source, TextRange};

use super::texts::{Body, Place, TextId, Texts};
use super::tokens::{ExternalId, Fault, Token, Tokens};
use super::{Access, Dtd};
use crate::files::Found;
use crate::{Code, Finding, Span};

pub struct Header {
    /// The name of the root element.
    pub root: String,
    pub span: Span,
    /// Whether the internal subset holds more than white space.
    pub has_declarations: bool,
    external: Option<ExternalId>,
    /// It holds the document's text and nothing else.
    dtd: Dtd,
}

impl Header {
    pub fn read(document: &Found, source: &Arc<Source>) -> Result<Self, Box<Finding>> {
        let mut dtd = Dtd::default();
        let text = dtd.texts.add(Body::File(document.clone(), source.clone()));
        let doctype = doctype(source).unwrap_or(source.root());
        let (name, external) = parse(&dtd.texts, text, doctype)
            .map_err(|(place, message)| Finding::error(Code::Syntax, dtd.span(place), message))?;
        let has_declarations = doctype.nodes().flat_map(Node::children).any(|child| child.kind() != Kind::Whitespace);
        Ok(Self { root: dtd.texts.at(name).to_owned(), span: dtd.span(name), has_declarations, external, dtd })
    }

    /// `None` unless it names a file that may be read and exists.
    pub fn external_subset(&self, access: Access) -> Option<Found> {
        self.dtd.resolve(self.external.as_ref()?, access).ok().filter(|found| access.files.read(found.file).is_ok())
    }
}

pub(super) fn doctype(source: &Source) -> Option<Node<'_>> {
    source.root().nodes().find(|node| node.kind() == Kind::Doctype)
}

/// The root's name and the external subset.
pub(super) fn parse(texts: &Texts, text: TextId, doctype: Node) -> Result<(Place, Option<ExternalId>), Fault> {
    let (mut header, mut is_spaced) = (Vec::new(), false);
    for token in
        doctype.children().map_while(Child::as_token).skip(1).take_while(|one| !matches!(one.text(), "[" | ">"))
    {
        let (kind, place) = (token.kind(), Place::new(text, token.range()));
        header.extend((kind != Kind::Whitespace).then_some(Token {
            kind,
            place,
            is_spaced,
            first: token.text().as_bytes()[0],
        }));
        is_spaced = kind == Kind::Whitespace;
    }
    let keyword = Place::new(text, TextRange::at(doctype.range().start(), ("<!DOCTYPE".len() as u32).into()));
    let mut tokens = Tokens::new(texts, &header, keyword);
    let name = tokens.spaced_name("the name of the root element")?;
    let external = if tokens.is_at_end() { None } else { Some(tokens.external_id(false)?) };
    tokens.end()?;
    let tail = doctype.children().skip_while(|child| child.as_node().is_none()).filter_map(Child::as_token).skip(1);
    match tail.into_iter().find(|token| token.kind() != Kind::Whitespace && token.text() != ">") {
        Some(stray) => Err((Place::new(text, stray.range()), "expected `>` after the internal subset".to_owned())),
        None => Ok((name, external)),
    }
}
