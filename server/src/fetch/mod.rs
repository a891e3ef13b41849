//! Downloads remote schemas into the user's cache. No other module opens a connection.
//!
//! The schemas are loaded, the addresses that their resolvers could not map are downloaded, and that is
//! repeated until no new one shows up. So each language's own loader decides what a schema refers to.

mod client;
mod system;

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;
use std::time::Duration;
use std::{fmt, fs, io};

use hedgerow_analysis::{Scope, Settings, Severity, Workspace};
use hedgerow_schema::files::{Cache, Language, foreign_content, web_address};
use tempfile::NamedTempFile;
use url::Url;

use client::{Client, Download};

const MOST_FILES: usize = 1_000;
const MOST_MEGABYTES: usize = 1_024;
pub(crate) const DEFAULT_SECONDS: u64 = 60;

#[derive(Default)]
pub(crate) struct Request {
    /// Local schemas, whose remote parts are wanted.
    pub(crate) scopes: Vec<Scope>,
    /// Remote schemas, which are wanted with all that they refer to.
    pub(crate) addresses: Vec<String>,
    pub(crate) settings: Settings,
    /// Downloads again what the cache has already.
    pub(crate) refresh: bool,
    /// Only lists what would be downloaded first.
    pub(crate) dry_run: bool,
    /// For one file with its redirects.
    pub(crate) timeout: Option<Duration>,
}

pub(crate) enum Outcome {
    Downloaded,
    Kept,
    Wanted,
    Failed(String),
}

#[derive(Default)]
pub(crate) struct Summary {
    downloaded: usize,
    kept: usize,
    wanted: usize,
    bytes: usize,
    /// A sentence for each.
    pub(crate) failures: Vec<String>,
}

impl Request {
    /// Tells `report` of each address as it is settled.
    pub(crate) fn run(&self, report: &mut dyn FnMut((&Url, &Outcome))) -> Result<Summary, String> {
        let cache =
            Cache::of_user().ok_or(format!("there is no home folder for the cache; set {}", Cache::VARIABLE))?;
        let parse = |text: &String| web_address(text).ok_or(format!("`{text}` is no http or https address"));
        let named: Vec<_> = self.addresses.iter().map(parse).collect::<Result<_, _>>()?;
        let client = Client::new(self.timeout.unwrap_or(Duration::from_secs(DEFAULT_SECONDS)))?;
        let (mut workspace, mut seen, mut summary) = (Workspace::default(), BTreeSet::new(), Summary::default());
        loop {
            let copies = named.iter().filter(|&address| seen.contains(address)).filter_map(|it| cache.copy_of(it));
            let scopes = self.scopes.iter().cloned().chain(copies.map(|copy| Scope::Root(vec![copy])));
            workspace.configure(scopes.collect(), self.settings.clone());
            workspace.rescan();
            workspace.load();
            // A broken catalog may be meant to keep an address from being asked.
            let mut faults = workspace.projects().flat_map(|project| project.findings(workspace.files()));
            if let Some(fault) = faults.find(|fault| fault.severity == Severity::Error) {
                return Err(format!("{}: {}", fault.span.file.path().display(), fault.headline));
            }
            let needed = workspace.projects().flat_map(|project| project.resolver.web_addresses());
            let new: BTreeSet<_> = needed.chain(named.clone()).filter(|address| !seen.contains(address)).collect();
            if new.is_empty() {
                return Ok(summary);
            }
            let file_size = match workspace.projects().next() {
                Some(_) => workspace.files().limits().file_size,
                None => self.settings.limits.limits().file_size,
            };
            for address in new {
                let outcome = match cache.copy_of(&address) {
                    Some(_) if !self.refresh => Outcome::Kept,
                    _ if self.dry_run => Outcome::Wanted,
                    _ => {
                        summary.has_room()?;
                        let fetched = client.get(&address, file_size).and_then(|download| {
                            summary.bytes += download.bytes.len();
                            store(cache, &address, &download)
                        });
                        fetched.map_or_else(Outcome::Failed, |()| Outcome::Downloaded)
                    }
                };
                summary.count(&address, &outcome);
                report((&address, &outcome));
                seen.insert(address);
            }
        }
    }
}

impl Summary {
    /// A server can make up new addresses for ever.
    fn has_room(&self) -> Result<(), String> {
        match self.downloaded + self.failures.len() < MOST_FILES && self.bytes < MOST_MEGABYTES << 20 {
            true => Ok(()),
            false => Err(format!(
                "stopped at the limit of {MOST_FILES} files or {MOST_MEGABYTES} MB for one run; another run goes on from here"
            )),
        }
    }

    fn count(&mut self, address: &Url, outcome: &Outcome) {
        match outcome {
            Outcome::Downloaded => self.downloaded += 1,
            Outcome::Kept => self.kept += 1,
            Outcome::Wanted => self.wanted += 1,
            Outcome::Failed(why) => self.failures.push(format!("`{address}` was not downloaded: {why}")),
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [
            (self.downloaded, "downloaded"),
            (self.wanted, "to download"),
            (self.kept, "already in the cache"),
            (self.failures.len(), "failed"),
        ];
        let parts: Vec<_> =
            counts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}")).collect();
        if parts.is_empty() {
            f.write_str("No remote schema is needed.")
        } else {
            write!(f, "Remote schemas: {}.", parts.join(", "))
        }
    }
}

/// What is no schema leaves the cache as it was.
fn store(cache: &Cache, asked: &Url, Download { reached, bytes }: &Download) -> Result<(), String> {
    let text = hedgerow_syntax::decode(bytes.clone()).text;
    let start = text.trim_ascii_start();
    let name = Path::new(asked.path());
    let is_module = Language::by_name(name) == Some(Language::DtdModule);
    let is_markup =
        Language::by_name(name).is_some() && name.extension().is_some_and(|end| !end.eq_ignore_ascii_case("rnc"));
    match foreign_content(&text) {
        Some(what) => return Err(what.to_owned()),
        None if is_module => {}
        None if start.is_empty() => return Err("the answer is empty".to_owned()),
        None if start.starts_with('{') || (is_markup && !start.starts_with(['<', '%'])) => {
            return Err("the answer is no schema, and perhaps an error message".to_owned());
        }
        None => {}
    }
    cache.entry(asked, reached, bytes).iter().try_for_each(|(path, bytes)| {
        write_whole(path, bytes)
            .map_err(|error| format!("cannot write to `{}`: {}", cache.folder().display(), error.kind()))
    })
}

fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    let mut staged = NamedTempFile::new_in(folder)?;
    staged.write_all(bytes)?;
    staged.as_file().sync_all()?;
    staged.persist(path)?;
    Ok(())
}
