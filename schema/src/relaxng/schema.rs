//! A RELAX NG schema as one root puts it together.

use std::sync::{Arc, Mutex, OnceLock};

use hedgerow_grammar::{NameClass, Symbol};
use hedgerow_syntax::Source;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::document::Documents;
use super::{Datatype, Holds, Pattern, PatternId, Shape};
use crate::files::FileId;
use crate::{Finding, Limits, Span};

/// One grammar, with all that it includes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct ScopeId(pub(super) u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct DefineId(pub(super) usize);

/// All the definitions of one name in one grammar, combined.
#[derive(Debug)]
pub struct Define {
    /// `None` for a start.
    pub name: Option<Symbol>,
    /// `None` if it is only referred to.
    pub body: Option<PatternId>,
    /// The start leads to it.
    pub is_reached: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Define,
    Start,
    Ref,
    ParentRef,
}

/// A place that defines a name or refers to one, even if it is half typed.
#[derive(Debug, Clone, Copy)]
pub struct Mention {
    pub role: Role,
    /// Equal for all the mentions of one name in one grammar.
    pub define: DefineId,
    /// The grammar that it defines in or refers into.
    pub scope: ScopeId,
    /// The name, with its backslash in the compact syntax. For a start, its keyword or start tag.
    pub name: Span,
    pub whole: Span,
    /// What has its documentation: itself, or else the one pattern in it.
    pub documented: Option<Span>,
    /// An include replaces it, or the definition that it is in.
    pub is_overridden: bool,
}

/// An include or an external reference.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    /// The address, with its quotes in the compact syntax.
    pub href: Span,
    /// `None` if it leads to no file that can be read.
    pub target: Option<FileId>,
}

#[derive(Debug, Default)]
pub struct Schema {
    pub(super) limits: Limits,
    pub(super) patterns: Vec<Pattern>,
    pub(super) defines: IndexMap<(ScopeId, Option<Symbol>), Define, FxBuildHasher>,
    pub(super) datatypes: Vec<Datatype>,
    pub(super) elements: Vec<PatternId>,
    pub(super) mentions: Vec<Mention>,
    pub(super) links: Vec<Link>,
    pub(super) inputs: IndexMap<FileId, Option<Arc<Source>>, FxBuildHasher>,
    pub(super) findings: Vec<Finding>,
    /// The next load takes them away.
    pub(super) documents: Mutex<Documents>,
    pub(super) id_faults: OnceLock<Vec<Finding>>,
}

impl std::ops::Index<PatternId> for Schema {
    type Output = Pattern;

    fn index(&self, id: PatternId) -> &Pattern {
        &self.patterns[id.index()]
    }
}

impl Schema {
    /// The pattern that the root file is.
    pub const START: PatternId = PatternId(0);

    /// Every file that was asked for, with its text if it has one.
    pub fn inputs(&self) -> impl Iterator<Item = (FileId, Option<&Arc<Source>>)> {
        self.inputs.iter().map(|(&file, source)| (file, source.as_ref()))
    }

    pub fn source(&self, file: FileId) -> Option<&Arc<Source>> {
        self.inputs.get(&file)?.as_ref()
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// What loading found wrong.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// In the order of reading. A file that is used twice has its mentions twice.
    pub fn mentions(&self) -> &[Mention] {
        &self.mentions
    }

    pub fn links(&self) -> &[Link] {
        &self.links
    }

    pub fn define(&self, id: DefineId) -> &Define {
        &self.defines[id.0]
    }

    pub fn datatype(&self, index: usize) -> &Datatype {
        &self.datatypes[index]
    }

    pub fn patterns(&self) -> impl ExactSizeIterator<Item = PatternId> + use<> {
        (0..self.patterns.len() as u32).map(PatternId)
    }

    /// The element patterns that are left after simplification, in order, each with its names and content.
    pub fn elements(&self) -> impl Iterator<Item = (PatternId, &NameClass, PatternId)> {
        self.elements.iter().filter_map(|&id| self.named(id).map(|(names, content)| (id, names, content)))
    }

    /// The names and the content of an element or attribute.
    pub fn named(&self, id: PatternId) -> Option<(&NameClass, PatternId)> {
        match &self[id].shape {
            Shape::Element(names, content) | Shape::Attribute(names, content) => Some((names, *content)),
            _ => None,
        }
    }

    /// What a group, interleave, choice or repetition is made of, or what a reference stands for.
    pub(super) fn written_parts(&self, id: PatternId) -> &[PatternId] {
        match &self[id].shape {
            Shape::Group(parts) | Shape::Interleave(parts) | Shape::Choice(parts) => parts,
            Shape::Repeat(part, _) => std::slice::from_ref(part),
            Shape::Ref(define) => self.define(*define).body.as_slice(),
            _ => &[],
        }
    }

    /// Those parts that simplification keeps.
    pub fn parts(&self, id: PatternId) -> impl DoubleEndedIterator<Item = PatternId> + Clone {
        let keeps_empty = matches!(self[id].shape, Shape::Choice(_));
        let stays = |holds: Holds| holds != Holds::NOTHING && holds != Holds::EMPTY;
        let parts = if stays(self[id].holds) { self.written_parts(id) } else { &[] };
        parts
            .iter()
            .copied()
            .filter(move |&part| stays(self[part].holds) || (keeps_empty && self[part].holds == Holds::EMPTY))
    }

    /// The pattern that simplification puts in the place of a reference, or of a list with one part left.
    pub fn simplified(&self, mut id: PatternId) -> PatternId {
        loop {
            let mut parts = self.parts(id);
            match (parts.next(), parts.next(), &self[id].shape) {
                (None, ..) | (_, Some(_), _) | (.., Shape::Repeat(..)) => return id,
                (Some(only), None, _) => id = only,
            }
        }
    }
}
