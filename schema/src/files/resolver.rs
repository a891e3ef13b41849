//! Turns a location, a public identifier or a namespace name into a file. It never uses the network.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dashmap::{DashMap, DashSet};
use hedgerow_grammar::Symbol;
use percent_encoding::percent_decode_str;
use rustc_hash::FxBuildHasher;
use url::Url;

use super::catalog::{Catalogs, Identifier};
use super::{Cache, FileId, Files, Language, absolute, web_address};
use crate::{Finding, xsd};

/// A file, and the path by which it was reached. Its own relative locations start from that path.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Found {
    pub file: FileId,
    pub path: Arc<Path>,
}

impl Found {
    /// `path` has to be absolute.
    pub fn new(files: &Files, path: &Path) -> Self {
        Self { file: files.id(path), path: path.into() }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Target {
    /// A local file, which may be missing.
    File(Found),
    /// An address that no catalog maps to a local file, and that has not been downloaded.
    Remote(String),
}

/// The catalogs of one project, and the lookups made so far.
#[derive(Default)]
pub struct Resolver {
    catalogs: Catalogs,
    schemas: DashMap<(PathBuf, String), (Target, bool), FxBuildHasher>,
    web_addresses: DashSet<Url, FxBuildHasher>,
}

impl Resolver {
    /// `catalogs` are absolute paths. Those in `XML_CATALOG_FILES` come after them.
    pub fn new(catalogs: &[PathBuf]) -> Self {
        let urls = catalogs.iter().filter_map(|path| Url::from_file_path(path).ok());
        Self { catalogs: Catalogs::new(urls.chain(catalogs_from_environment()).collect()), ..Self::default() }
    }

    /// Whether a change to `file` can change what this resolver answers.
    pub fn depends_on(&self, file: FileId) -> bool {
        self.catalogs.has_read(file)
    }

    pub fn catalog_findings(&self, files: &Files) -> Vec<Finding> {
        self.catalogs.findings(files)
    }

    /// The real paths of the folders into which a catalog or the cache of downloads can lead.
    pub fn catalog_folders(&self, files: &Files) -> Vec<PathBuf> {
        let mut folders = self.catalogs.folders(files);
        folders.extend(Cache::of_user().map(|cache| cache.folder().to_owned()));
        folders
    }

    /// The addresses that were needed so far and that no catalog maps, whether downloaded or not.
    pub fn web_addresses(&self) -> Vec<Url> {
        self.web_addresses.iter().map(|address| address.clone()).collect()
    }

    /// The target of an external identifier in a DTD or a doctype.
    pub fn entity(&self, files: &Files, base: &Found, public: Option<&str>, system: &str) -> Target {
        let system = match rebased(base, system) {
            Ok(system) => system,
            Err(refused) => return refused,
        };
        let mut identifiers = vec![(Identifier::System, &*system)];
        identifiers.extend(public.map(|public| (Identifier::Public, public)));
        let mapped = self.catalogs.look_up(files, &identifiers).map(|url| from_url(files, &url));
        let target = mapped.unwrap_or_else(|| self.location(files, base, &system).0);
        // Many schemas name the DTD for schemas, which adds nothing to them and which few sites keep.
        if system.ends_with("/XMLSchema.dtd") && Language::by_name(&base.path) == Some(Language::Xsd) {
            return target;
        }
        self.or_downloaded(files, target)
    }

    /// The target of an include or import. The namespace is tried when the location leads nowhere.
    pub fn schema(
        &self,
        files: &Files,
        base: &Found,
        location: Option<&str>,
        namespace: Option<&str>,
    ) -> Option<Target> {
        let located = location.map(|location| {
            let key = (base.path.parent().unwrap_or(&base.path).to_owned(), location.to_owned());
            let known = self.schemas.get(&key).map(|known| known.clone());
            known.unwrap_or_else(|| {
                let located = rebased(base, location).map(|location| self.location(files, base, &location));
                self.schemas.entry(key).or_insert(located.unwrap_or_else(|refused| (refused, false))).clone()
            })
        });
        let by_namespace = || {
            let kinds = [Identifier::Uri, Identifier::System, Identifier::Public];
            kinds
                .into_iter()
                .find_map(|kind| self.catalogs.look_up(files, &[(kind, namespace?)]))
                .map(|url| from_url(files, &url))
        };
        let target = match located {
            Some((target, true)) => target,
            _ => by_namespace().or(located.map(|(target, _)| target))?,
        };
        let is_built_in = || namespace.is_some_and(|name| xsd::is_built_in_namespace(Symbol::new(name)));
        Some(if matches!(target, Target::Remote(_)) && is_built_in() {
            target
        } else {
            self.or_downloaded(files, target)
        })
    }

    /// The cache has the last word, so that a catalog always wins.
    fn or_downloaded(&self, files: &Files, target: Target) -> Target {
        let Target::Remote(address) = &target else { return target };
        let Some(address) = web_address(address) else { return target };
        let copy = Cache::of_user().and_then(|cache| cache.copy_of(&address));
        self.web_addresses.insert(address);
        copy.map_or(target, |path| Target::File(Found::new(files, &path)))
    }

    /// The target of a location, and whether it exists.
    fn location(&self, files: &Files, base: &Found, location: &str) -> (Target, bool) {
        let exists = |target: &Target| matches!(target, Target::File(found) if files.exists(found.file));
        let mapped = |text: &str| {
            let url = [Identifier::Uri, Identifier::System]
                .into_iter()
                .find_map(|kind| self.catalogs.look_up(files, &[(kind, text)]));
            url.map(|url| from_url(files, &url))
        };
        // One letter before the colon is a Windows drive.
        let url = Url::parse(location).ok().filter(|url| url.scheme().len() > 1);
        if let Some(target) = mapped(location).or_else(|| url.map(|url| from_url(files, &url))) {
            let exists = exists(&target);
            return (target, exists);
        }
        let written = location.replace('\\', "/");
        if written.starts_with("//") && cfg!(windows) {
            // Asking a network share whether it has a file would already send the user's credentials.
            return (Target::Remote(location.to_owned()), false);
        }
        let decoded = percent_decode_str(written.split('#').next().unwrap_or_default()).decode_utf8_lossy();
        let beside = |base: &Path, relative: &str| absolute(&base.parent().unwrap_or(base).join(relative));
        let as_uri = beside(&base.path, &decoded);
        // Authors also write plain file names, and reach files through links.
        let paths = [as_uri.clone(), beside(&base.path, &written), beside(base.file.path(), &decoded)];
        let as_target = |path: &PathBuf| Target::File(Found::new(files, path));
        let through_catalog = || mapped(Url::from_file_path(&as_uri).ok()?.as_str()).filter(exists);
        match paths.iter().map(as_target).find(exists).or_else(through_catalog) {
            Some(target) => (target, true),
            None => (as_target(&as_uri), false),
        }
    }
}

/// A location in a downloaded file starts from that file's address, and is refused if it names a local file.
fn rebased<'l>(base: &Found, location: &'l str) -> Result<Cow<'l, str>, Target> {
    if !Cache::holds(base.file) {
        return Ok(location.into());
    }
    match Cache::of_user().and_then(|cache| cache.address_of(base.file)?.join(location).ok()) {
        // One letter before the colon is a Windows drive.
        Some(url) if url.scheme() != "file" && url.scheme().len() > 1 => Ok(String::from(url).into()),
        refused => Err(Target::Remote(refused.map_or_else(|| location.to_owned(), String::from))),
    }
}

pub(super) fn local_path(url: &Url) -> Option<PathBuf> {
    // With a host, a file URL would be a network share.
    (url.scheme() == "file" && url.host().is_none()).then(|| url.to_file_path().ok())?
}

fn from_url(files: &Files, url: &Url) -> Target {
    local_path(url)
        .map_or_else(|| Target::Remote(url.to_string()), |path| Target::File(Found::new(files, &absolute(&path))))
}

/// As in libxml2, the variable holds paths or URLs with spaces between them, and may name missing files.
fn catalogs_from_environment() -> Vec<Url> {
    let listed = std::env::var("XML_CATALOG_FILES").unwrap_or_default();
    let is_one_path = Path::new(&listed).is_file();
    let words = listed.split(|c: char| !is_one_path && c.is_ascii_whitespace()).filter(|word| !word.is_empty());
    let paths = words.map(|word| {
        Url::parse(word).ok().and_then(|url| local_path(&url)).unwrap_or_else(|| absolute(Path::new(word)))
    });
    paths.filter(|path| path.is_file()).filter_map(|path| Url::from_file_path(path).ok()).collect()
}
