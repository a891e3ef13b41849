//! Turns written nodes into the patterns of a schema.

use hedgerow_grammar::{Occurs, Symbol};
use hedgerow_syntax::TextRange;

use super::datatype::KnownDatatypes;
use super::document::Documents;
use super::grammars::Grammars;
use super::node::{Node, Tag};
use super::{Holds, Pattern, PatternId, Role, Schema, ScopeId, Shape};
use crate::files::{FileId, Files, Found, Resolver};
use crate::{Finding, Span};

/// How a file came to be a root.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    Named,
    /// Nothing uses it. Without a start it is taken for a module of a schema that is elsewhere.
    Found,
}

/// Where a node stands.
#[derive(Clone, Copy)]
pub(super) struct Context<'c> {
    pub(super) found: &'c Found,
    /// What the file inherits.
    pub(super) namespace: Symbol,
    pub(super) scope: Option<ScopeId>,
    pub(super) is_overridden: bool,
    /// It is overridden or inside something damaged, so it is read only for its names and addresses.
    pub(super) is_muted: bool,
    pub(super) depth: usize,
}

impl Context<'_> {
    pub(super) fn span(self, range: TextRange) -> Span {
        Span::in_file(self.found.file, range)
    }

    pub(super) fn namespace_of(self, node: &Node) -> Symbol {
        node.namespace.unwrap_or(self.namespace)
    }
}

pub(super) struct Assembly<'a> {
    pub(super) files: &'a Files,
    pub(super) resolver: &'a Resolver,
    pub(super) schema: Schema,
    pub(super) documents: Documents,
    /// Those of the last load, until their files are read.
    pub(super) earlier: Documents,
    /// The files being read, outermost first.
    pub(super) open: Vec<FileId>,
    /// The patterns and links that came from files that had been read before.
    pub(super) repeated: usize,
    pub(super) grammars: Grammars,
    pub(super) datatypes: KnownDatatypes,
}

impl Schema {
    /// `root` has to be readable.
    pub fn load(files: &Files, resolver: &Resolver, root: &Found, entry: Entry) -> Self {
        Self::load_after(None, files, resolver, root, entry)
    }

    /// The same, without reading again what has not changed since `previous` was loaded.
    pub fn load_after(previous: Option<&Self>, files: &Files, resolver: &Resolver, root: &Found, entry: Entry) -> Self {
        let previous = previous.filter(|previous| previous.limits == files.limits());
        let earlier = previous.and_then(|previous| Some(std::mem::take(&mut *previous.documents.lock().ok()?)));
        let (earlier, open) = (earlier.unwrap_or_default(), vec![root.file]);
        let (documents, grammars, datatypes) = Default::default();
        let schema = Self { limits: files.limits(), ..Self::default() };
        let mut assembly =
            Assembly { files, resolver, schema, documents, earlier, open, repeated: 0, grammars, datatypes };
        let context = Context {
            found: root,
            namespace: Symbol::empty(),
            scope: None,
            is_overridden: false,
            is_muted: false,
            depth: 0,
        };
        match files.read(root.file) {
            Ok(source) => {
                let document = assembly.document(root, source);
                assembly.pattern(&document.root, context)
            }
            Err(_) => assembly.push(Shape::Unknown, Span::whole(root.file), TextRange::default()),
        };
        assembly.combine_and_resolve(entry);
        assembly.schema.simplify();
        Self { documents: assembly.documents.into(), ..assembly.schema }
    }
}

impl Assembly<'_> {
    pub(super) fn report(&mut self, context: Context, finding: Finding) {
        self.schema.findings.extend((!context.is_muted).then_some(finding));
    }

    pub(super) fn push(&mut self, shape: Shape, span: Span, head: TextRange) -> PatternId {
        self.schema.patterns.push(Pattern {
            shape,
            span,
            head,
            is_documented: false,
            holds: Holds::NOTHING,
            is_nullable: false,
        });
        PatternId(self.schema.patterns.len() as u32 - 1)
    }

    pub(super) fn pattern(&mut self, node: &Node, context: Context) -> PatternId {
        let id = self.push(Shape::Unknown, context.span(node.range), node.head);
        let shape = self.shape(node, Context { depth: context.depth + 1, ..context });
        let pattern = &mut self.schema.patterns[id.index()];
        (pattern.shape, pattern.is_documented) = (shape.unwrap_or(Shape::Unknown), node.is_documented);
        id
    }

    fn each(&mut self, nodes: &[Node], context: Context) -> Vec<PatternId> {
        nodes.iter().map(|node| self.pattern(node, context)).collect()
    }

    /// The one pattern that some children of `parent` form. With none, that is any text.
    pub(super) fn group(&mut self, parent: &Node, children: &[Node], context: Context) -> PatternId {
        match children {
            [] => self.push(Shape::Text, context.span(parent.head), parent.head),
            [only] => self.pattern(only, context),
            [first, .., last] => {
                let parts = self.each(children, context);
                let shape = if parent.tag == Tag::Except { Shape::Choice(parts) } else { Shape::Group(parts) };
                self.push(shape, context.span(first.range.cover(last.range)), parent.head)
            }
        }
    }

    /// `None` if it is not known.
    fn shape(&mut self, node: &Node, context: Context) -> Option<Shape> {
        let repeat = |this: &mut Self, occurs| Shape::Repeat(this.group(node, &node.children, context), occurs);
        Some(match node.tag {
            Tag::Grammar => Shape::Ref(self.grammar(node, context)),
            Tag::Ref => Shape::Ref(self.reference(node, Role::Ref, context)?),
            Tag::ParentRef => Shape::Ref(self.reference(node, Role::ParentRef, context)?),
            Tag::ExternalRef => {
                let target = self.follow(node, context, |this, root, inner| this.pattern(root, inner))?;
                Shape::Group(vec![target])
            }
            // A tag that is not closed can swallow the definitions after it.
            Tag::Start | Tag::Define | Tag::Div | Tag::Include if context.scope.is_some() => {
                self.component(node, Context { is_muted: true, ..context });
                return None;
            }
            _ if node.is_damaged => {
                self.each(&node.children, Context { is_muted: true, ..context });
                return None;
            }
            Tag::Element | Tag::Attribute => {
                let (names, content) = node.children.split_first()?;
                let names = self.name_class(names, node.tag == Tag::Attribute, context);
                let content = self.group(node, content, context);
                if node.tag == Tag::Element {
                    Shape::Element(names?, content)
                } else {
                    Shape::Attribute(names?, content)
                }
            }
            Tag::Group => Shape::Group(self.each(&node.children, context)),
            Tag::Interleave => Shape::Interleave(self.each(&node.children, context)),
            Tag::Choice => Shape::Choice(self.each(&node.children, context)),
            Tag::Optional => repeat(self, Occurs::OPTIONAL),
            Tag::ZeroOrMore => repeat(self, Occurs::STAR),
            Tag::OneOrMore => repeat(self, Occurs::PLUS),
            Tag::List => Shape::List(self.group(node, &node.children, context)),
            Tag::Mixed => {
                Shape::Interleave(vec![self.group(node, &node.children, context), self.group(node, &[], context)])
            }
            Tag::Empty => Shape::Empty,
            Tag::Text => Shape::Text,
            Tag::NotAllowed => Shape::NotAllowed,
            Tag::Value => self.value(node, context),
            Tag::Data => {
                let except = node.children.last().filter(|last| last.tag == Tag::Except && !last.is_damaged);
                let except = except.map(|except| self.group(except, &except.children, context));
                Shape::Data { datatype: self.datatype(node, context), except }
            }
            _ => return None,
        })
    }
}
