//! `hedgerow explain`

use clap::Args;
use hedgerow_analysis::{Code, pages};
use serde_json::json;

use super::options::Format;
use super::{Status, fail, print};

#[derive(Args)]
pub(super) struct Explain {
    /// One of our codes, such as `upa`, or a constraint's name, such as `cos-nonambig`
    code: Option<String>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Explain {
    pub(super) fn run(self) -> Status {
        let codes = match self.code.as_deref().map(pages::find) {
            Some(Ok(codes)) => codes,
            Some(Err(why)) => return fail(&why),
            None => Code::ALL.to_vec(),
        };
        let text = match (self.format, &self.code) {
            (Format::Json, _) => {
                let pages: Vec<_> = codes
                    .iter()
                    .map(|&code| json!({"code": code.as_str(), "title": pages::title(code), "text": pages::page(code)}))
                    .collect();
                format!("{}\n", json!({"diagnostics": [], "pages": pages}))
            }
            (Format::Text, Some(_)) => codes.iter().map(|&code| pages::page(code)).collect::<Vec<_>>().join("\n"),
            (Format::Text, None) => {
                codes.iter().map(|&code| format!("{:<18}{}\n", code.as_str(), pages::title(code))).collect()
            }
        };
        print(&text, Status::Clean)
    }
}
