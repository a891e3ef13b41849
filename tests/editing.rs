//! After any edits, the server's diagnostics equal those of a fresh `check`.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::client::{Client, range};
use crate::edits::{self, FILES};
use crate::project::Project;

/// The line, and the column in characters.
fn position(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..offset];
    (before.matches('\n').count(), before.rsplit('\n').next().unwrap().chars().count())
}

/// The report of `check` on these texts, as the diagnostics that a client should hold.
fn fresh_check(client: &Client, texts: &[String]) -> BTreeMap<String, Value> {
    let copy = Project::new(&[]);
    FILES.iter().zip(texts).for_each(|((name, _), text)| copy.write(name, text));
    let location = |place: &Value| {
        let at =
            |end: &str| ["line", "column"].map(|part| place["range"][end][part].as_u64().unwrap() as usize - 1).into();
        (client.uri(place["file"].as_str().unwrap()), range(at("start"), at("end")))
    };
    let mut expected = BTreeMap::<String, Vec<Value>>::new();
    for found in copy.run(&["check", "--format", "json"]).json()["diagnostics"].as_array().unwrap() {
        let related = found["related"].as_array().unwrap().iter().map(|related| {
            let (uri, range) = location(related);
            json!({"location": {"uri": uri, "range": range}, "message": related["message"]})
        });
        let severity =
            ["error", "warning", "information", "hint"].iter().position(|name| found["severity"] == *name).unwrap() + 1;
        let (uri, range) = location(found);
        expected.entry(uri).or_default().push(json!([
            range,
            severity,
            found["code"],
            found["message"],
            related.collect::<Value>()
        ]));
    }
    expected.into_iter().map(|(uri, diagnostics)| (uri, diagnostics.into())).collect()
}

fn held(client: &Client) -> BTreeMap<String, Value> {
    let essence = |one: &Value| {
        json!([
            one["range"],
            one["severity"],
            one["code"],
            one["message"],
            one.get("relatedInformation").unwrap_or(&json!([]))
        ])
    };
    let files = client
        .diagnostics
        .iter()
        .map(|(uri, all)| (uri.clone(), all.as_array().unwrap().iter().map(essence).collect::<Value>()));
    files.filter(|(_, diagnostics)| *diagnostics != json!([])).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::with_cases(20) })]

    #[test]
    fn diagnostics_equal_those_of_a_fresh_check(steps in prop::collection::vec((any::<[Index; 3]>(), any::<bool>()), 1..20)) {
        let project = Project::new(FILES);
        let mut client = Client::start_with(&project, json!({"capabilities": {"general": {"positionEncodings": ["utf-32"]}}}));
        let mut texts: Vec<_> = FILES.iter().map(|(_, text)| text.to_string()).collect();
        let mut is_open = vec![false; FILES.len()];
        let last = steps.len() - 1;
        for (step, (choices, pauses)) in steps.into_iter().enumerate() {
            let file = choices[0].index(FILES.len());
            let (name, text) = (FILES[file].0, &mut texts[file]);
            if !std::mem::replace(&mut is_open[file], true) {
                client.open(name);
            }
            let (replaced, typed) = edits::pick(text, choices[1], choices[2]);
            // No position lies between CR and LF.
            let start = replaced.start - usize::from(text[..replaced.start].ends_with('\r'));
            let version = client.edit(name, range(position(text, start), position(text, replaced.end)), typed);
            text.replace_range(start..replaced.end, typed);
            if pauses || step == last {
                client.until(|message| message["params"]["version"] == version);
                let expected = fresh_check(&client, &texts);
                while held(&client) != expected {
                    client.until(|_| true);
                }
            }
        }
    }
}
