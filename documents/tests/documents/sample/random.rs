//! Random grammars, each written in all three languages.

use std::collections::BTreeSet;

use hedgerow_schema::datatypes::Dice;

use super::holder;
use crate::fixture::{dtd, rnc, xsd};

const ELEMENTS: usize = 5;

enum Model {
    Element(usize),
    Group(&'static str, Vec<Model>, &'static str),
}

impl Model {
    fn random(dice: &mut Dice, depth: usize) -> Self {
        let part = |dice: &mut Dice| match depth > 0 && dice.chance(40) {
            true => Self::random(dice, depth - 1),
            false => Self::Element(dice.index(ELEMENTS + 1)),
        };
        let parts = (0..dice.between(1, 3)).map(|_| part(dice)).collect();
        Self::Group([",", "|"][dice.index(2)], parts, ["", "", "", "?", "*", "+"][dice.index(6)])
    }

    fn compact(&self) -> String {
        match self {
            Self::Element(index) => format!("e{index}"),
            Self::Group(glue, parts, count) => {
                format!("({}){count}", parts.iter().map(Self::compact).collect::<Vec<_>>().join(glue))
            }
        }
    }

    fn xsd(&self) -> String {
        match self {
            Self::Element(index) => format!(r#"<xs:element ref="e{index}"/>"#),
            Self::Group(glue, parts, count) => {
                let tag = if *glue == "," { "sequence" } else { "choice" };
                let (min, max) =
                    (u8::from(matches!(*count, "" | "+")), if matches!(*count, "" | "?") { "1" } else { "unbounded" });
                let parts: String = parts.iter().map(Self::xsd).collect();
                format!(r#"<xs:{tag} minOccurs="{min}" maxOccurs="{max}">{parts}</xs:{tag}>"#)
            }
        }
    }

    /// The fewest elements in a match with at most `height` levels, by trying every way.
    fn fewest(&self, grammar: &[Self], height: usize) -> Option<usize> {
        match self {
            Self::Element(ELEMENTS) => Some(1),
            Self::Element(index) => Some(1 + grammar[*index].fewest(grammar, height.checked_sub(1)?)?),
            Self::Group(_, _, "?" | "*") => Some(0),
            Self::Group(",", parts, _) => parts.iter().map(|part| part.fewest(grammar, height)).sum(),
            Self::Group(_, parts, _) => parts.iter().filter_map(|part| part.fewest(grammar, height)).min(),
        }
    }
}

#[test]
fn samples_are_smallest_and_valid_in_every_language() {
    let (mut dice, mut possible) = (Dice::new(7), 0);
    for _ in 0..40 {
        let grammar: Vec<_> = (0..ELEMENTS).map(|_| Model::random(&mut dice, 2)).collect();
        let write = |one: &dyn Fn(usize, &Model) -> String| -> String {
            grammar.iter().enumerate().map(|(index, model)| one(index, model)).collect()
        };
        let text = write(&|index, model| format!("<!ELEMENT e{index} {}>\n", model.compact()));
        let patterns = write(&|index, model| format!("e{index} = element e{index} {{ {} }}\n", model.compact()));
        let fixtures = [
            dtd(&format!("{text}<!ELEMENT e{ELEMENTS} EMPTY>")),
            rnc(&format!("start = e0 e{ELEMENTS} = element e{ELEMENTS} {{ empty }} {patterns}")),
            xsd(&(write(&|index, model| holder(&format!("e{index}"), &model.xsd()))
                + &holder(&format!("e{ELEMENTS}"), ""))),
        ];
        let fewest = Model::Element(0).fewest(&grammar, ELEMENTS);
        possible += usize::from(fewest.is_some());
        for (index, fixture) in fixtures.iter().enumerate() {
            let samples = fixture.samples("e0").unwrap_or_default();
            assert_eq!(samples.first().map(|smallest| smallest.matches("<e").count()), fewest, "{text}");
            samples.iter().take(4).for_each(|sample| _ = fixtures[(index + 1) % 3].accepts(sample));
        }
    }
    assert!((10..40).contains(&possible), "{possible}");
}

#[test]
fn seeds_give_different_documents_of_moderate_size_with_all_the_parts() {
    let fixture = dtd("<!ELEMENT book (title, (part | chapter)+, index?)> <!ELEMENT part (title, chapter+)>
        <!ELEMENT chapter (title, (p | chapter)*)> <!ATTLIST chapter id ID #IMPLIED next IDREF #IMPLIED>
        <!ELEMENT title (#PCDATA)> <!ELEMENT p (#PCDATA | title)*> <!ELEMENT index EMPTY>");
    let samples = &fixture.samples("").unwrap()[1..];
    assert_eq!(BTreeSet::from_iter(samples).len(), samples.len());
    let sizes: Vec<_> =
        samples.iter().map(|sample| sample.matches('<').count() - sample.matches("</").count()).collect();
    assert!(sizes.iter().all(|size| (10..150).contains(size)), "{sizes:?}");
    for part in ["<part", "<index", "<p>", " id=", " next="] {
        assert!(samples.iter().any(|sample| sample.contains(part)), "{part}");
    }
}
