//! `hedgerow classify`

use std::path::PathBuf;

use clap::Args;
use hedgerow_analysis::Code;
use hedgerow_analysis::classify::{Class, Classification};
use serde_json::json;

use super::named::{Named, findings_only, json_with};
use super::options::{Format, Loading};
use super::{Status, fail, print};
use crate::output::{self, Output};

#[derive(Args)]
pub(super) struct Classify {
    /// The root file of an XSD, a DTD or a RELAX NG schema
    schema: PathBuf,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    loading: Loading,
}

impl Classify {
    pub(super) fn run(self) -> Status {
        let named = match Named::load(&self.schema, &self.loading) {
            Ok(named) => named,
            Err(why) => return fail(&why),
        };
        // These rules narrow down which grammars a language allows. What breaks only them is still a grammar.
        let root = named.root(&[Code::Upa, Code::Edc, Code::Restriction]);
        let found = root.ok().and_then(|root| named.snapshot.classify(root.file));
        let status = match &found {
            Some(found) if found.class.is_some() => Status::of(&named.report),
            _ => root.err().unwrap_or(Status::NoVerdict),
        };
        let mut report = named.report;
        report.findings.extend(found.iter().flat_map(|found| found.pair.clone()));
        report.findings.sort_by_key(|finding| finding.span.order());

        let aliases = self.loading.aliases([self.schema.as_path()]);
        let output = Output { report: &report, aliases: &aliases, shows_hints: false, fixes: None };
        let text = match (self.format, &found) {
            (Format::Json, None) => output.render(output::Format::Json),
            (Format::Json, Some(found)) => json(found, &output.render(output::Format::Json)),
            (Format::Text, None) => output.render(output::Format::Text),
            (Format::Text, Some(found)) => text(found, &output.render(output::Format::Text)),
        };
        print(&text, status)
    }
}

fn name(class: Option<Class>) -> &'static str {
    class.map_or("unknown", Class::as_str)
}

/// Adds the classes to the object that `report` is.
fn json(found: &Classification, report: &str) -> String {
    let mut fields = json!({ "class": name(found.class), "languageClass": name(found.language_class()) });
    fields["languageBounds"] = json!({ "atLeast": found.language[0].as_str(), "atMost": found.language[1].as_str() });
    if let Some(exchange) = &found.exchange {
        fields["exchange"] = json!({
            "first": exchange.first, "firstPath": exchange.first_path,
            "second": exchange.second, "secondPath": exchange.second_path,
            "invalid": exchange.invalid,
        });
    }
    json_with(&fields, report)
}

fn text(found: &Classification, report: &str) -> String {
    let findings = findings_only(report);
    let findings = if findings.is_empty() { findings } else { format!("\n{findings}") };
    let meaning = match found.language {
        [Class::Local, Class::Local] => "one content for each name would do, as in a DTD".to_owned(),
        [Class::SingleType, Class::SingleType] => "the types of XSD would do, but no DTD".to_owned(),
        [at_least, at_most] if at_least == at_most => "neither a DTD nor the element types of XSD would do".to_owned(),
        [at_least, at_most] => format!("at least {at_least} and at most {at_most}"),
    };
    let mut text = format!(
        "class: {}\n{findings}language class: {} ({meaning})\n",
        name(found.class),
        name(found.language_class())
    );
    if let Some(exchange) = &found.exchange {
        let (first, second) = (&exchange.first_path, &exchange.second_path);
        text += &match exchange.first == exchange.second {
            true => format!(
                "\nThis document is valid:\n  {}\nA simpler class cannot tell {first} from {second}.\n",
                exchange.first
            ),
            false => format!(
                "\nThese two documents are valid:\n  {}\n  {}\nA simpler class cannot tell {first} in the first from {second} in the second.\n",
                exchange.first, exchange.second
            ),
        };
        text += &format!(
            "But with the latter in the place of the former, the result is invalid:\n  {}\n",
            exchange.invalid
        );
    }
    text
}
