//! `hedgerow sample`

use std::path::PathBuf;

use hedgerow_analysis::neutral::Model;
use hedgerow_analysis::{Code, Finding, Loaded, Severity};
use hedgerow_documents::sample::{self, Sampler};
use serde_json::json;

use super::named::{Named, findings_only, json_with};
use super::options::{Format, Loading};
use super::{Status, fail, print};
use crate::output::{self, Output};

#[derive(clap::Args)]
pub(super) struct Sample {
    /// The root file of an XSD, a DTD or a RELAX NG schema
    schema: PathBuf,
    /// The element to show, as `{namespace}local` or as a local name that is unique
    #[arg(long, value_name = "NAME")]
    root: Option<String>,
    /// Print a random document instead of a smallest one. The same seed gives the same document
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    loading: Loading,
}

enum Failure {
    Usage(String),
    Schema(Box<Finding>),
}

impl Sample {
    pub(super) fn run(self) -> Status {
        let named = match Named::load(&self.schema, &self.loading) {
            Ok(named) => named,
            Err(why) => return fail(&why),
        };
        let made = named.root(&[Code::Upa]).map(|root| self.make(&root.loaded));
        let mut report = named.report;
        let (document, status) = match made {
            Err(status) => (None, status),
            Ok(Err(Failure::Usage(why))) => return fail(&why),
            Ok(Err(Failure::Schema(finding))) => {
                report.findings.push(*finding);
                (None, Status::of(&report))
            }
            Ok(Ok(sample)) => {
                // As for `validate`, a schema whose only faults are conflicts still has documents.
                report.findings.iter_mut().for_each(|finding| finding.severity = Severity::Warning);
                report.findings.extend(sample.warning.map(|warning| *warning));
                (Some(sample.text), Status::Clean)
            }
        };
        report.findings.sort_by_key(|finding| finding.span.order());
        let aliases = self.loading.aliases([self.schema.as_path()]);
        let output = Output { report: &report, aliases: &aliases, shows_hints: false, fixes: None };
        let text = match (self.format, document) {
            (Format::Json, None) => output.render(output::Format::Json),
            (Format::Json, Some(document)) => {
                json_with(&json!({ "document": document }), &output.render(output::Format::Json))
            }
            // Standard output is for the document alone, so that it can go to a file.
            (Format::Text, document) => {
                anstream::eprint!("{}", findings_only(&output.render(output::Format::Text)));
                document.unwrap_or_default()
            }
        };
        print(&text, status)
    }

    fn make(&self, loaded: &Loaded) -> Result<sample::Sample, Failure> {
        let model = Model::of(loaded).map_err(Failure::Schema)?;
        let elements = self.root.as_ref().map(|name| model.find_elements(name)).transpose().map_err(Failure::Usage)?;
        let made = Sampler::new(loaded, &model).sample(&elements.unwrap_or_default(), self.seed);
        std::mem::forget(model);
        made.map_err(Failure::Schema)
    }
}
