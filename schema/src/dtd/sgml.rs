//! Tells a DTD for SGML from a broken one for XML, so that it gets one finding in place of hundreds.

use hedgerow_syntax::{Kind, Node, TextRange};

use super::Dtd;
use crate::{Code, Finding, Span};

impl Dtd {
    /// One such declaration may be a slip, and then speaks only for itself.
    pub(super) fn blame_sgml(&mut self) {
        let faulty: rustc_hash::FxHashSet<_> = self
            .findings
            .iter()
            .filter(|finding| finding.code == Code::Syntax)
            .map(|finding| finding.span.file)
            .collect();
        let sources =
            self.inputs().filter_map(|(file, source)| Some((file, source.filter(|_| faulty.contains(&file))?)));
        let declarations = sources.flat_map(|(file, source)| source.root().nodes().map(move |node| (file, node)));
        let signs = declarations.filter_map(|(file, node)| {
            let (range, what) = sign(node)?;
            let is_here = |one: &Finding| one.span.file == file && node.range().contains_range(one.span.range);
            self.findings.iter().any(is_here).then_some((Span::in_file(file, range), node.range(), what))
        });
        let signs: Vec<_> = signs.take(2).collect();
        let Some(&(span, declaration, what)) = signs.first() else { return };
        self.is_sgml = signs.len() > 1;
        self.has_gaps |= self.is_sgml;
        let is_elsewhere = |one: &Finding| one.span.file != span.file || !declaration.contains_range(one.span.range);
        self.findings.retain(|finding| !self.is_sgml && is_elsewhere(finding));
        let whole = if self.is_sgml { "DTD" } else { "declaration" };
        let finding =
            Finding::error(Code::Syntax, span, format!("this {whole} is written for SGML: XML has no {what}"));
        self.findings.push(match self.is_sgml {
            true => finding.with_help("use the XML version of this DTD; nothing else in it was checked"),
            false => finding,
        });
    }

    /// Whether it is written for SGML. Its one finding says so.
    pub fn is_sgml(&self) -> bool {
        self.is_sgml
    }
}

/// The first thing in a declaration that only SGML has.
fn sign(declaration: Node) -> Option<(TextRange, &'static str)> {
    let tokens: Vec<_> = declaration.tokens().filter(|token| token.kind() != Kind::Whitespace).collect();
    let (keyword, mut depth) = (tokens.first()?.text().to_ascii_uppercase(), 0);
    tokens.iter().enumerate().find_map(|(index, token)| {
        let next = tokens.get(index + 1).map_or("", |next| next.text());
        depth += i32::from(token.text() == "(") - i32::from(token.text() == ")");
        let what = match (keyword.as_str(), token.text()) {
            ("<!SGML" | "<!SHORTREF" | "<!USEMAP" | "<!LINKTYPE", _) => "such declaration",
            ("<!ELEMENT" | "<!ATTLIST", "(") if index == 1 => "declaration for a group of elements",
            ("<!ELEMENT", "&") => "`&` connector",
            _ if depth > 0 || index < 2 => return None,
            (_, text) if text.starts_with("--") => "comments inside a declaration",
            ("<!ELEMENT", "-" | "O" | "o") if matches!(next, "-" | "O" | "o") => "flags for omitted tags",
            ("<!ELEMENT", "-" | "+") if next == "(" => "inclusions or exclusions",
            ("<!ELEMENT", "CDATA" | "RCDATA") => "elements with `CDATA` content",
            ("<!ENTITY", "CDATA" | "SDATA" | "PI") if index == 2 => "such kind of entity",
            ("<!ATTLIST", "#CURRENT" | "#CONREF") => "such kind of default",
            _ => return None,
        };
        Some((token.range(), what))
    })
}
