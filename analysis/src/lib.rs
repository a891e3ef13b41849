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

/// Sets up the threads on which analyses run. With `shares_work` the caller is one of them, and needs as large a stack.
/// Later calls do nothing.
pub fn start_threads(shares_work: bool) {
    let threads = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES);
    let _already_started = if shares_work { threads.use_current_thread() } else { threads }.build_global();
}
