//! Chooses the children of a growing element from its content model.

use hedgerow_analysis::neutral::{ChildId, Content, ElementId, Kind, Type};
use hedgerow_grammar::{Name, Term};
use hedgerow_schema::{Span, xsd};

use super::{Grown, Growth, MOST_ELEMENTS, Seed, instance, too_large};
use crate::sample::route::Opening;
use crate::sample::sizes::{DETOUR, ELEMENT, NEVER, Size};
use crate::sample::{Attribute, Node, Text};

/// The highest chance of one more round, in percent.
const KEENEST: u64 = 75;

pub(super) enum Piece {
    Seed(Seed),
    Whole(Node),
    Text(Text),
    Attribute(Attribute),
}

/// The indexes of the parts that lead to a leaf, and the element that it has to be.
type Toward<'r> = Option<(&'r [usize], ElementId)>;

pub(super) struct Layout<'g, 'a> {
    growth: &'g mut Growth<'a>,
    owner: Name,
    pub(super) spare: Size,
    /// The chance of each optional round, in percent.
    percent: u64,
}

/// About how many optional things one pass through a particle meets.
fn options(particle: &Content) -> u64 {
    let parts = particle.parts().iter().map(options);
    let inner = match particle.term {
        Term::Choice(_) => parts.sum::<u64>() / particle.parts().len().max(1) as u64,
        _ => parts.sum(),
    };
    if particle.occurs.min < particle.occurs.max && !particle.parts().iter().all(Content::is_emptiable) {
        1
    } else {
        inner.max(u64::from(particle.occurs.min < particle.occurs.max))
    }
}

impl<'g, 'a> Layout<'g, 'a> {
    pub(super) fn new(growth: &'g mut Growth<'a>, owner: Name, spare: Size) -> Self {
        Self { growth, owner, spare, percent: 0 }
    }

    pub(super) fn content(
        &mut self,
        of: &Type,
        is_mixed: bool,
        opening: Option<&Opening>,
        toward: Toward,
    ) -> Grown<Vec<Piece>> {
        let mut pieces = Vec::new();
        let first = opening.map_or(&[][..], |opening| &opening.children);
        for (index, &(element, name)) in first.iter().enumerate() {
            pieces.push(Piece::Seed(Seed { element, name: Some(name), is_on_route: index + 1 == first.len() }));
        }
        let content = opening.map_or(&of.content, |opening| &opening.rest);
        if let Some(variety) = &mut self.growth.variety {
            let wanted = variety.dice.between(2, 4 + (self.spare / ELEMENT / 12).min(4));
            self.percent = (100 * wanted / options(content).max(1)).clamp(1, KEENEST);
        }
        self.particle(content, toward, &mut pieces)?;
        if let Some(open) = of.open_content.as_ref().filter(|_| self.growth.fancies(25))
            && self.afford(self.growth.sizes.once(&open.wildcard))
        {
            self.particle(&open.wildcard, None, &mut pieces)?;
        }
        let has_children = pieces.iter().any(|piece| matches!(piece, Piece::Seed(_)));
        // A few children among words read like prose, and many are easier to read indented.
        if is_mixed && pieces.len() < 5 && self.growth.fancies(if has_children { 50 } else { 90 }) {
            pieces.splice(..0, self.words(if has_children { " " } else { "" }));
        }
        Ok(pieces)
    }

    fn words(&mut self, end: &str) -> Option<Piece> {
        Some(Piece::Text(Text::new(self.growth.variety.as_mut()?.dice.words() + end)))
    }

    fn afford(&mut self, size: Size) -> bool {
        self.spare.checked_sub(size).inspect(|&left| self.spare = left).is_some()
    }

    fn particle(&mut self, particle: &Content, mut toward: Toward, pieces: &mut Vec<Piece>) -> Grown<()> {
        let occurs = particle.occurs;
        if occurs.min == 0 && toward.is_none() && self.growth.variety.is_none() {
            return Ok(());
        }
        let (once, span) = (self.growth.sizes.once(particle), particle.origin.span);
        // Rounds that may be empty need not be made, but for one.
        let required = if once == 0 { occurs.min.min(1) } else { occurs.min }.max(u128::from(toward.is_some()));
        if required > MOST_ELEMENTS as u128 {
            return Err(too_large(span, format!("this has to occur {required} times")));
        }
        for _ in 0..required {
            self.round(particle, toward.take(), pieces)?;
        }
        let (model, mut count) = (self.growth.sizes.model, required);
        let Some(variety) = self.growth.variety.as_mut().filter(|_| count < occurs.max) else { return Ok(()) };
        if variety.hints.mentions_part_of(model, particle) {
            let hinted = variety.dice.pick(&variety.hints.counts).copied().filter(|_| variety.dice.chance(35));
            let wanted = hinted.map_or_else(|| count + [0, 0, 0, 1, 1, 1, 2, 3][variety.dice.index(8)], u128::from);
            while count < wanted.min(occurs.max) && self.draw_on_reserve(once) {
                self.round(particle, None, pieces)?;
                count += 1;
            }
            return Ok(());
        }
        // A group whose parts are all optional is entered, and they decide for themselves.
        let is_free = |count| {
            count == 0
                && once == 0
                && particle.origin.kind == Kind::Group
                && matches!(particle.term, Term::Sequence(_) | Term::Interleave(_))
        };
        let is_attribute = matches!(particle.origin.kind, Kind::Attribute(_));
        let percent = if is_attribute { self.percent.div_ceil(3) } else { self.percent };
        while count < occurs.max && (is_free(count) || self.growth.fancies(percent)) && self.afford(once) {
            self.round(particle, None, pieces)?;
            count += 1;
        }
        Ok(())
    }

    fn draw_on_reserve(&mut self, size: Size) -> bool {
        let Some(variety) = &mut self.growth.variety else { return false };
        variety.reserve.checked_sub(size.max(ELEMENT / 4)).inspect(|&left| variety.reserve = left).is_some()
    }

    fn round(&mut self, particle: &Content, toward: Toward, pieces: &mut Vec<Piece>) -> Grown<()> {
        let toward_part = |index| toward.and_then(|(path, goal)| Some((path.strip_prefix(&[index])?, goal)));
        match (&particle.term, particle.origin.kind) {
            (Term::Sequence(parts), _) => {
                for (index, part) in parts.iter().enumerate() {
                    self.particle(part, toward_part(index), pieces)?;
                }
            }
            (Term::Choice(parts), _) => {
                let forced = toward.and_then(|(path, _)| path.first().copied());
                if let Some(index) = forced.or_else(|| self.branch(parts)) {
                    self.particle(&parts[index], toward_part(index), pieces)?;
                }
            }
            (Term::Interleave(parts), _) => {
                let mut strands = Vec::new();
                for (index, part) in parts.iter().enumerate() {
                    let mut strand = Vec::new();
                    self.particle(part, toward_part(index), &mut strand)?;
                    strands.push(strand);
                }
                self.weave(strands, pieces);
            }
            (_, Kind::Child(child)) => pieces.extend(self.child(particle, child, toward.map(|(_, goal)| goal))?),
            (_, Kind::Attribute(id)) => pieces.extend(self.growth.attribute(id).map(Piece::Attribute)),
            (_, Kind::Value(values)) => pieces.extend(self.growth.text(values, self.owner).map(Piece::Text)),
            (_, Kind::Text) if self.growth.fancies(80) => pieces.extend(self.words("")),
            _ => {}
        }
        Ok(())
    }

    fn branch(&mut self, parts: &[Content]) -> Option<usize> {
        let sizes = self.growth.sizes;
        let options: Vec<_> = parts.iter().map(|part| sizes.particle(part)).zip(0..).collect();
        self.choose(&options, |hints, index| hints.mentions_part_of(sizes.model, &parts[index]))
    }

    /// Half the time it takes one that the hints mention, if the reserve pays for it.
    fn choose<T: Copy>(&mut self, options: &[(Size, T)], is_mentioned: impl Fn(&super::Hints, T) -> bool) -> Option<T> {
        if let Some(variety) = self.growth.variety.as_mut().filter(|variety| variety.hints.has_names())
            && variety.dice.chance(50)
        {
            let mentioned: Vec<_> =
                options.iter().filter(|(_, option)| is_mentioned(&variety.hints, *option)).collect();
            if let Some(&&(size, option)) = variety.dice.pick(&mentioned)
                && self.draw_on_reserve(size)
            {
                return Some(option);
            }
        }
        self.growth.choose(options, &mut self.spare)
    }

    fn weave(&mut self, mut strands: Vec<Vec<Piece>>, pieces: &mut Vec<Piece>) {
        let Some(variety) = &mut self.growth.variety else { return pieces.extend(strands.into_iter().flatten()) };
        strands.retain(|strand| !strand.is_empty());
        strands.iter_mut().for_each(|strand| strand.reverse());
        while !strands.is_empty() {
            let index = variety.dice.index(strands.len());
            pieces.extend(strands[index].pop());
            if strands[index].is_empty() {
                strands.swap_remove(index);
            }
        }
    }

    fn child(&mut self, leaf: &Content, child: ChildId, goal: Option<ElementId>) -> Grown<Option<Piece>> {
        self.count(leaf.origin.span)?;
        if let Some(element) = goal {
            return Ok(Some(Piece::Seed(Seed { element, name: None, is_on_route: true })));
        }
        let (sizes, model) = (self.growth.sizes, self.growth.sizes.model);
        let mut elements = &model[child].elements[..];
        // A wildcard is mostly there for elements from elsewhere.
        if elements.first().is_some_and(|&first| model[first].is_undeclared) && !self.growth.fancies(30) {
            elements = &elements[..1];
        }
        let options: Vec<_> =
            elements.iter().map(|&id| (sizes.element(id), id)).filter(|&(size, _)| size != NEVER).collect();
        let least = sizes.once(leaf);
        if least >= DETOUR && options.iter().all(|&(size, _)| size > least) {
            return Ok(self.growth.name(leaf.names()).map(|name| Piece::Whole(self.undeclared(name))));
        }
        let element = self.choose(&options, |hints, id| hints.mentions(&model[id].names));
        Ok(element.map(|element| Piece::Seed(Seed { element, name: None, is_on_route: false })))
    }

    /// What a strict wildcard takes without a declaration.
    fn undeclared(&self, name: Name) -> Node {
        let string = self.growth.sizes.texts.qualified(Name::new(xsd::NAMESPACE, "string"), None);
        Node { attributes: vec![instance("type", string)], ..Node::new(name, None) }
    }

    fn count(&mut self, span: Span) -> Grown<()> {
        self.growth.elements += 1;
        if self.growth.elements > MOST_ELEMENTS {
            return Err(too_large(span, format!("it has over {MOST_ELEMENTS} elements by this one")));
        }
        Ok(())
    }
}
