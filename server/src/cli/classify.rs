//! `hedgerow classify`

use std::path::{Path, PathBuf};

use clap::Args;
use hedgerow_analysis::classify::{Class, Classification};
use hedgerow_analysis::{Code, FileId, Scope, Severity, Target, Workspace, absolute};
use serde_json::json;

use super::options::{Format, Loading};
use super::{Status, fail, print};
use crate::aliases::Aliases;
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
        if self.schema.is_dir() {
            return fail(&format!(
                "classify takes the root file of a schema, and `{}` is a folder",
                self.schema.display()
            ));
        }
        let (path, settings) = (absolute(&self.schema), self.loading.settings(Some(Target::None)));
        let mut workspace = Workspace::default();
        workspace.configure(vec![Scope::Root(vec![path.clone()])], settings);
        let snapshot = workspace.load();
        let mut report = workspace.check(&|| false).unwrap_or_default();

        // A schema with a part missing may be of another class.
        report.findings.retain(|finding| finding.severity == Severity::Error || finding.code == Code::Unreadable);
        let errors = || report.findings.iter().filter(|finding| finding.severity == Severity::Error);
        // These rules narrow down which grammars a language allows. What breaks only them is still a grammar.
        let is_grammar = errors().all(|error| matches!(error.code, Code::Upa | Code::Edc | Code::Restriction));
        let found = is_grammar.then(|| snapshot.classify(FileId::of(&path))).flatten();
        let status = match &found {
            Some(found) if found.class.is_some() && errors().next().is_none() => Status::Clean,
            Some(found) if found.class.is_some() => Status::Errors,
            None if !report.findings.iter().any(|finding| finding.withholds_verdict) => Status::Errors,
            _ => Status::NoVerdict,
        };
        report.findings.extend(found.iter().flat_map(|found| found.pair.clone()));
        report.findings.sort_by_key(|finding| finding.span.order());

        let here = self.schema.is_relative().then_some(Path::new("."));
        let aliases = Aliases::new([self.schema.as_path()].into_iter().chain(self.schema.parent()).chain(here));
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
    let fields = fields.to_string();
    format!("{},{}", &fields[..fields.len() - 1], &report[1..])
}

fn text(found: &Classification, report: &str) -> String {
    // The last line of a report counts its findings, which says nothing here.
    let findings = report.trim_end().rsplit_once('\n').map_or(String::new(), |(findings, _)| format!("\n{findings}\n"));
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
