//! Tables with a row for each pair of strategies, or for each match.

use serde_json::json;

use crate::table_checks::{DILEMMA, assert_read, assert_refused, read};
use crate::{Folder, assert_mentions};

#[test]
fn the_header_tells_whose_payoff_a_row_has() {
    let named = [
        "row,col,payoff\nC,C,3\nC,D,0\nD,C,5\nD,D,1",
        "```csv\nrow, col, payoff\nC, C, 3\nC, D, 0\nD, C, 5\nD, D, 1\n```",
        "C,C,3\nC,D,0\nD,C,5\nD,D,1",
        "payoff,opponent,player\n3,c,C\n5,c,D\n0,d,C\n1,d,D",
        "resident;mutant;fitness\nC;C;3,00\nC;D;5\nD;C;0\nD;D;1",
        ",variable,value\nC,C,3\nD,C,5\nC,D,0\nD,D,1",
        ",,0\nC,C,3\nC,D,0\nD,C,5\nD,D,1",
        "  Var1 Var2 Freq\n1    C    C    3\n2    D    C    5\n3    C    D    0\n4    D    D    1",
        "s1,s2,u2,u1\nC,C,3,3\nC,D,5,0\nD,D,1,1",
        "wir,ihr,payoff_ihr,payoff_wir\nC,C,3,3\nD,C,0,5\nD,D,1,1",
        "row;col;payoffs\nC;C;(3, 3)\nC;D;(0, 5)\nD;D;(1, 1)",
        r#"[{"i":"C","j":"C","a":3},{"i":"C","j":"D","a":0},{"j":"C","i":"D","a":5},{"i":"D","j":"D","a":1}]"#,
    ];
    assert_read(&named, &["C", "D"], DILEMMA);
    let numbered = [
        "row,col,pay_row,pay_col\n2,1,5,0\n1,1,3,3\n1,2,0,5\n2,2,1,1",
        "row,col,payoff_row,payoff_col\n1,1,3,3\n2,1,5,0\n1,2,0,5\n2,2,1,1",
        "0 0 2\n0 1 0\n1 0 5\n1 1 1\n0 0 4\n1 1 1",
        "s1,s2,p1,p2\n1,1,3,3\n2,1,5,0\n1,2,0,5\n2,2,1,1",
        "0 0 3\n0 1 0\n1 0 5\n1 1 1",
        "index,variable,value\n0,0.0,3\n1,0.0,5\n0,1.0,0\n1,1.0,1",
    ];
    assert_read(&numbered, &["s0", "s1"], DILEMMA);
    let altered = "name,variable,value\nAll C,All.C,3\nAll D,All.C,5\nAll C,All.D,0\nAll D,All.D,1";
    assert_read(&[altered], &["All C", "All D"], DILEMMA);
}

#[test]
fn a_header_that_does_not_tell_needs_the_columns() {
    for (table, columns) in [
        ("Gegner,Spieler,Gewinn\nC,C,3\nC,D,5\nD,C,0\nD,D,1", "Spieler,Gegner,Gewinn"),
        ("row,col,sd,mean\nC,C,9,3\nC,D,9,0\nD,C,8,5\nD,D,8,1", "1,2,4"),
        ("row,col,payoff_col\nC,C,3\nC,D,5\nD,C,0\nD,D,1", "col,row,payoff_col"),
    ] {
        assert_refused(table, "", &["--long-columns"]);
        let found = read(table, &format!("--long-columns {columns}"));
        assert_eq!(found, (json!([["C", "D"], DILEMMA]), String::new()));
    }
    assert_refused("a,b,c\nC,C,3", "--long-columns a,b,z", &["z: unknown name"]);
}

#[test]
fn a_log_is_averaged_and_says_so() {
    let log = "match,player1,player2,score1,score2,winner\n1,C,C,2,4,C\n2,C,D,1,4,D\n3,D,C,7,-2,D\n\
               4,D,D,1,1,D\n5,C,D,1,4,D\n6,C,C,4,2,C";
    assert_read(&[log], &["C", "D"], DILEMMA);
    let folder = Folder::new();
    folder.write("log.csv", log);
    let summary = folder.run("fitness --payoffs log.csv").stdout;
    assert_mentions(&summary, &["a log", "averaged", "6 rows, 1 to 2", "not used: match, winner"]);

    let once = "round,a,b,score_a,score_b\n1,C,C,2,4\n2,C,D,0,5\n3,D,D,1,1";
    assert_refused(once, "", &["not symmetric", "--layout log"]);
    assert_eq!(read(once, "--layout log").0, json!([["C", "D"], DILEMMA]));

    let mixed = "noise,row,col,payoff\n0,C,C,2\n0,C,D,0\n0,D,C,5\n0,D,D,1\n0.1,C,C,4";
    let (game, warning) = read(mixed, "");
    assert_eq!(game[1], json!(DILEMMA));
    assert_mentions(&warning, &["averaged", "column noise"]);
}

#[test]
fn a_log_in_which_the_seat_matters_gets_a_warning() {
    let log = |bonus: f64| {
        let line = |i: usize| {
            let ([own, other], noise) = ([i % 2, i / 2 % 2], (i * 7 % 5) as f64 / 10.0);
            let payoffs = [DILEMMA[own][other] + noise + bonus, DILEMMA[other][own] + 0.4 - noise];
            format!("s{own},s{other},{},{}\n", payoffs[0], payoffs[1])
        };
        "p1,p2,score1,score2\n".to_owned() + &String::from_iter((0..44).map(line))
    };
    assert_eq!(read(log(0.0), "").1, "");
    assert_mentions(&read(log(1.0), "").1, &["does not look symmetric"]);
}

#[test]
fn a_faulty_long_table_names_the_cause() {
    for (table, words) in [
        ("row,col,payoff\nC,C,3\nC,D,0\nD,D,1", &["no payoff for D against C"][..]),
        ("p1,p2,u1,u2\nC,D,0,5\nC,E,0,5\nD,E,1,1", &["C against C", "against itself"]),
        ("row,col,payoff\nC,C,\nC,D,0\nD,C,5\nD,D,1", &["line 2", "payoff is empty"]),
        ("row,col,payoff\nC,C,3\nC,D,0\nD,,5\nD,D,1", &["line 4", "col is empty"]),
        ("row,col,payoff\nC,C,3\nC,D,0\n#NV,C,5\nD,D,1", &["line 4", "#NV"]),
        ("row,col,payoff\nU,L,3\nU,R,0\nD,L,5\nD,R,1", &["not symmetric", "U, D", "L, R"]),
        ("row,col,u1,u2\n1,1,3,2\n1,2,0,0\n2,1,0,0\n2,2,2,3", &["not symmetric", "!--layout"]),
        ("p1,p2,p3,payoff\nC,C,C,3\nC,C,D,0\nC,D,D,5\nD,D,D,1", &["more than two", "!Try"]),
        ("row;col;payoff\nC;C;3\nC;D;1,000.5\nD;D;1", &["line 3", "thousands"]),
        ("row,col,u1,u2\n1,1,3,3\n1,2,0,5\n1,3,0,5\n2,2,1,1", &["lacks some pairs"]),
        (",variable,value\n0,T", &["2 to 1000 strategies"]),
        ("i,j,mean,sd\n1,1,3,0\n1,2,0,0\n2,1,5,0\n2,2,1,0", &["--long-columns"]),
        ("strategy,helpers,payoff\nC,1,0\nC,2,3\nD,0,1\nD,1,5", &["several for C", "payoff_NAME"]),
        ("||index|variable|value\n|1", &["2 to 1000 strategies"]),
        ("variable,value\nC,3\nC,5\nD,0\nD,1", &["ignore_index=False"]),
    ] {
        assert_refused(table, "", words);
    }
}

#[test]
fn a_table_longer_than_the_sample_is_read_to_its_end() {
    let (count, name) = (150, |i: usize| format!("strategy with a long name {i}"));
    let line = |at: usize| format!("{},{},{at}\n", name(at / count), name(at % count));
    let table = "row,col,payoff\n".to_owned() + &String::from_iter((0..count * count).map(line));
    let row = |i: usize| Vec::from_iter((0..count).map(|j| (i * count + j) as f64));
    let (game, warning) = read(table + "# 7 more to come", "");
    assert_eq!(game[1], json!(Vec::from_iter((0..count).map(row))));
    assert_mentions(&warning, &["line 22502"]);
}
