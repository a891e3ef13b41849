//! Comments that silence a code: `<!-- hedgerow: ignore upa -->` covers the markup that follows it.
//! The compact syntax of RELAX NG has `# hedgerow: ignore upa`, for the next definition or pattern.

use hedgerow_schema::files::FileId;
use hedgerow_schema::{Code, Finding, Span};
use hedgerow_syntax::{Child, Kind, Node, Source, TextRange, TextSize};
use memchr::memmem;

use crate::phrases;

const MARKER: &str = "hedgerow:";

/// The suppression comments of one file.
#[derive(Default)]
pub(crate) struct Suppressions {
    silenced: Vec<(Code, TextRange)>,
    /// Comments that are addressed to us and make no sense.
    pub(crate) faults: Vec<Finding>,
}

impl Suppressions {
    pub(crate) fn of(file: FileId, source: &Source) -> Self {
        let mut suppressions = Self::default();
        for at in memmem::find_iter(source.text().as_bytes(), MARKER) {
            let Some((comment, next)) = comment_at(source.root(), TextSize::new(at as u32)) else { continue };
            let body = source.text()[comment]
                .trim_start_matches("<!--")
                .trim_end_matches("-->")
                .trim_start_matches('#')
                .trim();
            match body.strip_prefix(MARKER).map(codes) {
                Some(Ok(codes)) => suppressions
                    .silenced
                    .extend(next.into_iter().flat_map(|next| codes.iter().map(move |&code| (code, next)))),
                Some(Err(why)) => {
                    let finding = Finding::warning(
                        Code::Settings,
                        Span::in_file(file, comment),
                        format!("this comment silences nothing: {why}"),
                    );
                    suppressions.faults.push(finding);
                }
                None => {}
            }
        }
        suppressions
    }

    pub(crate) fn silence(&self, code: Code, range: TextRange) -> bool {
        self.silenced.iter().any(|&(silenced, covered)| silenced == code && covered.contains_range(range))
    }
}

/// Reads `ignore upa, edc`. Whatever follows the list is the author's reason.
fn codes(request: &str) -> Result<Vec<Code>, String> {
    let list = request.trim_start().strip_prefix("ignore").ok_or("write `hedgerow: ignore CODE`")?;
    let (mut codes, mut rest) = (Vec::new(), Some(list));
    while let Some(text) = rest.map(str::trim_start) {
        let (word, after) = text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(text.len()));
        codes.push(Code::parse(word).ok_or_else(|| phrases::unknown_code(word))?);
        rest = after.trim_start().strip_prefix(',');
    }
    Ok(codes)
}

/// The comment at an offset, and the next element or declaration beside it.
fn comment_at(parent: Node, offset: TextSize) -> Option<(TextRange, Option<TextRange>)> {
    let mut rest = parent.children().skip_while(|child| child.range().end() <= offset);
    match rest.next()? {
        Child::Node(node) => comment_at(node, offset),
        Child::Token(token) => {
            let is_markup = |child: &Child| !matches!(child.kind(), Kind::Whitespace | Kind::Comment);
            // In the compact syntax, a comment that follows documentation is inside what that documents.
            let first = parent.children().find(|child| is_markup(child) && child.kind() != Kind::Annotation);
            let is_leading =
                matches!(parent.kind(), Kind::Definition | Kind::Primary | Kind::Division | Kind::Inclusion)
                    && first.is_some_and(|first| first.range().start() > offset);
            let covered = if is_leading { Some(parent.range()) } else { rest.find(is_markup).map(Child::range) };
            (token.kind() == Kind::Comment).then(|| (token.range(), covered))
        }
    }
}
