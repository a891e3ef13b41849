//! Options that several commands take.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use hedgerow_analysis::{LimitSetting, Settings, Target, XsdVersion, absolute};

use crate::aliases::Aliases;

/// How to load a schema.
#[derive(Args)]
pub(super) struct Loading {
    /// `auto` picks 1.1 for a schema that asks for it or needs it
    #[arg(long, value_name = "auto|1.0|1.1")]
    xsd_version: Option<XsdVersion>,
    /// An OASIS XML catalog; repeatable. XML_CATALOG_FILES is honoured too
    #[arg(long = "catalog", value_name = "FILE")]
    pub(super) catalogs: Vec<PathBuf>,
    /// Set a limit: file-size, nesting, entity-expansion, group-expansion or automaton-size; repeatable
    #[arg(long = "limit", value_name = "NAME=VALUE")]
    limits: Vec<LimitSetting>,
}

impl Loading {
    pub(super) fn settings(&self, target: Option<Target>) -> Settings {
        let catalogs = self.catalogs.iter().map(|path| absolute(path)).collect();
        let limits = self.limits.iter().copied().collect();
        Settings { catalogs, limits, xsd_version: self.xsd_version, target, ..Settings::default() }
    }

    /// Names files in the way that the user named `paths` and the catalogs.
    pub(super) fn aliases<'p>(&'p self, paths: impl IntoIterator<Item = &'p Path>) -> Aliases {
        let mut given: Vec<_> = paths.into_iter().collect();
        let here = given.iter().any(|path| path.is_relative()).then_some(Path::new("."));
        given.extend(self.catalogs.iter().map(PathBuf::as_path));
        Aliases::new(given.iter().copied().chain(given.iter().filter_map(|path| path.parent())).chain(here))
    }
}

/// The formats of a command whose answer is more than a list of findings.
#[derive(Clone, Copy, Default, ValueEnum)]
pub(super) enum Format {
    #[default]
    Text,
    Json,
}
