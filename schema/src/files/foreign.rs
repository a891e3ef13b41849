//! Knows what a failed download or checkout leaves in place of a schema.

use super::language::after_prolog;

/// What a text is, as a clause, if it clearly is no schema in any language.
pub fn foreign_content(text: &str) -> Option<&'static str> {
    let rest = after_prolog(text);
    let opens = |tag: &str| {
        rest.split_at_checked(tag.len()).is_some_and(|(start, after)| {
            start.eq_ignore_ascii_case(tag) && after.starts_with(|c: char| c == '>' || c.is_ascii_whitespace())
        })
    };
    match rest.as_bytes() {
        [b'<', ..] => ["<!DOCTYPE html", "<html", "<head", "<body", "<title", "<h1"]
            .into_iter()
            .any(opens)
            .then_some("it is an HTML page, perhaps the error page of a failed download"),
        [b'4' | b'5', b'0'..=b'9', b'0'..=b'9', b':' | b' ', ..] => {
            Some("it is a web server's error message, left by a failed download")
        }
        [0x1F, ..] | [b'P', b'K', 3, 4, ..] => Some("it is a compressed archive, which has to be unpacked first"),
        _ => rest
            .starts_with("version https://git-lfs")
            .then_some("it is a Git LFS pointer; `git lfs pull` brings the file itself"),
    }
}
