use hedgerow_grammar::change::{Kind, Kinds, Tolerance};
use proptest::prelude::*;
use proptest::sample::subsequence;

use crate::models::{PLAIN, random, seeded};
use crate::rewrite::judge::words;

/// Steps are divided by `;`.
fn admits(expression: &str, steps: &str) -> bool {
    let kind = |word| *Kind::ALL.iter().find(|kind| kind.as_str() == word).unwrap();
    let steps: Vec<Kinds> = steps.split(';').map(|step| step.split_whitespace().map(kind).collect()).collect();
    expression.parse::<Tolerance>().unwrap().admits(&steps)
}

#[test]
fn no_change_is_always_tolerated() {
    assert!(admits("postpend, deletion", ";") && admits("none", "") && admits("", "") && admits("()", ""));
    assert!(admits("postpend", ";postpend;") && !admits("none", "postpend"));
}

#[test]
fn steps_come_in_order_and_their_kinds_in_any() {
    assert!(admits("attr-extension, postpend", "postpend attr-extension"));
    assert!(!admits("attr-extension, postpend", "postpend; attr-extension"));
    assert!(!admits("postpend | attr-extension", "postpend attr-extension"));
    assert!(!admits("postpend", "postpend; postpend") && admits("postpend+", "postpend; postpend"));
}

#[test]
fn a_comma_binds_more_tightly_than_a_bar() {
    assert!(admits("deletion | prepend, postpend", "deletion"));
    assert!(!admits("deletion | prepend, postpend", "deletion; postpend"));
}

#[test]
fn some_words_stand_for_several_kinds() {
    assert!(admits("(attr-extension | elt-extension)*", "prepend; interleave attr-extension"));
    assert!(!admits("elt-extension*", "deletion"));
    let every: Vec<_> = Kind::ALL.iter().map(|kind| kind.as_str()).collect();
    assert!(admits("any*", &every.join(" ")) && admits(&format!("({})*", every.join("|")), &every.join(" ")));
}

#[test]
fn a_fault_has_its_place() {
    let fault = |text: &str| {
        let fault = text.parse::<Tolerance>().unwrap_err();
        format!("{}: {fault}", &text[fault.range.clone()])
    };
    assert_eq!(fault("(postpend | apend)*"), "apend: `apend` is no kind of change");
    assert_eq!(fault("postpend deletion"), "deletion: expected `,` or `|`, not `deletion`");
    assert_eq!(fault("postpend |"), ": expected a kind of change at the end");
    assert_eq!(fault("(postpend é"), "é: expected `,`, `|` or `)`, not `é`");
    assert_eq!(fault("*"), "*: expected a kind of change, not `*`");
    assert_eq!(fault("(postpend"), "(: a `(` is never closed");
    assert!(fault(&"(".repeat(100_000)).contains("64 levels") && fault(&"any,".repeat(200)).contains("127 words"));
}

const LETTERS: [(char, Kind); 3] = [('a', Kind::Prepend), ('b', Kind::Postpend), ('c', Kind::Deletion)];

fn expression(model: &crate::models::Model) -> String {
    use hedgerow_grammar::Term;
    let parts: Vec<_> = model.parts().iter().map(expression).collect();
    let body = match &model.term {
        Term::Leaf(names) => {
            let letter = names.listed().next().unwrap().local;
            LETTERS.iter().find(|(known, _)| letter.as_str().starts_with(*known)).unwrap().1.to_string()
        }
        // No step of the test has this kind, so it matches nothing.
        Term::Choice(_) if parts.is_empty() => Kind::Reordering.to_string(),
        Term::Choice(_) => format!("({})", parts.join(" | ")),
        _ => format!("({})", parts.join(", ")),
    };
    format!("{body}{}", model.occurs)
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn steps_are_admitted_just_if_some_order_of_their_kinds_is_a_word(
        model in random(&["a", "b", "c"], PLAIN, 1),
        steps in prop::collection::vec(subsequence(LETTERS.to_vec(), 1..=2), 1..=2),
    ) {
        let spells = |word: &String| {
            let mut rest = word.as_str();
            let takes = |step: &Vec<(char, Kind)>| {
                let Some((taken, left)) = rest.split_at_checked(step.len()) else { return false };
                rest = left;
                step.iter().all(|&(letter, _)| taken.contains(letter))
            };
            steps.iter().all(takes) && rest.is_empty()
        };
        let kinds: Vec<Kinds> = steps.iter().map(|step| step.iter().map(|&(_, kind)| kind).collect()).collect();
        let tolerance: Tolerance = expression(&model).parse().unwrap();
        prop_assert_eq!(tolerance.admits(&kinds), words(&model, 4).iter().any(spells), "{}", tolerance);
    }
}
