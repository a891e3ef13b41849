//! `hedgerow fetch`

use std::path::Path;
use std::time::Duration;

use hedgerow_analysis::{Scope, Settings, Workspace, absolute};
use url::Url;

use super::options::Loading;
use super::{Status, fail, print};
use crate::fetch::{DEFAULT_SECONDS, Outcome, Request};

#[derive(clap::Args)]
pub(super) struct Fetch {
    /// Schemas or folders whose remote parts are wanted, or addresses of schemas
    #[arg(default_value = ".", value_name = "PATH|URL")]
    sources: Vec<String>,
    #[command(flatten)]
    loading: Loading,
    /// Download again what the cache has already
    #[arg(long)]
    refresh: bool,
    /// List the addresses that would be asked first, and download nothing
    #[arg(long)]
    dry_run: bool,
    /// Give up on a file after this long
    #[arg(long, value_name = "SECONDS", default_value_t = DEFAULT_SECONDS, value_parser = clap::value_parser!(u64).range(1..=86_400))]
    timeout: u64,
}

impl Fetch {
    pub(super) fn run(self) -> Status {
        let (addresses, paths): (Vec<_>, Vec<_>) = self.sources.iter().cloned().partition(|it| it.contains("://"));
        if let Some(missing) = paths.iter().find(|path| !Path::new(path).exists()) {
            return fail(&format!("`{missing}` is no file, no folder, and no http or https address"));
        }
        let paths = paths.iter().map(|path| absolute(path.as_ref()));
        let request = Request {
            scopes: paths
                .map(|path| if path.is_dir() { Scope::Folder(path) } else { Scope::Root(vec![path]) })
                .collect(),
            settings: if addresses.is_empty() { self.loading.settings(None) } else { self.settings_here() },
            addresses,
            refresh: self.refresh,
            dry_run: self.dry_run,
            timeout: Some(Duration::from_secs(self.timeout)),
        };
        match request.run(&mut report) {
            Ok(summary) => {
                for failure in &summary.failures {
                    fail(failure);
                }
                print(&format!("{summary}\n"), if summary.failures.is_empty() { Status::Clean } else { Status::Errors })
            }
            Err(fault) => fail(&fault),
        }
    }

    /// An address lies in no project, so it gets the catalogs and limits of the current folder.
    fn settings_here(&self) -> Settings {
        let mut workspace = Workspace::default();
        workspace.configure(Vec::new(), self.loading.settings(None));
        let here = workspace.project_of(&absolute(Path::new("schema")));
        Settings {
            catalogs: here.settings.catalogs.clone(),
            limits: here.settings.limits.clone(),
            ..Settings::default()
        }
    }
}

fn report((address, outcome): (&Url, &Outcome)) {
    let verb = match outcome {
        Outcome::Downloaded => "downloaded",
        Outcome::Wanted => "would download",
        Outcome::Kept | Outcome::Failed(_) => return,
    };
    print(&format!("{verb} {address}\n"), Status::Clean);
}
