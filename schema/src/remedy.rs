//! What a check knows about how to repair its finding.

use hedgerow_grammar::{Name, Symbol};

use crate::Span;
use crate::xsd::Space;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Remedy {
    /// Rewrite the content model of the type, group or element that is written here.
    Rewrite(Span),
    /// Give two element declarations one type. `model` is the type or group that has both.
    Unify { model: Span, declarations: [Span; 2] },
    /// Let the finding's element pattern and this earlier one, which accepts the same content, be one definition.
    Share(Span),
    /// Write this in place of the finding's text.
    Respell(String),
    /// Look for a name like this one, which the file writes with this prefix. That is dear, so it is put off.
    Guess { space: Space, name: Name, prefix: Option<Symbol> },
    /// Download the schema at this address.
    Fetch(String),
}

impl Remedy {
    pub fn map_spans(&mut self, map: impl Fn(Span) -> Span) {
        match self {
            Self::Rewrite(place) | Self::Share(place) => *place = map(*place),
            Self::Unify { model, declarations } => (*model, *declarations) = (map(*model), declarations.map(map)),
            Self::Respell(_) | Self::Guess { .. } | Self::Fetch(_) => {}
        }
    }
}
