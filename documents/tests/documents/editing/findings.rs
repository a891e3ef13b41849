use super::{Bench, benches};

const VALID: &str = "<order state='small' note='é'>\n  <size>small</size>\n  <!-- two -->\n  <item>1</item>\n  <gift>2</gift>\n</order>";

/// Each finding as `code: text at its place`.
fn findings(bench: &mut Bench, body: &str) -> Vec<String> {
    let (desk, text) = bench.desk(body);
    let report = desk.report(&|| false).unwrap();
    report.findings.iter().map(|one| format!("{}: {}", one.code.as_str(), &text[one.span.range])).collect()
}

#[test]
fn a_slip_gives_one_error_and_hides_no_other() {
    for mut bench in benches() {
        assert_eq!(findings(&mut bench, VALID), [""; 0]);
        let faulty = VALID.replace("<gift>", "<gift wrong='1'>");
        let fault = findings(&mut bench, &faulty);
        assert!(matches!(&fault[..], [one] if one.starts_with("attribute: wrong")), "{fault:?}");
        for (whole, half) in [
            ("<item>1</item>", "<it"),
            ("<item>1</item>", "<"),
            ("<item>1</item>", "<x:"),
            ("<item>1</item>", "<item>"),
            ("<item>1</item>", "<item>1</"),
            ("<item>1</item>", "<item>&</item>"),
            ("<!-- two -->", "</stray>"),
            ("state='small'", "state="),
            ("state='small'", "state='small' state='small'"),
            ("<size>small</size>", "<size>small</sise>"),
            ("</order>", ""),
        ] {
            let (slips, others): (Vec<_>, Vec<_>) = findings(&mut bench, &faulty.replace(whole, half))
                .into_iter()
                .partition(|one| one.starts_with("syntax"));
            assert_eq!((slips.len(), &others), (1, &fault), "{}{half}: {slips:?}", bench.prolog);
        }
    }
}

#[test]
fn every_stage_of_typing_has_an_answer() {
    for mut bench in benches() {
        for (cut, _) in VALID.char_indices() {
            let half = &VALID[..cut];
            assert!(findings(&mut bench, half).iter().any(|one| one.starts_with("syntax")), "{half}");
            // Without its next character too, as after a deletion.
            for marked in [format!("{half}$"), format!("{half}${}", &VALID[VALID.ceil_char_boundary(cut + 1)..])] {
                let (document, offset, text) = bench.open(&marked);
                let offered = document.completions(offset);
                assert!(offered.items.is_empty() || offered.range.contains_inclusive(offset), "{marked}");
                assert!(document.hover(offset).is_none_or(|hover| !text[hover.range].is_empty()), "{marked}");
            }
        }
    }
}

#[test]
fn a_cancelled_report_is_none() {
    let [mut bench, ..] = benches();
    assert!(bench.desk(VALID).0.report(&|| true).is_none());
}
