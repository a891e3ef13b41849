//! From an XSD to the model.

mod attributes;
mod children;
mod elements;
mod types;

use hedgerow_grammar::{Budget, Name, NameClass};
use hedgerow_schema::xsd::{self, Component, Schema, Tag, View};
use hedgerow_schema::{Finding, Span};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{AttributeId, ChildId, ElementId, Language, Map, Model, TypeId, ValuesId};

/// Links the elements and types of a model with the components that they came from.
#[derive(Default)]
pub struct Sources<'s> {
    elements: Map<Component<'s>, ElementId>,
    /// In the order of the model's types.
    types: IndexSet<TypeSource<'s>, FxBuildHasher>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum TypeSource<'s> {
    Known(xsd::Type<'s>),
    Unknown,
    /// That of an element which a wildcard skips.
    Skipped,
}

impl<'s> Sources<'s> {
    pub fn element_id(&self, declaration: Component<'s>) -> Option<ElementId> {
        self.elements.get(&declaration).copied()
    }

    pub fn declaration(&self, id: ElementId) -> Option<Component<'s>> {
        let index = self.elements.binary_search_by(|_, known| known.cmp(&id)).ok()?;
        self.elements.get_index(index).map(|(&declaration, _)| declaration)
    }

    /// Every defined type has one, and each built-in type that the schema uses.
    pub fn type_id(&self, of: xsd::Type<'s>) -> Option<TypeId> {
        self.types.get_index_of(&TypeSource::Known(of)).map(|index| TypeId(index as u32))
    }

    pub fn xsd_type(&self, id: TypeId) -> Option<xsd::Type<'s>> {
        match self.types.get_index(id.index()) {
            Some(&TypeSource::Known(of)) => Some(of),
            _ => None,
        }
    }
}

struct Lowering<'s> {
    view: View<'s>,
    /// The types to lower in full, if not all.
    chain: Option<Vec<xsd::Type<'s>>>,
    model: Model,
    sources: Sources<'s>,
    budget: Budget,
    /// Stands in for the place of what is built in.
    nowhere: Span,
    global_names: NameClass,
    attributes: FxHashMap<(Component<'s>, Name), AttributeId>,
    values: FxHashMap<Option<xsd::Type<'s>>, ValuesId>,
    declared: FxHashMap<ElementId, ChildId>,
    /// For each way to process contents.
    wildcards: [FxHashMap<NameClass, ChildId>; 3],
}

impl Model {
    pub fn of_xsd(schema: &Schema) -> Result<(Self, Sources<'_>), Box<Finding>> {
        Self::lower_xsd(schema, None)
    }

    /// A quick model in which no complex type but `of` and its bases has attributes or children.
    pub fn of_xsd_chain<'s>(schema: &'s Schema, of: xsd::Type<'s>) -> Result<(Self, Sources<'s>), Box<Finding>> {
        Self::lower_xsd(schema, Some(of))
    }

    fn lower_xsd<'s>(schema: &'s Schema, only: Option<xsd::Type<'s>>) -> Result<(Self, Sources<'s>), Box<Finding>> {
        let view = View::new(schema);
        let chain = only.map(|of| std::iter::once(of).chain(view.bases(of).map(|(_, base)| base)).collect());
        let is_in_force = |top: &Component| {
            let found = top.tag().space().zip(top.name()).and_then(|(space, name)| view.definition(space, name));
            found == Some(*top)
        };
        let tops: Vec<_> = schema.definitions().filter(is_in_force).collect();
        let with_tag = |tag| tops.iter().copied().filter(move |top| top.tag() == tag);
        let (first, _) = schema.inputs().next().expect("a schema has the file that it was loaded from");
        let mut lowering = Lowering {
            view,
            chain,
            model: Self::new(Language::Xsd(schema.version()), schema.limits()),
            sources: Sources::default(),
            budget: Self::budget(schema.limits()),
            nowhere: Span::whole(first),
            global_names: NameClass::of(with_tag(Tag::Element).filter_map(Component::name)),
            attributes: FxHashMap::default(),
            values: FxHashMap::default(),
            declared: FxHashMap::default(),
            wildcards: Default::default(),
        };
        for &top in tops.iter().filter(|top| matches!(top.tag(), Tag::ComplexType | Tag::SimpleType)) {
            lowering.type_id(Some(xsd::Type::Defined(top)));
        }
        only.into_iter().for_each(|of| _ = lowering.type_id(Some(of)));
        lowering.global_elements(with_tag(Tag::Element));
        with_tag(Tag::Attribute).for_each(|top| lowering.global_attribute(top));
        for group in with_tag(Tag::Group).filter(|_| only.is_none()) {
            group.walk(&mut |at, _| _ = (at.tag() == Tag::Element).then(|| lowering.element(at)));
        }
        while let Some(&source) = lowering.sources.types.get_index(lowering.model.types.len()) {
            let lowered = lowering.lower_type(source)?;
            lowering.model.add_type(lowered);
            lowering.view.take_reads();
        }
        lowering.apply_presets();
        let prefixes = schema.documents().flat_map(|document| document.prefixes.iter().copied());
        lowering.model.prefixes = prefixes.collect::<IndexSet<_, FxBuildHasher>>().into_iter().collect();
        Ok((lowering.model, lowering.sources))
    }
}

impl<'s> Lowering<'s> {
    fn span(&self, at: Component) -> Span {
        self.view.schema.locate(at.span())
    }

    /// The type itself is lowered later, so that nothing recurses through elements.
    fn type_id(&mut self, of: Option<xsd::Type<'s>>) -> TypeId {
        self.source_id(of.map_or(TypeSource::Unknown, TypeSource::Known))
    }

    fn source_id(&mut self, source: TypeSource<'s>) -> TypeId {
        TypeId(self.sources.types.insert_full(source).0 as u32)
    }
}
