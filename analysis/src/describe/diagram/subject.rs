//! Finds what to draw, by place or by name, in each schema language.

use hedgerow_grammar::Name;
use hedgerow_schema::Span;
use hedgerow_schema::dtd::{Content, Dtd, ElementDeclaration};
use hedgerow_schema::files::FileId;
use hedgerow_schema::model::ContentModel;
use hedgerow_schema::relaxng::{self, Holds, PatternId, Role, Shape};
use hedgerow_schema::xsd::{self, Component, ContentKind, Space, Tag, Type, Version, View};
use hedgerow_syntax::{TextSize, span};
use rustc_hash::FxHashSet;

use super::conflicts::inconsistent;
use crate::checks::relaxng::wording;
use crate::describe::Failure;
use crate::neutral::Model;
use crate::{Loaded, hover, phrases};

const MIXED: &str = "Text may stand between the elements.";

pub(super) struct Subject<'s> {
    pub(super) loaded: &'s Loaded,
    pub(super) title: String,
    pub(super) span: Span,
    /// The model, or else the word to show in its place.
    pub(super) content: Result<ContentModel, String>,
    pub(super) notes: Vec<String>,
    /// Each name that has several types in the model, with the positions of its leaves.
    pub(super) inconsistent: Vec<(Name, Vec<usize>)>,
}

impl<'s> Subject<'s> {
    fn new(loaded: &'s Loaded, title: String, span: Span, content: Result<ContentModel, &str>) -> Self {
        let (title, content) = (title.replace('`', ""), content.map_err(str::to_owned));
        Self { loaded, title, span, content, notes: Vec::new(), inconsistent: Vec::new() }
    }

    pub(super) fn version(&self) -> Option<Version> {
        if let Loaded::Xsd(schema) = self.loaded { Some(schema.version()) } else { None }
    }

    pub(super) fn locate(&self, span: Span) -> Span {
        if let Loaded::Xsd(schema) = self.loaded { schema.locate(span) } else { span }
    }

    pub(super) fn at(loaded: &'s Loaded, file: FileId, offset: TextSize) -> Option<Self> {
        match loaded {
            Loaded::Xsd(schema) => {
                let (path, _) = hover::components_at(schema, file, offset)?;
                let holds_elements = |part: &Component| match part.tag() {
                    Tag::Element => part.is_top_level() || part.child(&[Tag::ComplexType]).is_some(),
                    tag => tag == Tag::ComplexType || (tag == Tag::Group && part.is_top_level()),
                };
                Some(Self::of_xsd(loaded, schema, path.into_iter().rfind(holds_elements)?))
            }
            Loaded::Dtd(dtd) => Some(Self::of_dtd(loaded, dtd, declaration_at(dtd, file, offset)?)),
            Loaded::RelaxNg(schema) => {
                let is_around = |span: Span| span.file == file && span.range.contains_inclusive(offset);
                let elements = schema.patterns().filter(|&id| matches!(schema[id].shape, Shape::Element(..)));
                let around: Vec<_> = elements.filter(|&id| is_around(schema[id].span)).collect();
                let has_children = |&&id: &&PatternId| {
                    schema.named(id).is_some_and(|(_, content)| schema[content].holds.any_of(Holds::ELEMENT))
                };
                let element = around.iter().rfind(has_children).or(around.first());
                let element = element.and_then(|&id| Self::of_element_pattern(loaded, schema, id));
                element.or_else(|| Self::of_definition(loaded, schema, |mention| is_around(mention.whole)))
            }
            Loaded::Refused(_) => None,
        }
    }

    /// A type hides an element of its name, and both hide a group.
    pub(super) fn named(loaded: &'s Loaded, written: &str) -> Result<Self, Failure> {
        let is_meant = |name: Name| name.local.as_str() == written || name.to_string() == written;
        if let Loaded::Xsd(schema) = loaded {
            let (model, sources) = Model::of_xsd(schema)?;
            let found = model.find(written).map(|named| {
                let defined = named.types.iter().find_map(|&id| sources.xsd_type(id)?.definition());
                defined.or_else(|| sources.declaration(*named.elements.first()?))
            });
            let view = View::new(schema);
            let group = || {
                view.definition(Space::Group, view.names(Space::Group).into_iter().filter(|&it| is_meant(it)).min()?)
            };
            let component = found.or_else(|why| group().map(Some).ok_or(why))?;
            let component =
                component.ok_or_else(|| format!("`{written}` is built in, and has no content model to draw"))?;
            return Ok(Self::of_xsd(loaded, schema, component));
        }
        let model = Model::of(loaded)?;
        let element = model.find_elements(written).map(|elements| &model[elements[0]]);
        let found = match (loaded, &element) {
            (Loaded::Dtd(dtd), Ok(element)) => {
                element.name().and_then(|name| dtd.element(name.local)).map(|own| Self::of_dtd(loaded, dtd, own))
            }
            (Loaded::RelaxNg(schema), Ok(element)) => {
                let id = schema.elements().map(|(id, ..)| id).find(|&id| schema[id].head() == element.span);
                id.and_then(|id| Self::of_element_pattern(loaded, schema, id))
            }
            (Loaded::RelaxNg(schema), Err(_)) => Self::of_definition(loaded, schema, |mention| {
                schema.define(mention.define).name.map_or("start", |name| name.as_str()) == written
            }),
            _ => None,
        };
        found.ok_or_else(|| element.err().unwrap_or_else(|| format!("`{written}` has no content model to draw")).into())
    }

    fn of_xsd(loaded: &'s Loaded, schema: &xsd::Schema, component: Component) -> Self {
        let view = View::new(schema);
        let own =
            if component.tag() == Tag::Element { view.element_type(component) } else { Some(Type::Defined(component)) };
        let mut title = phrases::owner(component, &component.ancestors());
        if let Some(own) = own.filter(|own| component.tag() == Tag::Element && own.name().is_some()) {
            title += &format!(" of {}", phrases::type_name(own, component));
        }
        let kind = own.filter(|_| component.tag() != Tag::Group).and_then(|own| view.content_kind(own));
        let definition = own.and_then(Type::definition).filter(|_| kind != Some(ContentKind::Simple));
        let (mut notes, mut contested) = (Vec::new(), Vec::new());
        let content = match definition.map(|definition| view.content_model(definition)) {
            Some(Ok(Some(expanded))) => {
                contested = inconsistent(&expanded.model, |leaf, name| {
                    view.element_type(view.leaf_declaration(&expanded, leaf, name)?)
                });
                notes.extend((kind == Some(ContentKind::Mixed)).then(|| MIXED.to_owned()));
                Ok(expanded.model)
            }
            Some(Err(_)) => Err("too large to draw"),
            _ if own == Some(Type::any()) => Err("any content"),
            _ if own.is_none() => Err("unknown"),
            _ if matches!(kind, Some(ContentKind::Simple | ContentKind::Mixed)) => Err("text"),
            _ => Err("empty"),
        };
        notes.extend(definition.and_then(|definition| hover::openness(&view, definition)));
        Self { notes, inconsistent: contested, ..Self::new(loaded, title, component.span(), content) }
    }

    fn of_dtd(loaded: &'s Loaded, dtd: &Dtd, element: &ElementDeclaration) -> Self {
        let content = match &element.content {
            Content::Empty => Err("empty"),
            Content::Any => Err("any content"),
            Content::Unknown => Err("unknown"),
            Content::Mixed(particle) if particle.parts().is_empty() => Err("text"),
            Content::Mixed(particle) | Content::Children(particle) => Ok(dtd.content_model(particle)),
        };
        let is_mixed = content.is_ok() && matches!(element.content, Content::Mixed(_));
        let subject = Self::new(loaded, format!("element {}", element.name), dtd.span(element.place), content);
        Self { notes: Vec::from_iter(is_mixed.then(|| MIXED.to_owned())), ..subject }
    }

    fn of_element_pattern(loaded: &'s Loaded, schema: &relaxng::Schema, id: PatternId) -> Option<Self> {
        Some(Self::of_pattern(loaded, schema, wording::noun(schema, id), schema[id].head(), schema.named(id)?.1))
    }

    /// A definition that is just an element stands for that element.
    fn of_definition(
        loaded: &'s Loaded,
        schema: &relaxng::Schema,
        is_meant: impl Fn(&relaxng::Mention) -> bool,
    ) -> Option<Self> {
        let mention =
            schema.mentions().iter().rfind(|it| matches!(it.role, Role::Define | Role::Start) && is_meant(it))?;
        let define = schema.define(mention.define);
        match schema.simplified(define.body?) {
            id if matches!(schema[id].shape, Shape::Element(..)) => Self::of_element_pattern(loaded, schema, id),
            _ => {
                let title = define.name.map_or("start".to_owned(), |name| format!("pattern {name}"));
                Some(Self::of_pattern(loaded, schema, title, mention.name, define.body?))
            }
        }
    }

    fn of_pattern(loaded: &'s Loaded, schema: &relaxng::Schema, title: String, span: Span, id: PatternId) -> Self {
        let holds = |kinds| schema[id].holds.any_of(kinds);
        let content = match holds(Holds::TEXT | Holds::STRING) {
            _ if holds(Holds::ELEMENT | Holds::UNKNOWN) => schema.content_model(id).map_err(|_| "too large to draw"),
            _ if schema[id].holds == Holds::NOTHING => Err("notAllowed"),
            true => Err("text"),
            false => Err("empty"),
        };
        let mut subject = Self::new(loaded, title, span, content);
        if let Ok(model) = &subject.content {
            subject.inconsistent = inconsistent(model, |leaf, _| relaxng::Schema::element_of(leaf));
            subject.notes.extend(holds(Holds::TEXT | Holds::STRING).then(|| "It can also hold text.".to_owned()));
        }
        subject
    }
}

/// In a modular DTD, both the name and the model of a declaration may come from entities.
fn declaration_at(dtd: &Dtd, file: FileId, offset: TextSize) -> Option<&ElementDeclaration> {
    let text = dtd.inputs().find(|(input, _)| *input == file)?.1?.text();
    let start = text.match_indices("<!ELEMENT").map(|(at, _)| at).take_while(|&at| at <= offset.into()).last()?;
    let range = span(start, text[start..].find('>').map_or(text.len(), |length| start + length + 1));
    let is_inside = |span: Span| span.file == file && range.contains_range(span.range);
    let has_model_inside = |element: &&ElementDeclaration| {
        element.particle().map(|particle| dtd.content_model(particle)).is_some_and(|model| {
            let origin = &model.particle.origin;
            is_inside(model.steps.trail(origin).first().map_or(origin.span, |step| step.span))
        })
    };
    let named = dtd.elements().find(|element| is_inside(dtd.span(element.place)));
    named.or_else(|| dtd.elements().find(has_model_inside)).filter(|_| range.contains_inclusive(offset))
}

pub(super) fn only_root(loaded: &Loaded) -> Result<String, Failure> {
    let model = Model::of(loaded)?;
    let declared = model.children().map(|child| &model[child]).filter(|child| child.process.is_none());
    let inner: FxHashSet<_> = declared.flat_map(|child| &child.elements).collect();
    let mut roots = model.roots.clone();
    if roots.iter().any(|root| !inner.contains(root)) {
        roots.retain(|root| !inner.contains(root));
    }
    match &roots.into_iter().filter_map(|root| model[root].name()).collect::<Vec<_>>()[..] {
        [only] => Ok(only.to_string()),
        names => {
            let example = names.first().map_or(String::new(), |name| format!(", such as `{}`", name.local));
            Err(format!("a diagram shows one content model, so give the NAME of an element or a type{example}").into())
        }
    }
}
