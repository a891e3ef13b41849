//! Grows a tree from the top down.
//!
//! Invariant: each choice adds at most what is spare to the size of the smallest tree, so that growth ends, and with
//! nothing spare the tree is a smallest one. An element first lays out its children, and then shares what is left
//! among them.

mod attributes;
mod layout;

use hedgerow_analysis::neutral::{self, ElementId, ValuesId};
use hedgerow_grammar::{Name, NameClass, Namespaces, Symbol};
use hedgerow_schema::datatypes::Dice;
use hedgerow_schema::files::Limit;
use hedgerow_schema::{Code, Finding, Span, xsd};

use super::hints::Hints;
use super::obstacle::label;
use super::route::Route;
use super::sizes::{ATTRIBUTE, DETOUR, ELEMENT, Retyping, Size, Sizes, Variant};
use super::{Attribute, Item, Node, Text};
use layout::{Layout, Piece};

const MOST_ELEMENTS: usize = 200_000;
const MOST_BYTES: usize = 50 << 20;
/// Below this depth nothing optional is added.
const DEEPEST_VARIETY: usize = 14;
/// What any element may spend on the attributes in its pattern.
const FOR_ATTRIBUTES: Size = 16 * ATTRIBUTE;

type Grown<T> = Result<T, Box<Finding>>;

/// How far a tree may depart from a smallest one.
pub(super) struct Variety {
    pub(super) dice: Dice,
    /// How keen it is on what is optional, in percent.
    pub(super) appetite: u64,
    pub(super) hints: Hints,
    /// How often it follows them, in percent.
    pub(super) trust: u64,
    /// What may be spent besides, on what the hints mention.
    pub(super) reserve: Size,
}

pub(super) struct Growth<'a> {
    sizes: &'a Sizes<'a>,
    route: &'a Route,
    variety: Option<Variety>,
    /// The index of each step of the route among its sibling elements, and then that of the last child of an opening.
    focus: &'a mut Vec<usize>,
    elements: usize,
    bytes: usize,
}

/// An element that is yet to be grown.
#[derive(Clone, Copy)]
pub(super) struct Seed {
    pub(super) element: ElementId,
    pub(super) name: Option<Name>,
    pub(super) is_on_route: bool,
}

fn instance(local: &str, value: Text) -> Attribute {
    Attribute { name: Name::new(xsd::INSTANCE_NAMESPACE, local), value: Text { is_pinned: true, ..value } }
}

fn too_large(span: Span, why: String) -> Box<Finding> {
    Box::new(Finding::error(Code::Limit, span, format!("even the smallest document is too large to make: {why}")))
}

impl<'a> Growth<'a> {
    pub(super) fn new(sizes: &'a Sizes, route: &'a Route, variety: Option<Variety>, focus: &'a mut Vec<usize>) -> Self {
        Self { sizes, route, variety, focus, elements: 0, bytes: 0 }
    }

    /// The root has the depth 0. What it does not use stays in `spare`.
    pub(super) fn element(&mut self, seed: Seed, depth: usize, spare: &mut Size) -> Grown<Node> {
        let (model, id) = (self.sizes.model, seed.element);
        if depth >= model.limits.nesting {
            let why = format!("it nests deeper than {} levels by this {}", model.limits.nesting, label(model, id));
            return Err(Box::new(too_large(model[id].span, why).with_help(Limit::Nesting.help())));
        } else if self.bytes > MOST_BYTES {
            let why = format!("it has over {} MB of text by this {}", MOST_BYTES >> 20, label(model, id));
            return Err(too_large(model[id].span, why));
        }
        let step = self.route.steps.get(depth).filter(|_| seed.is_on_route);
        let is_last = step.is_some_and(|step| step.toward.is_none());
        let name = seed.name.or(self.route.name.filter(|_| is_last)).or_else(|| self.name(&model[id].names));
        let variant = step.and_then(|step| step.variant).or_else(|| self.variant(id, spare));
        let (Some(name), Some(variant)) = (name, variant) else { return Err(Box::new(self.sizes.obstacle(id))) };
        let of = &model[variant.type_id];
        let mut node = Node { type_id: Some(variant.type_id), ..Node::new(name, Some(id)) };
        let named = of.name.filter(|_| variant.is_named);
        node.attributes.extend(named.map(|name| instance("type", self.sizes.texts.qualified(name, None))));
        node.attributes.extend(variant.is_nil.then(|| instance("nil", Text::new("true"))));
        self.attributes(of, &mut node);
        match self.sizes.text_of(id, variant) {
            _ if variant.is_nil => {}
            neutral::Text::Value(values) => node.children.extend(self.text(values, name).map(Item::Text)),
            text => {
                let kept = if depth < DEEPEST_VARIETY { 0 } else { std::mem::take(spare) };
                let opening = self.route.opening.as_ref().filter(|_| is_last);
                let toward = step.and_then(|step| Some((step.toward.as_deref()?, self.route.steps[depth + 1].element)));
                let mut layout = Layout::new(self, name, *spare + FOR_ATTRIBUTES);
                let pieces = layout.content(of, text == neutral::Text::Mixed, opening, toward)?;
                *spare = layout.spare.min(*spare);
                self.fill(&mut node, pieces, depth, spare)?;
                *spare += kept;
            }
        }
        Ok(node)
    }

    fn fill(&mut self, node: &mut Node, pieces: Vec<Piece>, depth: usize, spare: &mut Size) -> Grown<()> {
        let model = self.sizes.model;
        let can_grow = |seed: &Seed| {
            let content = &model.type_of(seed.element).content;
            !content.parts().is_empty() || !content.names().is_empty()
        };
        let mut growing =
            pieces.iter().filter(|piece| matches!(piece, Piece::Seed(seed) if can_grow(seed))).count() as u64;
        let mut position = 0;
        for piece in pieces {
            position += usize::from(matches!(piece, Piece::Seed(_) | Piece::Whole(_)));
            match piece {
                Piece::Attribute(attribute) if node.attributes.iter().any(|known| known.name == attribute.name) => {}
                Piece::Attribute(attribute) => node.attributes.push(attribute),
                Piece::Text(text) => node.children.push(Item::Text(text)),
                Piece::Whole(child) => node.children.push(Item::Element(child)),
                Piece::Seed(seed) => {
                    self.focus.extend(seed.is_on_route.then_some(position - 1));
                    let mut share = 0;
                    if let Some(variety) = self.variety.as_mut().filter(|_| can_grow(&seed)) {
                        share = (*spare / growing * variety.dice.between(2, 6) / 4).min(*spare);
                        share = if growing == 1 { *spare } else { share };
                        // Markup inside text is not indented, so much of it is hard to read.
                        share /= if model[seed.element].text == neutral::Text::Mixed { 3 } else { 1 };
                        growing -= 1;
                    }
                    *spare -= share;
                    node.children.push(Item::Element(self.element(seed, depth + 1, &mut share)?));
                    *spare += share;
                }
            }
        }
        Ok(())
    }

    /// Whether to take something optional that has this chance at full appetite.
    fn fancies(&mut self, percent: u64) -> bool {
        self.variety.as_mut().is_some_and(|variety| variety.dice.between(1, 10_000) <= percent * variety.appetite)
    }

    /// The smallest of some options, or with variety any for which enough is spare.
    fn choose<T: Copy>(&mut self, options: &[(Size, T)], spare: &mut Size) -> Option<T> {
        let &(least, smallest) = options.iter().min_by_key(|(size, _)| *size)?;
        let Some(variety) = &mut self.variety else { return Some(smallest) };
        let affordable: Vec<_> = options.iter().filter(|(size, _)| size - least <= *spare).collect();
        let &&(size, chosen) = variety.dice.pick(&affordable)?;
        *spare -= size - least;
        Some(chosen)
    }

    fn variant(&mut self, id: ElementId, spare: &mut Size) -> Option<Variant> {
        let retyping = if self.fancies(15) { Retyping::Defined } else { Retyping::None };
        let tries_nil = self.fancies(15);
        let sized = |variant: Variant| {
            let size = self.sizes.variant(id, variant);
            (if variant.is_nil && tries_nil && size < 2 * DETOUR { size - DETOUR } else { size }, variant)
        };
        let options: Vec<_> = self.sizes.variants(id, retyping).into_iter().map(sized).collect();
        // An element without content gets nothing spare, but its alternatives may each have a child or two.
        let mut latitude =
            *spare + 2 * ELEMENT * Size::from(!self.sizes.model[id].alternatives.is_empty()) + FOR_ATTRIBUTES;
        let chosen = self.choose(&options, &mut latitude);
        *spare = latitude.min(*spare);
        chosen
    }

    /// A made-up name has a namespace if it may, so that the document can keep a default one.
    fn name(&mut self, names: &NameClass) -> Option<Name> {
        let listed =
            self.variety.as_mut().and_then(|variety| variety.dice.pick(&names.listed().collect::<Vec<_>>()).copied());
        let qualified =
            || names.shared_with(&NameClass::wildcard(Namespaces::AllBut(vec![Symbol::empty()]), Vec::new()));
        listed.or_else(|| names.listed().next()).or_else(qualified).or_else(|| names.example())
    }

    /// `owner` is the element or attribute that has it.
    fn text(&mut self, values: ValuesId, owner: Name) -> Option<Text> {
        let texts = &self.sizes.texts;
        let text = match &mut self.variety {
            None => texts.plain(values),
            Some(Variety { dice, hints, trust, .. }) if hints.has_tests => {
                let tries = if dice.chance(*trust) { 4 } else { 0 };
                let hinted = (0..tries).find_map(|_| texts.admit(values, Text::new(hints.literal(owner, dice))));
                hinted.or_else(|| texts.random(values, dice)).inspect(|text| hints.remember(&text.text))
            }
            Some(Variety { dice, .. }) => texts.random(values, dice),
        }?;
        self.bytes += text.text.len();
        Some(text)
    }
}
