//! The types that validation gives to the elements of a document.

use hedgerow_schema::{Code, Finding};
use hedgerow_syntax::TextRange;
use rustc_hash::FxHashMap;

use super::Declaration;
use crate::reader::{Read, StartTag};

/// Paths grow with the depth, so a deep document would take memory by its square.
const MOST_BYTES_OF_PATHS: usize = 512 << 20;

/// One element. The validator fills in all but its place, at any time before the document ends.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct TypedElement {
    /// Such as `/order/item[2]`. The first child of a name has no number.
    pub path: String,
    /// The start tag.
    pub range: TextRange,
    pub name_range: TextRange,
    /// Every type that is valid for it. It has none if it was skipped or fits nowhere.
    pub types: Vec<String>,
    /// The declarations that gave those types.
    pub declarations: Vec<Declaration>,
    /// The typed reading of simple content.
    pub value: Option<Reading>,
    pub attributes: Vec<TypedAttribute>,
    /// The kinds of change from the declared type to the one that was used.
    pub derivation: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TypedAttribute {
    /// As written.
    pub name: String,
    /// The range of its name. One that the schema supplies has the range of its element's name.
    pub range: TextRange,
    pub value: Reading,
    pub declaration: Declaration,
}

/// A simple value as its type reads it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Reading {
    /// With white space normalized.
    pub text: String,
    /// The type that read it, which for a union is the member chosen. A list has one for each item.
    pub types: Vec<String>,
}

/// The elements met so far.
#[derive(Default)]
pub(super) struct Types {
    pub(super) elements: Vec<TypedElement>,
    /// Of their paths.
    bytes: usize,
    /// Each open element, with how many children of each name it has had.
    open: Vec<(usize, FxHashMap<Box<str>, usize>)>,
}

impl Types {
    pub(super) fn start(&mut self, tag: &StartTag) -> Read<()> {
        self.open.truncate(tag.context.depth() - 1);
        let name = tag.name.written;
        let path = match self.open.last_mut() {
            None => format!("/{name}"),
            Some((parent, children)) => {
                let (parent, count) = (&self.elements[*parent].path, children.entry(name.into()).or_default());
                *count += 1;
                if *count == 1 { format!("{parent}/{name}") } else { format!("{parent}/{name}[{count}]") }
            }
        };
        self.bytes += path.len();
        if self.bytes > MOST_BYTES_OF_PATHS {
            let headline = format!("the paths of the elements take more than {} MB", MOST_BYTES_OF_PATHS >> 20);
            let finding = Finding::error(Code::Limit, tag.context.span(tag.name_range), headline);
            return Err(Box::new(finding.with_help("validate it without `--types`")));
        }
        self.open.push((tag.index, FxHashMap::default()));
        self.elements.push(TypedElement { path, range: tag.range, name_range: tag.name_range, ..Default::default() });
        Ok(())
    }
}
