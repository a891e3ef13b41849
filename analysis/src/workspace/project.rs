//! What the upper crates need to read a file that is no schema as part of a workspace.

use std::path::Path;
use std::sync::Arc;

use hedgerow_schema::files::Files;

use super::{LoadedRoot, Scope, Workspace};
use crate::settings::Project;

impl Workspace {
    pub fn files(&self) -> &Files {
        &self.files
    }

    /// The projects that have been met so far.
    pub fn projects(&self) -> impl Iterator<Item = &Arc<Project>> {
        self.survey.projects()
    }

    /// The project of the file at an absolute path. Its limits hold for [`Self::files`] from now on, and
    /// [`Self::check`] reports the faults of its settings.
    pub fn project_of(&mut self, path: &Path) -> Arc<Project> {
        let parent = path.parent().unwrap_or(path);
        let base = self.scopes.iter().find_map(|scope| match scope {
            Scope::Folder(folder) if path.starts_with(folder) => Some(&**folder),
            _ => None,
        });
        self.survey.project(&self.files, parent, &self.overrides, base.unwrap_or(parent))
    }
}

impl LoadedRoot {
    pub fn project(&self) -> &Arc<Project> {
        &self.candidate.project
    }
}
