//! Finds the files under a folder that have a schema's name.
//!
//! The walker of the `ignore` crate opens each `.gitignore` without a look at it, and would wait on a pipe.
//! This one also asks for no file that a folder's listing does not show.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hedgerow_schema::files::Language;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rayon::prelude::*;

/// Sorted. Hidden files are left out, and in a deep search also `node_modules` and what git ignores.
pub(super) fn schema_files(folder: &Path, is_deep: bool) -> Vec<PathBuf> {
    let above: Vec<_> = folder.ancestors().skip(1).filter(|_| is_deep).collect();
    let rules =
        above.iter().rfold(Rules::default(), |rules, above| rules.entering(above, |name| above.join(name).exists()));
    let mut paths = walk(folder, is_deep, &rules);
    paths.sort();
    paths
}

fn walk(folder: &Path, is_deep: bool, outer: &Rules) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let entries: Vec<_> =
        entries.map(|entry| (entry.file_name(), entry.file_type().is_ok_and(|it| it.is_dir()))).collect();
    let rules = outer.entering(folder, |wanted| is_deep && entries.iter().any(|(name, _)| name == wanted));
    let (mut folders, mut files) = (Vec::new(), Vec::new());
    for (name, is_folder) in entries {
        let matters =
            if is_folder { is_deep && name != "node_modules" } else { Language::by_name(name.as_ref()).is_some() };
        if matters && !name.as_encoded_bytes().starts_with(b".") {
            let path = Some(folder.join(name)).filter(|path| !rules.ignores(path, is_folder));
            if is_folder { &mut folders } else { &mut files }.extend(path);
        }
    }
    files.par_extend(folders.par_iter().flat_map_iter(|folder| walk(folder, true, &rules)));
    files
}

/// The patterns of git that hold in a folder, from the outermost. `None` outside a repository.
#[derive(Default)]
struct Rules(Option<Vec<Arc<Gitignore>>>);

impl Rules {
    /// `has` tells whether the folder has an entry of some name.
    fn entering(&self, folder: &Path, has: impl Fn(&str) -> bool) -> Self {
        let mut sets =
            if has(".git") { Some(Vec::from_iter(patterns(folder, ".git/info/exclude"))) } else { self.0.clone() };
        if let Some(sets) = sets.as_mut().filter(|_| has(".gitignore")) {
            sets.extend(patterns(folder, ".gitignore"));
        }
        Self(sets)
    }

    fn ignores(&self, path: &Path, is_folder: bool) -> bool {
        let mut matches = self.0.iter().flatten().rev().map(|set| set.matched(path, is_folder));
        matches.find(|found| !found.is_none()).is_some_and(|found| found.is_ignore())
    }
}

/// Like git, this follows no link.
fn patterns(folder: &Path, name: &str) -> Option<Arc<Gitignore>> {
    let path = Some(folder.join(name)).filter(|path| path.symlink_metadata().is_ok_and(|it| it.is_file()))?;
    let mut builder = GitignoreBuilder::new(folder);
    let _lines_that_git_skips_too = builder.add(path);
    builder.build().ok().map(Arc::new)
}
