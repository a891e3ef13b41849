use super::*;

fn with_pattern(value: &str, version: Version) -> (SimpleType, Vec<Problem>) {
    builtin("string", version).restrict(&[Facet {
        kind: FacetKind::Pattern,
        value,
        fixed: false,
        prefixes: NO_PREFIXES,
    }])
}

fn is_legal(pattern: &str, version: Version) -> bool {
    with_pattern(pattern, version).1.iter().all(|problem| problem.severity == Severity::Warning)
}

#[test]
fn grammar_of_each_version() {
    for (patterns, in_1_0, in_1_1) in [
        (
            r"a| () ^$ [-a] [a-] [--] [^-] [a^] [a--[b]] [+-\-] [a-z-[b-[c]]] a{0} a{02,10} \p{IsGreek} \P{Zl}",
            true,
            true,
        ),
        (r"[a-c-e] [\d-a] [\w-.] \p{IsNoSuchBlock}", false, true),
        (r"( ) [ ] { } * a** a+? (?:a) a{,1} a{2,1} a{1 \ \b \1 \$ \/ \p \p{L \p{Cs} \p{Is} \p{l}", false, false),
        (r"[] [^] [a [a- [[] [b-a] [a-\d] [--a] [!--] [a--b] [-[a]] [a-[b]c] a{99999999999,9999999999}", false, false),
    ] {
        for pattern in patterns.split(' ') {
            assert_eq!((is_legal(pattern, V1_0), is_legal(pattern, V1_1)), (in_1_0, in_1_1), "{pattern}");
        }
    }
}

#[test]
fn a_syntax_error_has_a_place_and_a_cause() {
    let problem = with_pattern("é[z-a]", V1_0).1.remove(0);
    assert_eq!(problem.message, "the pattern is invalid at character 3: the range `z-a` runs backwards");
    assert_eq!(problem.span, Some(3..6));
}

#[test]
fn sets() {
    for (pattern, inside, outside) in [
        (".", "a\t𝄞", "\n\r"),
        (r"\w", "aé1+", "_- "),
        (r"\d", "1٣", "a²"),
        (r"\s", " \t\n\r", "\u{A0}"),
        (r"[\i-[:]]", "a_é", ":1-"),
        (r"\C", " ,", "a.-"),
        (r"[^a-z-[1]]", "A2", "a1"),
        (r"[\p{Lu}\p{Zl}\p{Sc}]", "É\u{2028}$", "é"),
        (r"\p{IsLatin-1Supplement}|\p{IsTags}", "é\u{E0001}", "a"),
        (r"\P{IsHighSurrogates}", "\u{D7FF}\u{E000}", ""),
        (r"\P{IsNoSuchBlock}", "a\n", ""),
        ("[a-[a]]", "", "a"),
    ] {
        let simple = with_pattern(pattern, V1_1).0;
        inside.chars().for_each(|c| assert!(accepts(&simple, &c.to_string()), "{pattern} {c:?}"));
        outside.chars().for_each(|c| assert!(!accepts(&simple, &c.to_string()), "{pattern} {c:?}"));
    }
}

/// Where the two notations agree, the library's own parser and alphabet are an independent peer.
#[test]
fn matches_as_an_ordinary_regex_does() {
    let atoms = ["a", ".", "[^a]", "[b-é]", "(a|é|)", "(ab*)", r"\p{Ll}"];
    let pieces: Vec<_> =
        atoms.iter().flat_map(|atom| ["", "*", "{2}", "{0,2}"].map(|count| format!("{atom}{count}"))).collect();
    let letters = ["", "a", "b", "é"];
    let words: Vec<_> = (0..64).map(|n| [letters[n % 4], letters[n / 4 % 4], letters[n / 16]].concat()).collect();
    for pattern in pieces.iter().flat_map(|a| pieces.iter().map(move |b| format!("{a}{b}"))).step_by(5) {
        let peer = regex_automata::meta::Regex::new(&format!("^(?:{pattern})$")).unwrap();
        let simple = legal(with_pattern(&pattern, V1_0));
        words.iter().for_each(|word| assert_eq!(accepts(&simple, word), peer.is_match(word), "{pattern} {word}"));
    }
}

#[test]
fn large_patterns_match_or_report_a_limit() {
    assert!(accepts(&legal(with_pattern(r"\w{1,4000}", V1_0)), &"é".repeat(4000)));
    assert!(accepts(&legal(with_pattern("(|){4000000000}", V1_0)), ""));
    assert!(!accepts(&legal(with_pattern("(a*)*b", V1_0)), &"a".repeat(10_000)));
    for pattern in ["a{99999999999999999999}", "((a{1000}){1000}){1000}"] {
        let why = legal(with_pattern(pattern, V1_0)).validate("a", NO_PREFIXES).unwrap_err();
        assert_eq!(why.severity, Severity::Limit);
    }
    assert!(accepts(&legal(with_pattern(&format!("{}a{}", "(b|c?".repeat(40), ")*".repeat(40)), V1_0)), "a"));
    assert_eq!(with_pattern(&"(".repeat(100_000), V1_0).1[0].severity, Severity::Limit);
}
