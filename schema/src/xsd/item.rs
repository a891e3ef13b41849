//! One top-level element of a schema document: the unit that is lowered, cached and replaced.

use hedgerow_grammar::Symbol;
use hedgerow_syntax::{GreenNode, TextRange, xml};
use smallvec::SmallVec;

use super::lower::Lowering;
use super::{Key, Node, Space, Tag, Version};
use crate::infoset::{Placed, Reader};
use crate::{Anchor, Finding, Span};

#[derive(Debug)]
pub struct Item {
    pub anchor: Anchor,
    /// `None` if a condition leaves it out.
    pub node: Option<Node>,
    pub findings: Vec<Finding>,
    pub(super) exports: SmallVec<[Export; 1]>,
    /// The value and range of each `id`.
    pub(super) ids: Vec<(Symbol, TextRange)>,
    pub(super) uses_1_1: bool,
    pub(super) is_conditional: bool,
}

/// A name that an item gives to the whole schema, with all that linking needs to know of it.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Export {
    pub(super) space: Space,
    pub(super) local: Symbol,
    /// The indexes of the children that lead from the item's node to the definition.
    pub(super) path: SmallVec<[u32; 2]>,
    /// The namespace and local name of each head of its substitution groups.
    pub(super) heads: SmallVec<[(Symbol, Symbol); 1]>,
    pub(super) has_block: bool,
}

/// What an item is lowered from. In one context, equal markup gives equal items.
#[derive(Debug)]
pub(super) struct Markup {
    green: GreenNode,
    /// The range of the entity reference that it came through, from its own start.
    reference: Option<TextRange>,
}

impl Markup {
    pub(super) fn of(placed: Placed) -> Self {
        Self {
            green: placed.raw.node.green().to_owned(),
            reference: placed.reference.map(|range| range - range.start()),
        }
    }
}

impl PartialEq for Markup {
    /// Rowan compares even a shared tree node by node.
    fn eq(&self, other: &Self) -> bool {
        self.reference == other.reference && (std::ptr::eq(&*self.green, &*other.green) || self.green == other.green)
    }
}

impl Item {
    pub(super) fn lower(root: &Reader, markup: &Markup, version: Version) -> Self {
        let (anchor, reference) = (Anchor::fresh(), markup.reference);
        let mut reader = root.fork(Span { anchor, ..root.frame });
        let mut lowering = Lowering::new(version, root);
        let raw = xml::Element::cast(hedgerow_syntax::Node::root(&markup.green));
        let mut node = raw.and_then(|raw| lowering.node(&mut reader, Placed { raw, reference }, Tag::Schema));
        node.iter_mut().for_each(|node| lowering.structure(&mut reader).check_item(node));
        let (findings, mut exports) = (reader.findings, SmallVec::new());
        node.iter().for_each(|node| collect_exports(node, true, &mut SmallVec::new(), &mut exports));
        Self {
            anchor,
            node,
            findings,
            exports,
            ids: lowering.ids,
            uses_1_1: lowering.uses_1_1,
            is_conditional: lowering.is_conditional,
        }
    }

    /// Whether it bears on which files make up the schema, or on every type in its file.
    pub(super) fn shapes_schema(&self) -> bool {
        self.is_conditional
            || self.node.as_ref().is_some_and(|node| node.tag.is_directive() || node.tag == Tag::DefaultOpenContent)
    }
}

fn collect_exports(
    node: &Node,
    is_top_level: bool,
    path: &mut SmallVec<[u32; 2]>,
    exports: &mut SmallVec<[Export; 1]>,
) {
    let space = node.tag.space().filter(|&space| is_top_level != (space == Space::IdentityConstraint));
    if let Some((space, local)) = space.zip(node.name()) {
        let heads =
            node.references(Key::SubstitutionGroup).iter().filter_map(|head| Some((head.namespace?, head.local)));
        exports.push(Export {
            space,
            local,
            path: path.clone(),
            heads: heads.collect(),
            has_block: node.attribute(Key::Block).is_some(),
        });
    }
    for (index, child) in node.children.iter().enumerate() {
        path.push(index as u32);
        collect_exports(child, is_top_level && matches!(node.tag, Tag::Redefine | Tag::Override), path, exports);
        path.pop();
    }
}
