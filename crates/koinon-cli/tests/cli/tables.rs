//! Score lists and mutation kernels, as people and spreadsheets save them.

use serde_json::json;

use crate::Folder;

const SCORES: &str = "k,cooperate,defect\n0,-0.5,0.25\n1,0.5,1\n2,1,1.5\n";

#[test]
fn score_lists_read_the_same_however_they_were_saved() {
    let utf16 =
        |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{SCORES}");
    let mut files: Vec<Vec<u8>> = vec![
        utf16(u16::to_le_bytes, &marked),
        utf16(u16::to_be_bytes, &marked),
        utf16(u16::to_le_bytes, SCORES),
        [b"Gewinne f\xfcr n = 3\n", SCORES.as_bytes()].concat(),
    ];
    let texts = [
        marked,
        SCORES.replace('\n', "\r\n"),
        SCORES.replace('\n', "\r"),
        SCORES.replace('\n', ",,\n,,\n\n"),
        SCORES.replace(',', "\t"),
        SCORES.replace(',', "   "),
        SCORES.replace(',', "\t\t"),
        SCORES.replace(',', "\t\t").replace("\tdefect", "defect"),
        SCORES.replace(',', " , "),
        SCORES.replace(',', ";").replace('.', ","),
        SCORES.replace('-', "−").to_uppercase(),
        format!("# {}", SCORES.replace(',', " ")),
        "\"k\" \"cooperate\" \"defect\"\n\"1\" 0 -1/2 1/4\n\"2\" 1 1/2 1\n\"3\" 2 1 3/2".into(),
        r#"{"k": [0, 1, 2], "cooperate": [-0.5, 0.5, 1], "defect": [0.25, 1, 1.5]}"#.into(),
        "defect,k,note,cooperate\n1.5,2,\"all, at last\",1\n0.25,0,,-5e-1\n1,1,half,.5".into(),
    ];
    files.extend(texts.map(String::into_bytes));
    let folder = Folder::new();
    for file in files {
        folder.write("scores.csv", &file);
        assert_eq!(
            folder.json("fitness --scores scores.csv")["model"]["scores"],
            json!({ "cooperate": [-0.5, 0.5, 1.0], "defect": [0.25, 1.0, 1.5] }),
            "{}",
            String::from_utf8_lossy(&file)
        );
    }
}

#[test]
fn faulty_or_ambiguous_score_lists_name_the_cause() {
    let folder = Folder::new();
    for (text, words) in [
        (SCORES.replace("1.5", "nan"), ["line 4", "column defect: nan"]),
        (SCORES.replace(",1.5", ""), ["line 4", "column defect is empty"]),
        (
            "k\tcooperate\tdefect\tyear\n0\t0\t1\t2020 2021\n1\t\t5\t2022\n".into(),
            ["line 3", "column cooperate is empty"],
        ),
        (SCORES.replace("1.5", "1,5"), ["line 4", "4 cells"]),
        (SCORES.replace("2,", "1,"), ["line 4", "already on line 3"]),
        (SCORES.replace("2,", "3,"), ["no row for k = 2", "from 0"]),
        (SCORES.replace("2,", "10000,"), ["line 4", "from 0 to 9999"]),
        (SCORES.replace("defect", "deflect"), ["line 1", "has no defect"]),
        (SCORES.replace(',', ";").replace("1.5", "1,500"), ["line 4", "decimals or thousands"]),
        (SCORES.replace(',', ";").replace("1.5", "1,5"), ["line 2", "use one of the two"]),
        (String::new(), ["no header", "k, cooperate and defect"]),
        ("PK\u{3}\u{4}".into(), ["workbook", "save it as CSV"]),
    ] {
        folder.write("scores.csv", text);
        folder.refuses("run --scores scores.csv", &[&["--scores scores.csv"], &words[..]].concat());
    }
    folder.write("scores.csv", SCORES);
    folder.refuses("run --scores scores.csv --group-size 6", &["--group-size 6", "must be 3"]);
    folder.refuses("run --scores scores.csv --set T=1.5", &["--set T=1.5", "only one"]);
}

#[test]
fn a_kernel_may_name_its_rows_and_columns_in_any_order() {
    let folder = Folder::new();
    for text in [
        "0.5,0.5,0\n0,0,1\n0.25,0,0.75",
        "s0 s1 s2\n0.5 0.5 0\n0 0 1\n0.25 0 0.75",
        "from,s0,s1,s2\ns2,0.25,0,0.75\ns0,0.5,0.5,0\ns1,0,0,1",
        "[[0.5 0.5 0. ]\n [0. 0. 1. ]\n [0.25 0. 0.75]]",
        "1.0e-02 *\n50 50 0\n0 0 100\n25 0 75",
        ",0,1,2\n2,1/4,0,3/4\n0,1/2,1/2,0\n1,0,0,1",
        "Row,Var1,Var2,Var3,Remarks\ns0,0.5,0.5,0,up\ns1,0,0,1\ns2,0.25,0,0.75",
        "# saved\n# s1 s0 s2\n0 0 1\n0.5 0.5 0\n0 0.25 0.75",
        "s2,s1,s0,\n0,0.5,0.5,s0\n1,0,0,s1\n0.75,0,0.25,s2",
        ";S2;S0;S1\ns0;0;0,5;0,5\ns1;1;0;0\ns2;0,75;0,25;0",
    ] {
        folder.write("kernel.csv", text);
        let result = folder.json("fitness --group-size 2 --mutation-kernel kernel.csv");
        let expected = json!([[0.5, 0.5, 0.0], [0.0, 0.0, 1.0], [0.25, 0.0, 0.75]]);
        assert_eq!(result["model"]["mutation_kernel"], expected, "{text}");
    }
}

#[test]
fn a_line_with_numbers_is_not_passed_over_in_silence() {
    let folder = Folder::new();
    folder.write("scores.csv", format!("{SCORES}# 3,2,2"));
    folder.write("kernel.csv", "1,0,0,0\n0,1,0,0\n#0,1,0,0\n0,0,1,0\n0,0,0,1");
    let warnings =
        folder.run("fitness --scores scores.csv --mutation-kernel kernel.csv --json").stderr;
    crate::assert_mentions(&warnings, &["scores.csv: line 5", "kernel.csv: line 3"]);
}

#[test]
fn a_faulty_kernel_names_its_line() {
    let folder = Folder::new();
    for (text, words) in [
        ("1,0,0\n0,1,0", ["2 rows", "needs 3"]),
        ("1,0,0\n0,1\n0,0,1", ["line 2", "2 entries"]),
        ("1,0,0\n\n0,0.9,0\n0,0,1", ["line 3", "sums to 0.9"]),
        ("s2,1,0,0\ns0,2,-1,0\ns1,0,0,1", ["line 2", "from 0 to 1"]),
        (",s0,s1,s2\ns0,n/a,0,0\ns1,0,1,0\ns2,0,0,1", ["line 2", "n/a must be a finite number"]),
        ("1,0,0\n#WERT!,1,0\n0,0,1", ["line 2", "spreadsheet's error"]),
        ("s0,1,0,0\ns0,0,1,0\ns2,0,0,1", ["line 2", "twice"]),
    ] {
        folder.write("kernel.csv", text);
        folder.refuses("run --group-size 2 --mutation-kernel kernel.csv", &words);
    }
}
