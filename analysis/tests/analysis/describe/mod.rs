mod diagram;
mod paths;
mod types;
