mod catalogs;
mod competition;
mod dtd;
mod edc;
#[path = "../../../tests/edits.rs"]
mod edits;
mod files;
mod fixes;
mod fixture;
mod hover;
mod incremental;
mod pages;
mod references;
mod relaxng;
mod roots;
mod rules;
mod upa;
