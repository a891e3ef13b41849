//! What `validate` adds to a report: the types of elements, and a count of documents.

use hedgerow_analysis::phrases::count;
use hedgerow_analysis::{FileId, Span};
use hedgerow_documents::validation::{Batch, Reading, TypedElement};

use super::{Located, printable};

/// A longer value is cut short in the text report.
const LONGEST_VALUE: usize = 60;

pub(crate) struct Documents<'d> {
    pub(crate) batch: &'d Batch,
    /// How many have an error.
    pub(crate) invalid: usize,
    /// `None` unless types were asked for.
    pub(crate) types: Option<Vec<(FileId, &'d [TypedElement])>>,
}

impl<'d> Documents<'d> {
    pub(super) fn typed(&self) -> impl Iterator<Item = (FileId, &'d TypedElement)> {
        self.types.iter().flatten().flat_map(|&(file, elements)| elements.iter().map(move |element| (file, element)))
    }

    pub(super) fn summary(&self, counts: &str) -> String {
        let all = self.batch.files().len();
        let failed = if self.invalid > 0 && all > 1 { format!(", and {} failed", self.invalid) } else { String::new() };
        format!("Checked {}{failed}: {counts}.\n", count(all, "document"))
    }

    /// A line for each element and for each of its attributes.
    pub(super) fn types_as_text(&self, output: &Located) -> String {
        let mut text = String::new();
        for &(file, elements) in self.types.iter().flatten().filter(|(_, elements)| !elements.is_empty()) {
            text += &format!("{}\n", printable(&output.path(file)));
            for element in elements {
                let [at, _] = output.positions(Span::in_file(file, element.range));
                let place = format!("{}:{}", at.line, at.column);
                text += &format!("  {place:<7} {}\n", printable(&described(element)));
                for attribute in &element.attributes {
                    let line = format!("{}/@{}: {}", element.path, attribute.name, attribute.value.types.join(" "));
                    text += &format!("  {:<7} {}\n", "", printable(&(line + &value(&attribute.value))));
                }
            }
            text.push('\n');
        }
        text
    }
}

fn described(element: &TypedElement) -> String {
    let types = if element.types.is_empty() { "no type".to_owned() } else { element.types.join(" | ") };
    let mut line = format!("{}: {types}", element.path);
    if let Some(reading) = &element.value {
        line += &value(reading);
        if !reading.types.is_empty() && reading.types != element.types {
            line += &format!(" as {}", reading.types.join(" "));
        }
    }
    if !element.derivation.is_empty() {
        line += &format!(", derived by {}", element.derivation.join(", "));
    }
    line
}

fn value(reading: &Reading) -> String {
    let shown = &reading.text[..reading.text.floor_char_boundary(LONGEST_VALUE)];
    format!(" = {shown:?}{}", if shown.len() < reading.text.len() { "…" } else { "" })
}
