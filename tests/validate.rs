use std::io::Write;
use std::process::Stdio;

use hedgerow_analysis::{Code, pages};
use serde_json::json;

use crate::project::{Project, Run, schema};

const DTD: &str = "<!ELEMENT a (b*)><!ELEMENT b EMPTY>";
const XSI: &str = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";

fn validate(project: &Project, arguments: &[&str]) -> Run {
    project.run(&[&["validate", "--format", "json"], arguments].concat())
}

/// Asserts the status, and each diagnostic as `file severity[code]`.
#[track_caller]
fn assert_run(run: &Run, status: i32, expected: &[&str]) {
    let report = run.json();
    let brief = report["diagnostics"].as_array().unwrap().iter().map(|one| {
        let [file, severity, code] =
            ["file", "severity", "code"].map(|key| one[key].as_str().unwrap().replace('\\', "/"));
        format!("{file} {severity}[{code}]")
    });
    assert_eq!(
        (run.status, brief.collect::<Vec<_>>()),
        (status, expected.iter().map(ToString::to_string).collect()),
        "{report}"
    );
}

/// A schema whose element `a` in `namespace` holds a number, or elements of other namespaces.
fn xsd_in(namespace: &str) -> String {
    let elements = "<xs:element name='n' type='xs:int'/><xs:element name='a'><xs:complexType><xs:sequence>
        <xs:any namespace='##other' maxOccurs='9'/></xs:sequence></xs:complexType></xs:element>";
    schema(elements).replacen('>', &format!(" targetNamespace='{namespace}'>"), 1)
}

#[test]
fn each_page_has_a_wrong_and_a_right_document() {
    for code in [Code::Content, Code::Attribute, Code::Value, Code::Identity, Code::Assertion, Code::Association] {
        let block = |heading: &str| {
            let (_, section) = pages::page(code).split_once(&format!("\n## {heading}\n")).unwrap();
            section.split("```").nth(1).unwrap().split_once('\n').unwrap()
        };
        let (language, text) = block("Schema");
        let name = format!("schema.{language}");
        let project = Project::new(&[(&name, text), ("wrong.xml", block("Wrong").1), ("right.xml", block("Right").1)]);
        let given: &[&str] = if code == Code::Association { &[] } else { &["--schema", &name] };
        let wrong = validate(&project, &[given, &["wrong.xml"]].concat());
        assert_run(&wrong, 1, &[&format!("wrong.xml error[{}]", code.as_str())]);
        let constraint = wrong.json()["diagnostics"][0]["constraint"].as_str().map(pages::find);
        assert!(constraint.is_none_or(|codes| codes.unwrap().contains(&code)), "{code:?}");
        assert_run(&validate(&project, &[given, &["right.xml"]].concat()), 0, &[]);
    }
}

#[test]
fn a_document_gets_its_schema_in_five_ways() {
    let project = Project::new(&[
        ("s/a.dtd", DTD),
        ("s/a.rnc", "element a { element b { empty }* }"),
        ("s/a.xsd", &schema("<xs:element name='a'><xs:complexType/></xs:element>")),
        ("hedgerow.toml", "[[documents]]\nfiles = '*.card'\nschema = 's/a.rnc'"),
        ("d/doctype.xml", "<!DOCTYPE a SYSTEM '../s/a.dtd'><a><c/></a>"),
        ("d/glob.card", "<a><c/></a>"),
        (
            "d/hint.xml",
            &format!("<!DOCTYPE a [<!ENTITY e '<c/>'>]><a {XSI} xsi:noNamespaceSchemaLocation='../s/a.xsd'>&e;</a>"),
        ),
        ("d/model.xml", "<?xml-model href='x.sch'?><?xml-model type='text/x' href='../s/a.rnc'?><a><c/></a>"),
        ("d/none.xml", "<a><c/></a>"),
    ]);
    let expected = [
        "d/doctype.xml error[content]",
        "d/glob.card error[content]",
        "d/hint.xml error[content]",
        "d/model.xml warning[association]",
        "d/model.xml error[content]",
        "d/none.xml warning[association]",
    ];
    assert_run(&validate(&project, &["d"]), 1, &expected);
    assert_run(&validate(&project, &["d/none.xml"]), 1, &["d/none.xml error[association]"]);
    assert_run(&validate(&project, &["--schema", "s/a.dtd", "d/none.xml"]), 1, &["d/none.xml error[content]"]);
    assert!(
        project.run(&["validate", "d"]).stdout.ends_with("Checked 5 documents, and 4 failed: 4 errors, 2 warnings.\n")
    );
}

#[test]
fn hints_add_only_the_namespaces_that_the_schema_lacks() {
    let document = |own: &str| {
        format!("<a xmlns='u' {XSI} xsi:schemaLocation='u {own}'><n xmlns='v' xsi:schemaLocation='v v.xsd'>x</n></a>")
    };
    let late = format!(
        "<a xmlns='u' {XSI} xsi:schemaLocation='u u.xsd v v.xsd'><n xmlns='v' xsi:schemaLocation='u v.xsd'>1</n></a>"
    );
    let (u, v, named, given) = (xsd_in("u"), xsd_in("v"), document("u.xsd"), document("missing.xsd"));
    let project = Project::new(&[
        ("u.xsd", &u),
        ("v.xsd", &v),
        ("named.xml", &named),
        ("given.xml", &given),
        ("late.xml", &late),
    ]);
    assert_run(&validate(&project, &["named.xml"]), 1, &["named.xml error[value]"]);
    assert_run(&validate(&project, &["--schema", "u.xsd", "given.xml"]), 1, &["given.xml error[value]"]);
    assert_run(&validate(&project, &["given.xml"]), 2, &["given.xml error[unreadable]"]);
    assert_run(&validate(&project, &["late.xml"]), 1, &["late.xml error[association]"]);
    assert_run(&validate(&project, &["--xsd-version", "1.1", "late.xml"]), 0, &[]);
}

#[test]
fn a_document_cannot_pull_in_files_from_outside() {
    let hinted = |location: &str| format!("<a {XSI} xsi:noNamespaceSchemaLocation='{location}'/>");
    let project = Project::new(&[
        ("out/a.dtd", DTD),
        ("out/b.ent", "<b/>"),
        (
            "out/a.xsd",
            &schema("<xs:element name='a'/><xs:simpleType name='T'><xs:restriction base='xs:int'/></xs:simpleType>"),
        ),
        ("out/a.rnc", "element a { empty }"),
        ("in/through.xsd", &schema("<xs:include schemaLocation='../out/a.xsd'/>")),
        ("in/through.rnc", "external '../out/a.rnc'"),
        ("in/through.dtd", "<!ENTITY % out SYSTEM '../out/a.dtd'>%out;"),
    ]);
    let mut documents = vec![
        "<!DOCTYPE a SYSTEM '../out/a.dtd'><a/>".to_owned(),
        "<!DOCTYPE a SYSTEM 'through.dtd'><a/>".to_owned(),
        format!("<!DOCTYPE a [{DTD}<!ENTITY b SYSTEM 'x/%2E%2E/../out/b.ent'>]><a>&b;</a>"),
        "<?xml-model href='through.rnc'?><a/>".to_owned(),
        hinted("through.xsd"),
        hinted(url::Url::from_file_path(project.path("out/a.xsd")).unwrap().as_str()),
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../out", project.path("in/link")).unwrap();
        documents.push(hinted("link/a.xsd"));
    }
    for text in documents {
        project.write("in/a.xml", &text);
        let inside = |more: &[&str]| {
            let mut command = project.command(&[&["validate", "--format=json", "a.xml"], more].concat());
            crate::project::run(command.current_dir(project.path("in")))
        };
        let refused = inside(&[]);
        let codes: Vec<_> =
            refused.json()["diagnostics"].as_array().unwrap().iter().map(|one| one["code"].clone()).collect();
        assert_eq!((refused.status, codes), (2, vec![json!("association")]), "{text}");
        assert_run(&inside(&["--allow", "../out"]), 0, &[]);
        assert_run(&validate(&project, &["in/a.xml"]), 0, &[]);
    }
}

#[test]
fn a_catalog_opens_its_own_folders_only() {
    let catalog = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>
        <rewriteSystem systemIdStartString='urn:x:/' rewritePrefix='dtds/'/></catalog>";
    let project =
        Project::new(&[("c/catalog.xml", catalog), ("c/dtds/a.dtd", DTD), ("a.dtd", DTD), ("in/hedgerow.toml", "")]);
    project.write("in/near.xml", "<!DOCTYPE a SYSTEM 'urn:x:/a.dtd'><a/>");
    project.write("in/far.xml", "<!DOCTYPE a SYSTEM 'urn:x:/../../a.dtd'><a/>");
    assert_run(&validate(&project, &["--catalog", "c/catalog.xml", "in"]), 2, &["in/far.xml error[unreadable]"]);
}

#[test]
fn a_schema_with_competing_particles_validates_and_a_broken_one_is_reported_once() {
    let broken = schema("<xs:element name='a' type='Missing'/>");
    let competing = "<!ELEMENT a (b?, b)><!ELEMENT b EMPTY>";
    let project = Project::new(&[
        ("a.dtd", competing),
        ("a.xsd", &broken),
        ("d/1.xml", "<a><b/></a>"),
        ("d/2.xml", "<a><b/></a>"),
    ]);
    assert_run(&validate(&project, &["--schema", "a.dtd", "d"]), 0, &["a.dtd warning[upa]"]);
    assert_run(
        &validate(&project, &["--schema", "a.xsd", "d"]),
        1,
        &["a.xsd error[association]", "a.xsd error[unresolved]"],
    );
    assert_eq!(validate(&project, &["--schema", "missing.xsd", "d"]).status, 2);
    assert_run(
        &validate(&project, &["--schema", "a.dtd", "missing.xml"]),
        2,
        &["a.dtd warning[upa]", "missing.xml error[unreadable]"],
    );
}

#[test]
fn types_come_with_paths_ranges_and_readings() {
    let project = Project::new(&[("u.xsd", &xsd_in("u")), ("a.xml", "\r\n <n xmlns='u'> 7 </n>")]);
    let range = json!({"start": {"line": 2, "column": 2}, "end": {"line": 2, "column": 15}});
    let typed = &validate(&project, &["--types", "--schema", "u.xsd", "a.xml"]).json()["types"][0];
    assert_eq!((&typed["path"], &typed["range"], &typed["derivation"]), (&json!("/n"), &range, &json!([])));
    let name = typed["types"][0].as_str().unwrap();
    let text = project.run(&["validate", "--types", "--schema", "u.xsd", "a.xml"]).stdout;
    assert!(name.ends_with("int") && text.starts_with(&format!("a.xml\n  2:2     /n: {name} = \"7\"\n")), "{text}");
}

#[test]
fn a_dtd_may_have_a_next_version() {
    let next = "<!ELEMENT a (b*, c?)><!ELEMENT b EMPTY><!ELEMENT c EMPTY>";
    let project =
        Project::new(&[("a.dtd", DTD), ("next.dtd", next), ("a.xml", "<!DOCTYPE a SYSTEM 'a.dtd'><a><b/><c/></a>")]);
    for given in [&["--schema", "a.dtd"][..], &[]] {
        let run = |kinds| {
            validate(&project, &[given, &["--types", "--derived", "next.dtd", "--tolerate", kinds, "a.xml"]].concat())
        };
        assert_run(&run("prepend"), 1, &["a.xml error[tolerance]"]);
        let tolerated = run("postpend");
        assert_run(&tolerated, 0, &[]);
        assert_eq!(tolerated.json()["types"][0]["derivation"], json!(["postpend"]));
    }
    project.write("hedgerow.toml", "[tolerate]\n'*' = 'postpnd'");
    for given in [&["--schema", "a.dtd"][..], &[]] {
        assert_eq!(validate(&project, &[given, &["--derived", "next.dtd", "a.xml"]].concat()).status, 2);
    }
}

#[test]
fn standard_input_is_a_document() {
    let project = Project::new(&[("a.dtd", DTD)]);
    let mut command = project.command(&["validate", "--schema", "a.dtd", "-"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"<a>\n<c/></a>").unwrap();
    let text = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    assert!(text.contains("<stdin>:2:2") && text.contains("<c/></a>"), "{text}");
}

#[test]
fn hostile_text_stays_text() {
    let value = "\u{9B}2J\u{202E}&#10;::error::[x](y)%0A";
    let document = format!("<!DOCTYPE a [<!ELEMENT a EMPTY><!ATTLIST a b (c) #IMPLIED>]><a b='{value}'/>\u{1B}[2J");
    let project = Project::new(&[("a.xml", &document)]);
    let output = |format| project.run(&["validate", "--types", "--format", format, "a.xml"]).stdout;
    let coloured =
        crate::project::run(project.command(&["validate", "--types", "a.xml"]).env("CLICOLOR_FORCE", "1")).stdout;
    assert!(
        coloured.contains("2J") && !coloured.contains(['\u{9B}', '\u{202E}']) && !coloured.contains("\u{1B}[2J"),
        "{coloured}"
    );
    let github = output("github");
    assert!(github.lines().all(|line| line.starts_with("::error file=a.xml,")) && github.contains("%250A"), "{github}");
    assert_eq!(github.lines().count(), 2);
    let sarif: serde_json::Value = serde_json::from_str(&output("sarif")).unwrap();
    assert!(sarif["runs"][0]["results"][0]["message"]["text"].as_str().unwrap().contains("[x\\](y)"));
}

#[test]
fn findings_on_one_long_line_show_a_little_of_it_and_their_true_column() {
    let filler = "<b/>".repeat(2_000);
    let declarations: String = (0..50).map(|_| format!("<!--{filler}--><!ELEMENT b ANY>")).collect();
    let document = format!("<a>{}</a>", format!("{filler}<c/>").repeat(50));
    let project = Project::new(&[("a.dtd", DTD), ("long.dtd", &declarations), ("a.xml", &document)]);
    let validated = project.run(&["validate", "--schema", "a.dtd", "a.xml"]).stdout;
    assert!(
        validated.len() < 50_000 && validated.contains("a.xml:1:8005") && !validated.contains("::: \n"),
        "{}",
        &validated[..1_000]
    );
    let checked = project.run(&["check", "long.dtd"]).stdout;
    assert!(checked.len() < 50_000 && checked.contains("49 errors"), "{}", &checked[..1_000]);
}

#[test]
fn a_given_dtd_may_use_an_entity_of_the_internal_subset() {
    let amended = "<!DOCTYPE a SYSTEM 'other.dtd' [<!ENTITY % m 'b'>]><a><b/></a>";
    let project =
        Project::new(&[("a.dtd", "<!ELEMENT a (%m;)><!ELEMENT b EMPTY>"), ("a.xml", amended), ("b.xml", "<b/>")]);
    assert_run(&validate(&project, &["--schema", "a.dtd", "a.xml"]), 0, &[]);
    assert_run(&validate(&project, &["--schema", "a.dtd", "b.xml"]), 1, &["a.dtd error[unresolved]"]);
}
