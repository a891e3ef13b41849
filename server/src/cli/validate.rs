//! `hedgerow validate`

use std::io::Read;
use std::path::{Path, PathBuf};

use hedgerow_analysis::derivation::{self, Tolerance};
use hedgerow_analysis::{Code, FileId, Finding, Report, Settings, Span, Target, absolute};
use hedgerow_documents::validation::{Batch, Library, Request};
use hedgerow_schema::files::Language;
use hedgerow_schema::{Limit, Limits};
use indicatif::{ProgressBar, ProgressStyle};

use super::named::Named;
use super::options::Loading;
use super::{Status, fail, print};
use crate::aliases::Aliases;
use crate::output::{Documents, Format, Output};

/// The name under which standard input is reported.
const STANDARD_INPUT: &str = "<stdin>";

#[derive(clap::Args)]
pub(super) struct Validate {
    /// A document, a folder to search for documents, or `-` for standard input
    #[arg(required = true, value_name = "DOC")]
    documents: Vec<PathBuf>,
    /// The schema; several XSD files form one. Without it, each document names its own
    #[arg(long = "schema", value_name = "FILE")]
    schemas: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    loading: Loading,
    /// Documents may also refer to files under this folder; repeatable
    #[arg(long, value_name = "DIR")]
    allow: Vec<PathBuf>,
    /// Also report each element's type
    #[arg(long)]
    types: bool,
    /// Admit only these derivations: a regular expression over kinds of change, such as `(postpend | attr-extension)*`
    #[arg(long, value_name = "EXPR", value_parser = derivation::parse)]
    tolerate: Option<Tolerance>,
    /// An element may also follow its type in this next version of the schema, where the change is tolerated
    #[arg(long, value_name = "NEW")]
    derived: Option<PathBuf>,
}

impl Validate {
    pub(super) fn run(self) -> Status {
        self.validate().unwrap_or_else(|fault| fail(&fault))
    }

    fn validate(&self) -> Result<Status, String> {
        self.check_usage()?;
        let schema = self.schemas.iter().map(|path| absolute(path)).collect();
        let mut request = Request { schema, types: self.types, tolerance: self.tolerate.clone(), ..Request::default() };
        if let Some(path) = &self.derived {
            let next = Named::load(path, &self.loading)?;
            match next.root(&[Code::Upa]) {
                Ok(root) => request.derived = Some(root.loaded.clone()),
                Err(status) => {
                    return Ok(print(&self.output(&next.report, &self.aliases()).render(self.format), status));
                }
            }
        }
        let (batch, mut findings) = self.batch(self.loading.settings(Some(Target::None)))?;
        let library = Library::new(request);

        let bar = progress_bar(batch.files().len());
        let mut outcomes = batch.validate(&library, &|| bar.inc(1));
        bar.finish_and_clear();

        let invalid = outcomes.iter().filter(|outcome| !outcome.is_valid()).count();
        findings.extend(batch.findings());
        outcomes.iter_mut().for_each(|outcome| findings.append(&mut outcome.findings));
        let report = library.report(findings);
        let types = self.types.then(|| batch.files().zip(outcomes.iter().map(|outcome| &outcome.types[..])).collect());
        let documents = Documents { batch: &batch, invalid, types };
        let text = self.output(&report, &self.aliases()).render_documents(self.format, &documents);
        let status = print(&text, Status::of(&report));
        // The process ends now, and freeing a large schema first takes time.
        std::mem::forget((library, report));
        Ok(status)
    }

    fn check_usage(&self) -> Result<(), String> {
        let is_other = |path: &&PathBuf| !matches!(Language::by_name(path), None | Some(Language::Xsd));
        if let Some(path) = self.allow.iter().find(|path| !path.is_dir()) {
            Err(format!("--allow takes a folder, and `{}` is none", path.display()))
        } else if let Some(path) = self.schemas.iter().find(is_other).filter(|_| self.schemas.len() > 1) {
            Err(format!("only XSD files can form one schema together, and `{}` is none", path.display()))
        } else {
            Ok(())
        }
    }

    /// The documents, and what is wrong with the encoding of standard input.
    fn batch(&self, settings: Settings) -> Result<(Batch, Vec<Finding>), String> {
        let (most, mut findings) = (settings.limits.limits(), Vec::new());
        let mut batch = Batch::new(settings, self.allow.iter().map(|path| absolute(path)).collect());
        for path in &self.documents {
            if path == Path::new("-") {
                let (path, decoded) =
                    (absolute(Path::new(STANDARD_INPUT)), hedgerow_syntax::decode(standard_input(most)?));
                let place = |range| Span::in_file(FileId::of(&path), range);
                findings.extend(decoded.error.map(|error| Finding::from_syntax(&error, place)));
                batch.add(&path, Some(decoded.text));
            } else if path.is_dir() {
                batch.add_folder(&absolute(path));
            } else {
                batch.add(&absolute(path), None);
            }
        }
        if batch.files().len() == 0 {
            Err("there is no document in those folders".to_owned())
        } else {
            Ok((batch, findings))
        }
    }

    fn aliases(&self) -> Aliases {
        // One document of a folder gives the folder's name for all.
        let mut folders = rustc_hash::FxHashSet::default();
        let documents = self.documents.iter().filter(|path| folders.insert(path.parent()) || path.is_symlink());
        self.loading
            .aliases(documents.chain(&self.schemas).chain(&self.derived).chain(&self.allow).map(PathBuf::as_path))
    }

    fn output<'o>(&self, report: &'o Report, aliases: &'o Aliases) -> Output<'o> {
        Output { report, aliases, shows_hints: false, fixes: None }
    }
}

/// It is held in memory, because the excerpts of findings need a second reading.
fn standard_input(limits: Limits) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let read = std::io::stdin().take(limits.file_size as u64 + 1).read_to_end(&mut bytes);
    if read.map_err(|error| format!("standard input cannot be read: {error}"))? > limits.file_size {
        let size = limits.shown(Limit::FileSize);
        return Err(format!("standard input is longer than {size}; name a file, which may be of any size"));
    }
    Ok(bytes)
}

/// It shows only on a terminal, and only for several documents.
fn progress_bar(documents: usize) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{wide_bar} {pos} of {len} documents").unwrap_or(ProgressStyle::default_bar());
    if documents > 1 { ProgressBar::new(documents as u64).with_style(style) } else { ProgressBar::hidden() }
}
