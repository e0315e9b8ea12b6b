//! Graph files that are damaged, or saved in unusual ways.

use std::fs;

use eqsat_engine::export::{MAX_FILE_BYTES, decode_text};
use eqsat_engine::extract::FlatGraph;
use eqsat_engine::{EGraph, Error, ErrorKind, Symbol};

use crate::support::{check, scratch_directory};

const GOOD: &str = r#"{"nodes": {
  "n1": {"op": "λ", "eclass": "A", "cost": 1.5},
  "n2": {"op": "f", "children": ["n1"], "eclass": "B"}
}, "root_eclasses": ["B"]}"#;

fn read(json: &str) -> Result<FlatGraph<Symbol>, Error> {
    FlatGraph::from_json(json)
}

#[test]
fn each_fault_is_named_with_its_place() {
    let cases = [
        (r#"["n1"]"#, r#"["n9"]"#, r#"3:34: node "n2" has the child "n9", but no node has that id"#),
        (r#"["n1"]"#, r#"["A"]"#, "; children name nodes, not classes"),
        (r#"["n1"]"#, "[1]", "3:34: a child must be a string of Unicode text, not 1"),
        (r#"["B"]"#, r#"["C"]"#, r#"4:22: no node is in the root class "C""#),
        (r#""n2":"#, r#""n1":"#, r#"3:3: two nodes have the id "n1""#),
        ("1.5", "-1e999", "number out of range"),
        ("1.5", "1e999", "2:48: number out of range"),
        ("1.5", "NaN", "2:44: expected value; JSON has no NaN or infinity"),
        ("1.5", "Infinity", "2:44: expected value; JSON has no NaN or infinity"),
        ("1.5", "null", "invalid type: null, expected a number"),
        ("1.5", "1.5 // cheap", "2:48: expected `,` or `}`; JSON has no comments"),
        (
            r#"{"nodes""#,
            "```json\n{",
            "1:1: a graph file is a JSON object, which starts with `{`, not ````json",
        ),
        ("1.5", "1,5", "2:46: key must be a string; write a decimal point in place of the decimal comma"),
        ("1.5", "−1", "2:44: expected value; write `-` in place of the typographic minus"),
        (r#""f""#, "“f”", "3:16: expected value, found `“` (U+201C)"),
        (r#""f""#, r#""\ud800""#, "3:16: an operator must be a string of Unicode text"),
        (r#", "eclass": "B""#, "", "missing field `eclass`"),
        (
            r#"{"nodes""#,
            r#"{"eqsat": 2, "nodes""#,
            "1:11: the file has format 2, but this version of eqsat reads 1",
        ),
        (r#"["B"]}"#, r#"["B"]}}"#, "4:27: trailing characters"),
    ];
    for (good, bad, expected) in cases {
        for line_end in ["\n", "\r\n", "\r"] {
            let error = read(&GOOD.replace(good, bad).replace('\n', line_end)).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Syntax);
            assert!(error.to_string().contains(expected), "{error}");
        }
    }
}

#[test]
fn a_file_cut_anywhere_is_an_error_at_its_end() {
    for (end, _) in GOOD.char_indices() {
        let error = read(&GOOD[..end]).unwrap_err();
        assert_eq!(error.position().unwrap().offset, end, "{error}");
        assert!(error.message().contains(if end == 0 { "is empty" } else { "cut short" }), "{error}");
    }
}

#[test]
fn any_one_changed_character_gives_an_error_with_a_place_or_a_usable_graph() {
    let mut usable = 0;
    for (at, old) in GOOD.char_indices() {
        for new in ["", "\"", "\\", "[", "{", "}", ",", "0", "A", "2", "\n", "\u{a0}", "é"] {
            match read(&format!("{}{new}{}", &GOOD[..at], &GOOD[at + old.len_utf8()..])) {
                Err(error) => assert!(error.position().is_some(), "{error}"),
                Ok(graph) => {
                    if let Ok(result) = graph.extract_dag() {
                        check(&graph, &result);
                        graph.add_to(&mut EGraph::<Symbol>::default()).unwrap();
                        usable += 1;
                    }
                }
            }
        }
    }
    assert!(usable > 100, "{usable}");
}

#[test]
fn deep_nesting_overflows_no_stack() {
    let nest = "[".repeat(200_000) + &"]".repeat(200_000);
    assert!(read(&nest).is_err());
    assert!(read(&GOOD.replace(r#""f""#, &nest)).unwrap_err().message().len() < 200);
    assert_eq!(read(&GOOD.replace(r#""cost": 1.5"#, &format!(r#""note": {nest}"#))).unwrap().node_count(), 2);
}

#[test]
fn files_as_people_save_them_read_as_clean_ones() {
    let clean = GOOD.replace('λ', "λ\u{a0}\\\"\u{a0}😀");
    let marked = format!("\u{feff}{clean}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let forms: [Vec<u8>; 9] = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&clean, u16::to_le_bytes),
        utf16(&clean, u16::to_be_bytes),
        marked.clone().into(),
        clean.replace('\n', "\r\n\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace(' ', "\t").into(),
        clean.replace(' ', "\u{a0}").into(),
    ];
    let expected = read(&clean).unwrap();
    assert_eq!(expected.operators()[0].as_str(), "λ\u{a0}\"\u{a0}😀");
    let path = scratch_directory("encodings").join("gräph.json");
    for form in forms {
        fs::write(&path, form).unwrap();
        assert_eq!(FlatGraph::<Symbol>::load(&path).unwrap().to_json().unwrap(), expected.to_json().unwrap());
    }
    let reformatted = expected.to_json().unwrap().replace(r#""eqsat": 1"#, r#""eqsat": 1.0"#);
    assert_eq!(read(&reformatted).unwrap().to_json().unwrap(), expected.to_json().unwrap());
    assert_eq!(read(&marked).unwrap().to_json().unwrap(), expected.to_json().unwrap());
}

#[test]
fn broken_encodings_are_errors_with_a_place() {
    let message = |bytes: &[u8]| decode_text(bytes.to_vec()).unwrap_err().to_string();
    assert_eq!(message(b"ab\nc\xff"), "2:2: the byte 0xFF is not UTF-8 here; save the text as UTF-8");
    assert_eq!(message(b"\xff\xfea\0b"), "1:2: the UTF-16 text ends in the middle of a character");
    assert_eq!(message(b"\xff\xfea\0\0\xd8b\0"), "1:2: the UTF-16 text has half of a surrogate pair");
}

#[test]
fn errors_name_the_file() {
    let path = scratch_directory("naming").join("graph.json");
    let failure = || FlatGraph::<Symbol>::load(&path).unwrap_err();
    assert_eq!(failure().kind(), ErrorKind::Io);
    assert!(failure().to_string().contains("graph.json: cannot read"), "{}", failure());
    fs::write(&path, &GOOD[..12]).unwrap();
    assert!(failure().to_string().contains("graph.json:2:1: the JSON text ends too early"), "{}", failure());
    fs::File::create(&path).unwrap().set_len(MAX_FILE_BYTES as u64 + 1).unwrap();
    assert_eq!(failure().kind(), ErrorKind::Limit);
    fs::remove_file(&path).unwrap();
}
