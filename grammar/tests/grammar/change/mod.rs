mod edits;
mod tolerance;
