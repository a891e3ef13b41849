//! From a DTD to the model.

use hedgerow_grammar::{Name, NameClass, Occurs, Particle, Term};
use hedgerow_schema::Span;
use hedgerow_schema::XML_NAMESPACE;
use hedgerow_schema::datatypes::NO_PREFIXES;
use hedgerow_schema::dtd::{self, AttributeKind, DeclaredAttribute, Dtd, ElementDeclaration, Presence};
use hedgerow_schema::model::{ContentModel, Origin};
use rustc_hash::FxHashMap;

use super::content::particle;
use super::values::{built_in, enumeration};
use super::{
    Attribute, AttributeId, Child, ChildId, Content, Element, Kind, Language, Literal, Model, Part, Preset, Process,
    Text, Type, TypeId, Values, ValuesId,
};

struct Lowering<'d> {
    dtd: &'d Dtd,
    model: Model,
    /// Under no name, the child of `ANY`.
    children: FxHashMap<Option<Name>, ChildId>,
    values: FxHashMap<(&'static str, Vec<&'d str>), ValuesId>,
}

impl Model {
    pub(super) fn of_dtd(dtd: &Dtd) -> Self {
        let mut model = Self::new(Language::Dtd, dtd.limits());
        model.unparsed_entities = dtd.unparsed_entities().to_vec();
        for (index, declaration) in dtd.elements().enumerate() {
            let name = Name::unqualified(declaration.name.as_str());
            let element = Element::new(NameClass::one(name), dtd.span(declaration.place), TypeId(index as u32));
            let id = model.add_element(Element { is_global: true, text: text(&declaration.content), ..element });
            model.global_elements.insert(name, id);
            model.roots.push(id);
        }
        let mut lowering = Lowering { dtd, model, children: FxHashMap::default(), values: FxHashMap::default() };
        for declaration in dtd.elements() {
            let own = lowering.lower_type(declaration);
            lowering.model.add_type(own);
        }
        lowering.model
    }
}

fn text(content: &dtd::Content) -> Text {
    match content {
        dtd::Content::Empty => Text::None,
        dtd::Content::Children(_) => Text::Space,
        _ => Text::Mixed,
    }
}

impl<'d> Lowering<'d> {
    fn lower_type(&mut self, declaration: &ElementDeclaration) -> Type {
        let (dtd, span) = (self.dtd, self.dtd.span(declaration.place));
        let mut own = Type { text: text(&declaration.content), ..Type::new(None, Some(span), span) };
        own.attributes = dtd.attributes(declaration.name.as_str()).map(|declared| self.attribute(declared)).collect();
        match &declaration.content {
            dtd::Content::Empty => {}
            dtd::Content::Mixed(written) if written.parts().is_empty() => {}
            dtd::Content::Mixed(written) | dtd::Content::Children(written) => {
                let traced = dtd.content_model(written);
                own.content = self.particle(&traced, &traced.particle);
            }
            dtd::Content::Any => own.content = self.any(span),
            dtd::Content::Unknown => (own.content, own.has_gaps) = (self.any(span), true),
        }
        own
    }

    fn any(&mut self, span: Span) -> Content {
        let model = &mut self.model;
        let any =
            |model: &Model| Child { declared: None, process: Some(Process::Strict), elements: model.roots.clone() };
        let child = *self.children.entry(None).or_insert_with(|| model.add_child(any(model)));
        let names = NameClass::of(model.global_elements.keys().copied());
        Content { occurs: Occurs::STAR, ..particle(Term::Leaf(names), Kind::Child(child), span) }
    }

    fn particle(&mut self, traced: &ContentModel, written: &Particle<Origin>) -> Content {
        let term = written.term.with_parts(written.parts().iter().map(|part| self.particle(traced, part)).collect());
        let kind = written.names().listed().next().map_or(Kind::Group, |name| {
            let declared = self.model.global_element(name);
            let child = || Child { declared, process: None, elements: Vec::from_iter(declared) };
            Kind::Child(*self.children.entry(Some(name)).or_insert_with(|| self.model.add_child(child())))
        });
        let via = traced.steps.trail(&written.origin).last().map(|step| step.name);
        Particle { term, occurs: written.occurs, origin: Part { kind, span: written.origin.span, via } }
    }

    fn attribute(&mut self, declared: DeclaredAttribute<'d>) -> AttributeId {
        let keyword = match declared.kind {
            AttributeKind::Text => "string",
            AttributeKind::Tokenized(keyword) => keyword,
            AttributeKind::Notation | AttributeKind::Enumeration => "NMTOKEN",
        };
        let model = &mut self.model;
        let mut values =
            *self.values.entry((keyword, declared.values)).or_insert_with_key(|(_, listed)| match keyword {
                "string" => ValuesId::ANY,
                _ if listed.is_empty() => model.add_values(Values::Simple(built_in(keyword))),
                _ => model.add_values(Values::Simple(enumeration(keyword, listed.iter().copied()))),
            });
        let simple = if let Values::Simple(simple) = &model[values] { simple.clone() } else { built_in(keyword) };
        let is_fixed = declared.presence == Presence::Fixed;
        let preset =
            declared.default.map(|text| Preset { literal: Literal::read(&text, &simple, NO_PREFIXES), is_fixed });
        if let Some(fixed) = preset.as_ref().filter(|_| is_fixed) {
            values = model.add_values(Values::One(simple, fixed.literal.clone()));
        }
        let name = match declared.name.strip_prefix("xml:") {
            Some(local) => Name::new(XML_NAMESPACE, local),
            None => Name::unqualified(declared.name),
        };
        let (names, is_required) = (NameClass::one(name), declared.presence == Presence::Required);
        model.add_attribute(Attribute { names, span: declared.span, is_required, values, type_id: None, preset })
    }
}
