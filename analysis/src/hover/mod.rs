//! What there is to know about the component under the cursor.

mod card;
pub(crate) mod documentation;
mod dtd;
mod relaxng;
mod rivals;
mod xsd;

use hedgerow_schema::files::FileId;
use hedgerow_syntax::{TextRange, TextSize};

use crate::Snapshot;
use crate::classify::{Classification, classify};
use crate::workspace::Loaded;
use card::Card;
pub(crate) use xsd::{components_at, openness};

pub struct Hover {
    /// What the hover is about.
    pub range: TextRange,
    card: Card,
}

impl Hover {
    /// A hover in a document: `facts`, with names in backticks, and then what the declaration's own hover says.
    pub fn of_instance(range: TextRange, facts: Vec<String>, declaration: Option<Self>) -> Self {
        let mut card = Card::default();
        facts.into_iter().for_each(|fact| card.fact(fact));
        card.append(declaration.map(|hover| hover.card).unwrap_or_default());
        Self { range, card }
    }

    /// Text from the schema is escaped, so it stays text.
    pub fn markdown(&self) -> String {
        self.card.render(true)
    }

    pub fn plain_text(&self) -> String {
        self.card.render(false)
    }
}

impl Snapshot {
    /// A module is shown as the first root that uses it sees it.
    pub fn hover(&self, file: FileId, offset: TextSize) -> Option<Hover> {
        self.roots_of(file).find_map(|root| {
            let add_class = |card: &mut Card| add_class(card, &root.loaded);
            match &root.loaded {
                Loaded::Xsd(schema) => xsd::hover(schema, file, offset).or_else(|| {
                    let mut tags = schema.roots().map(|root| schema.locate(root.span()));
                    let range = tags.find(|tag| tag.file == file && tag.range.contains(offset))?.range;
                    let mut card = Card::default();
                    add_class(&mut card);
                    Some(Hover { range, card })
                }),
                Loaded::Dtd(dtd) => dtd::hover(dtd, file, offset),
                Loaded::RelaxNg(schema) => relaxng::hover(schema, file, offset, &add_class),
                Loaded::Refused(_) => None,
            }
        })
    }
}

fn add_class(card: &mut Card, loaded: &Loaded) {
    let Some(Classification { class, pair, .. }) = classify(loaded, false) else { return };
    card.fact(match (class, pair) {
        (Some(class), Some(pair)) => format!("Class of the grammar: `{class}`, since {}.", pair.headline),
        (Some(class), None) => format!("Class of the grammar: `{class}`."),
        (None, _) => "The grammar is too large to classify.".to_owned(),
    });
}
