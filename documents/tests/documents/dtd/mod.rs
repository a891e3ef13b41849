mod attributes;
mod content;
mod doctype;
