use super::{grammar, rnc, rng, root};
use crate::fixture::Fixture;

#[test]
fn the_xml_syntax_reports_each_slip_once() {
    rng("<emty/>").assert(&["error[structure] <emty"]).says("did you mean `<empty>`");
    rng("<group/>").assert(&["error[structure] <group/>"]);
    rng(r#"<text name="x"/>"#).assert(&[r#"error[structure] name="x""#]);
    rng("<attribute name='a'><text/><empty/></attribute>").assert(&["error[structure] <empty"]);
    rng("<element name='p:a'><empty/></element>").assert(&["error[unresolved] p:a"]);
    rng("<data type='token' datatypeLibrary='types'/>").assert(&["error[structure] types"]);
    rng("<x:note xmlns:x='urn:x'>any</x:note><empty x:y='z' xmlns:x='urn:x'/>").assert(&[]);
    rng("<attribute name='&#xE35;a'/>").assert(&["error[structure] &#xE35;a"]);
    root("a.rng", &grammar("<define><empty/></define>")).assert(&["error[structure] <define>"]);
    root("a.rng", "<html/>").assert(&["error[structure] <html"]);
}

#[test]
fn the_compact_syntax_checks_declarations_and_annotations() {
    rnc("namespace a = 'u'\nnamespace a = 'v'\nelement r { empty }").assert(&["error[duplicate] namespace a = 'v'"]);
    rnc("element p:r { empty }").assert(&["error[unresolved] p:r"]);
    rnc("[ note = 'x' ] element r { empty }").assert(&["error[structure] note"]);
    rnc("start = \\text\n\\text = \\x{65}lement r { '''a''' ~ \"b\" }").assert(&[]);
}

#[test]
fn references_keep_to_their_grammar() {
    rnc("start = element r { iten }\nitem = empty").assert(&["error[unresolved] iten"]).says("did you mean `item`");
    rnc("start = element r { grammar { start = parent a } }\na = text").assert(&[]);
    rnc("start = element r { grammar { start = a } }\na = text").assert(&["error[unresolved] a"]);
    rnc("start = element r { parent a }\na = text").assert(&["error[unresolved] a"]);
}

#[test]
fn definitions_combine_by_one_method() {
    rnc("start = element r { a }\na = text\na |= empty").assert(&[]);
    rnc("start = element r { a }\na = text\na = empty").assert(&["error[duplicate] a"]);
    rnc("start = element r { a }\na &= text\na |= empty").assert(&["error[duplicate] a"]).says("both by choice");
}

#[test]
fn a_cycle_counts_only_outside_elements_and_within_reach() {
    rnc("start = element r { a }\na = b?\nb = a").assert(&["error[circular] a"]).says("`a` → `b` → `a`");
    rnc("start = element r { empty }\na = a").assert(&["hint[unused] a"]);
    rnc("include 'a.rnc'").assert(&["error[circular] 'a.rnc'"]);
}

#[test]
fn an_include_overrides_across_syntaxes_and_hands_on_its_namespace() {
    let module = grammar(
        "<define name='a'><ref name='gone'/></define><define name='b'><element name='b'><empty/></element></define>",
    );
    let check = |main: &str| Fixture::new(&[("a.rnc", main), ("m.rng", &module)]).check();
    check("include 'm.rng' { div { a = b } }\nstart = a").assert(&[]);
    check("include 'm.rng' { a = b c = b }\nstart = a").assert(&["error[unresolved] c"]);
    let both =
        "namespace n = 'urn:n'\ninclude 'm.rng' inherit = n { a = b }\nstart = element r { a & element NAME { text } }";
    check(&both.replace("NAME", "b")).assert(&[]);
    assert!(check(&both.replace("NAME", "n:b")).brief().contains(&"error[forbidden] element n:b".to_owned()));
}

#[test]
fn a_missing_file_hides_the_names_that_it_might_define() {
    rnc("include 'gone.rnc' { a = b }").assert(&["error[unreadable] 'gone.rnc'"]);
    rnc("include 'http://example.org/m.rnc'\nx = y").assert(&["warning[unreadable] 'http://example.org/m.rnc'"]);
}

#[test]
fn a_module_without_a_root_is_no_error_unless_it_is_named() {
    let fixture = Fixture::new(&[("a.rnc", "a = b, c")]);
    fixture.check().assert(&["warning[unresolved] b"]);
    fixture.check_root(&["a.rnc"]).assert(&["error[structure] a", "error[unresolved] b", "error[unresolved] c"]);
}

#[test]
fn a_half_typed_definition_gives_only_its_syntax_error() {
    let typed = "item = element item { attribute n { xsd:int { minInclusive = \"1\" } }?, (note | text)* }";
    for end in "item".len()..typed.len() {
        let text = format!("start = element r {{ item+ }}\n{}\nnote = element note {{ text }}\n", &typed[..end]);
        let found = rnc(&text).brief();
        assert!(found.len() == 1 && found[0].starts_with("error"), "{text}{found:?}");
    }
}

#[test]
fn a_half_typed_tag_gives_only_its_syntax_error() {
    let typed = r#"<ref name="note"/>"#;
    for end in 1..typed.len() {
        let text = grammar(&format!(
            "\n  <start>\n    <element name='r'>\n      {}\n    </element>\n  </start>\n  <define name='note'><text/></define>\n",
            &typed[..end]
        ));
        let found = root("a.rng", &text).brief();
        assert!(found.len() == 1 && found[0].starts_with("error[syntax]"), "{text}{found:?}");
    }
}

#[test]
fn datatypes_are_checked_with_their_parameters_and_values() {
    rnc("element r { xsd:integr }").assert(&["error[datatype] xsd:integr"]).says("did you mean `integer`");
    rnc("element r { xsd:int { length = '1' } }").assert(&["error[datatype] length = '1'"]);
    rnc("element r { token { pattern = 'a' } }").assert(&["error[datatype] pattern = 'a'"]);
    rnc("element r { xsd:int 'one' }").assert(&["error[datatype] xsd:int 'one'"]);
    rnc("element r { xsd:token { pattern = 'a.*' pattern = '.*b' } }").assert(&[]);
    rnc("datatypes d = 'urn:d'\nelement r { d:a | d:b }").assert(&["warning[datatype] d:a"]);
}

#[test]
fn a_chain_of_references_ends_in_a_limit() {
    let chain: String = (0..5_000).map(|link| format!("d{link} = d{}\n", link + 1)).collect();
    let check = move || rnc(&format!("start = element r {{ d0 }}\n{chain}d5000 = text")).brief();
    let found =
        std::thread::Builder::new().stack_size(hedgerow_analysis::STACK_BYTES).spawn(check).unwrap().join().unwrap();
    assert!(found.len() == 1 && found[0].starts_with("error[limit]"), "{found:?}");
}

#[test]
fn a_comment_silences_the_next_definition() {
    for comment in ["# hedgerow: ignore unused\n", "## Kept.\n# hedgerow: ignore unused\n"] {
        rnc(&format!("start = element r {{ empty }}\n{comment}a = text\nb = text")).assert(&["hint[unused] b"]);
    }
}
