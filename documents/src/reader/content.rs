//! What stands between the tags of the root element.

use hedgerow_syntax::{TextRange, chars};

use super::{Read, Reader, Token, scan};

impl Reader<'_> {
    /// The next token inside the root.
    #[inline]
    pub(super) fn content(&mut self) -> Read<Token> {
        loop {
            if let Some(start) = self.section {
                match self.section_piece(start)? {
                    Some(token) => return Ok(token),
                    None => continue,
                }
            }
            let rest = &self.cursor.input.text.as_bytes()[self.cursor.input.at..];
            let token = match (rest.first().copied(), rest.get(1).copied()) {
                (Some(b'<'), Some(b'/')) => return self.end_tag(),
                (Some(b'<'), Some(b'!')) => self.comment_or_section()?,
                (Some(b'<'), Some(b'?')) => Some(self.instruction()?),
                (Some(b'<'), None) if self.cursor.more()? => None,
                (Some(b'<'), _) => return self.start_tag(),
                (Some(b'&'), _) => self.reference()?,
                (Some(b'\r'), _) => self.carriage_return(false)?,
                (Some(b']'), _) if self.cursor.is_at("]]>")? => {
                    return Err(self
                        .cursor
                        .fault(self.cursor.range(0..3), "in text, `]]>` has to be written `]]&gt;`"));
                }
                (Some(b']'), _) => Some(self.text(1, false, false)),
                (Some(_), _) => {
                    let (length, is_blank) = scan::character_data(self.cursor.input.rest());
                    return Ok(self.text(length, is_blank, false));
                }
                (None, _) if self.cursor.more()? => None,
                (None, _) if self.cursor.entity_depth() == Some(self.context.depth()) => {
                    self.cursor.leave();
                    None
                }
                (None, _) => {
                    let start = self.context.open.last().map(|element| element.name_range).unwrap_or_default();
                    let what = format!("`<{}>`", self.context.element().unwrap_or_default());
                    return Err(self.cursor.unfinished(start, &what));
                }
            };
            if let Some(token) = token {
                return Ok(token);
            }
        }
    }

    fn text(&mut self, length: usize, is_blank: bool, is_escaped: bool) -> Token {
        Token::Text { range: self.cursor.take(length), length, is_blank, is_escaped }
    }

    /// `None` if a line feed follows, which stands for both.
    fn carriage_return(&mut self, is_escaped: bool) -> Read<Option<Token>> {
        if self.cursor.is_internal() {
            return Ok(Some(self.text(1, true, is_escaped)));
        }
        let (is_pair, range) = (self.cursor.is_at("\r\n")?, self.cursor.take(1));
        self.scratch.replace_range(.., "\n");
        Ok((!is_pair).then_some(Token::Letter { range, is_escaped }))
    }

    /// `None` at the start of a CDATA section that has text.
    fn comment_or_section(&mut self) -> Read<Option<Token>> {
        if self.cursor.is_at("<!--")? {
            return self.comment().map(Some);
        } else if !self.cursor.is_at("<![CDATA[")? {
            let message = "inside an element, `<!` can only start a comment `<!--` or a section `<![CDATA[`";
            return Err(self.cursor.fault(self.cursor.range(0..2), message));
        } else if self.cursor.is_at("<![CDATA[]]>")? {
            let range = self.cursor.take("<![CDATA[]]>".len());
            return Ok(Some(Token::Text { range, length: 0, is_blank: true, is_escaped: true }));
        }
        self.section = Some(self.cursor.take("<![CDATA[".len()));
        Ok(None)
    }

    /// A CDATA section may be of any length, so it comes in pieces like other text.
    fn section_piece(&mut self, start: TextRange) -> Read<Option<Token>> {
        let rest = self.cursor.input.rest();
        let length = memchr::memchr2(b']', b'\r', rest.as_bytes()).unwrap_or(rest.len());
        let is_blank = chars::space_len(&rest[..length]) == length;
        match rest.as_bytes().first().copied() {
            None if self.cursor.more()? => Ok(None),
            None => Err(self.cursor.unfinished(start, "CDATA section")),
            Some(b'\r') => self.carriage_return(true),
            Some(b']') if self.cursor.is_at("]]>")? => {
                self.cursor.take(3);
                self.section = None;
                Ok(None)
            }
            Some(b']') => Ok(Some(self.text(1, false, true))),
            Some(_) => Ok(Some(self.text(length, is_blank, true))),
        }
    }

    pub(super) fn comment(&mut self) -> Read<Token> {
        let length = self.cursor.scan("comment", scan::comment)?;
        self.scratch.clear();
        self.copy_with_line_feeds(4..length - 3);
        Ok(Token::Comment(self.cursor.take(length)))
    }

    pub(super) fn instruction(&mut self) -> Read<Token> {
        let (target_end, data) = self.cursor.scan("processing instruction", scan::instruction)?;
        self.scratch.replace_range(.., &self.cursor.input.rest()[2..target_end]);
        self.copy_with_line_feeds(data.clone());
        Ok(Token::Instruction { range: self.cursor.take(data.end + 2), target_len: target_end - 2 })
    }

    fn copy_with_line_feeds(&mut self, part: std::ops::Range<usize>) {
        let text = &self.cursor.input.rest()[part];
        match self.cursor.is_internal() {
            true => self.scratch.push_str(text),
            false => self.scratch.push_str(&hedgerow_schema::dtd::with_line_feeds(text)),
        }
    }
}
