//! Tables in `.xlsx` workbooks, with their formulas and errors.

use std::io::{Cursor, Write};

use serde_json::json;

use crate::table_checks::{DILEMMA, assert_refused, read};
use crate::{Folder, assert_mentions};

/// A workbook with these sheets, each given as lines of cells between commas, from B3 on.
pub fn workbook(sheets: &[&str]) -> Vec<u8> {
    with_settings(sheets, "")
}

/// A cell `=1+2=3` has a formula and its value.
fn with_settings(sheets: &[&str], settings: &str) -> Vec<u8> {
    const SCHEMAS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let cell = |line: usize, (text, column): (&str, char)| match text.parse::<f64>() {
        Ok(_) => format!(r#"<c r="{column}{line}"><v>{text}</v></c>"#),
        _ if text.starts_with('=') => {
            let (formula, value) = text[1..].split_once('=').unwrap_or((&text[1..], ""));
            format!(r#"<c r="{column}{line}"><f>{formula}</f><v>{value}</v></c>"#)
        }
        _ if text.starts_with('#') => format!(r#"<c r="{column}{line}" t="e"><v>{text}</v></c>"#),
        Err(_) => format!(r#"<c r="{column}{line}" t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    let row = |(cells, line): (&str, usize)| {
        format!(
            r#"<row r="{line}">{}</row>"#,
            String::from_iter(cells.split(',').zip('B'..).map(|own| cell(line, own)))
        )
    };
    let (mut parts, mut names, mut links) = (Vec::new(), String::new(), String::new());
    for (sheet, i) in sheets.iter().zip(1..) {
        let rows = String::from_iter(sheet.lines().zip(3..).map(row));
        parts.push((
            format!("xl/worksheets/sheet{i}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
        names += &format!(r#"<sheet name="Sheet{i}" sheetId="{i}" r:id="r{i}"/>"#);
        links += &format!(
            r#"<Relationship Id="r{i}" Type="{SCHEMAS}/worksheet" Target="worksheets/sheet{i}.xml"/>"#
        );
    }
    let book = format!(
        r#"<Relationship Id="r0" Type="{SCHEMAS}/officeDocument" Target="xl/workbook.xml"/>"#
    );
    parts.extend([
        (
            "xl/workbook.xml".into(),
            format!(
                r#"<workbook xmlns:r="{SCHEMAS}"><sheets>{names}</sheets>{settings}</workbook>"#
            ),
        ),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        ("_rels/.rels".into(), format!("<Relationships>{book}</Relationships>")),
    ]);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_formula_counts_only_once_it_has_been_calculated() {
    let unopened = |sheet| with_settings(&[sheet], r#"<calcPr fullCalcOnLoad="1"/>"#);
    let words = ["cell C4", "never calculated", "save it"];
    assert_refused(unopened("=1+2=3,0\n5,=2/2=0"), "", &words);
    assert_refused(workbook(&["3,0\n5,=2/2"]), "", &words);
    assert_refused(workbook(&["3,0,=1\n5,1,=1\n=1,=1,=1"]), "", &["cell D3"]);
    assert_refused(workbook(&["1,2\n3,4", "=3,=0\n=5,=1"]), "", &["Sheet1 and Sheet2"]);

    let game = json!([["s0", "s1"], DILEMMA]);
    assert_eq!(read(workbook(&["=1+2=3,=1-1=0\n5,1"]), ""), (game.clone(), String::new()));
    assert_eq!(read(unopened("=1+2=3,0\n5,1"), ""), (game.clone(), String::new()));
    let (found, warning) = read(workbook(&["3,=1-1=0\n5,1"]), "");
    assert_eq!(found, game);
    assert_mentions(&warning, &["every formula", "C3"]);
}

#[test]
fn an_error_is_named_with_its_cell() {
    for error in ["#SPILL!", "#DIV/0!", "#WERT!"] {
        let book = workbook(&[&format!("3,0,1\n{error},1,2\n1,1,1")]);
        assert_refused(book, "", &["cell B4", error, "!--group-size"]);
    }
}

#[test]
fn a_sheet_may_have_any_layout() {
    for sheet in ["row,col,payoff\nC,C,3\nC,D,0\nD,C,5\nD,D,1", ",C,D\nC,3; 3,0; 5\nD,5; 0,1; 1"] {
        let found = read(workbook(&["Notes", sheet]), "");
        assert_eq!(found, (json!([["C", "D"], DILEMMA]), String::new()), "{sheet}");
    }
}

#[test]
fn scores_may_come_from_a_workbook() {
    let folder = Folder::new();
    folder.write("scores.xlsx", workbook(&["K,Cooperate,Defect\n1,1,1.5\n0,0,0.25"]));
    let scores = &folder.json("fitness --scores scores.xlsx")["model"]["scores"];
    assert_eq!(scores, &json!({ "cooperate": [0.0, 1.0], "defect": [0.25, 1.5] }));
}
