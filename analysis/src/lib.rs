//! The checks, hover, and the workspace that keeps both up to date. Nothing here prints.
//!
//! This crate is internal to hedgerow. Its interface may change in any release.

mod checks;
pub mod classify;
pub mod derivation;
pub mod describe;
pub mod fixes;
mod hover;
pub mod navigation;
pub mod neutral;
pub mod pages;
pub mod phrases;
mod report;
mod settings;
mod workspace;

pub use hedgerow_schema::files::{FileId, absolute, syntax_of};
pub use hedgerow_schema::{Code, Finding, Related, Severity, Span};
pub use hedgerow_syntax::{Columns, Position, Source, TextRange, TextSize};
pub use hover::Hover;
pub use report::Report;
pub use settings::{
    Association, LimitSetting, LimitSettings, Project, Settings, Target, Tolerated, ValidateDocuments, XsdVersion,
};
pub use workspace::{DiskChange, Loaded, LoadedRoot, Scope, Snapshot, Texts, Workspace};

/// The stack that a thread needs to run an analysis. Trees nest up to a limit, and are walked by recursion.
pub const STACK_BYTES: usize = 64 << 20;

/// What the threads on which analyses run have to be like.
pub fn threads() -> rayon::ThreadPoolBuilder {
    rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES)
}

/// Sets up the threads on which analyses run. Later calls do nothing.
pub fn start_threads() {
    let _already_started = threads().build_global();
}
