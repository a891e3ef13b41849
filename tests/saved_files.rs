//! Files as people save them: in other encodings, under odd names, damaged, or not as files at all.

use encoding_rs::{EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use serde_json::Value;

use crate::project::{Project, schema};

/// A module with one fault after a name in other letters, `WORD`, and a root that uses it from `LOCATION`.
struct Sample {
    extension: &'static str,
    root: String,
    module: String,
}

fn samples() -> [Sample; 4] {
    let grammar = |body| format!("<grammar xmlns='http://relaxng.org/ns/structure/1.0'>\n{body}\n</grammar>\n");
    [
        Sample {
            extension: "xsd",
            root: schema("<xs:include schemaLocation='LOCATION'/>\n<xs:element name='r' type='WORD'/>"),
            module: schema(
                "<xs:complexType name='WORD'><xs:choice><xs:element name='a'/><xs:element name='a'/>\n</xs:choice></xs:complexType>",
            ),
        },
        Sample {
            extension: "dtd",
            root: "<!ENTITY % m SYSTEM 'LOCATION'>%m;\n<!ELEMENT r (%WORD;)>\n".to_owned(),
            module: "<!ELEMENT a EMPTY>\n<!ENTITY % WORD 'b'><!ELEMENT b (a?, a)>\n".to_owned(),
        },
        Sample {
            extension: "rng",
            root: grammar("<include href='LOCATION'/>\n<start><ref name='WORD'/></start>"),
            module: grammar(
                "<define name='WORD'><element name='a'><attribute name='b'/><attribute name='b'/></element></define>",
            ),
        },
        Sample {
            extension: "rnc",
            root: "include 'LOCATION'\nstart = WORD\n".to_owned(),
            module: "# One line above.\nWORD = element a { attribute b { text }, attribute b { text } }\n".to_owned(),
        },
    ]
}

impl Sample {
    /// The findings of the root, with its module saved by `save`.
    fn check(&self, word: &str, save: impl Fn(&str) -> Vec<u8>) -> (i32, Vec<Value>) {
        let (root, module) = (format!("r.{}", self.extension), format!("m.{}", self.extension));
        let project = Project::new(&[(&root, &self.root.replace("WORD", word).replace("LOCATION", &module))]);
        project.write(&module, save(&self.module.replace("WORD", word)));
        findings(&project, &["check", &root])
    }
}

/// The status, and the errors and warnings.
fn findings(project: &Project, arguments: &[&str]) -> (i32, Vec<Value>) {
    let run = project.run(&[arguments, &["--format", "json"]].concat());
    let mut findings = run.json()["diagnostics"].as_array().unwrap().clone();
    findings.retain(|finding| finding["severity"] == "error" || finding["severity"] == "warning");
    (run.status, findings)
}

#[track_caller]
fn assert_one((status, findings): (i32, Vec<Value>), expected: (i32, &str, &str)) {
    let [finding] = &findings[..] else { panic!("for {expected:?}: {findings:#?}") };
    assert_eq!((status, finding["code"].as_str().unwrap()), (expected.0, expected.1), "{finding}");
    assert!(finding["message"].as_str().unwrap().contains(expected.2), "{finding}");
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

type Save = fn(&str) -> Vec<u8>;

/// The ways to save a text that need no declaration.
const SAVINGS: [Save; 6] = [
    |text| format!("\u{FEFF}{text}").into(),
    |text| text.replace('\n', "\r\n").into(),
    |text| text.replace('\n', "\r").into(),
    |text| utf16(&format!("\u{FEFF}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
    |text| utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
    |text| utf16(text, u16::to_le_bytes),
];

fn declared(label: &str, text: &str) -> String {
    format!("<?xml version='1.0' encoding='{label}'?>\n{text}")
}

/// The second byte of 表 is a backslash.
fn legacy_words() -> [(&'static Encoding, &'static str); 5] {
    [(WINDOWS_1252, "café"), (WINDOWS_1251, "имя"), (SHIFT_JIS, "表ソ"), (GBK, "名称"), (EUC_KR, "이름")]
}

#[test]
fn a_schema_has_the_same_findings_with_any_mark_and_line_end() {
    for sample in samples() {
        let plain = sample.check("café", |text| text.into());
        assert_eq!((plain.0, plain.1.len()), (1, 1), "{plain:?}");
        for save in SAVINGS {
            assert_eq!(sample.check("café", save), plain);
        }
    }
}

#[test]
fn a_schema_has_the_same_findings_in_any_declared_encoding() {
    for sample in &samples()[..3] {
        for (encoding, word) in legacy_words() {
            let legacy = sample.check(word, |text| encoding.encode(&declared(encoding.name(), text)).0.into());
            assert_eq!(legacy, sample.check(word, |text| declared("UTF-8", text).into()));
        }
    }
}

#[test]
fn settings_and_catalogs_are_read_however_they_are_saved() {
    let catalog = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>\n<system systemId='urn:m' uri='../dépôt/m m.mod'/>\n</catalog>\n";
    let files = [("r.dtd", "<!ENTITY % m SYSTEM 'urn:m'>%m;"), ("dépôt/m m.mod", "<!ELEMENT a (a?, a?)>")];
    for (save, name) in SAVINGS.into_iter().zip(["hedgerow.toml", "hedgerow.TOML"].into_iter().cycle()) {
        let project = Project::new(&files);
        project.write("é/c.XML", save(catalog));
        project.write(name, save("catalogs = ['é\\c.XML']\n[severity]\nupa = 'warning'\n"));
        assert_one(findings(&project, &["check"]), (0, "upa", "could match"));

        project.write(name, save("# é\nroots = ['é', 1]\n"));
        let (_, found) = findings(&project, &["check", "dépôt/m m.mod"]);
        let fault = found.iter().find(|finding| finding["code"] == "settings").unwrap();
        assert_eq!(fault["range"]["start"], serde_json::json!({"line": 2, "column": 15}));
    }
    let project = Project::new(&files);
    project.write("é/c.xml", WINDOWS_1252.encode(&declared("ISO-8859-1", catalog)).0);
    assert_one(findings(&project, &["check", "--catalog", "é/c.xml"]), (1, "upa", "could match"));
}

#[test]
fn settings_in_a_legacy_encoding_are_refused_only_if_that_can_matter() {
    let project = Project::new(&[("a.dtd", "<!ELEMENT a EMPTY>")]);
    project.write("hedgerow.toml", b"exclude = [] # caf\xE9\n");
    assert_eq!(findings(&project, &["check"]), (0, vec![]));
    project.write("hedgerow.toml", b"exclude = ['caf\xE9']\n");
    assert_one(findings(&project, &["check"]), (2, "settings", "save it as UTF-8"));
}

#[test]
fn odd_names_and_locations_resolve() {
    for sample in samples() {
        let upper = sample.extension.to_uppercase();
        let module = format!("Mes schémas/sub/M 1.{upper}");
        // In the compact syntax, a backslash is literal unless `x{` follows.
        for location in ["sub/M 1", "sub\\M 1", ".\\sub\\..\\sub\\M%201", "../Mes%20sch%C3%A9mas/sub/M 1"] {
            let root = sample.root.replace("WORD", "w").replace("LOCATION", &format!("{location}.{upper}"));
            let project = Project::new(&[
                (&format!("Mes schémas/R.{upper}"), &root),
                (&module, &sample.module.replace("WORD", "w")),
            ]);
            let (_, found) = findings(&project, &["check"]);
            assert_eq!(found.iter().map(|finding| &finding["file"]).collect::<Vec<_>>(), [&module], "{found:?}");
            #[cfg(unix)]
            if !location.starts_with("..") {
                std::os::unix::fs::symlink(project.path("Mes schémas"), project.path("link")).unwrap();
                let (_, linked) = findings(&project, &["check", "link"]);
                assert_eq!(linked[0]["file"], format!("link/sub/M 1.{upper}"));
                assert_eq!((linked.len(), &linked[0]["range"]), (1, &found[0]["range"]));
            }
        }
    }
}

/// The samples without their faults.
fn sound_samples() -> [Sample; 4] {
    let faults = ["<xs:element name='a'/>", "a?, ", "<attribute name='b'/>", "attribute b { text }, "];
    let mut samples = samples();
    for (sample, fault) in samples.iter_mut().zip(faults) {
        sample.module = sample.module.replacen(fault, "", 1);
    }
    samples
}

#[test]
fn a_missing_declaration_gets_one_message() {
    for sample in sound_samples() {
        for (encoding, word) in legacy_words() {
            assert_one(
                sample.check(word, |text| encoding.encode(text).0.into()),
                (1, "syntax", "declares no encoding"),
            );
        }
        let utf32 = |text: &str| format!("\u{FEFF}{text}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
        assert_one(sample.check("w", utf32), (1, "syntax", "UTF-32"));
    }
}

#[test]
fn a_wrong_or_misplaced_declaration_gets_one_message() {
    let cases: [(Save, &str); 8] = [
        (|text| WINDOWS_1252.encode(&declared("UTF-8", text)).0.into(), "declares UTF-8"),
        (|text| WINDOWS_1252.encode(&declared("US-ASCII", text)).0.into(), "declares US-ASCII"),
        (|text| declared("ISO-8859-1", text).into(), "looks like UTF-8"),
        (|text| declared("UTF-16", text).into(), "one byte to a letter"),
        (|text| format!("\u{FEFF}{}", declared("UTF-16", text)).into(), "saved as UTF-8"),
        (|text| utf16(&format!("\u{FEFF}{}", declared("UTF-8", text)), u16::to_le_bytes), "saved as UTF-16"),
        (|text| declared("klingon", text).into(), "not supported"),
        (|text| format!("\n{}", declared("UTF-8", text)).into(), "very first thing"),
    ];
    for sample in &sound_samples()[..3] {
        for (save, cause) in cases {
            assert_one(sample.check("café", save), (1, "syntax", cause));
        }
        let in_comment = sample.check("w", |text| declared("ISO-8859-1", &format!("<!-- é -->{text}")).into());
        assert_one(in_comment, (0, "syntax", "looks like UTF-8"));
    }
}

#[test]
fn what_a_failed_download_leaves_gets_one_message() {
    let cases = [
        (
            "<!DOCTYPE html>\n<html><head><meta charset=utf-8><title>404</title></head><body>a&nbsp;b<br></html>",
            "HTML page",
        ),
        ("\n<HTML>\n<BODY>Moved<hr>", "HTML page"),
        ("<?xml version='1.0'?>\n<html xmlns='http://www.w3.org/1999/xhtml'/>", "HTML page"),
        ("404: Not Found", "error message"),
        ("version https://git-lfs.github.com/spec/v1\nsize 12\n", "Git LFS"),
        ("PK\u{3}\u{4}\u{14}", "archive"),
        ("", "empty"),
    ];
    for sample in sound_samples() {
        for (text, cause) in cases {
            let code = if text.is_empty() { "syntax" } else { "unreadable" };
            assert_one(sample.check("w", |_| text.into()), (1, code, cause));
            // An empty DTD breaks no rule.
            let status = i32::from(!text.is_empty() || sample.extension != "dtd");
            let name = format!("r.{}", sample.extension);
            assert_one(findings(&Project::new(&[(&name, text)]), &["check", &name]), (status, code, cause));
        }
    }
}

#[test]
fn an_empty_module_that_nothing_depends_on_is_no_fault() {
    let project = Project::new(&[("r.dtd", "<!ENTITY % m SYSTEM 'hook.ent'>%m;<!ELEMENT a EMPTY>"), ("hook.ent", "")]);
    assert_eq!(findings(&project, &["check"]), (0, vec![]));
}

#[test]
fn the_modules_of_other_languages_are_passed_over() {
    let project = Project::new(&[("a.dtd", "<!ELEMENT a EMPTY>"), ("go.mod", "module a\n")]);
    project.write("fortran.mod", b"\x1F\x8B\x08\x00");
    assert_eq!(findings(&project, &["check"]), (0, vec![]));
}

#[test]
fn a_file_past_the_size_limit_is_a_limit_wherever_it_is_named() {
    for sample in sound_samples() {
        let (root, module) = (format!("r.{}", sample.extension), format!("m.{}", sample.extension));
        let project = Project::new(&[
            ("hedgerow.toml", &format!("limits.file-size = '1 KB'\n#{}", " ".repeat(2_000))),
            (&root, &sample.root.replace("WORD", "w").replace("LOCATION", &module)),
            (&module, &(sample.module.replace("WORD", "w") + &" ".repeat(2_000))),
        ]);
        for path in [&root, &module, "."] {
            assert_one(findings(&project, &["check", path]), (2, "limit", "`file-size`"));
        }
        assert_eq!(findings(&project, &["check", "--limit", "file-size=3000"]), (0, vec![]));
    }
    let project = Project::new(&[("a.dtd", "<!ELEMENT a EMPTY>")]);
    std::fs::File::create(project.path("c.xml")).unwrap().set_len(65 << 20).unwrap();
    assert_one(findings(&project, &["check", "--catalog", "c.xml"]), (2, "limit", "`file-size`"));
}

#[cfg(unix)]
#[test]
fn a_pipe_is_refused_without_waiting_for_a_writer() {
    let make_pipe = |project: &Project, name: &str| {
        assert!(std::process::Command::new("mkfifo").arg(project.path(name)).status().unwrap().success());
    };
    for sample in samples() {
        let (root, module) = (format!("r.{}", sample.extension), format!("m.{}", sample.extension));
        let project = Project::new(&[(&root, &sample.root.replace("WORD", "w").replace("LOCATION", &module))]);
        make_pipe(&project, &module);
        let code = if sample.extension == "xsd" { "unresolved" } else { "unreadable" };
        assert_one(findings(&project, &["check"]), (1, code, "not a regular file"));
        assert_one(findings(&project, &["check", &module]), (2, "unreadable", "not a regular file"));
    }
    let project = Project::new(&[(".git/HEAD", ""), ("a.dtd", "<!ELEMENT a (a?, a?)>")]);
    make_pipe(&project, ".gitignore");
    assert_one(findings(&project, &["check"]), (1, "upa", "could match"));
    for name in ["hedgerow.toml", "c.xml"] {
        let project = Project::new(&[("a.dtd", "<!ELEMENT a EMPTY>")]);
        make_pipe(&project, name);
        let catalog: &[&str] = if name == "c.xml" { &["--catalog", name] } else { &[] };
        assert_one(findings(&project, &[&["check"], catalog].concat()), (2, "settings", "not a regular file"));
    }
}

/// A document with one fault after a value in other letters, and a schema in each language that allows that value.
fn validate(word: &str, save: impl Fn(&str) -> Vec<u8>) -> Vec<(i32, Vec<Value>)> {
    let attribute = format!("<xs:attribute name='k' type='xs:token' fixed='{word}'/>");
    let schemas = [
        ("s.xsd", schema(&format!("<xs:element name='r'><xs:complexType>{attribute}</xs:complexType></xs:element>"))),
        ("s.dtd", format!("<!ELEMENT r EMPTY><!ATTLIST r k ({word}) #IMPLIED>")),
        ("s.rnc", format!("element r {{ attribute k {{ '{word}' }} }}")),
    ];
    let project = Project::new(&[]);
    project.write("à b/D.XML", save(&format!("<!-- {word} -->\n<r\n k='{word}' x=''/>\n")));
    let validated = |(name, text): &(&str, String)| {
        project.write(name, text);
        findings(&project, &["validate", "--schema", name, "à b/D.XML"])
    };
    schemas.iter().map(validated).collect()
}

#[test]
fn a_document_has_the_same_findings_however_it_is_saved() {
    let plain = validate("café", |text| text.into());
    plain.iter().for_each(|outcome| assert_one(outcome.clone(), (1, "attribute", "`x`")));
    for save in SAVINGS {
        assert_eq!(validate("café", save), plain);
    }
    for (encoding, word) in legacy_words() {
        let legacy = validate(word, |text| encoding.encode(&declared(encoding.name(), text)).0.into());
        assert_eq!(legacy, validate(word, |text| declared("UTF-8", text).into()));
    }
}

#[test]
fn a_document_that_is_saved_wrongly_gets_one_message() {
    let cases: [(Save, &str); 6] = [
        (|text| WINDOWS_1252.encode(text).0.into(), "declares no encoding"),
        (|text| WINDOWS_1252.encode(&declared("US-ASCII", text)).0.into(), "declares US-ASCII"),
        (|text| declared("UTF-16", text).into(), "one byte to a letter"),
        (|text| utf16(&format!("\u{FEFF}{}", declared("UTF-8", text)), u16::to_le_bytes), "saved as UTF-16"),
        (|text| format!("\n{}", declared("UTF-8", text)).into(), "very first thing"),
        (|_| Vec::new(), "empty"),
    ];
    for (save, cause) in cases {
        let outcomes = validate("café", |text| save(&text.replace(" x=''", "")));
        outcomes.into_iter().for_each(|outcome| assert_one(outcome, (1, "syntax", cause)));
    }
}
