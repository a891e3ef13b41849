//! Reads the files that includes and external references lead to.

use std::sync::Arc;

use hedgerow_syntax::Source;

use super::assembly::{Assembly, Context};
use super::node::Node;
use super::simplify::too_deep;
use super::{Link, Schema, uri};
use crate::files::{Found, Language, Target};
use crate::{Code, Finding, Limit, Limits, Span};

impl Assembly<'_> {
    /// Runs `read` on the root of the file that `node` refers to, if there is one.
    pub(super) fn follow<T>(
        &mut self,
        node: &Node,
        context: Context,
        read: impl FnOnce(&mut Self, &Node, Context) -> T,
    ) -> Option<T> {
        let (address, range) = node.name?;
        let href = context.span(range);
        let opened = self.open_file(address.as_str(), href, context);
        self.schema.links.push(Link { href, target: opened.as_ref().ok().map(|(found, _)| found.file) });
        let (found, source) =
            opened.map_err(|finding| self.schema.findings.extend((!node.is_damaged).then_some(*finding))).ok()?;
        if self.open.contains(&found.file) {
            let cycle = self.open.iter().skip_while(|&&file| file != found.file).chain([&found.file]);
            let cycle = cycle.map(|file| format!("`{}`", file.name())).collect::<Vec<_>>().join(" → ");
            self.schema.findings.push(Finding::error(
                Code::Circular,
                href,
                format!("files refer to each other in a circle: {cycle}"),
            ));
            return None;
        }
        if let Some(finding) = self.excess(&found, href, context) {
            self.schema.findings.push(finding);
            return None;
        }
        let size = |schema: &Schema| schema.patterns.len() + schema.links.len();
        let (before, repeated) = (size(&self.schema), self.repeated);
        let is_repeated = self.documents.contains_key(&found.file);
        let root = &self.document(&found, source).root;
        self.open.push(found.file);
        let result = read(self, root, Context { found: &found, namespace: context.namespace_of(node), ..context });
        self.open.pop();
        if is_repeated {
            self.repeated = repeated + 1 + size(&self.schema) - before;
        }
        Some(result)
    }

    /// Why a file cannot be read at this place, if a limit forbids it.
    fn excess(&self, found: &Found, href: Span, context: Context) -> Option<Finding> {
        let Limits { nesting, group_expansion, .. } = self.schema.limits;
        if context.depth > nesting {
            return Some(too_deep(href, format!("through files, patterns nest more than {nesting} deep here")));
        }
        // Files that each refer to the next one twice double a schema with every file.
        (self.repeated > group_expansion && self.documents.contains_key(&found.file)).then(|| {
            let headline = format!("files that are used more than once add over {group_expansion} patterns");
            Finding::error(Code::Limit, href, headline).with_help(Limit::GroupExpansion.help()).with_cause("size")
        })
    }

    fn open_file(&mut self, address: &str, href: Span, context: Context) -> Result<(Found, Arc<Source>), Box<Finding>> {
        if let Some(why) = uri::address_fault(address) {
            return Err(Finding::error(
                Code::Structure,
                href,
                format!("`{address}` cannot be the address of a schema: {why}"),
            )
            .into());
        }
        let found = match self.resolver.schema(self.files, context.found, Some(address), None) {
            Some(Target::File(found)) => found,
            target => {
                let address = if let Some(Target::Remote(address)) = &target { address } else { address };
                let note = "what it defines, and the patterns that use that, are not checked";
                return Err(Finding::remote(href, address).with_note(note).into());
            }
        };
        // A file whose name does not tell is in the syntax of the one that refers to it.
        let is_named = Language::by_name(&found.path) == Some(Language::RelaxNg);
        let source = match self.schema.source(context.found.file).filter(|_| !is_named) {
            Some(referrer) => self.files.read_as(found.file, referrer.syntax()),
            None => self.files.read(found.file),
        };
        source.map(|source| (found.clone(), source)).map_err(|why| {
            self.schema.inputs.insert(found.file, None);
            why.finding(href, address).into()
        })
    }
}
