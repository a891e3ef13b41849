//! Grammars: their definitions, the overrides of includes, `combine`, and what references lead to.

use hedgerow_grammar::Symbol;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::assembly::{Assembly, Context};
use super::node::{Node, Tag};
use super::{Define, DefineId, Entry, Mention, PatternId, Role, ScopeId, Shape};
use crate::{Code, Finding, Severity, Span, nearest};

/// Looking for a near name takes time for every definition.
const MOST_SUGGESTIONS: usize = 100;

#[derive(Default)]
pub(super) struct Grammars {
    scopes: Vec<Scope>,
    /// For each define, its definitions.
    parts: Vec<Vec<Part>>,
    /// What the includes that are being read replace, outermost first.
    overrides: Vec<Overrides>,
    /// The references that have to lead to a definition.
    references: Vec<(DefineId, Span)>,
    /// The references that have no grammar to look in.
    strays: Vec<Finding>,
}

/// The names that one include defines, each with its place and whether the included grammar has it.
type Overrides = IndexMap<Option<Symbol>, (Span, bool), FxBuildHasher>;

struct Scope {
    parent: Option<ScopeId>,
    head: Span,
    /// An include could not be read, so any name might be defined.
    has_gaps: bool,
    /// Something in it is half typed, and might be its start.
    may_hide_start: bool,
}

struct Part {
    name: Span,
    combine: Option<Tag>,
    body: PatternId,
    is_damaged: bool,
}

fn title(name: Option<Symbol>) -> String {
    name.map_or("the start".to_owned(), |name| format!("`{name}`"))
}

/// The name that a component defines, which is `None` for a start.
fn defined(node: &Node) -> Option<Option<Symbol>> {
    match node.tag {
        Tag::Start => Some(None),
        Tag::Define | Tag::Unknown => node.symbol().map(Some),
        _ => None,
    }
}

fn collect_overrides(parent: &Node, context: Context, overrides: &mut Overrides) {
    for child in &parent.children {
        match defined(child) {
            Some(name) => {
                _ = overrides.insert(name, (context.span(child.name_range()), child.is_damaged || parent.is_damaged))
            }
            None if child.tag == Tag::Div => collect_overrides(child, context, overrides),
            None => {}
        }
    }
}

impl Assembly<'_> {
    fn define(&mut self, scope: ScopeId, name: Option<Symbol>) -> DefineId {
        let entry = self.schema.defines.entry((scope, name));
        let id = DefineId(entry.index());
        entry.or_insert(Define { name, body: None, is_reached: false });
        self.grammars.parts.resize_with(self.schema.defines.len(), Vec::new);
        id
    }

    fn mention(&mut self, node: &Node, role: Role, scope: ScopeId, context: Context) -> DefineId {
        let define = self.define(scope, node.symbol());
        let only = node.children.first().filter(|_| node.children.len() == 1);
        let documented = [Some(node), only].into_iter().flatten().find(|node| node.is_documented);
        self.schema.mentions.push(Mention {
            role,
            define,
            scope,
            name: context.span(node.name_range()),
            whole: context.span(node.range),
            documented: documented.map(|node| context.span(node.range)),
            is_overridden: context.is_overridden,
        });
        define
    }

    /// Gives the grammar's start.
    pub(super) fn grammar(&mut self, node: &Node, context: Context) -> DefineId {
        let scope = ScopeId(self.grammars.scopes.len() as u32);
        let (head, may_hide_start) = (context.span(node.head), node.is_damaged || context.is_muted);
        self.grammars.scopes.push(Scope { parent: context.scope, head, has_gaps: false, may_hide_start });
        let outer = std::mem::take(&mut self.grammars.overrides);
        self.components(node, Context { scope: Some(scope), ..context });
        self.grammars.overrides = outer;
        self.define(scope, None)
    }

    fn components(&mut self, parent: &Node, context: Context) {
        parent.children.iter().for_each(|child| self.component(child, Context { depth: context.depth + 1, ..context }));
    }

    pub(super) fn component(&mut self, node: &Node, mut context: Context) {
        let Some(scope) = context.scope else { return };
        self.grammars.scopes[scope.0 as usize].may_hide_start |= node.is_damaged;
        let Some(name) = defined(node) else {
            return match node.tag {
                Tag::Div => self.components(node, context),
                Tag::Include => self.include(node, scope, context),
                Tag::Define => _ = self.group(node, &node.children, Context { is_muted: true, ..context }),
                _ => _ = self.pattern(node, Context { is_muted: true, ..context }),
            };
        };
        // The innermost include removes the definition, so those further out never see it.
        let replacing = self.grammars.overrides.iter_mut().rev().find_map(|overrides| overrides.get_mut(&name));
        let is_replaced = replacing.map(|(_, is_found)| *is_found = true).is_some();
        context.is_overridden |= is_replaced;
        context.is_muted |= is_replaced || node.is_damaged;
        let define = self.mention(node, if name.is_some() { Role::Define } else { Role::Start }, scope, context);
        let mut body = self.group(node, &node.children, context);
        if context.is_muted {
            body = self.push(Shape::Unknown, context.span(node.range), node.head);
        }
        let part =
            Part { name: context.span(node.name_range()), combine: node.combine, body, is_damaged: context.is_muted };
        self.grammars.parts[define.0].extend((!is_replaced).then_some(part));
    }

    fn include(&mut self, node: &Node, scope: ScopeId, context: Context) {
        let mut overrides = Overrides::default();
        collect_overrides(node, context, &mut overrides);
        self.grammars.overrides.push(overrides);
        let is_read = self.follow(node, context, |this, root, inner| {
            if root.tag == Tag::Grammar {
                this.components(root, inner);
            } else if !root.is_damaged {
                let headline =
                    format!("`{}` is a pattern, and only a grammar can be included", inner.found.file.name());
                let finding = Finding::error(Code::Structure, context.span(node.name_range()), headline);
                this.schema.findings.push(finding.with_help("use an external reference instead"));
            }
            root.tag == Tag::Grammar
        });
        let has_gaps = &mut self.grammars.scopes[scope.0 as usize].has_gaps;
        *has_gaps |= is_read != Some(true);
        let is_known = !*has_gaps;
        for (name, (span, is_found)) in self.grammars.overrides.pop().unwrap_or_default() {
            if is_known && !is_found {
                let headline =
                    format!("the included grammar does not define {}, so there is nothing to replace", title(name));
                self.report(
                    context,
                    Finding::error(Code::Unresolved, span, headline).with_help("move it out of the include"),
                );
            }
        }
        self.components(node, context);
    }

    pub(super) fn reference(&mut self, node: &Node, role: Role, context: Context) -> Option<DefineId> {
        let (name, span) = (node.symbol()?, context.span(node.name_range()));
        let is_checked = !context.is_muted && !node.is_damaged;
        let scope = match role {
            Role::ParentRef => context.scope.and_then(|scope| self.grammars.scopes[scope.0 as usize].parent),
            _ => context.scope,
        };
        let Some(scope) = scope else {
            let lack = if context.scope.is_some() {
                "its grammar is not inside another"
            } else {
                "it is not inside a grammar"
            };
            let finding =
                Finding::error(Code::Unresolved, span, format!("the reference to `{name}` leads nowhere: {lack}"));
            self.grammars.strays.extend(is_checked.then_some(finding));
            return None;
        };
        let define = self.mention(node, role, scope, context);
        self.grammars.references.extend(is_checked.then_some((define, span)));
        (!node.is_damaged).then_some(define)
    }

    /// Gives each define its body, and reports the names that have none.
    pub(super) fn combine_and_resolve(&mut self, entry: Entry) {
        let Grammars { scopes, parts, references, strays: mut unresolved, .. } = std::mem::take(&mut self.grammars);
        for (index, parts) in parts.iter().enumerate() {
            self.schema.defines[index].body = self.combined(self.schema.defines[index].name, parts);
        }
        let schema = &mut self.schema;
        let lacks_start = |index: usize| schema.defines[&(ScopeId(index as u32), None)].body.is_none();
        let is_grammar = matches!(schema.patterns[0].shape, Shape::Ref(_));
        let is_module = entry == Entry::Found && (!is_grammar || lacks_start(0));
        for (index, scope) in scopes.iter().enumerate().skip(usize::from(is_module && is_grammar)) {
            if lacks_start(index) && !scope.has_gaps && !scope.may_hide_start {
                let finding = Finding::error(Code::Structure, scope.head, "this grammar has no start");
                schema.findings.push(finding.with_help("add one, or check the schema that includes this file"));
            }
        }
        for (define, span) in references {
            let Some((&(scope, Some(name)), Define { body: None, .. })) = schema.defines.get_index(define.0) else {
                continue;
            };
            if !scopes[scope.0 as usize].has_gaps {
                let defined =
                    schema.defines.iter().filter(|((other, _), define)| *other == scope && define.body.is_some());
                let names = defined.filter_map(|(_, define)| define.name.map(Symbol::as_str));
                let near = (unresolved.len() < MOST_SUGGESTIONS).then(|| nearest(name.as_str(), names)).flatten();
                let finding = Finding::error(Code::Unresolved, span, format!("`{name}` is not defined"));
                unresolved.push(finding.with_suggestion(near).with_cause(format!("define {name}")));
            }
        }
        schema.findings.extend(unresolved.into_iter().map(|finding| {
            match is_module {
                true => Finding { severity: Severity::Warning, ..finding }
                    .with_note("this file looks like a module, and no schema that uses it was found")
                    .with_cause("module"),
                false => finding,
            }
        }));
    }

    fn combined(&mut self, name: Option<Symbol>, parts: &[Part]) -> Option<PatternId> {
        let last = parts.last()?;
        if parts.len() == 1 {
            return Some(last.body);
        }
        let intact = || parts.iter().filter(|part| !part.is_damaged);
        let (plain, method) =
            (intact().find(|part| part.combine.is_none()), intact().find(|part| part.combine.is_some()));
        let mut is_known = method.is_some();
        for part in intact() {
            let (first, why, help) = match (part.combine, plain, method) {
                (None, Some(first), _) if first.body != part.body => (
                    first,
                    "is defined twice",
                    "remove one, or say how they combine: with `combine`, or `|=` or `&=` in the compact syntax",
                ),
                (Some(_), _, Some(first)) if first.combine != part.combine => {
                    (first, "is combined both by choice and by interleave", "use one of the two throughout")
                }
                _ => continue,
            };
            let finding = Finding::error(Code::Duplicate, part.name, format!("{} {why}", title(name)));
            self.schema.findings.push(match first.name == part.name {
                true => finding.with_note("its file is included twice"),
                false => finding.with_related(first.name, "the other definition").with_help(help),
            });
            is_known = false;
        }
        let bodies = parts.iter().map(|part| part.body).collect();
        let shape = match method.and_then(|part| part.combine) {
            _ if !is_known => Shape::Unknown,
            Some(Tag::Interleave) => Shape::Interleave(bodies),
            _ => Shape::Choice(bodies),
        };
        Some(self.push(shape, last.name, last.name.range))
    }
}
