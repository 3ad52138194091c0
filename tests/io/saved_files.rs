//! A source file and a CSV file mean the same however an editor or a spreadsheet saved them.

use hornpipe::{Prolog, Term};
use tempfile::NamedTempFile;

use crate::support::Captured;

/// The same text in each saved form, and whether reading that form deserves a warning.
fn saved_forms(text: &str) -> Vec<(NamedTempFile, bool)> {
    let mut forms = Vec::new();
    for text in [text.to_owned(), text.replace('\n', "\r\n"), text.trim_end().to_owned()] {
        let marked = format!("\u{feff}{text}");
        let legacy = encoding_rs::WINDOWS_1252.encode(&text).0.into_owned();
        let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let unicode =
            [text.clone().into(), marked.clone().into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)];
        for (bytes, warns) in unicode.map(|bytes| (bytes, false)).into_iter().chain([(legacy, true)]) {
            let file = NamedTempFile::new().unwrap();
            std::fs::write(&file, bytes).unwrap();
            forms.push((file, warns));
        }
    }
    forms
}

fn assert_all_forms_give(text: &str, goal: &str, expected: &str) {
    for (file, warns) in saved_forms(text) {
        let errors = Captured::default();
        let prolog = Prolog::builder().error_output(errors.clone()).build();
        let name = file.path().to_str().unwrap();
        let answer = prolog.query(goal).unwrap().bind("File", name).first().unwrap().unwrap();
        assert_eq!(answer.get::<Term>("Result").unwrap(), expected.parse().unwrap());
        let errors = errors.text();
        assert_eq!(errors.matches("Windows-1252").count(), usize::from(warns), "{errors}");
        assert_eq!(errors.contains(name), warns, "{errors}");
    }
}

const SOURCE: &str = "price(café, \"€5 – net\").\n% naïve\nprice('Zoë',\u{a0}'a\\\nb').\n";
const PRICES: &str = "[price(café, \"€5 – net\"), price('Zoë', ab)]";

#[test]
fn a_source_file_loads_the_same() {
    assert_all_forms_give(SOURCE, "consult(File), findall(price(A, B), price(A, B), Result)", PRICES);
}

#[test]
fn a_file_of_terms_reads_the_same() {
    assert_all_forms_give(SOURCE, "read_file_to_terms(File, Result, [])", PRICES);
}

#[test]
fn a_csv_file_reads_the_same_with_each_separator() {
    for separator in [",", ";", "\t"] {
        let text = "name|price\ncafé|2.5\n\n\"Zoë, “Z”\"|€7\n".replace('|', separator);
        let rows = "[row(name, price), row(café, 2.5), row('Zoë, “Z”', '€7')]";
        assert_all_forms_give(&text, "csv_read_file(File, Result)", rows);
    }
}

#[test]
fn a_warning_names_two_separators_that_fit_equally() {
    for (text, warns) in [("a;b, c\nd;2,5\n", true), ("a;b\nc;2,5\n", false)] {
        let errors = Captured::default();
        let prolog = Prolog::builder().error_output(errors.clone()).build();
        let query =
            prolog.query("open_string(Text, In), csv_read_stream(In, [_, row(_, '2,5')], [])").unwrap();
        assert!(query.bind("Text", text).holds().unwrap());
        assert_eq!(errors.text().contains("separator(0';) or separator(0',)"), warns);
    }
}

#[test]
fn a_json_file_reads_the_same() {
    let goal = "open(File, read, In), json_read(In, Result)";
    assert_all_forms_give("{\n \"café\": [\"€\", 1]\n}\n", goal, "json([café=['€', 1]])");
}

#[test]
fn a_message_about_bad_data_names_the_file_the_line_and_the_cause() {
    const JSON: &str = "open(File, read, In), json_read(In, _)";
    let mistakes = [
        ("a,b\n1,2,3\n", "csv_read_file(File, _)", ":2:1: expected 2 fields in this row, found 3"),
        (
            "a,b\n\n1,\"2\n",
            "csv_read_file(File, _)",
            ":3:1: syntax error in CSV: a quoted field is never closed",
        ),
        ("[1,\n “a”]", JSON, ":2:2: syntax error in JSON: expected a value, found the typographic"),
        ("[1,\n]", JSON, ":2:1: syntax error in JSON: a trailing comma"),
        ("[\u{a0}1]", JSON, ":1:2: syntax error in JSON: expected a value, found U+00A0"),
        ("[1\u{200b}]", JSON, ":1:3: syntax error in JSON: expected `,` or `]`, found U+200B"),
        (
            "\n[\n[2]\n",
            JSON,
            ":4:1: syntax error in JSON: expected `,` or `]`, found the end of the input; the value began on line 2",
        ),
    ];
    for (text, goal, message) in mistakes {
        let file = NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let name = file.path().to_str().unwrap();
        let error = Prolog::new().query(goal).unwrap().bind("File", name).holds().unwrap_err().to_string();
        assert!(error.starts_with(&format!("{name}{message}")), "{error}");
        let printed = format!("catch(({goal}), Error, true), message_to_string(Error, Text)");
        let answer = Prolog::new().query(&printed).unwrap().bind("File", name).first().unwrap().unwrap();
        assert_eq!(answer.get::<String>("Text").unwrap(), error);
    }
}

#[test]
fn a_syntax_error_in_a_file_of_terms_gives_its_place_once() {
    let goal = "open_string('a.\\nb c.', In), read(In, _), catch(read(In, _), Error, true), message_to_string(Error, Text)";
    let text: String = Prolog::new().query(goal).unwrap().first().unwrap().unwrap().get("Text").unwrap();
    assert_eq!(text.matches("line 2, column 3").count(), 1, "{text}");
}
