//! A window on the decoded text of one file or entity.

use std::borrow::Cow;
use std::fs::File;
use std::io::{Read, Take};

use encoding_rs::{Decoder, DecoderResult, UTF_8};
use hedgerow_schema::files::{FileId, Unreadable};
use hedgerow_syntax::{Decoded, SyntaxError, chars, span};

const CHUNK: usize = 64 << 10;

#[derive(Default)]
pub(super) struct Input<'a> {
    pub(super) text: String,
    /// How far `text` has been read.
    pub(super) at: usize,
    /// The offset of `text` in the whole.
    pub(super) base: usize,
    /// Why the text stops early, with a range in the whole.
    pub(super) fault: Option<SyntaxError>,
    feed: Option<Feed<'a>>,
}

enum Feed<'a> {
    Text(Cow<'a, str>),
    File(Box<Stream>),
}

struct Stream {
    file: Take<File>,
    /// Read and not yet decoded.
    bytes: Vec<u8>,
    decoder: Decoder,
    is_ascii: bool,
    /// What to say of bytes that the encoding does not have.
    malformed: String,
}

impl<'a> Input<'a> {
    /// The text of an internal entity, whose characters have been checked.
    pub(super) fn whole(text: &str) -> Self {
        Self { text: text.to_owned(), ..Self::default() }
    }

    pub(super) fn of_text(text: Cow<'a, str>) -> Self {
        Self { feed: Some(Feed::Text(text)), ..Self::default() }
    }

    pub(super) fn of_file(file: FileId) -> Result<Self, Unreadable> {
        let metadata = file.path().metadata()?;
        if !metadata.is_file() {
            return Err(Unreadable::NotAFile);
        }
        // Some files, such as those under /proc, claim to be empty and then go on for ever.
        let (mut file, mut bytes) = (File::open(file.path())?.take(metadata.len()), Vec::with_capacity(4096));
        file.by_ref().take(4096).read_to_end(&mut bytes)?;
        let detected = Decoded::detect(&bytes);
        let Some(encoding) = detected.encoding else { return Ok(Self { fault: detected.error, ..Self::default() }) };
        bytes.drain(..detected.mark_len);
        let decoder = if detected.is_ascii { UTF_8 } else { encoding }.new_decoder_without_bom_handling();
        let stream = Stream { file, bytes, decoder, is_ascii: detected.is_ascii, malformed: detected.malformed };
        Ok(Self { fault: detected.error, feed: Some(Feed::File(Box::new(stream))), ..Self::default() })
    }

    pub(super) fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    /// How far the whole has been read.
    pub(super) fn offset(&self) -> usize {
        self.base + self.at
    }

    /// Drops the first `length` bytes of the window.
    pub(super) fn forget(&mut self, length: usize) {
        self.text.drain(..length);
        (self.at, self.base) = (self.at - length, self.base + length);
    }

    /// Adds text up to the first fault, and says whether there was any.
    pub(super) fn fill(&mut self) -> bool {
        let known = self.text.len();
        if self.fault.is_some() {
            return false;
        }
        self.fill_past_faults();
        if let Some((at, letter)) = chars::first_illegal(&self.text[known..]) {
            let (start, message) = (self.base + known + at, chars::illegal_message(letter));
            let illegal = SyntaxError::new(span(start, start + letter.len_utf8()), message);
            self.fault =
                self.fault.take().filter(|fault| fault.range.start() < illegal.range.start()).or(Some(illegal));
        }
        if let Some(fault) = &self.fault {
            self.text.truncate(usize::from(fault.range.start()) - self.base);
        }
        self.text.len() > known
    }

    /// Adds at least as much as the window holds, so that reading long markup again and again stays linear.
    pub(super) fn fill_past_faults(&mut self) -> bool {
        let known = self.text.len();
        while self.text.len() == known
            && let Some(feed) = &mut self.feed
        {
            let (wanted, end) = (known.max(CHUNK), self.base + known);
            let is_over = match feed {
                Feed::Text(whole) => {
                    let until = whole.ceil_char_boundary(end + wanted);
                    self.text.push_str(&whole[end..until]);
                    until == whole.len()
                }
                Feed::File(stream) => {
                    let fault = stream.decode(wanted, &mut self.text).map(|(at, message)| {
                        SyntaxError::new(
                            span(self.base + at, self.base + self.text.ceil_char_boundary(at + 1)),
                            message,
                        )
                    });
                    self.fault = self.fault.take().or(fault);
                    stream.file.limit() == 0
                }
            };
            self.feed.take_if(|_| is_over);
        }
        self.text.len() > known
    }
}

impl Stream {
    /// Appends to `text`, with U+FFFD for bytes that do not fit. Gives the first fault and its offset in `text`.
    fn decode(&mut self, wanted: usize, text: &mut String) -> Option<(usize, String)> {
        let read = self.file.by_ref().take(wanted as u64).read_to_end(&mut self.bytes);
        if !read.as_ref().is_ok_and(|&read| read > 0) {
            self.file.set_limit(0);
        }
        let high = self.is_ascii.then(|| self.bytes.iter().position(|byte| !byte.is_ascii())).flatten();
        let (mut rest, mut first) = (&self.bytes[..], high.map(|at| text.len() + at));
        loop {
            text.reserve(rest.len() + 16);
            let (result, used) = self.decoder.decode_to_string_without_replacement(rest, text, self.file.limit() == 0);
            rest = &rest[used..];
            match result {
                DecoderResult::InputEmpty => break,
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(..) => {
                    first = first.or(Some(text.len()));
                    text.push(char::REPLACEMENT_CHARACTER);
                }
            }
        }
        self.bytes.clear();
        let broken_off = read.err().map(|error| (text.len(), format!("the rest cannot be read: {error}")));
        first.map(|at| (at, self.malformed.clone())).or(broken_off)
    }
}
