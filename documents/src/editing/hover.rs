//! What validation made of the element or attribute under the cursor.

use hedgerow_analysis::{Hover, phrases};
use hedgerow_schema::Span;
use hedgerow_syntax::xml::Element;
use hedgerow_syntax::{Child, Kind, TextRange, TextSize};

use super::OpenDocument;
use super::mended::Mended;
use crate::validation::{Reading, TypedElement};

const MOST_LISTED: usize = 8;
const LONGEST_VALUE: usize = 200;

struct Subject {
    range: TextRange,
    facts: Vec<String>,
    declarations: Vec<Span>,
    is_attribute: bool,
}

impl OpenDocument {
    pub fn hover(&self, offset: TextSize) -> Option<Hover> {
        let Subject { range, facts, declarations, is_attribute } = self.subject(offset)?;
        // A DTD's own hover knows no attributes, and would speak of an element of that name.
        let declaration = declarations.first().filter(|&&span| !(is_attribute && self.is_in_dtd(span)));
        Some(Hover::of_instance(range, facts, declaration.and_then(|&span| self.shelf.hover(span))))
    }

    /// An element that has several valid types has a declaration for each.
    pub fn declarations(&self, offset: TextSize) -> Vec<Span> {
        self.subject(offset).map(|subject| subject.declarations).unwrap_or_default()
    }

    fn subject(&self, offset: TextSize) -> Option<Subject> {
        let holds = |child: &Child| child.range().contains(offset);
        let inward = std::iter::successors(Some(Child::Node(self.buffer.source.root())), |parent| {
            parent.as_node()?.children().find(holds)
        });
        let element = inward.filter_map(|child| Element::cast(child.as_node()?)).last()?;
        let part = element.node.children().find(holds)?;
        if matches!(part.kind(), Kind::Whitespace | Kind::Comment | Kind::Instruction) {
            return None;
        }
        let mended = Mended::whole(&self.buffer.source);
        let start = element.node.range().start();
        let mut types = self.outcome(&mended, true, &|| false).types.into_iter();
        let typed = types.find(|typed| mended.original(typed.range).start() == start)?;
        let Some(attribute) = element.attributes().find(|attribute| attribute.range.contains(offset)) else {
            let range = if part.range() == element.tag.range() { element.name_range() } else { part.range() };
            return of_element(element.name(), range, typed);
        };
        let typed = typed.attributes.into_iter().find(|typed| typed.name == attribute.name)?;
        let facts = vec![reading(&typed.value)];
        let declarations = typed.declaration.span.into_iter().collect();
        Some(Subject { range: attribute.range, facts, declarations, is_attribute: true })
    }
}

fn of_element(name: &str, range: TextRange, typed: TypedElement) -> Option<Subject> {
    let title = match &typed.types[..] {
        [] => return None,
        [one] => format!("This `<{name}>` has the type `{one}`."),
        several => format!("This `<{name}>` is valid as each of {}.", listed(several)),
    };
    let derivation = (!typed.derivation.is_empty()).then(|| format!("Derived by {}.", listed(&typed.derivation)));
    let facts = [Some(title), typed.value.as_ref().map(reading), derivation].into_iter().flatten().collect();
    let declarations = typed.declarations.iter().filter_map(|declaration| declaration.span).collect();
    Some(Subject { range, facts, declarations, is_attribute: false })
}

fn reading(Reading { text, types }: &Reading) -> String {
    let value = match &text[..text.floor_char_boundary(LONGEST_VALUE)] {
        "" => "The empty value".to_owned(),
        shown => format!("The value `{}{}`", shown.replace('`', "'"), if shown == text { "" } else { "…" }),
    };
    match &types[..] {
        [] => format!("{value} has no type."),
        [one] => format!("{value} is read as `{one}`."),
        items => format!("{value} is read as a list of {}.", listed(items)),
    }
}

fn listed(names: &[String]) -> String {
    phrases::list(&names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>(), MOST_LISTED)
}
