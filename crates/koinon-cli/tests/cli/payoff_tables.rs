//! Tables of payoffs as people save them, and what is refused.

use serde_json::{Value as Json, json};

use crate::workbooks::workbook;
use crate::{Folder, assert_mentions};

pub const DILEMMA: [[f64; 2]; 2] = [[3.0, 0.0], [5.0, 1.0]];

/// The strategies and the table that a file is read as, and the warnings.
#[track_caller]
pub fn read(table: impl AsRef<[u8]>, flags: &str) -> (Json, String) {
    let folder = Folder::new();
    folder.write("game", &table);
    let outcome = folder.attempt(&format!("fitness --payoffs game --json {flags}"));
    assert_eq!(
        outcome.status,
        Some(0),
        "{}\n{}",
        String::from_utf8_lossy(table.as_ref()),
        outcome.stderr
    );
    let found: Json = serde_json::from_str(&outcome.stdout).unwrap();
    (json!([found["strategies"], found["model"]["payoffs"]["table"]]), outcome.stderr)
}

/// Asserts that each of `tables` is this game, with no flag and no warning.
#[track_caller]
pub fn assert_read(tables: &[&str], names: &[&str], game: impl serde::Serialize) {
    for table in tables {
        assert_eq!(read(table, ""), (json!([names, game]), String::new()), "{table}");
    }
}

/// Asserts a refusal with each of `words`, except those marked `!`, which it must lack.
#[track_caller]
pub fn assert_refused(table: impl AsRef<[u8]>, flags: &str, words: &[&str]) {
    let folder = Folder::new();
    folder.write("game", &table);
    let outcome = folder.attempt(&format!("fitness --payoffs game {flags}"));
    let (table, message) = (String::from_utf8_lossy(table.as_ref()), outcome.stderr);
    assert_eq!(outcome.status, Some(2), "{table}\n{}", outcome.stdout);
    for word in words {
        let is_met =
            word.strip_prefix('!').map_or(message.contains(word), |word| !message.contains(word));
        assert!(is_met, "{word:?} fails for:\n{table}\n{message}");
    }
}

fn payoffs(table: impl AsRef<[u8]>, flags: &str) -> Json {
    let folder = Folder::new();
    folder.write("game", table);
    let found = folder.json(&format!("fitness --payoffs game --initial 1,3 {flags}"));
    folder.write("again.json", found.to_string());
    assert_eq!(folder.json("fitness again.json"), found);
    json!([found["strategies"], found["payoffs"]])
}

#[test]
fn a_game_for_two_reads_the_same_in_every_shape_and_spelling() {
    let named = json!([["Hawk", "Dove"], [1.125, 0.75]]);
    let utf16 = "\u{feff},Hawk,Dove\r\nHawk,-1.5,2\r\nDove,0,1\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes);
    assert_eq!(payoffs(Vec::from_iter(utf16), ""), named);
    assert_eq!(
        payoffs(workbook(&["Notes", "My game\n,Hawk,Dove\nDove,0,1\nHawk,-1.5,2"]), ""),
        named
    );
    for table in [
        "Hawk,Dove\n-1.5,2\n0,1",
        "Hawk,-1.5,2\nDove,0,1",
        ",vs Hawk,vs Dove\nDove,0,1\nHawk,-1.5,2",
        ",Hawk,Dove\nstrategy,,\nDove,0,1\nHawk,-1.5,2",
        "Hawk Dove\n---- ----\nDove 0 1\nHawk -1.5 2",
        ",Hawk,Dove\n1,0,1\n0,-1.5,2",
        "Game 1 of 2\n\nplayer ; Hawk ; Dove\n DOVE ; 0 ; 1\n\n hawk ; −1,5 ; 2\n",
        "My game\nHawk -1.5 2\nDove 0 1",
        "\tHawk\tDove\nHawk\t-1.5\t2\nDove\t0\t1",
        "Hawk,Dove,PAYOFF_dove,payoff_Hawk\n0,2,1,\n2,0,n/a,-1.5\n1,1,0,2",
        "A title\n,Hawk,Dove,payoff_Hawk,payoff_Dove\n0,2,0,-1.5,\n1,1,1,2,0\n2,0,2,,1",
    ] {
        assert_eq!(payoffs(table, ""), named, "{table}");
    }
    for table in [
        "Hawk,-1.5,2,\nDove,,0,1",
        "Hawk,-1.5,2,x\nDove,-,0,1",
        ",0-2,1-1,2-0\nHawk,9,2,-1.5\nDove,1,0,9",
    ] {
        assert_eq!(payoffs(table, "--group-size 2"), named, "{table}");
    }
    let unnamed = json!([["s0", "s1"], named[1]]);
    for table in [
        "-1.5,2\n0,1",
        "-1,5 2\n0 1",
        ",0,1\n0,-1.5,2\n1,0,1",
        "0,1\n-1.5,2\n0,1",
        ",0,1\n1,0,1\n0,-1.5,2",
        "\"\",\"V1\",\"V2\"\n\"1\",-1.5,2\n\"2\",0,1",
        "Table 2\n\n-1.5 2\n0 1",
        "# saved\n-1.5e0 2e0\n0 1",
    ] {
        assert_eq!(payoffs(table, ""), unnamed, "{table}");
    }
    for table in ["-1.5,2,nan\nnan,0,1", "20,11,02\n-1.5,2,0\n0,0,1"] {
        assert_eq!(payoffs(table, "--group-size 2"), unnamed, "{table}");
    }
}

#[test]
fn a_header_gives_the_order_of_a_wide_table() {
    let public_goods = json!([["C", "D"], [0.5, 0.5]]);
    for table in [
        ",DDD,CDD,CCD,CCC\nC,0,0,1,2\nD,0,1,2,0",
        ",0,1,2,3\nC,2,1,0,0\nD,0,2,1,0",
        ",DDD,CDD,CCD,CCC\nstrategy,,,,\nC,0,0,1,2\nD,0,1,2,0",
        ",D3C0,D2C1,D1C2,D0C3\nC,0,0,1,2\nD,0,1,2,0",
        "# saved\n# 03 12 21 30\nC 0 0 1 2\nD 0 1 2 0",
        ", \"(0, 3)\", \"(1, 2)\", \"(2, 1)\", \"(3, 0)\"\nC, 0, 0, 1, 2\nD, 0, 1, 2, 0",
        "My public goods game\nC 2 1 0 0\nD 0 2 1 0",
    ] {
        assert_eq!(payoffs(table, "--group-size 3"), public_goods, "{table}");
    }
    assert_eq!(payoffs("2\t1\t0\t\n\t2\t1\t0", "--group-size 3")[1], public_goods[1]);
    assert_eq!(payoffs(",1,0\n0,0,1\n1,-1.5,2", ""), json!([["1", "0"], [1.125, 0.75]]));
}

#[test]
fn a_fault_in_a_table_has_its_place() {
    const GROUPS: &str = "C,D,payoff_C,payoff_D\n2,0,1,\n";
    let folder = Folder::new();
    for (table, flags, words) in [
        ("1,2,3\n4,5\n6,7,8", "", &["line 2", "column 3 is missing"][..]),
        ("1,2\n3,4,5", "", &["line 2", "column 3 is one too many"]),
        ("1,two\n3,4", "", &["line 1", "column 2: two"]),
        (",A,B\nA,1,2\nB,3,inf", "", &["line 3", "column B", "finite"]),
        (",A,B\nA,1,2\nC,3,4", "", &["line 3", "C: unknown name"]),
        ("A,1,2\na,3,4", "", &["\"a\" comes twice"]),
        ("1,2,3,4\n5,6,7,8", "", &["not square", "--group-size 3"]),
        ("1,2,3,4\n5,6,7,8", "--group-size 4", &["--group-size 3"]),
        ("1,2\n3,4", "--group-size 3", &["game for two"]),
        ("20,11,2\n1,2,3\n4,5,6", "--group-size 2", &["line 1", "payoffs or name compositions"]),
        ("1,2,,4\n5,6,7,8", "--group-size 3", &["line 1", "column 3 is empty"]),
        (
            "1,2,0,0,0\n1,2,0,4,0,0\n0,0,3,0,5,6",
            "--group-size 2",
            &["line 1", "column 6 is missing"],
        ),
        ("1;2,000\n3;4", "", &["decimals or thousands"]),
        (",Hawk,Dove\nD,5,1\nH,3,0", "", &["line 2", "D: unknown name"]),
        (",C,D\nC,\"3,3\",\"0,5\"\nD,\"5,0\",\"1,1\"", "", &["line 2", "both players"]),
        ("0,3,0\n1,5,1", "", &["only numbers the rows"]),
        ("C,D,pay_C,pay_D\n3,0,2,0\n2,1,1,2\n1,2,0,1\n0,3,0,0", "", &["payoff_NAME"]),
        ("k,cooperate,defect\n0,0,0.2\n1,0.4,0.9\n2,1,1.4", "", &["given as scores"]),
        ("Number of cooperators,0,1,2\nC,0,0.5,2\nD,1,2.5,0", "", &["count of players"]),
        (",0,1,2,3\nC,-1,-0.5,0,0.5\nD,0,0.5,1,1.5", "--group-size 3", &["column 2: 0"]),
        ("DDD CDD CCD CCC\nCoop 0 0 1 2\nDefect 0 1 2 0", "--group-size 3", &["DDD spells no"]),
        (",C,D\nC,5%,3%\nD,4%,2%", "", &["line 3", "column 3: 2%"]),
        ("#N/A,1,2\n1,2,3\n4,5,6", "", &["line 1", "column 1: #N/A"]),
        (",03,12,22,30\nC,0,0,1,2\nD,0,1,2,0", "--group-size 3", &["line 1", "column 4: 22"]),
        (",0C,1C,2C,3C\nC,0,0,1,2\nD,0,1,2,0", "--group-size 3", &["column 2: 0C", "3-0"]),
        (",0,1,2,3\nC,0,0,1,2\nD,0,1,2,0", "--group-size 3", &["column 2: 0", "3-0"]),
        ("only words", "", &["no rows of payoffs"]),
        (&format!("{GROUPS}0,2,,1"), "", &["no row for C = 1, D = 1"]),
        (&format!("{GROUPS}1,1,0,2\n2,0,1,"), "", &["line 4", "C = 2, D = 0 is already on line 2"]),
        (&format!("{GROUPS}1,2,0,2"), "", &["line 3", "sum to 3"]),
        (&format!("{GROUPS}1,1,0,"), "", &["line 3", "payoff_D is empty"]),
        ("C,D,L,payoff_C,payoff_D\n1,1,0,1,1", "", &["no payoff_L"]),
        (
            "A,B,C,D,payoff_A,payoff_B,payoff_C,payoff_D\n900,0,0,0,1,1,1,1",
            "",
            &["past the limit of 3e6"],
        ),
    ] {
        folder.write("game.csv", table);
        folder.refuses(
            &format!("fitness --payoffs game.csv {flags}"),
            &[&["game.csv"], words].concat(),
        );
    }
    folder.write("two.xlsx", workbook(&["1,2\n3,4", "5,6\n7,8"]));
    folder.refuses("fitness --payoffs two.xlsx", &["Sheet1 and Sheet2"]);
    folder.write("cut.xlsx", &workbook(&["1,2\n3,4"])[..200]);
    folder.refuses("fitness --payoffs cut.xlsx", &["no readable .xlsx"]);
}

#[test]
fn the_exports_of_r_matlab_and_pandas_read_as_they_are() {
    let named = [
        "Row,Var1,Var2\nC,3,0\nD,5,1",
        "Row,A1,A2\nC,3,0\nD,5,1",
        ", C, D\nC, 3, 0\nD, 5, 1",
        ",C,D,Remarks\nC,3,0,kind\nD,5,1,greedy",
        ",C,D,Best reply\nC,3,0,D\nD,5,1,D",
        ",C,D,Remarks\nD,5,1,\nC,3,0,",
        "C,D,name\n5,1,D\n3,0,C",
        ",Meaning,C,D\nC,kind,3,0\nD,greedy,5,1",
        "C, 3, 0\nD, 5, 1",
        "C 3 0 # the kind one\nD 5 1",
        "\"\",\"strategy\",\"C\",\"D\"\n\"1\",\"C\",3,0\n\"2\",\"D\",5,1",
        "\"C\" \"D\"\n\"1\" 3 0\n\"2\" 5 1",
        "|    |   C |   D |\n|:---|----:|----:|\n| C  |   3 |   0 |\n| D  |   5 |   1 |",
        "# saved\n# C D\nD 5 1\nC 3 0",
    ];
    assert_read(&named, &["C", "D"], DILEMMA);
    let spaced = [
        "\"\";\"Tit.For.Tat\";\"All.D\"\n\"All D\";5;1\n\"Tit For Tat\";3;0",
        "Row,TitForTat,AllD\nTit For Tat,3,0\nAll D,5,1",
        ",\"Tit\nFor Tat\",All D\r\n\"Tit \r\nFor Tat\",3,0\r\nAll D,5,1",
        "            Tit For Tat All D\nTit For Tat           3     0\nAll D                 5     1",
    ];
    assert_read(&spaced, &["Tit For Tat", "All D"], DILEMMA);
    let unnamed = [
        "row,1,2\n1,3,0\n2,5,1",
        "row,1,2\n2,5,1\n1,3,0",
        "   0  1\n0  3  0\n1  5  1",
        "col  1  2\nrow      \n1    3  0\n2    5  1",
        "     [,1] [,2]\n[1,]    3    0\n[2,]    5    1",
        "\"V1\"\t\"V2\"\n\"1\"\t3\t0\n\"2\"\t5\t1",
        "6/2,0\n10/2,4/4",
        "3.0/1 0\n−5/−1 1.",
    ];
    assert_read(&unnamed, &["s0", "s1"], DILEMMA);
    let numbers = ["p,0.5,0.1\n0.1,0,5\n0.5,3,0", "    X0.5 X0.1\n0.5    3    0\n0.1    0    5"];
    assert_read(&numbers, &["0.5", "0.1"], [[3.0, 0.0], [0.0, 5.0]]);
    assert_read(&["p,1/2,1/4\n1/2,3,0\n1/4,5,1"], &["1/2", "1/4"], DILEMMA);
    let reactive = ",\"(1,0)\",\"(0,0)\"\n\"(1,0)\",3,0\n\"(0,0)\",5,1";
    assert_read(&[reactive], &["(1,0)", "(0,0)"], DILEMMA);

    let like_a_long_table = ",Pay,Row,Other\nPay,3,0,0\nRow,5,0,1\nOther,1,1,1";
    assert_read(
        &[like_a_long_table],
        &["Pay", "Row", "Other"],
        [[3.0, 0.0, 0.0], [5.0, 0.0, 1.0], [1.0; 3]],
    );

    let by_group = [
        "C,D,Payoff C,Payoff D\n2,0,3,\n1,1,0,5\n0,2,,1",
        "C,D,PayoffC,PayoffD,note\n2,0,3,NaN,best\n1,1,0,5,\n0,2,NaN,1,worst",
        "\"C\" \"D\" \"Payoff.C\" \"Payoff.D\"\n\"1\" 2 0 3 NA\n\"2\" 1 1 0 5\n\"3\" 0 2 NA 1",
    ];
    assert_read(&by_group, &["C", "D"], [[3.0, 0.0, 0.0], [0.0, 5.0, 1.0]]);
}

#[test]
fn a_cell_may_hold_both_players_payoffs() {
    let tables = [
        "|   | C | D |\n|---|---|---|\n| C | 3, 3 | 0, 5 |\n| D | 5, 0 | 1, 1 |",
        ",C,D\nD,(5,0),(1,1)\nC,(3,3),(0,5)",
        "        C       D\nC  (3, 3)  (0, 5)\nD  (5, 0)  (1, 1)",
        "\tC\tD\nC\t3,0; 3,0\t0; 5\nD\t5; 0\t1; 1",
    ];
    assert_read(&tables, &["C", "D"], DILEMMA);
    assert_read(&["-1,-1;-3,0\n0,-3;-2,-2"], &["s0", "s1"], [[-1.0, -3.0], [0.0, -2.0]]);
    let (game, warning) = read(";Left;Right\nUp;3, 3;0, 5\nDown;5, 0;1, 1", "");
    assert_eq!(game, json!([["Up", "Down"], DILEMMA]));
    assert_mentions(&warning, &["Left, Right", "taken as the same"]);

    let not_symmetric = ["not symmetric", "!Try"];
    let words = [&not_symmetric[..], &["(B, B) player 1 gets 3", "player 2 gets 2"]].concat();
    assert_refused(";B;S\nB;3, 2;0, 0\nS;0, 0;2, 3", "", &words);
    assert_refused("(1, 1);(2, 0);(0, 3)\n(0, 2);(1, 1);(4, 4)", "", &not_symmetric);
    assert_refused(",Left,Right\nUp,3,0\nDown,5,1", "", &["same strategies", "symmetric"]);
    assert_refused(";C;D\nC;3, 3;0, 5\nD;5;1, 1", "", &["line 3", "column C: 5 must be both"]);
}

#[test]
fn a_layout_settles_what_has_two_readings() {
    let keyed = r#"{"C": {"C": 3, "D": 5}, "D": {"C": 0, "D": 1}}"#;
    let transposed = json!([[3.0, 5.0], [0.0, 1.0]]);
    let four = json!([
        [1.0, 1.0, 3.0, 3.0],
        [2.0, 1.0, 5.0, 0.0],
        [1.0, 2.0, 0.0, 5.0],
        [2.0, 2.0, 1.0, 1.0]
    ]);
    for (table, [(one, as_one), (other, as_other)]) in [
        (
            "3,3;0,5\n5,0;1,1",
            [("bimatrix", json!(DILEMMA)), ("matrix", json!([[3.3, 0.5], [5.0, 1.1]]))],
        ),
        (
            "3/3,1/2\n2/1,4/4",
            [
                ("bimatrix", json!([[3.0, 1.0], [2.0, 4.0]])),
                ("matrix", json!([[1.0, 0.5], [2.0, 1.0]])),
            ],
        ),
        ("1,1,3,3\n2,1,5,0\n1,2,0,5\n2,2,1,1", [("long", json!(DILEMMA)), ("matrix", four)]),
        (keyed, [("transposed", json!(DILEMMA)), ("matrix", transposed)]),
    ] {
        let [one, other] = [one, other].map(|layout| format!("--layout {layout}"));
        assert_refused(table, "", &[&one, &other]);
        assert_eq!(
            [read(table, &one).0[1].clone(), read(table, &other).0[1].clone()],
            [as_one, as_other]
        );
    }
    assert_refused("0.1,0.5\n3,0\n5,1", "", &["--layout matrix"]);
    assert_eq!(read("0.1,0.5\n3,0\n5,1", "--layout MATRIX").0, json!([["0.1", "0.5"], DILEMMA]));
    assert_eq!(
        read("2,1,0,0\n0,2,1,0", "--layout wide"),
        read("2,1,0,0\n0,2,1,0", "--group-size 3")
    );
    assert_refused("2,1,0,0\n0,2,1,0", "--layout matrix", &["not square"]);

    // A model file's layout goes with its own table.
    let folder = Folder::new();
    folder.write("own.csv", "3,5\n0,1");
    folder.write("other.csv", "3,0\n5,1");
    folder.write("model.toml", "payoffs = 'own.csv'\nlayout = 'transposed'\ninitial = 'UNIFORM'");
    for flags in ["", "--payoffs other.csv"] {
        let found = folder.json(&format!("fitness model.toml {flags}"));
        assert_eq!(found["model"]["payoffs"]["table"], json!(DILEMMA));
    }
    folder.refuses("fitness --game snowdrift --layout long", &["--layout long", "none is given"]);
}

#[test]
fn a_message_names_the_cause_and_no_flag_that_would_accept_a_wrong_game() {
    for error in ["#SPILL!", "#ÜBERLAUF!", "#NV", "#N/D", "#¿NOMBRE?", "#ЗНАЧ!", "#####", "Err:502"]
    {
        let words = ["line 2", error, "spreadsheet's error", "!--group-size"];
        assert_refused(format!("3,0,1\n{error},1,2\n1,1,1"), "", &words);
    }
    for (table, flags, words) in [
        ("#REF!,1,2\n#N/A,3,4", "", &["line 1", "#REF!"][..]),
        ("#N/A,#N/A,#N/A\n3,0,1\n1,1,1", "", &["line 1", "#N/A", "!--group-size"]),
        (",A,B\nA,,0.7\nB,0.3,", "", &["line 2", "column A is empty", "!0.3"]),
        (",A,B,C\nA,1,,\nB,1,2,3\nC,4,5,6", "", &["line 2", "missing", "!--group-size"]),
        ("3,0,0\n# 5,1,2\n0,1,1", "", &["line 2", "passed over", "!--group-size"]),
        ("3,0,1\n1,1,1", "", &["not square", "not symmetric", "!--group-size"]),
        (",C,D,Total\nC,3,0,3\nD,5,1,6", "", &["Total has no row", "!--group-size"]),
        (",C,D\nC,3,0\nD,5,1\nTotal,8,1", "", &["Total has no column"]),
        (",7,2\n3,4,5\n6,7,8", "", &["line 1", "first cell is empty"]),
        (",C+,D\nC-,3,0\nD,5,1", "", &["C-: unknown name"]),
        ("1,2,3,4\n5,6,7,8", "--group-size 4", &["only the other players", "!Try"]),
        (",CC,CD,DD\nC,2,0.5,-1\nD,3,1.5,0", "", &["only the 2 other", "!symmetric", "!Try"]),
        (",C,D\nC,3,2-Jan\nD,5,1", "", &["line 2", "2-Jan", "into a date"]),
        ("3,01/02\n5,1", "", &["line 1", "into a date"]),
        ("3,1/2/2025\n5,1", "", &["line 1", "into a date"]),
        ("3,1/0\n5,1", "", &["line 1", "finite"]),
        (",\"C,D\nC,3,0\nD,5,1", "", &["line 1", "never closed"]),
        (
            "C,D,payoff_C,payoff_D\n2,0,3,\n1,1,0,5\n0,2,,1",
            "--group-size 3",
            &["include the player"],
        ),
    ] {
        assert_refused(table, flags, words);
    }
}

#[test]
fn numbers_that_are_passed_over_get_a_warning() {
    for (table, words) in [
        ("All payoffs in units of 1000\n3,0\n5,1", &["line 1", "units of 1000"][..]),
        ("3,0\n# 4,4\n5,1", &["line 2", "# 4,4"]),
        ("3,0\n5,1\nFrom table 2", &["line 3", "From table 2"]),
        ("0,1\n3,0\n5,1", &["line 1", "not as payoffs"]),
        ("3,0,kind\n5,1,greedy", &["line 1", "kind"]),
        ("% b = 5\n[3 0; 5 1]", &["line 1", "b = 5"]),
        ("Left Right\nUp 3 0\nDown 5 1", &["line 1", "Left Right"]),
    ] {
        let (game, warning) = read(table, "");
        assert_eq!(game[1], json!(DILEMMA), "{table}");
        assert_mentions(&warning, &[&["warning: game"], words].concat());
    }
    assert_mentions(
        &read(",C,D,All\nC,3,0,3\nD,5,1,6\nAll,8,1,9", "").1,
        &["All is read as a strategy"],
    );
    assert_read(&["My dilemma\n# as usual\n3,0\n5,1"], &["s0", "s1"], DILEMMA);
}

#[test]
fn a_number_that_may_be_meant_otherwise_gets_a_warning() {
    assert_mentions(&read("3/3,1/5\n4/1,2/2", "").1, &["read as one number", "not symmetric"]);
    assert_mentions(&read("3.000;0\n5.000;900", "").1, &["3.000", "thousands"]);
    for table in ["1/3,1/5\n3/4,2/7", "3.000;0.000\n5.000;1.000", "3.000,0\n5.000,900"] {
        assert_eq!(read(table, "").1, "", "{table}");
    }
}

#[test]
fn counts_that_seem_to_leave_out_the_player_get_a_warning() {
    let table = |[c, d]: [&str; 2]| format!("C,D,payoff_C,payoff_D\n2,0,2,{d}\n1,1,1,1\n0,2,{c},0");
    assert_mentions(&read(table(["0", "2"]), "").1, &["left out the player", "groups of 2"]);
    assert_mentions(&read("2,1,-1\n2,1,0", "--group-size 2").1, &["left out the player"]);
    for absent in ["", "0", "NaN", "-999"] {
        assert_eq!(read(table([absent; 2]), "").1, "");
    }
}

#[test]
fn every_summary_shows_how_the_table_was_read() {
    let folder = Folder::new();
    folder.write("game.csv", "Trial 7\n,C,D\nD,5,1\nC,3,1/3");
    for command in [
        "fitness",
        "run --generations 9",
        "equilibria",
        "sweep --task fitness --vary turnover=0.1,1",
    ] {
        let outcome = folder.run(&format!("{command} --payoffs game.csv"));
        let words =
            ["game.csv as a matrix", "Groups of 2; 2 strategies: C, D", "C     3  0.3333333333\n"];
        assert_mentions(&outcome.stdout, &words);
        assert_eq!(outcome.stderr.matches("Trial 7").count(), 1, "{command}");
    }
    folder.write("game.csv", "2,1,0,0\n0,7,1,0");
    let summary = folder.run("fitness --payoffs game.csv --group-size 3").stdout;
    assert_mentions(&summary, &["a wide table", "Groups of 3", "   2   1          1          7\n"]);
}

#[test]
fn scores_may_come_from_a_workbook() {
    let folder = Folder::new();
    folder.write("scores.xlsx", workbook(&["K,Cooperate,Defect\n1,1,1.5\n0,0,0.25"]));
    let scores = &folder.json("fitness --scores scores.xlsx")["model"]["scores"];
    assert_eq!(scores, &json!({ "cooperate": [0.0, 1.0], "defect": [0.25, 1.5] }));
}

#[test]
fn a_strategy_s_name_stays_text_and_is_no_other_column() {
    let folder = Folder::new();
    folder.write("game.csv", "generation,1,2,3\n=1+1,3,1,2\n<b>&,2,3,1");
    let model = "--payoffs game.csv --process fermi --population 9 --mutation-rate 0.1";
    for (command, first_line) in [
        ("run --generations 50", "replicate,generation,[generation],[=1+1],[<b>&],mean_payoff\n"),
        ("stationary", "[generation],[=1+1],[<b>&],probability\n"),
        ("sweep --task stationary --vary intensity=1,2", "intensity,mean_payoff,[generation],"),
        ("fixation", "resident,invader,"),
        ("fitness", "strategy,share,payoff\n"),
    ] {
        folder.run(&format!("{command} {model} --out a.csv --plot a.svg"));
        let table = folder.text("a.csv");
        assert!(
            table.starts_with(first_line) && !table.contains("\n=") && !table.contains(",="),
            "{table}"
        );
        crate::figures::assert_labelled(&folder, "a.svg", &["generation", "=1+1", "<b>&"]);
        folder.run("plot a.csv --plot b.svg");
        assert!(folder.text("a.svg") == folder.text("b.svg"), "{command}");
    }

    // Every column of every table is set apart in this way.
    for command in [
        "equilibria",
        "attractors --starts 1",
        "branches --along turnover=0.1:0.2 --cycle-samples 0",
        "switching --process moran --population 9 --generations 99",
        "run --process replicator-ode --time 1",
    ] {
        folder.write("game.csv", "A,1,2\nB,2,1");
        folder.run(&format!("{command} --payoffs game.csv --out a.csv"));
        let table = folder.text("a.csv");
        let names =
            Vec::from_iter(table.lines().next().unwrap().split(',').filter(|name| name.len() > 1));
        folder.write(
            "game.csv",
            String::from_iter(
                names.iter().map(|name| format!("{name}{}\n", ",1".repeat(names.len()))),
            ),
        );
        folder.run("run --payoffs game.csv --generations 1 --out a.csv");
        names
            .iter()
            .for_each(|name| assert_mentions(&folder.text("a.csv"), &[&format!("[{name}]")]));
    }
}
