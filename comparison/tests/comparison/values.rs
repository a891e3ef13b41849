//! Inclusion of sets of texts, against trying every short text.

use hedgerow_grammar::{Occurs, Particle, Symbol, Term};
use hedgerow_schema::datatypes::inclusion::{Doubt, Inclusion, Texts};
use hedgerow_schema::datatypes::{Facet, FacetKind, NO_PREFIXES, SimpleType, Version};

const STATES: usize = 200_000;

/// `base / kind=value; kind=value / ...`, where a base is a built-in type, `list of X`, or `X or Y`.
fn simple(written: &str) -> SimpleType {
    let mut steps = written.split(" / ");
    let base = steps.next().unwrap();
    let part = |part: &str| simple(&part.replace(" // ", " / "));
    let base = match base.strip_prefix("list of ") {
        Some(item) => SimpleType::list(&part(item)).0,
        None if base.contains(" or ") => {
            SimpleType::union(&base.split(" or ").map(part).collect::<Vec<_>>(), Version::V1_1).0
        }
        None => SimpleType::builtin(base, Version::V1_0).or_else(|| SimpleType::builtin(base, Version::V1_1)).unwrap(),
    };
    steps.fold(base, |base, step| {
        let facets = step.split("; ").map(|facet| facet.split_once('=').unwrap()).map(|(kind, value)| Facet {
            kind: FacetKind::named(kind, Version::V1_1).unwrap(),
            value,
            fixed: false,
            prefixes: NO_PREFIXES,
        });
        let (restricted, problems) = base.restrict(&facets.collect::<Vec<_>>());
        assert_eq!(problems, [], "{written}");
        restricted
    })
}

fn within(inner: &str, outer: &str) -> Inclusion {
    simple(inner).within(&simple(outer), STATES)
}

const TYPES: &[&str] = &[
    "string",
    "string / maxLength=2",
    "normalizedString / length=2",
    "token / minLength=1; maxLength=2",
    "string / enumeration=a; enumeration=1",
    "token / enumeration=a; enumeration=1",
    "token / enumeration=a 1",
    "normalizedString / enumeration=a 1; enumeration=a",
    "string / pattern=a*1?",
    "token / pattern=[a1]+",
    "string / pattern=[ a1]*",
    "NMTOKEN",
    "NCName",
    "language",
    "NMTOKENS",
    "boolean",
    "anyURI",
    "QName",
    "hexBinary / maxLength=1",
    "base64Binary",
    "decimal",
    "decimal / minExclusive=0.1; maxInclusive=10",
    "decimal / minInclusive=-1.1; maxExclusive=0",
    "decimal / totalDigits=2; fractionDigits=1",
    "decimal / enumeration=1; enumeration=0",
    "integer / minExclusive=-1; maxExclusive=2",
    "integer / totalDigits=2",
    "byte",
    "positiveInteger",
    "integer / pattern=1+",
    "double",
    "double / minExclusive=0",
    "float / minInclusive=-1; maxInclusive=11",
    "list of integer / maxLength=1",
    "list of integer / enumeration=1 0; enumeration=1",
    "list of boolean or NCName / pattern=.{3}",
    "boolean or integer / enumeration=1; enumeration=10",
    "token // maxLength=1 or integer / pattern=.|1.",
    "token or integer / pattern=1",
    "string or integer / pattern=1",
    "negativeInteger or nonNegativeInteger",
];

fn short_texts() -> Vec<String> {
    let mut texts = vec![String::new()];
    for index in 0.. {
        let Some(text) = texts.get(index).filter(|text| text.len() < 4).cloned() else { break };
        texts.extend("a10.- \t".chars().map(|c| format!("{text}{c}")));
    }
    texts
}

#[test]
fn every_pair_agrees_with_all_short_texts() {
    let (texts, types) = (short_texts(), TYPES.iter().map(|written| simple(written)).collect::<Vec<_>>());
    let accepts = |simple: &SimpleType, text: &str| simple.validate(text, NO_PREFIXES).is_ok();
    let accepted: Vec<Vec<_>> = types.iter().map(|own| texts.iter().map(|it| accepts(own, it)).collect()).collect();
    let mut undecided = Vec::new();
    for (inner, outer) in (0..types.len()).flat_map(|inner| (0..types.len()).map(move |outer| (inner, outer))) {
        let pair = format!("{} in {}", TYPES[inner], TYPES[outer]);
        match types[inner].within(&types[outer], STATES) {
            Inclusion::Holds => {
                let missed = (0..texts.len()).find(|&text| accepted[inner][text] && !accepted[outer][text]);
                assert_eq!(missed.map(|text| &texts[text]), None, "{pair}");
            }
            Inclusion::Fails(witness) => {
                assert!(accepts(&types[inner], &witness.text) && !accepts(&types[outer], &witness.text), "{pair}");
            }
            Inclusion::Undecided(_) => undecided.push(pair),
        }
    }
    // Only a prefix that is no scheme, and that the document declares, tells these two apart.
    assert_eq!(undecided, ["QName in anyURI"]);
}

#[test]
fn what_short_texts_cannot_show_is_decided_too() {
    for (narrow, wide) in [
        ("int", "long"),
        ("unsignedInt", "double / minInclusive=0"),
        ("string / maxLength=70000", "string / maxLength=2147483647"),
        ("string / maxLength=4000", "string / maxLength=4001"),
        ("string / pattern=[a-z]+; maxLength=900000", r"string / pattern=\w+"),
        (r"string / pattern=[0-9]{3}", r"string / pattern=\d{3}"),
        ("date / minInclusive=2001-01-01", "date / minExclusive=2000-06-01"),
        ("dateTime / maxExclusive=2000-01-01T00:00:00Z", "dateTime / maxInclusive=2000-01-01T00:00:00Z"),
        ("duration / maxInclusive=P1D", "duration / maxInclusive=P1M"),
        ("date", "date or dateTime"),
        (r"date / pattern=\d{4}-\d\d-\d\d", "date"),
        ("token / pattern=200[048]-02-29", "date"),
        ("float / enumeration=1; enumeration=2", "float / maxInclusive=2"),
        ("list of double // maxInclusive=1 / length=2", "list of double // maxInclusive=2"),
        ("base64Binary / maxLength=3", "base64Binary / maxLength=4"),
        ("token / enumeration=http://example.org/a#b; enumeration=urn:x", "anyURI"),
    ] {
        assert_eq!(within(narrow, wide), Inclusion::Holds, "{narrow} in {wide}");
        assert!(matches!(within(wide, narrow), Inclusion::Fails(_)), "{wide} in {narrow}");
    }
}

#[test]
fn only_equal_assertions_are_no_obstacle() {
    let [even, small] = ["$value mod 2 = 0", "$value < 9"].map(|test| format!("yearMonthDuration / assertion={test}"));
    assert_eq!(within(&format!("{even} / pattern=P1.*"), &even), Inclusion::Holds);
    assert_eq!(within(&even, "duration"), Inclusion::Holds);
    assert_eq!(within(&even, &small), Inclusion::Undecided(Doubt::Assertion));
}

#[test]
fn a_spent_budget_and_an_unknown_datatype_are_no_proof() {
    let [one, other] = ["(a|b)*a(a|b){12}", "[ab]*a[ab]{12}"].map(|it| simple(&format!("string / pattern={it}")));
    assert_eq!(one.within(&other, 1_000), Inclusion::Undecided(Doubt::Spent));
    let [colour, size] = ["colour", "size"].map(|name| Texts::Unknown(Symbol::new(name)));
    assert_eq!(colour.within(&[&size, &colour], STATES), Inclusion::Holds);
    assert_eq!(colour.within(&[&size], STATES), Inclusion::Undecided(Doubt::UnknownDatatype));
}

#[test]
fn lists_and_exceptions_of_relax_ng_meet_the_types_of_xsd() {
    let texts = |written| Texts::Simple(simple(written));
    let leaf =
        |item, occurs| Particle { term: Term::Leaf(hedgerow_grammar::NameClass::NOTHING), occurs, origin: Some(item) };
    let list =
        |parts| Texts::List(Box::new(Particle { term: Term::Sequence(parts), occurs: Occurs::ONCE, origin: None }));
    let pair = list(vec![leaf(texts("int"), Occurs::ONCE), leaf(texts("int"), Occurs::OPTIONAL)]);
    let nonzero = Texts::Except(Box::new([texts("nonNegativeInteger"), texts("integer / enumeration=0")]));
    for (one, other) in [(&pair, texts("list of int / minLength=1; maxLength=2")), (&nonzero, texts("positiveInteger"))]
    {
        assert_eq!([one.within(&[&other], STATES), other.within(&[one], STATES)], [const { Inclusion::Holds }; 2]);
    }
    assert!(matches!(pair.within(&[&texts("int")], STATES), Inclusion::Fails(witness) if witness.text.contains(' ')));
}
