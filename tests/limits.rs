//! Input that is built to blow up ends in a verdict, or in a `limit` finding that names its setting.

#[path = "../benches/src/excess.rs"]
mod excess;

use crate::project::{Project, schema};

#[test]
fn excess_ends_in_a_verdict_or_a_limit() {
    let mut wrong = Vec::new();
    for (name, status, text) in excess::cases() {
        let run = Project::new(&[(name, &text)]).run(&["check", "--format", "json", name]);
        let has_limit = run.stdout.contains(r#""code":"limit""#);
        if (run.status, has_limit) != (status, status == 2) || !run.stderr.is_empty() {
            wrong.push(format!("{name}: status {}; {:.300} {}", run.status, run.stdout, run.stderr));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_limit_names_the_setting_that_lifts_it() {
    let deep =
        schema(&format!("<xs:group name='g'>{}{}</xs:group>", "<xs:sequence>".repeat(30), "</xs:sequence>".repeat(30)));
    let wide = schema(&format!("<xs:group name='g'><xs:sequence>{}</xs:sequence></xs:group>", "<xs:any/>".repeat(30)));
    let text = schema("<xs:annotation><xs:appinfo>&e;&e;</xs:appinfo></xs:annotation>");
    let text = format!("<!DOCTYPE xs:schema [<!ENTITY e 'some twenty letters'>]>{text}");
    for (setting, text) in
        [("nesting", &deep), ("group-expansion", &wide), ("entity-expansion", &text), ("file-size", &wide)]
    {
        let project = Project::new(&[("a.xsd", text), ("hedgerow.toml", &format!("limits.{setting} = 25"))]);
        let refused = project.run(&["check", "--format", "json", "a.xsd"]);
        assert_eq!(refused.status, 2, "{setting}");
        let [only] = &refused.json()["diagnostics"].as_array().unwrap().clone()[..] else {
            panic!("{}", refused.stdout)
        };
        assert!(only["code"] == "limit" && only["message"].as_str().unwrap().contains(setting), "{only}");
        assert_eq!(project.run(&["check", "--limit", &format!("{setting}=2000"), "a.xsd"]).status, 0, "{setting}");
    }
}

#[test]
fn the_deepest_nesting_that_can_be_set_fits_the_stack() {
    let level = "<xs:element name='a'><xs:complexType><xs:sequence>";
    let types = schema(&(level.repeat(1_330) + &"</xs:sequence></xs:complexType></xs:element>".repeat(1_330)));
    let groups = schema(&format!(
        "<xs:group name='g'>{}<xs:any/>{}</xs:group>",
        "<xs:choice>".repeat(3_990),
        "</xs:choice>".repeat(3_990)
    ));
    let model = format!("<!ELEMENT a {}a?{}>", "(".repeat(3_990), ")".repeat(3_990));
    let compact = format!("{}empty{}", "element a {".repeat(3_990), "}".repeat(3_990));
    for (name, text) in [("a.xsd", types), ("b.xsd", groups), ("a.dtd", model), ("a.rnc", compact)] {
        let run = Project::new(&[(name, &text)]).run(&["check", "--limit", "nesting=4000", name]);
        assert_eq!(run.status, 0, "{name}: {:.500} {}", run.stdout, run.stderr);
    }
}
