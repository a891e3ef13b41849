//! The lexical rules of names, language tags and URIs.
//!
//! Names follow XML 1.0, fifth edition, in both versions of XSD. It admits every name of the
//! earlier editions.

pub(super) const NAME_START: &[(char, char)] = &[
    ('a', 'z'),
    ('A', 'Z'),
    ('_', '_'),
    (':', ':'),
    ('\u{C0}', '\u{D6}'),
    ('\u{D8}', '\u{F6}'),
    ('\u{F8}', '\u{2FF}'),
    ('\u{370}', '\u{37D}'),
    ('\u{37F}', '\u{1FFF}'),
    ('\u{200C}', '\u{200D}'),
    ('\u{2070}', '\u{218F}'),
    ('\u{2C00}', '\u{2FEF}'),
    ('\u{3001}', '\u{D7FF}'),
    ('\u{F900}', '\u{FDCF}'),
    ('\u{FDF0}', '\u{FFFD}'),
    ('\u{10000}', '\u{EFFFF}'),
];

/// The characters that may be in a name but not start it.
pub(super) const NAME_REST: &[(char, char)] =
    &[('0', '9'), ('-', '.'), ('\u{B7}', '\u{B7}'), ('\u{300}', '\u{36F}'), ('\u{203F}', '\u{2040}')];

fn within(ranges: &[(char, char)], c: char) -> bool {
    ranges.iter().any(|&(first, last)| (first..=last).contains(&c))
}

pub(super) fn check_name_token(text: &str) -> Result<(), String> {
    match text.chars().find(|&c| !c.is_ascii_alphanumeric() && !within(NAME_REST, c) && !within(NAME_START, c)) {
        Some(' ') => Err("a name cannot hold a space".to_owned()),
        Some(c) => Err(format!("a name cannot hold `{}`", c.escape_debug())),
        None if text.is_empty() => Err("a name needs at least one character".to_owned()),
        None => Ok(()),
    }
}

pub(super) fn check_name(text: &str) -> Result<(), String> {
    check_name_token(text)?;
    match text.chars().next() {
        Some(c) if !within(NAME_START, c) => Err(format!("a name cannot start with `{c}`")),
        _ => Ok(()),
    }
}

pub(super) fn check_local_name(text: &str) -> Result<(), String> {
    check_name(text)?;
    require(!text.contains(':'), "this kind of name cannot hold a colon")
}

pub(super) fn check_language(text: &str) -> Result<(), String> {
    let is_tag = text.split('-').enumerate().all(|(index, part)| {
        (1..=8).contains(&part.len())
            && part.bytes().all(|byte| byte.is_ascii_alphabetic() || (index > 0 && byte.is_ascii_digit()))
    });
    require(is_tag, "expected a language tag such as `en` or `pt-BR`")
}

/// Checks a URI reference of XSD 1.0: RFC 2396 as amended by RFC 2732, after XLink has escaped the
/// characters that a URI cannot hold. XSD 1.1 accepts any string.
pub(super) fn check_uri(text: &str) -> Result<(), String> {
    let is_escape = |rest: &str| rest.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    require(text.split('%').skip(1).all(is_escape), "`%` must be followed by two hexadecimal digits")?;
    let (mut rest, fragment) = text.split_once('#').unwrap_or((text, ""));
    require(!fragment.contains('#'), "a URI can hold only one `#`")?;
    if let Some((scheme, after)) = rest.split_once(':').filter(|(scheme, _)| !scheme.contains(['/', '?'])) {
        let is_scheme = scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
        require(is_scheme, "what comes before the first `:` must be a scheme such as `http`")?;
        require(!after.is_empty(), "something must follow the scheme")?;
        if !after.starts_with('/') {
            return Ok(());
        }
        rest = after;
    }
    let mut path = rest.split_once('?').map_or(rest, |(path, _)| path);
    if let Some(located) = path.strip_prefix("//")
        && let Some((user, host)) = located.split_once('[')
        && let Some((address, after)) = host.split_once(']')
        && (user.is_empty() || (user.ends_with('@') && !user.contains(['/', ']'])))
        && address.parse::<std::net::Ipv6Addr>().is_ok()
    {
        path = after;
    }
    require(!path.contains(['[', ']']), "square brackets may only enclose an IPv6 address")
}

pub(super) fn require(holds: bool, reason: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(reason.to_owned()) }
}
