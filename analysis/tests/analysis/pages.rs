use hedgerow_analysis::{Code, Target, pages};

use crate::fixture::{Checked, Fixture};

/// Checks the first fenced block under a heading.
fn example(code: Code, heading: &str) -> Checked {
    let (_, section) = pages::page(code).split_once(heading).unwrap_or_else(|| panic!("{code:?} has no {heading}"));
    let (language, text) = section.split("```").nth(1).unwrap().split_once('\n').unwrap();
    let mut fixture = Fixture::new(&[(&format!("a.{language}"), text)]);
    fixture.settings.target = (code == Code::Inexpressible).then_some(Target::Xsd);
    Checked::with_unused(&mut fixture.folder())
}

#[test]
fn each_page_has_a_wrong_and_a_right_example() {
    for &code in Code::ALL {
        assert!(pages::page(code).starts_with(&format!("# {}: ", code.as_str())));
        // Such a page shows documents or versions, and the end-to-end tests run it.
        if code > Code::Settings {
            continue;
        }
        let (wrong, right) = (example(code, "\n## Wrong\n"), example(code, "\n## Right\n"));
        let found = wrong
            .0
            .findings
            .iter()
            .find(|finding| finding.code == code)
            .unwrap_or_else(|| panic!("{code:?}: {:?}", wrong.brief()));
        assert!(
            found.constraint.is_none_or(|constraint| pages::find(constraint).is_ok_and(|codes| codes.contains(&code))),
            "{code:?}"
        );
        assert!(right.0.findings.iter().all(|finding| finding.code != code), "{code:?}: {:?}", right.brief());
        assert!(right.brief().iter().all(|finding| !finding.starts_with("error")), "{code:?}: {:?}", right.brief());
    }
}

#[test]
fn a_page_is_found_by_code_or_by_constraint() {
    assert_eq!(pages::find("UPA"), Ok(vec![Code::Upa]));
    assert_eq!(pages::find("src-resolve.4.2"), Ok(vec![Code::Unresolved]));
    assert_eq!(pages::find("circulr"), Err("there is no code `circulr`; did you mean `circular`?".to_owned()));
}
