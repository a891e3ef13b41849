mod across;
mod changes;
mod fixture;
mod random;
mod relaxng;
mod values;
mod xsd;
