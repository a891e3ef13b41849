use hedgerow_syntax::{Kind, Source, Syntax, compact, span};

use crate::COMPACT;

fn errors(text: &str) -> Vec<String> {
    Source::parse(Syntax::Compact, text.into()).errors().map(|error| text[error.range].to_owned()).collect()
}

#[test]
fn a_slip_gives_one_error_and_spares_the_next_definition() {
    assert_eq!(errors(COMPACT), [""; 0]);
    for (broken, at) in [
        ("a = element a { text", "text"),
        ("a = b,", ","),
        ("a = b c", "c"),
        ("a = b, c | d", "|"),
        ("a = element a { b c, xsd:int { length = '1' } }", "c"),
        ("a = 'open", "'open"),
        ("a = token - 'x' | b", "-"),
        ("text = b", "text"),
        ("a = '\\x{0}'", "\\x{0}"),
        ("div { a = b", "{"),
    ] {
        let text = format!("start = a\n{broken}\nlast = empty");
        assert_eq!(errors(&text), [at], "{broken}");
        let source = Source::parse(Syntax::Compact, text);
        let last = std::iter::successors(Some(source.root()), |node| node.nodes().last());
        assert!(
            last.filter(|node| node.kind() == Kind::Definition)
                .any(|node| &source.text()[node.range()] == "last = empty"),
            "{broken}"
        );
    }
}

#[test]
fn literals_lose_their_quotes_and_escapes() {
    assert_eq!(compact::literal("'''a'\r\n\\x{D}\\xx{41}'''"), "a'\n\rA");
    assert_eq!(compact::literal("\"\""), "");
}

#[test]
fn deep_brackets_are_a_limit() {
    let parse = || {
        Source::parse(Syntax::Compact, format!("a = {}", "(".repeat(100_000)))
            .errors()
            .map(|error| error.is_limit)
            .collect::<Vec<_>>()
    };
    assert_eq!(std::thread::Builder::new().stack_size(64 << 20).spawn(parse).unwrap().join().unwrap(), [true]);
}

#[test]
fn an_edit_shares_the_other_definitions() {
    let last = |source: &Source| std::ptr::from_ref(source.root().nodes().last().unwrap().green());
    let (old, at) = (Source::parse(Syntax::Compact, COMPACT.into()), COMPACT.find("item*").unwrap());
    assert_eq!(last(&old), last(&old.edited(span(at, at), "x")));
}
