//! Which children each element of the XML syntax takes.

use hedgerow_syntax::{TextSize, xml};

use crate::relaxng::node::{Node, Tag};

/// A place for a child.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slot {
    Pattern,
    NameClass,
    InGrammar,
    InInclude,
    InData,
    InWildcard,
    Nothing,
    /// The parent is at fault, so nothing is known of its children.
    Anything,
}

impl Slot {
    /// The place after the children that `parent`, which stands in this one, has so far.
    pub(super) fn inside(self, parent: &Node) -> Self {
        let count = parent.children.len();
        match parent.tag {
            _ if parent.is_damaged || !self.admits(parent.tag) || self == Self::Anything => Self::Anything,
            Tag::Element | Tag::Attribute if count == 0 => Self::NameClass,
            Tag::Attribute if count > 1 => Self::Nothing,
            Tag::Start if count > 0 => Self::Nothing,
            Tag::Choice | Tag::Div => self,
            Tag::Except if self == Self::InWildcard => Self::NameClass,
            Tag::Grammar => Self::InGrammar,
            Tag::Include => Self::InInclude,
            Tag::Data if parent.children.last().is_none_or(|last| last.tag != Tag::Except) => Self::InData,
            Tag::AnyName | Tag::NsName if count == 0 => Self::InWildcard,
            Tag::Element | Tag::Attribute | Tag::Start | Tag::Except => Self::Pattern,
            tag if holds_patterns(tag) => Self::Pattern,
            _ => Self::Nothing,
        }
    }

    pub(super) fn admits(self, tag: Tag) -> bool {
        match tag {
            _ if self == Self::Anything => true,
            Tag::Choice => matches!(self, Self::Pattern | Self::NameClass),
            Tag::Name | Tag::AnyName | Tag::NsName => self == Self::NameClass,
            Tag::Start | Tag::Define | Tag::Div => matches!(self, Self::InGrammar | Self::InInclude),
            Tag::Include => self == Self::InGrammar,
            Tag::Param => self == Self::InData,
            Tag::Except => matches!(self, Self::InData | Self::InWildcard),
            Tag::Unknown => false,
            _ => self == Self::Pattern,
        }
    }

    pub(super) fn expected(self) -> &'static str {
        match self {
            Self::Pattern => "expected a pattern",
            Self::NameClass => "expected a name class, such as `<name>`",
            Self::InGrammar => "expected `<start>`, `<define>`, `<div>` or `<include>`",
            Self::InInclude => "expected `<start>`, `<define>` or `<div>`",
            Self::InData => "expected `<param>` or `<except>`",
            Self::InWildcard => "expected `<except>`",
            Self::Nothing | Self::Anything => "it has no room for this child",
        }
    }
}

/// The names of the elements that can start at `offset`. `ancestors` are those around it, outermost first.
pub fn admitted_children(ancestors: &[xml::Element], offset: TextSize) -> Vec<&'static str> {
    let mut slot = Slot::Pattern;
    for (index, parent) in ancestors.iter().enumerate() {
        let outline = |element: xml::Element| Node::new(Tag::named(element.local_name()), element.node.range());
        let (mut node, end) =
            (outline(*parent), ancestors.get(index + 1).map_or(offset, |next| next.node.range().start()));
        let is_named =
            matches!(node.tag, Tag::Element | Tag::Attribute) && parent.attributes().any(|own| own.name == "name");
        node.children.extend(is_named.then(|| Node::new(Tag::Name, node.head)));
        let children = parent.node.nodes().filter_map(xml::Element::cast).map(outline);
        node.children.extend(children.filter(|child| child.tag != Tag::Unknown && child.range.end() <= end));
        // An element that stands in the wrong place is completed as it would be in a right one.
        let fitting = [slot, Slot::Pattern, Slot::InGrammar, Slot::NameClass, Slot::InData];
        slot = fitting.into_iter().find(|slot| slot.admits(node.tag)).map_or(Slot::Nothing, |slot| slot.inside(&node));
    }
    Tag::NAMES.iter().copied().filter(|name| slot.admits(Tag::named(name))).collect()
}

fn holds_patterns(tag: Tag) -> bool {
    use Tag::{Define, Group, Interleave, List, Mixed, OneOrMore, Optional, ZeroOrMore};
    matches!(tag, Define | Group | Interleave | List | Mixed | OneOrMore | Optional | ZeroOrMore)
}

/// The child that a node still needs.
pub(super) fn lack(node: &Node) -> Option<&'static str> {
    match (node.tag, node.children.len()) {
        _ if node.children.iter().any(|child| child.is_damaged) => None,
        (Tag::Element | Tag::Attribute, 0) => Some("a `name` attribute or a name class"),
        (Tag::Choice | Tag::Except, 0) => Some("at least one alternative"),
        (Tag::Element, 1) | (Tag::Start, 0) => Some("a pattern, such as `<empty/>` or `<text/>`"),
        (tag, 0) if holds_patterns(tag) => Some("at least one pattern"),
        _ => None,
    }
}
