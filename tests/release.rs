//! What comes with the binary: completions, the man page and the JSON Schema of `hedgerow.toml`.

use std::collections::BTreeSet;

use hedgerow_analysis::{Code, Settings};
use hedgerow_schema::Limits;
use hedgerow_schema::files::Limit;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::project::{Run, hedgerow, run};

fn generate(what: &str) -> Run {
    let generated = run(hedgerow().args(["generate", what]));
    assert_eq!(generated.status, 0);
    generated
}

#[test]
fn completions_and_the_man_page_have_every_command_and_option() {
    let help = run(hedgerow().arg("--help")).stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(commands.contains(&"check") && commands.contains(&"lsp"), "{commands:?}");
    let texts =
        ["bash", "elvish", "fish", "powershell", "zsh", "man"].map(|what| generate(what).stdout.replace("\\-", "-"));
    for command in commands {
        let help = run(hedgerow().args([command, "--help"])).stdout;
        let options = help.lines().filter_map(|line| line.trim().strip_prefix("--")?.split(' ').next());
        for word in options.chain([command]) {
            assert!(texts.iter().all(|text| text.contains(word)), "{command}: {word}");
        }
    }
}

fn keys(object: &Value) -> BTreeSet<String> {
    object.as_object().unwrap().keys().cloned().collect()
}

/// The keys or values that the message for a wrong one offers.
fn offered(wrong: Value) -> BTreeSet<String> {
    let message = Settings::deserialize(wrong).unwrap_err().to_string();
    message.split('`').skip(3).step_by(2).map(str::to_owned).collect()
}

fn texts(values: &Value) -> BTreeSet<String> {
    values.as_array().unwrap().iter().filter_map(Value::as_str).map(str::to_owned).collect()
}

#[test]
fn the_json_schema_has_the_keys_and_values_of_the_settings() {
    let schema = generate("settings-schema").json();
    let properties = &schema["properties"];
    let mut known = offered(json!({"?": 0}));
    known.retain(|key| !key.contains(|c: char| c == '_' || c.is_uppercase()));
    assert_eq!(keys(properties), known);
    let as_editor_keys: BTreeSet<_> = known.iter().map(|key| key.replace('-', "")).collect();
    assert_eq!(as_editor_keys, Settings::EDITOR_KEYS.iter().map(|key| key.to_lowercase()).collect());

    for key in ["xsd-version", "target", "validate-documents"] {
        assert_eq!(texts(&properties[key]["enum"]), offered(json!({key: "?"})));
    }
    for key in ["roots", "catalogs", "exclude"] {
        assert!(properties[key]["type"] == "array" && Settings::deserialize(json!({key: ["a"]})).is_ok());
    }
    assert_eq!(keys(&properties["documents"]["items"]["properties"]), offered(json!({"documents": [{"?": 0}]})));
    let severity = &properties["severity"];
    assert_eq!(
        texts(&severity["propertyNames"]["enum"]),
        Code::ALL.iter().map(|code| code.as_str().to_owned()).collect()
    );
    assert_eq!(texts(&severity["additionalProperties"]["enum"]), offered(json!({"severity": {"upa": "?"}})));

    let limits = &properties["limits"]["properties"];
    assert_eq!(keys(limits), offered(json!({"limits": {"?": 1}})));
    for limit in Limit::ALL {
        let described = &limits[limit.name()];
        let with_default = Settings::deserialize(json!({"limits": {limit.name(): described["default"]}})).unwrap();
        assert_eq!(with_default.limits.limits(), Limits::default());
        assert_eq!(described["maximum"], limit.ceiling());
    }
}
