//! Reads messages from standard input, and passes on only those that `tower-lsp` can parse.
//!
//! It would end the server on the first that it cannot.

use std::io::{BufRead, Read, Write};

use serde::Deserialize;
use serde_json::{Value, json};
use tokio::io::{AsyncWriteExt, DuplexStream};
use tower_lsp::jsonrpc::{Request, Response};

/// A longer frame is taken for a slip in its header. To wait for its body would swallow all later messages.
const LONGEST_FRAME: u64 = 1 << 30;

pub(super) fn checked_stdin() -> DuplexStream {
    let (reader, mut writer) = tokio::io::duplex(1 << 20);
    let runtime = tokio::runtime::Handle::current();
    std::thread::spawn(move || {
        let mut input = std::io::stdin().lock();
        while let Some(body) = read_frame(&mut input) {
            let Some(body) = checked(&body) else {
                let _log_may_be_closed =
                    writeln!(std::io::stderr(), "hedgerow: passed over a message that is not JSON-RPC");
                continue;
            };
            if runtime
                .block_on(writer.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes()))
                .is_err()
            {
                break;
            }
        }
    });
    reader
}

/// `None` at the end of the input.
fn read_frame(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let (mut line, mut length) = (Vec::new(), None);
    loop {
        line.clear();
        input.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let header = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        // After a frame with a wrong length, the next header follows its remains on the same line.
        if let Some((_, number)) = header.rsplit_once("content-length:") {
            length = number.trim().parse::<u64>().ok().filter(|&length| length <= LONGEST_FRAME);
        }
        if let Some(length) = length.filter(|_| header.is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body).ok()?;
            return Some(body);
        }
    }
}

fn checked(body: &[u8]) -> Option<String> {
    let text = without_lone_surrogates(&String::from_utf8_lossy(body));
    let message: Value = serde_json::from_str(&text).ok().filter(Value::is_object)?;
    let is_answer = message.get("result").is_some() || message.get("error").is_some();
    if (is_answer && Response::deserialize(&message).is_ok())
        || (message["method"].is_string() && Request::deserialize(&message).is_ok())
    {
        // The text may have a key twice, which only a `Value` puts up with.
        return Some(message.to_string());
    }
    // Whoever sent an id waits for an answer, and gets "method not found".
    let id = message.get("id").filter(|id| !is_answer && (id.is_string() || id.is_i64()))?;
    Some(json!({"jsonrpc": "2.0", "id": id, "method": "malformed"}).to_string())
}

/// Editors can hold half a surrogate pair. U+FFFD takes its place, and has the same width in UTF-16.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut clean, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find('\\') {
        clean.push_str(&rest[..at]);
        rest = &rest[at..];
        let (length, is_lone) = match unit(rest) {
            Some(0xD800..0xDC00) if matches!(unit(&rest[6..]), Some(0xDC00..0xE000)) => (12, false),
            Some(0xD800..0xE000) => (6, true),
            _ => (rest.ceil_char_boundary(2), false),
        };
        clean.push_str(if is_lone { "\\ufffd" } else { &rest[..length] });
        rest = &rest[length..];
    }
    clean + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        assert_eq!(
            without_lone_surrogates(r"\ud834\udd1e \ud800x \udc00 \\ud800"),
            r"\ud834\udd1e \ufffdx \ufffd \\ud800"
        );
    }
}
