//! One schema file, lowered. A new version shares every item that the edit left alone.

use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use hedgerow_grammar::Symbol;
use hedgerow_syntax::{Kind, Source, Syntax, TextSize, xml};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::built_in::XSD;
use super::item::Markup;
use super::lower::{Lowering, report_text, stray_text};
use super::structure::check_document;
use super::usage::Mentions;
use super::{Item, Key, Node, Tag, Version};
use crate::dtd::{Dtd, Entry};
use crate::files::{FileId, Files, Found, Resolver, Unreadable};
use crate::infoset::{Content, Placed, Reader};
use crate::{Anchor, Code, Finding, Limits, Span};

#[derive(Debug)]
pub struct Document {
    pub file: FileId,
    pub source: Arc<Source>,
    /// The `schema` element without its children. `None` if the root is something else.
    pub schema: Option<Node>,
    /// What is wrong outside the items, apart from the syntax errors of `source`.
    pub findings: Vec<Finding>,
    /// The prefixes that the root declares.
    pub prefixes: Vec<(Symbol, Symbol)>,
    /// In the order of the file, each with its offset.
    pub items: Vec<(TextSize, Arc<Item>)>,
    /// That of each item in this version's tree, with which the next version will share it.
    markup: Vec<Markup>,
    /// The indexes of the items that [shape the schema](Item::shapes_schema).
    pub(super) shaping: Vec<u32>,
    pub(super) context: Arc<Context>,
    pub(super) uses_1_1: bool,
    /// Something in it has `vc:` attributes.
    pub(super) is_conditional: bool,
    /// An end tag at the top level has no start, so the items before it may be meant as its children.
    is_misnested: bool,
    refuses_entities: bool,
    pub(super) mentions: OnceLock<Mentions>,
    offsets: OnceLock<FxHashMap<Anchor, TextSize>>,
}

/// All that the lowering of an item depends on besides the item itself.
#[derive(Debug)]
pub(super) struct Context {
    /// The text up to the end of the root's start tag.
    header: String,
    doctype: Option<Dtd>,
    /// There is no root, or its start tag is broken.
    is_broken: bool,
    limits: Limits,
}

impl Context {
    /// The files that the doctype reads.
    pub(super) fn inputs(&self) -> impl Iterator<Item = (FileId, Option<&Arc<Source>>)> {
        self.doctype.iter().flat_map(|doctype| doctype.inputs().skip(1))
    }

    fn is_current(&self, files: &Files) -> bool {
        self.limits == files.limits() && self.inputs().all(|(file, source)| files.is_current(file, source))
    }
}

/// The latest lowering of each file, shared by all the roots that use it.
#[derive(Default)]
pub struct Documents(DashMap<(FileId, Version), Arc<Document>, FxBuildHasher>);

impl Documents {
    pub(super) fn get(
        &self,
        files: &Files,
        resolver: &Resolver,
        found: &Found,
        version: Version,
    ) -> Result<Arc<Document>, Unreadable> {
        let source = files.read_as(found.file, Syntax::Xml)?;
        let is_current = |known: &Document| Arc::ptr_eq(&known.source, &source) && known.context.is_current(files);
        let previous = self.0.get(&(found.file, version)).map(|known| known.clone());
        if let Some(known) = previous.as_ref().filter(|known| is_current(known)) {
            return Ok(known.clone());
        }
        let header = root_of(&source).map_or(source.text(), |root| &source.text()[..root.tag.range().end().into()]);
        let is_broken = root_of(&source).is_none_or(|root| root.tag.kind() == Kind::BrokenTag);
        let previous = previous.filter(|known| {
            known.context.header == header && known.context.is_broken == is_broken && known.context.is_current(files)
        });
        let context = previous.as_ref().map(|known| known.context.clone()).unwrap_or_else(|| {
            let has_doctype = source.root().nodes().any(|node| node.kind() == Kind::Doctype);
            Arc::new(Context {
                header: header.to_owned(),
                is_broken,
                limits: files.limits(),
                doctype: has_doctype.then(|| Dtd::load(files, resolver, found, Entry::Schema)),
            })
        });
        let fresh = Arc::new(Document::lower(found.file, source.clone(), context, version, previous.as_deref()));
        // If another thread got there first, everyone goes on with its result.
        let mut slot = self.0.entry((found.file, version)).or_insert_with(|| fresh.clone());
        if !is_current(&slot) {
            *slot = fresh;
        }
        Ok(slot.clone())
    }
}

fn root_of(source: &Source) -> Option<xml::Element<'_>> {
    source.root().nodes().find_map(xml::Element::cast)
}

impl Document {
    fn lower(
        file: FileId,
        source: Arc<Source>,
        context: Arc<Context>,
        version: Version,
        previous: Option<&Self>,
    ) -> Self {
        let body = root_of(&source).map_or("", |root| &source.text()[root.node.range()]);
        let mut reader = Reader::new(Span::whole(file), context.doctype.as_ref())
            .limited(context.limits, body)
            .versioned(source.text());
        let refuses_entities = reader.refuses_entities();
        let previous = previous.filter(|previous| previous.refuses_entities == refuses_entities);
        let mut lowering = Lowering::new(version, &reader);
        let (mut schema, mut items, mut prefixes) = (None, Vec::new(), Vec::new());
        let (mut markup, mut is_misnested) = (Vec::new(), false);
        if let Some(root) = root_of(&source).map(Placed::in_file) {
            reader.within(root, |reader, element| {
                if element.namespace != Some(*XSD) || element.local != "schema" {
                    return;
                }
                prefixes =
                    reader.bindings().iter().map(|&(prefix, namespace)| (Symbol::new(prefix), namespace)).collect();
                let (is_included, reported) = (lowering.is_included(reader, element), reader.findings.len());
                let node = schema.insert(lowering.start_tag(reader, root, element));
                if !is_included {
                    reader.findings.truncate(reported);
                    node.attributes = std::mem::take(&mut node.attributes)
                        .into_iter()
                        .filter(|kept| kept.key == Key::TargetNamespace)
                        .collect();
                    return;
                }
                let mut children = Vec::new();
                let is_well_formed = source.errors().next().is_none();
                let mut text = None;
                reader.content(root, &mut |_, content| match content {
                    Content::Element(child) => children.push(child),
                    Content::Text(token, range) => text = text.or(stray_text(token, range)),
                    Content::Misnested => is_misnested = true,
                    Content::Broken(_) => {}
                });
                if let Some(range) = text.filter(|_| is_well_formed) {
                    report_text(reader, Tag::Schema, range);
                }
                markup = children.iter().copied().map(Markup::of).collect();
                let offsets = children.iter().map(|child| child.range(child.raw.node.range()).start());
                items = offsets.zip(lower_items(reader, &markup, version, previous)).collect();
                check_document(&mut lowering.structure(reader), node, &items, is_well_formed);
            });
        }
        let mut findings = reader.findings;
        findings.extend(context.doctype.iter().flat_map(Dtd::findings).cloned());
        let shaping = (0..items.len() as u32).filter(|&index| items[index as usize].1.shapes_schema()).collect();
        let uses_1_1 = lowering.uses_1_1 || items.iter().any(|(_, item)| item.uses_1_1);
        let is_conditional = items.iter().any(|(_, item)| item.is_conditional);
        let (mentions, offsets) = Default::default();
        Self {
            file,
            source,
            schema,
            findings,
            prefixes,
            items,
            markup,
            shaping,
            context,
            uses_1_1,
            is_conditional,
            is_misnested,
            refuses_entities,
            mentions,
            offsets,
        }
    }

    /// What lowering found wrong in the items.
    pub fn item_findings(&self) -> impl Iterator<Item = &Finding> {
        let all = self.items.iter().flat_map(|(_, item)| &item.findings);
        all.filter(|finding| !self.is_misnested || finding.code != Code::Structure)
    }

    /// The empty symbol if it has none.
    pub fn target_namespace(&self) -> Symbol {
        self.schema.as_ref().and_then(|schema| schema.symbol(Key::TargetNamespace)).unwrap_or_else(Symbol::empty)
    }

    /// The name of the root element, as it is written.
    pub fn root_name(&self) -> Option<&str> {
        root_of(&self.source).map(xml::Element::name)
    }

    /// Whether the root's start tag is half typed, so that the namespaces of the whole file are in doubt.
    pub fn has_broken_header(&self) -> bool {
        self.context.is_broken
    }

    pub(super) fn shaping_items(&self) -> impl Iterator<Item = (u32, &Arc<Item>)> {
        self.shaping.iter().map(|&index| (index, &self.items[index as usize].1))
    }

    /// The includes, imports, redefines and overrides, each with its item's index.
    pub(super) fn directives(&self) -> impl Iterator<Item = (u32, &Node)> {
        self.shaping_items()
            .filter_map(|(index, item)| Some((index, item.node.as_ref().filter(|node| node.tag.is_directive())?)))
    }

    pub(super) fn offset_of(&self, anchor: Anchor) -> Option<TextSize> {
        self.offsets
            .get_or_init(|| self.items.iter().map(|(offset, item)| (item.anchor, *offset)).collect())
            .get(&anchor)
            .copied()
    }
}

/// Keeps the known items at the start and at the end, and lowers those between.
fn lower_items(reader: &Reader, markup: &[Markup], version: Version, previous: Option<&Document>) -> Vec<Arc<Item>> {
    let (old, known) = previous.map(|previous| (&previous.markup[..], &previous.items[..])).unwrap_or_default();
    let is_same = |(old, new): &(&Markup, &Markup)| old == new;
    let start = old.iter().zip(markup).take_while(is_same).count();
    let end = old[start..].iter().rev().zip(markup[start..].iter().rev()).take_while(is_same).count();
    let between = markup[start..markup.len() - end].par_iter().with_min_len(16);
    let fresh: Vec<_> = between.map(|markup| Arc::new(Item::lower(reader, markup, version))).collect();
    let kept = |(_, item): &(TextSize, Arc<Item>)| item.clone();
    known[..start].iter().map(kept).chain(fresh).chain(known[known.len() - end..].iter().map(kept)).collect()
}
