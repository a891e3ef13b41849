//! DTDs: read in order, with parameter entities and conditional sections applied.
//!
//! The first declaration of an entity binds, so what a declaration means depends on all that came
//! before it. After an edit a DTD is therefore read again as a whole, from the kept trees.

mod access;
mod ahead;
mod attributes;
mod content;
mod declarations;
mod declared;
mod entity_value;
mod expansion;
mod header;
mod reading;
mod sgml;
mod texts;
mod tokens;
mod validity;
mod values;

use std::sync::{Arc, OnceLock};

use hedgerow_grammar::{Name, Particle, Symbol};
use hedgerow_syntax::{Source, Syntax};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub use access::Access;
pub use attributes::{AttributeKind, Presence};
pub use declared::DeclaredAttribute;
pub use header::Header;
pub use reading::Entry;
pub use texts::Place;
use texts::Texts;
pub use values::{collapse_spaces, with_line_feeds};

use crate::files::{FileId, Found};
use crate::model::{ContentModel, Origin, Steps, Written};
use crate::{Finding, Limits, Span};

/// Each guess at a misspelt name looks at every name of its kind.
const MOST_GUESSES: usize = 50;

/// A DTD as one driver or one doctype puts it together.
#[derive(Debug, Default)]
pub struct Dtd {
    texts: Texts,
    /// The file that it starts from, unless that is a document.
    driver: Option<Found>,
    /// The text that holds the internal subset.
    internal_subset: Option<texts::TextId>,
    /// The binding declaration of each element, in the order of reading.
    elements: IndexMap<Symbol, ElementDeclaration, FxBuildHasher>,
    /// Declarations of elements that had one already.
    repeated: Vec<ElementDeclaration>,
    parameter_entities: FxHashMap<Box<str>, ParameterEntity>,
    general_entities: IndexMap<Box<str>, GeneralEntity, FxBuildHasher>,
    /// By element name, in the order of reading.
    attributes: FxHashMap<Box<str>, Vec<attributes::Attribute>>,
    /// The name in each notation declaration.
    notations: Vec<Place>,
    unparsed_entities: Vec<Symbol>,
    /// The notation of each unparsed entity.
    notation_uses: Vec<Place>,
    /// The parameter entities that ignored sections name.
    ignored_references: FxHashSet<Box<str>>,
    /// The system literal of each external entity that was opened, with its file.
    links: Vec<(Span, FileId)>,
    /// Every file that was asked for, with its text if it has one.
    inputs: IndexMap<FileId, Option<Arc<Source>>, FxBuildHasher>,
    findings: Vec<Finding>,
    has_gaps: bool,
    is_sgml: bool,
    limits: Limits,
}

#[derive(Debug)]
pub struct ElementDeclaration {
    pub name: Symbol,
    pub place: Place,
    pub content: Content,
}

#[derive(Debug)]
pub enum Content {
    Empty,
    Any,
    /// Text, and any of these elements.
    Mixed(Particle<Place>),
    Children(Particle<Place>),
    /// The declaration is broken, or uses an entity that has no text.
    Unknown,
}

#[derive(Debug)]
struct ParameterEntity {
    place: Place,
    value: entity_value::Value,
    is_used: bool,
}

#[derive(Debug)]
pub struct GeneralEntity {
    pub place: Place,
    pub is_unparsed: bool,
    /// That of an external parsed entity.
    external: Option<Box<tokens::ExternalId>>,
    /// `None` if it is unparsed or cannot be read.
    text: Option<String>,
    content: OnceLock<Box<Source>>,
}

impl GeneralEntity {
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    pub fn is_internal(&self) -> bool {
        !self.is_unparsed && self.external.is_none()
    }

    pub(crate) fn content(&self) -> Option<&Source> {
        let text = self.text.as_ref()?;
        Some(self.content.get_or_init(|| Box::new(Source::parse(Syntax::XmlContent, text.clone()))))
    }
}

impl ElementDeclaration {
    pub fn particle(&self) -> Option<&Particle<Place>> {
        match &self.content {
            Content::Mixed(particle) | Content::Children(particle) => Some(particle),
            _ => None,
        }
    }
}

impl Dtd {
    pub fn limits(&self) -> Limits {
        self.limits
    }

    pub fn elements(&self) -> impl ExactSizeIterator<Item = &ElementDeclaration> {
        self.elements.values()
    }

    pub fn element(&self, name: Symbol) -> Option<&ElementDeclaration> {
        self.elements.get(&name)
    }

    /// The declarations of elements that were declared before.
    pub fn repeated_elements(&self) -> &[ElementDeclaration] {
        &self.repeated
    }

    /// Where a parameter entity's binding declaration stands, and its text or its system identifier.
    pub fn parameter_entity(&self, name: &str) -> Option<(Span, Option<&str>)> {
        let entity = self.parameter_entities.get(name)?;
        Some((self.span(entity.place), entity.value.shown(&self.texts)))
    }

    /// The parameter entities that nothing refers to, in no order. A DTD with errors or gaps has none.
    pub fn unused_parameter_entities(&self) -> impl Iterator<Item = (&str, Span)> {
        let all = self.parameter_entities.iter().filter(|_| !self.has_gaps && self.findings.is_empty());
        let unused = all.filter(|(name, entity)| !entity.is_used && !self.ignored_references.contains(*name));
        unused.map(|(name, entity)| (&**name, self.span(entity.place)))
    }

    /// The system literal of each external entity or subset that was opened, with its file.
    pub fn loaded_links(&self) -> impl Iterator<Item = (Span, FileId)> {
        self.links.iter().copied()
    }

    /// What reading found wrong.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Every file that was asked for, with its text if it has one.
    pub fn inputs(&self) -> impl Iterator<Item = (FileId, Option<&Arc<Source>>)> {
        self.inputs.iter().map(|(&file, source)| (file, source.as_ref()))
    }

    /// Whether some part could not be read, so that any name might be declared there.
    pub fn has_gaps(&self) -> bool {
        self.has_gaps
    }

    /// The file that it starts from, unless that is a document.
    pub fn driver(&self) -> Option<&Found> {
        self.driver.as_ref()
    }

    /// Whether the declaration with this name is in the external subset or in a parameter entity.
    pub fn is_external(&self, name: Place) -> bool {
        self.internal_subset != Some(name.text)
    }

    /// Where the author wrote the text at `place`.
    pub fn span(&self, place: Place) -> Span {
        self.texts.span(place)
    }

    /// An element's model, with the entities through which each particle came.
    pub fn content_model(&self, particle: &Particle<Place>) -> ContentModel {
        let mut steps = Steps::default();
        ContentModel { particle: self.traced(particle, &mut steps), steps }
    }

    fn traced(&self, particle: &Particle<Place>, steps: &mut Steps) -> Particle<Origin> {
        let (span, via) = self.texts.trace(particle.origin, steps);
        let term = particle.term.with_parts(particle.parts().iter().map(|part| self.traced(part, steps)).collect());
        let written =
            particle.names().listed().next().map_or(Written::Group, |name: Name| Written::Element { name, index: 0 });
        Particle { term, occurs: particle.occurs, origin: Origin { span, via, written } }
    }

    pub fn general_entity(&self, name: &str) -> Option<&GeneralEntity> {
        self.general_entities.get(name)
    }

    pub fn general_entity_names(&self) -> impl Iterator<Item = &str> {
        self.general_entities.keys().map(|name| &**name)
    }

    /// The attributes that an element has by default, with their values as written.
    pub(crate) fn defaults(&self, element: &str) -> impl Iterator<Item = (&str, &str)> {
        let declared = self.attributes.get(element).map_or(&[][..], Vec::as_slice);
        let mut seen = FxHashSet::default();
        let binding = declared.iter().filter(move |attribute| seen.insert(self.texts.at(attribute.name)));
        binding.filter_map(|attribute| Some((self.texts.at(attribute.name), self.texts.at(attribute.default?))))
    }
}
