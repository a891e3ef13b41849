use std::collections::BTreeSet;

use hedgerow_documents::validation::Schema;

use crate::fixture::dtd;

const CARD: &str = "<!ELEMENT card (name, (phone | email)+, note?)><!ELEMENT name (#PCDATA)>
    <!ELEMENT phone EMPTY><!ELEMENT email EMPTY><!ELEMENT note (#PCDATA | name)*><!ENTITY none ''><!ENTITY gap '&#32;'>";

#[test]
fn an_error_says_what_was_found_and_what_was_expected() {
    let fixture = dtd(CARD);
    let validated = fixture.validate("<card><name/><note/></card>");
    validated
        .assert(&["content: note"])
        .says("found `<note>` in `<card>`, expected `<phone>` or `<email>`")
        .related(&["card"]);
    fixture.validate("<card><name/></card>").assert(&["content: </card>"]).says("found the end of `<card>`");
    fixture.validate("<crad/>").says("does not declare").says("did you mean `card`?");
}

#[test]
fn one_slip_gives_one_finding_and_validation_goes_on() {
    dtd(CARD)
        .rejects("<card><nmae/><phone/><note/></card>", &["content: nmae"])
        .rejects("<card><phone/><email/></card>", &["content: phone"])
        .rejects("<card><name/><name/><phone/></card>", &["content: name"])
        .rejects(
            "<card>a &amp; b<name/><phone>x</phone><note><email/></note></card>",
            &["content: a", "content: x", "content: email"],
        );
}

#[test]
fn only_written_white_space_may_stand_between_children_and_nothing_in_an_empty_element() {
    dtd(CARD)
        .accepts("<card>\r\n<name/>&gap;&none;<!--c--><?p?><phone></phone></card>")
        .rejects("<card>&#32;<name/><![CDATA[]]><phone/></card>", &["content: &#32;", "content: <![CDATA[]]>"])
        .rejects("<phone> </phone>", &["content:  "])
        .rejects("<phone><!----></phone>", &["content: <!---->"])
        .rejects("<phone>&none;</phone>", &["content: &none;"]);
}

#[test]
fn elements_get_their_names_as_types_and_completion_knows_what_may_follow() {
    let fixture = dtd(CARD);
    let types = fixture.validate("<card><name/><phone/><phone/></card>").types();
    assert_eq!(types, ["/card: card", "/card/name: name", "/card/phone: phone", "/card/phone[2]: phone"]);
    let next = fixture.prospect("<card><name/><phone/>$<note/>").content;
    let names: Vec<_> = next.elements.iter().map(|element| element.name.to_string()).collect();
    assert_eq!((names.join(" ").as_str(), next.end, next.text), ("phone email note", true, false));
}

const LONGEST: usize = 4;

/// A random group, with its words up to [`LONGEST`] letters.
fn model(random: &mut fastrand::Rng, depth: usize) -> (String, BTreeSet<String>) {
    let joined = |firsts: &BTreeSet<String>, seconds: &BTreeSet<String>| -> BTreeSet<String> {
        let words = firsts.iter().flat_map(|first| seconds.iter().map(move |second| format!("{first}{second}")));
        words.filter(|word| word.len() <= LONGEST).collect()
    };
    let (text, once) = if depth == 0 {
        let name = random.choice(["a", "b", "c"]).unwrap().to_owned();
        (name.clone(), BTreeSet::from([name]))
    } else {
        let ((one, first), (other, second)) = (model(random, depth - 1), {
            let depth = random.usize(..depth);
            model(random, depth)
        });
        match random.bool() {
            true => (format!("({one}, {other})"), joined(&first, &second)),
            false => (format!("({one} | {other})"), &first | &second),
        }
    };
    let count = random.choice(["", "", "?", "*", "+"]).unwrap();
    let rounds = if matches!(count, "*" | "+") { LONGEST } else { 0 };
    let mut words = (0..rounds).fold(once.clone(), |words, _| &joined(&words, &once) | &words);
    words.extend(matches!(count, "?" | "*").then(String::new));
    (text + count, words)
}

#[test]
fn any_model_accepts_exactly_its_words() {
    let mut random = fastrand::Rng::with_seed(11);
    let longer = |words: &Vec<String>| {
        Some(words.iter().flat_map(|word| ["a", "b", "c"].map(|name| format!("{word}{name}"))).collect())
    };
    let all: Vec<String> =
        std::iter::successors(Some(vec![String::new()]), longer).take(LONGEST + 1).flatten().collect();
    for _ in 0..25 {
        let (text, words) = model(&mut random, 3);
        let fixture = dtd(&format!("<!ELEMENT r {text}><!ELEMENT a EMPTY><!ELEMENT b EMPTY><!ELEMENT c EMPTY>"));
        let schema = Schema::new(&fixture.loaded, &fixture.options);
        for word in &all {
            let children: String = word.chars().map(|name| format!("<{name}/>")).collect();
            assert_eq!(
                schema.validate_text(&format!("<r>{children}</r>")).is_valid(),
                words.contains(word),
                "{text}: {word}"
            );
        }
    }
}
