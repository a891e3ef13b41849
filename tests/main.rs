//! End-to-end tests, which drive the real binary.

mod client;
mod command_line;
mod editing;
mod edits;
mod fixes;
mod navigation;
mod project;
mod relaxng;
mod server;
