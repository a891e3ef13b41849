//! Puts a comment that silences a finding before the innermost markup around it.

use hedgerow_schema::Finding;
use hedgerow_syntax::{Kind, Source, Syntax, TextSize};

use super::Fix;
use super::edit::{Edit, indentation, newline, separator};
use crate::report::suppression::Suppressions;

/// `None` if there is no place where the comment would work, as for a finding about a whole file.
pub(super) fn fix(source: &Source, finding: &Finding) -> Option<Fix> {
    let (code, span) = (finding.code.as_str(), finding.span);
    let (text, is_compact) = (source.text(), source.syntax() == Syntax::Compact);
    let (mut starts, mut node) = (Vec::new(), Some(source.root()));
    while let Some(parent) = node {
        let Some(child) = parent.children().find(|child| child.range().contains_range(span.range)) else { break };
        let holds_comments = is_compact || matches!(parent.kind(), Kind::File | Kind::Element | Kind::Subset);
        let is_tag = matches!(child.kind(), Kind::Tag | Kind::BrokenTag | Kind::EndTag | Kind::Instruction);
        starts.extend((holds_comments && !is_tag).then(|| child.range().start()));
        node = child.as_node();
    }
    starts.into_iter().rev().filter(|_| span.range.end() > TextSize::new(0)).find_map(|start| {
        let comment = match is_compact {
            true => format!("# hedgerow: ignore {code}{}{}", newline(text), indentation(text, start)),
            false => format!("<!-- hedgerow: ignore {code} -->{}", separator(text, start)),
        };
        let edit = Edit::insert(span.file, start, comment);
        let silenced = Suppressions::of(span.file, &source.edited(edit.range, &edit.text));
        let works = silenced.silence(finding.code, span.range + TextSize::of(&edit.text));
        works.then(|| Fix::guess(format!("Silence `{code}` here"), vec![edit]))
    })
}
