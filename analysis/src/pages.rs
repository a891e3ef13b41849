//! The page of each code. `docs/rules` holds the one copy of the text.

use hedgerow_schema::Code;

/// The page in Markdown.
pub fn page(code: Code) -> &'static str {
    hedgerow_docs::RULES.iter().find(|(name, _)| *name == code.as_str()).map_or("", |(_, page)| page)
}

/// What the page's heading says after the code.
pub fn title(code: Code) -> &'static str {
    page(code).lines().next().and_then(|heading| heading.split_once(": ")).map_or("", |(_, title)| title)
}

/// The specification's names for the rules of a code, which its page lists in a last paragraph.
pub fn constraints(code: Code) -> impl Iterator<Item = &'static str> {
    let listed = page(code).rsplit_once("\nConstraints:").map_or("", |(_, listed)| listed);
    listed.split('`').skip(1).step_by(2)
}

/// The codes that go by a name: our own, or a constraint's with or without its clause number.
pub fn find(name: &str) -> Result<Vec<Code>, String> {
    let rule = name.split('.').next().unwrap_or(name);
    let goes_by = |&code: &Code| constraints(code).any(|constraint| constraint.eq_ignore_ascii_case(rule));
    let codes: Vec<_> = match Code::parse(&name.to_lowercase()) {
        Some(code) => vec![code],
        None => Code::ALL.iter().copied().filter(goes_by).collect(),
    };
    if codes.is_empty() { Err(crate::phrases::unknown_code(name)) } else { Ok(codes) }
}
