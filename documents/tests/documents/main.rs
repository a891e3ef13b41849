mod dtd;
mod editing;
mod fixture;
mod reader;
mod relaxng;
mod sample;
mod xsd;
