//! Breaks descriptions into lines.

const WIDTH: usize = 100;
const INDENT: &str = "  ";

/// Breaks `text` at spaces outside its quotes. Each line but the first starts with `indent`.
pub(super) fn wrapped(text: &str, indent: &str) -> String {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let words = text.split(|c| {
        is_quoted ^= c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        c == ' ' && !is_quoted
    });
    // A particle with its keywords stays on one line.
    let mut phrases: Vec<String> = Vec::new();
    for word in words {
        match phrases.last_mut().filter(|last| !last.ends_with([',', '|', '&', '{'])) {
            Some(last) => last.extend([" ", word]),
            None => phrases.push(word.to_owned()),
        }
    }
    let (mut lines, mut used) = (String::with_capacity(text.len()), 0);
    for phrase in phrases {
        let length = phrase.chars().count();
        match used {
            0 => {}
            _ if used + 1 + length <= WIDTH => (used, _) = (used + 1, lines.push(' ')),
            _ => (used, _) = (indent.len(), lines.extend(["\n", indent])),
        }
        lines += &phrase;
        used += length;
    }
    lines
}

/// `head { a, b }` on one line if that fits, and otherwise with a line for each item.
pub(super) fn block(head: &str, items: &[String]) -> String {
    let inside = items.join(", ");
    if items.is_empty() || head.len() + inside.len() + " {  }".len() <= WIDTH {
        return format!("{head} {{ {} }}", if items.is_empty() { "()" } else { &inside });
    }
    let lines: Vec<_> = items.iter().map(|item| format!("{INDENT}{}", wrapped(item, &INDENT.repeat(2)))).collect();
    format!("{head} {{\n{}\n}}", lines.join(",\n"))
}
