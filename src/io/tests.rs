//! Streams without a machine.

use std::io::{self, Cursor, Read, SeekFrom};

use super::*;
use crate::term::atom;

const TEXT: &str = "café “€5”\n\tnext\rline\nlast";

/// Gives a few bytes at each read, as a pipe may.
struct Trickle(Cursor<Vec<u8>>, usize);

impl Read for Trickle {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut bytes[..self.1])
    }
}

fn encoded(text: &str, encoding: Encoding, marked: bool, crlf: bool) -> Vec<u8> {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut output = Output::to_file(file.reopen().unwrap());
    (output.encoding, output.writes_crlf) = (encoding, crlf);
    if marked {
        output.write_mark();
    }
    output.write(text).unwrap();
    drop(output);
    std::fs::read(file).unwrap()
}

fn rest(input: &mut Input) -> String {
    std::iter::from_fn(|| input.read_char().unwrap()).collect()
}

fn over(bytes: &[u8]) -> Input {
    Input::from_reader(Cursor::new(bytes.to_vec()), None)
}

#[test]
fn every_saved_form_reads_the_same_however_it_arrives() {
    use Encoding::*;
    for (encoding, marked) in
        [(Utf8, false), (Utf8, true), (Utf16Le, true), (Utf16Be, true), (Windows1252, false)]
    {
        for crlf in [false, true] {
            let bytes = encoded(TEXT, encoding, marked, crlf);
            let source = decode_source(&bytes, None);
            assert_eq!((&*source.text, source.warning.is_some()), (TEXT, encoding == Windows1252));
            for step in 1..8 {
                let mut input = Input::from_reader(Trickle(Cursor::new(bytes.clone()), step), None);
                assert_eq!(rest(&mut input), TEXT, "{encoding:?} in steps of {step}");
                assert_eq!(
                    input.position(),
                    Position { chars: 25, line: 3, column: 4, bytes: bytes.len() as u64 }
                );
            }
        }
    }
}

#[test]
fn utf16_is_recognised_without_a_mark_and_joins_surrogates() {
    assert_eq!(decode_source(b"a\0b\0\x3d\xd8\x00\xde", None).text, "ab😀");
    assert_eq!(decode_source(b"\0a\0b\xd8\x3d\0c", None).text, "ab\u{fffd}c");
}

#[test]
fn a_named_encoding_is_not_overruled_by_bad_bytes() {
    let source = decode_source(b"\xc3\xa9\xff\xc3", Some(Encoding::Utf8));
    assert_eq!((&*source.text, source.warning.is_some()), ("é\u{fffd}\u{fffd}", true));
}

#[test]
fn the_fallback_warns_once_and_names_the_file() {
    let streams = Streams::default();
    streams.replace_standard(Standard::Error, Stream::writing(Output::to_memory()));
    let stream = Stream::reading(Input::from_reader(Trickle(Cursor::new(b"\xe9 \xe9 ".to_vec()), 1), None));
    stream.set_file_name("old.txt");
    assert_eq!(rest(&mut streams.add(stream).input().unwrap()), "é é ");
    let warning = streams.standard(Standard::Error).output().unwrap().take_text();
    assert_eq!(
        warning,
        "Warning: old.txt is not valid UTF-8 at line 1; such lines are read as Windows-1252\n"
    );
}

#[test]
fn a_line_that_has_arrived_is_read_without_asking_for_more() {
    struct Stalled;
    impl Read for Stalled {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::TimedOut.into())
        }
    }
    let mut input = Input::from_reader(Cursor::new(b"\n").chain(Stalled), None);
    assert_eq!(input.read_line().unwrap(), Some("\n"));
    assert!(matches!(input.read_line(), Err(StreamError::Read(_))));
}

#[test]
fn the_encoding_can_change_in_mid_stream() {
    let mut input = over("é\r\né\r\n".as_bytes());
    assert_eq!(input.read_line().unwrap(), Some("é\n"));
    input.set_encoding(Encoding::Octet);
    assert_eq!(rest(&mut input), "\u{c3}\u{a9}\r\n");
}

#[test]
fn seeking_to_the_start_skips_the_mark_again() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, b"\xff\xfea\0b\0").unwrap();
    let mut input = Input::from_file(file.reopen().unwrap(), None);
    assert_eq!(input.seek(SeekFrom::End(-2)).unwrap(), 4);
    assert_eq!(rest(&mut input), "b");
    input.seek(SeekFrom::Start(0)).unwrap();
    assert_eq!(rest(&mut input), "ab");
}

#[test]
fn only_the_second_read_at_the_end_is_an_error() {
    let mut input = over(b"");
    input.eof_action = EofAction::Error;
    assert_eq!(input.peek_char().unwrap(), None);
    assert_eq!(input.read_char().unwrap(), None);
    assert!(matches!(input.read_char(), Err(StreamError::PastEnd)));
}

#[test]
fn an_endless_line_meets_the_memory_limit() {
    let mut input = Input::from_reader(io::repeat(b'x'), None);
    input.memory_limit = 1 << 20;
    assert!(matches!(input.read_line(), Err(StreamError::TooLong)));
}

#[test]
fn text_that_cannot_be_encoded_is_not_written_in_part() {
    let mut output = Output::to_memory();
    output.encoding = Encoding::Latin1;
    assert!(matches!(output.write("a€"), Err(StreamError::Unencodable('€'))));
    assert_eq!((output.gathered(), output.position), (0, Position::default()));
}

#[test]
fn closing_frees_the_aliases_and_restores_the_standard_stream() {
    let streams = Streams::default();
    let original = streams.standard(Standard::Output);
    let stream = streams.add(Stream::writing(Output::to_memory()));
    streams.set_alias(atom!("log"), &stream);
    streams.set_alias(atom!("user_output"), &stream);
    assert_eq!(streams.aliases_of(&stream).len(), 2);
    streams.close(&stream).unwrap();
    assert!(streams.by_alias(atom!("log")).is_none() && streams.standard(Standard::Output) == original);
    assert!(matches!(stream.write("x"), Err(StreamError::Closed)));
}

#[test]
fn each_line_has_its_own_fallback() {
    let bytes = b"Zo\xc3\xab\r\nRen\xe9\r\nK\xc3\xb6ln \x80\n\x84Fu\xdf\x93";
    let source = decode_source(bytes, None);
    assert_eq!(source.text, "Zoë\nRené\nKöln €\n„Fuß“");
    assert!(source.warning.unwrap().to_string().contains("at line 2;"));
}

#[test]
fn utf16_need_not_start_with_ascii() {
    for text in ["Ärzte,Ort", "Имя,Город\nАнна,Омск\n", "名前,一\n山田,二\n"] {
        for encoding in [Encoding::Utf16Le, Encoding::Utf16Be] {
            assert_eq!(decode_source(&encoded(text, encoding, false, false), None).text, text);
        }
    }
    assert_eq!(decode_source(b"one\0two\0six\0ten\0", None).text, "one\0two\0six\0ten\0");
}

#[test]
fn other_encodings_read_the_same_however_they_arrive() {
    for (name, text) in [("windows_1251", "Привет\nмир"), ("shift_jis", "表\nソa"), ("gb18030", "汉\n😀")]
    {
        let encoding = Encoding::named(name).unwrap();
        let bytes = encoded(text, encoding, false, true);
        for step in 1..4 {
            let mut input = Input::from_reader(Trickle(Cursor::new(bytes.clone()), step), Some(encoding));
            assert_eq!((&*rest(&mut input), input.position().bytes), (text, bytes.len() as u64));
        }
    }
}
