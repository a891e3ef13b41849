//! What RELAX NG asks of the URIs in a schema.

fn has_scheme(uri: &str) -> bool {
    uri.split_once(':').is_some_and(|(scheme, _)| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
    })
}

/// Why `uri` cannot be the address of a schema.
pub(super) fn address_fault(uri: &str) -> Option<&'static str> {
    let is_escape = |rest: &str| rest.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    if uri.contains('#') {
        Some("it has a fragment identifier")
    } else {
        (!uri.split('%').skip(1).all(is_escape)).then_some("a `%` lacks its two hexadecimal digits")
    }
}

/// Why `uri` cannot name a datatype library.
pub(super) fn library_fault(uri: &str) -> Option<&'static str> {
    let is_absolute = has_scheme(uri) && uri.split_once(':').is_some_and(|(_, rest)| !rest.is_empty());
    address_fault(uri).or((!uri.is_empty() && !is_absolute).then_some("it is not an absolute URI"))
}

/// `reference` as seen from `base`. Both may be relative to the file.
pub(super) fn join(base: &str, reference: &str) -> String {
    if reference.is_empty() {
        return base.to_owned();
    }
    if has_scheme(reference) || reference.starts_with('/') {
        let joined = url::Url::parse(base).and_then(|base| base.join(reference));
        return joined.map_or_else(|_| reference.to_owned(), String::from);
    }
    format!("{}{reference}", base.trim_end_matches(|c| c != '/'))
}
