//! `hedgerow describe`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use hedgerow_analysis::describe::{self, Diagram, Failure, Paths, Prefixes, Types};
use hedgerow_analysis::neutral::Model;
use hedgerow_analysis::{Code, Finding, LoadedRoot, Report, Span, phrases};
use serde_json::{Value, json};

use super::named::{Named, json_with};
use super::options::{Format, Loading};
use super::{Status, fail, print};
use crate::output::{self, Output, printable};

#[derive(Args)]
pub(super) struct Describe {
    /// The root file of an XSD, a DTD or a RELAX NG schema
    schema: PathBuf,
    /// One element or type, as `local` or `{namespace}local`
    name: Option<String>,
    /// The form of the description
    #[arg(long = "as", value_enum, default_value_t)]
    form: Form,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    loading: Loading,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Form {
    /// Compact definitions of elements and types
    #[default]
    Types,
    /// Rules from ancestor paths to content models
    Paths,
    /// A diagram of one content model
    Svg,
}

enum Description {
    Types(Types),
    Paths(Paths),
    Diagram(Diagram),
}

impl Describe {
    pub(super) fn run(self) -> Status {
        let named = match Named::load(&self.schema, &self.loading) {
            Ok(named) => named,
            Err(why) => return fail(&why),
        };
        // To see where particles compete is a reason to ask for a description.
        let root = named.root(&[Code::Upa, Code::Edc, Code::Restriction]).map(|root| self.describe(root));
        let mut report = named.report;
        let description = match root {
            Ok(Ok(description)) => description,
            Ok(Err(Failure::Name(why))) => return fail(&why),
            Ok(Err(Failure::Limit(finding))) => {
                report.findings.insert(0, *finding);
                return self.print(None, &report, Status::NoVerdict);
            }
            Err(status) => return self.print(None, &report, status),
        };
        if let Description::Paths(Paths { cut_short, .. }) = &description
            && !cut_short.is_empty()
        {
            let names = phrases::list(&cut_short.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>(), 5);
            let headline = format!("the paths that tell the contents of {names} apart are too many to write");
            report.findings.insert(0, Finding::error(Code::Limit, Span::whole(named.file), headline));
        }
        self.print(Some(description), &report, Status::of(&report))
    }

    fn describe(&self, root: &LoadedRoot) -> Result<Description, Failure> {
        let (name, loaded, limits) = (self.name.as_deref(), &root.loaded, root.settings().limits.limits());
        Ok(match self.form {
            Form::Types => Description::Types(describe::types(&Model::of(loaded)?, name)?),
            Form::Paths => Description::Paths(describe::paths(&Model::of(loaded)?, name, limits)?),
            Form::Svg => Description::Diagram(Diagram::of_name(loaded, name)?),
        })
    }

    fn print(&self, description: Option<Description>, report: &Report, status: Status) -> Status {
        let aliases = self.loading.aliases([self.schema.as_path()]);
        let output = Output { report, aliases: &aliases, shows_hints: false, fixes: None };
        let text = match (self.format, description) {
            (Format::Json, None) => output.render(output::Format::Json),
            (Format::Json, Some(found)) => json_with(&fields(&found, &output), &output.render(output::Format::Json)),
            (Format::Text, None) => output.render(output::Format::Text),
            (Format::Text, Some(found)) => {
                // Standard output is the description alone, so that it can go into a file.
                if !report.findings.is_empty() {
                    anstream::eprint!("{}", output.render(output::Format::Text));
                }
                let text = match found {
                    Description::Types(types) => types.to_string(),
                    Description::Paths(paths) => paths.to_string(),
                    Description::Diagram(diagram) => diagram.standalone(),
                };
                text.lines().map(|line| printable(line) + "\n").collect()
            }
        };
        print(&text, status)
    }
}

fn fields(description: &Description, output: &Output) -> Value {
    let prefixes = |all: &Prefixes| all.iter().map(|(prefix, uri)| (prefix.as_str(), uri.as_str())).collect::<Value>();
    match description {
        Description::Types(Types { prefixes: used, start, definitions }) => {
            let definitions = definitions.iter().map(|it| json!({ "kind": it.kind, "name": it.name, "text": it.text }));
            json!({ "prefixes": prefixes(used), "start": start, "definitions": definitions.collect::<Value>() })
        }
        Description::Paths(Paths { prefixes: used, roots, rules, .. }) => {
            let rules = rules.iter().map(|rule| json!({ "paths": rule.paths, "contents": rule.contents }));
            json!({ "prefixes": prefixes(used), "roots": roots, "rules": rules.collect::<Value>() })
        }
        Description::Diagram(diagram) => {
            let places: Vec<_> = diagram.places.iter().map(|&span| output.json_place(span)).collect();
            json!({ "title": diagram.title, "svg": diagram.standalone(), "places": places })
        }
    }
}
