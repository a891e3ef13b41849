use hedgerow_syntax::decode;

fn declared(label: &str, body: &[u8]) -> Vec<u8> {
    [format!("<?xml version='1.0' encoding='{label}'?>").as_bytes(), body].concat()
}

#[test]
fn marks_and_declarations_give_the_same_text() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let files = [
        "<é/>".as_bytes().to_vec(),
        "\u{FEFF}<é/>".as_bytes().to_vec(),
        utf16("\u{FEFF}<é/>", u16::to_le_bytes),
        utf16("\u{FEFF}<é/>", u16::to_be_bytes),
        utf16("<é/>", u16::to_le_bytes),
        declared("ISO-8859-1", b"<\xE9/>"),
        declared("macintosh", b"<\x8E/>"),
        declared("GB2312", b"<\xA8\xA6/>"),
        declared("cp936", b"<\xA8\xA6/>"),
        declared("Latin_1", b"<\xE9/>"),
    ];
    for bytes in files {
        let decoded = decode(bytes);
        assert_eq!(decoded.text.rsplit("?>").next(), Some("<é/>"));
        assert_eq!(decoded.error, None);
    }
}

#[test]
fn a_wrong_encoding_is_named_where_it_shows() {
    let files = [
        (b"<\xE9/>".to_vec(), "é", "declares no encoding"),
        (declared("UTF-8", b"<\xE9/>"), "é", "declares UTF-8"),
        (declared("UTF-16", b"<a/>"), "UTF-16", "one byte to a letter"),
        (declared("US-ASCII", b"<\xE9/>"), "é", "declares US-ASCII"),
        (declared("Shift_JIS", "<!-- あ -->".as_bytes()), "Shift_JIS", "looks like UTF-8"),
        ([b"\xEF\xBB\xBF", &declared("latin1", b"<a/>")[..]].concat(), "latin1", "byte order mark"),
        (declared("klingon", b"<a/>"), "klingon", "not supported"),
    ];
    for (bytes, marked, reason) in files {
        let decoded = decode(bytes);
        let error = decoded.error.unwrap();
        assert_eq!(&decoded.text[error.range], marked);
        assert!(error.message.contains(reason), "{}", error.message);
    }
}
