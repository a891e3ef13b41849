use super::*;

#[test]
fn each_broken_rule_is_one_problem() {
    for (base, facets, constraint) in [
        ("anySimpleType", "length=1", "cos-st-restricts.1.1"),
        ("boolean", "enumeration=true; enumeration=false", "cos-applicable-facets"),
        ("float", "totalDigits=1", "cos-applicable-facets"),
        ("string", "length=1; length=1", "src-single-facet-value"),
        ("string", "length=-1", "cvc-datatype-valid.1"),
        ("decimal", "totalDigits=0", "cvc-datatype-valid.1"),
        ("string", "pattern=(", "src-pattern-value"),
        ("int", "enumeration=1; enumeration=a", "enumeration-valid-restriction"),
        ("int", "fractionDigits=1", "fractionDigits-valid-restriction"),
        ("int", "minInclusive=0.5", "minInclusive-valid-restriction"),
        ("byte", "maxInclusive=128", "maxInclusive-valid-restriction"),
        ("byte / maxExclusive=5", "maxInclusive=127", "maxInclusive-valid-restriction"),
        ("byte / maxExclusive=5", "maxInclusive=5", "maxInclusive-valid-restriction"),
        ("byte", "minExclusive=127", "minExclusive-valid-restriction"),
        ("byte / enumeration=1", "maxExclusive=2", "maxExclusive-valid-restriction"),
        ("duration / maxInclusive=P1M", "maxInclusive=P30D", "maxInclusive-valid-restriction"),
        ("token", "whiteSpace=replace", "whiteSpace-valid-restriction"),
        ("string / maxLength!=5", "maxLength=4", "maxLength-valid-restriction"),
        ("string / length=5", "length=4", "length-valid-restriction"),
        ("NMTOKENS", "minLength=0", "minLength-valid-restriction"),
        ("date / explicitTimezone=required", "explicitTimezone=optional", "timezone-valid-restriction"),
        ("string / maxLength=2", "minLength=3", "minLength-less-than-equal-to-maxLength"),
        ("string", "length=2; minLength=3", "length-minLength-maxLength.1.1"),
        ("string / length=2", "maxLength=3", "length-minLength-maxLength.2.2"),
        ("int", "minInclusive=1; minExclusive=0", "minInclusive-minExclusive"),
        ("int", "minInclusive=2; maxInclusive=1", "minInclusive-less-than-equal-to-maxInclusive"),
        ("int", "minInclusive=1; maxExclusive=1", "minInclusive-less-than-maxExclusive"),
        ("decimal / fractionDigits=3", "totalDigits=2", "fractionDigits-totalDigits"),
    ] {
        let found: Vec<_> = restrict(&derived(base), facets).1.iter().map(|problem| problem.constraint).collect();
        assert_eq!(found, [constraint], "{base} / {facets}");
    }
}

#[test]
fn legal_edge_cases() {
    for (base, facets) in [
        ("int / maxExclusive=5", "maxExclusive=05"),
        ("int / maxInclusive!=5", "maxInclusive=+5"),
        ("int / maxInclusive=5", "maxExclusive=5"),
        ("string / minLength=1; maxLength=9", "length=5; minLength=1"),
        ("string", "maxLength=99999999999999999999999"),
        ("date / explicitTimezone=optional", "explicitTimezone=prohibited"),
        ("duration", "minInclusive=P1M; maxInclusive=P30D"),
        ("float / enumeration=NaN; enumeration=0", "enumeration=NaN; enumeration=-0"),
    ] {
        assert_eq!(restrict(&derived(base), facets).1, [], "{base} / {facets}");
    }
}

#[test]
fn all_problems_are_placed_and_left_out_of_the_type() {
    let (made, problems) =
        restrict(&derived("string"), "minLength=3; pattern=a; maxLength=2; pattern=b{; totalDigits=1");
    let places: Vec<_> = problems.iter().map(|problem| (problem.index, problem.other)).collect();
    assert_eq!(places, [(Some(2), Some(0)), (Some(3), None), (Some(4), None)]);
    assert_eq!(problems[0].message, "`minLength` 3 must not be greater than `maxLength` 2");
    assert!(accepts(&made, "bbb"));
}

#[test]
fn an_unknown_base_raises_nothing_further() {
    let unknown = SimpleType::unknown(V1_1);
    let made = legal(restrict(&unknown, "minInclusive=a; length=1; enumeration=b"));
    let list = legal(restrict(&legal(SimpleType::list(&made)), "enumeration=1"));
    assert!(accepts(&made, "anything") && accepts(&list, "01"));
}

#[test]
fn facets_accumulate() {
    let made = derived("string / pattern=a.; pattern=b.; assertion=x / pattern=.c; maxLength!=2; assertion=y");
    assert_eq!(made.patterns().collect::<Vec<_>>(), [vec!["a.", "b."], vec![".c"]]);
    assert_eq!(made.assertions().collect::<Vec<_>>(), ["x", "y"]);
    assert_eq!(made.facets().collect::<Vec<_>>(), [(FacetKind::MaxLength, "2", true)]);
    assert!(accepts(&made, "bc") && !accepts(&made, "ab") && !accepts(&made, "cc"));
    assert!(!builtin("date", V1_0).allows_facet(FacetKind::ExplicitTimezone));
    assert!(
        derived("NOTATION / length=1").is_bare_notation() && !derived("NOTATION / enumeration=a").is_bare_notation()
    );
}

#[test]
fn items_and_members_must_be_specific() {
    for item in [derived("anyAtomicType"), derived("IDREFS"), union(&["int", "IDREFS"])] {
        assert_eq!(SimpleType::list(&item).1[0].constraint, "cos-st-restricts.2.1");
    }
    assert_eq!(SimpleType::union(&[derived("int"), SimpleType::any(V1_1)], V1_1).1[0].index, Some(1));
}

#[test]
fn large_types_work_or_report_a_limit() {
    let values: Vec<_> = (0..5000).map(|number| format!("enumeration={number}")).collect();
    assert_eq!(derived(&format!("int / {0} / {0}", values.join("; "))).enumeration().count(), 5000);
    let chain = (0..50_000).fold(derived("int"), |base, _| legal(base.restrict(&[])));
    assert!(accepts(&chain, "1"));

    type Grow = fn(SimpleType) -> (SimpleType, Vec<Problem>);
    let grows: [Grow; 3] = [
        |inner| SimpleType::union(&[inner], V1_1),
        |inner| SimpleType::union(&[inner.clone(), inner], V1_1),
        |base| restrict(&base, "pattern=a"),
    ];
    for grow in grows {
        let mut steps = std::iter::successors(Some(grow(derived("int"))), |(made, _)| Some(grow(made.clone())));
        assert_eq!(steps.find_map(|(_, problems)| problems.first().map(|first| first.severity)), Some(Severity::Limit));
    }
}
