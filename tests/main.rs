//! End-to-end tests, which drive the real binary.

mod client;
mod command_line;
mod commands_in_editor;
mod describe;
mod diff;
mod documents_in_editor;
mod editing;
mod edits;
mod fetch;
mod fixes;
mod limits;
mod navigation;
mod project;
mod relaxng;
mod release;
mod sample;
mod saved_files;
mod server;
mod sturdy_server;
mod tolerance;
mod validate;
