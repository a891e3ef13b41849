//! Puts a comment that silences a finding before the innermost markup around it.

use hedgerow_schema::Finding;
use hedgerow_syntax::{Child, Kind, Source, TextSize};

use super::Fix;
use super::edit::{Edit, separator};
use crate::report::suppression::Suppressions;

/// `None` if there is no place where the comment would work, as for a finding about a whole file.
pub(super) fn fix(source: &Source, finding: &Finding) -> Option<Fix> {
    let (code, span) = (finding.code.as_str(), finding.span);
    let below = |node: hedgerow_syntax::Node<'_>| -> Option<_> {
        node.children().position(|child| child.range().contains_range(span.range))
    };
    let (mut starts, mut node) = (Vec::new(), Some(source.root()));
    while let Some((parent, child)) = node.and_then(|node| Some((node, node.children().nth(below(node)?)?))) {
        let holds_comments = matches!(parent.kind(), Kind::File | Kind::Element | Kind::Subset);
        let is_tag = matches!(child.kind(), Kind::Tag | Kind::BrokenTag | Kind::EndTag | Kind::Instruction);
        starts.extend((holds_comments && !is_tag).then(|| child.range().start()));
        node = Child::as_node(child);
    }
    starts.into_iter().rev().filter(|_| span.range.end() > TextSize::new(0)).find_map(|start| {
        let comment = format!("<!-- hedgerow: ignore {code} -->{}", separator(source.text(), start));
        let edit = Edit::insert(span.file, start, comment);
        let silenced = Suppressions::of(span.file, &source.edited(edit.range, &edit.text));
        let works = silenced.silence(finding.code, span.range + TextSize::of(&edit.text));
        works.then(|| Fix::guess(format!("Silence `{code}` here"), vec![edit]))
    })
}
