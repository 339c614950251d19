//! Labels that say which row goes with which column, and whose payoffs a matrix has.

use serde_json::json;

use crate::table_checks::{DILEMMA, assert_read, assert_refused, read};
use crate::{Folder, assert_mentions};

#[test]
fn numbered_rows_go_with_the_columns_of_their_numbers() {
    assert_read(&[",X1,X0\n1,3,0\n0,5,1", ",X1,X0\n2,3,0\n1,5,1"], &["X1", "X0"], DILEMMA);
    assert_read(&[",A1,A2\n1,5,1\n0,3,0", ",A1,A2\n1,3,0\n2,5,1"], &["A1", "A2"], DILEMMA);
    let without_labels = [
        r#"[{"1": 3, "0": 0}, {"1": 5, "0": 1}]"#,
        r#"{"columns": ["1", "0"], "data": [[3, 0], [5, 1]]}"#,
    ];
    assert_read(&without_labels, &["1", "0"], DILEMMA);
    let lists = read(r#"{"1": [3, 0], "0": [5, 1]}"#, "--layout matrix");
    assert_eq!(lists, (json!([["1", "0"], DILEMMA]), String::new()));
}

#[test]
fn numbers_that_allow_another_order_get_a_warning() {
    for (table, taken) in [
        (",C,D\n1,5,1\n0,3,0", "row 1 is taken as D"),
        (",X2,X1\n1,3,0\n2,5,1", "row 1 is taken as X2"),
        (",1,0\n0,5,1\n1,3,0", "row 0 is taken as 0"),
        (",2,1\n0,5,1\n1,3,0", "row 0 is taken as 1"),
    ] {
        let (game, warning) = read(table, "");
        assert_eq!(game[1], json!(DILEMMA), "{table}");
        assert_mentions(&warning, &[taken]);
    }
    let folder = Folder::new();
    folder.write("game.csv", ",C,D\nC,3,0\nD,5,1");
    for (kernel, taken) in [
        (",C,D\n1,0.5,0.5\n0,0.9,0.1", "row 1 is taken as D"),
        (",1,0\nC,0.1,0.9\nD,0.5,0.5", "column 1 is taken as D"),
    ] {
        folder.write("kernel.csv", kernel);
        let outcome = folder.run("equilibria --payoffs game.csv --mutation-kernel kernel.csv");
        assert_mentions(&outcome.stderr, &[taken]);
    }
}

#[test]
fn names_at_the_right_are_not_taken_for_remarks() {
    let tables = ["C,D,player\n5,1,D\n3,0,C", "C,D,__index_level_0__\n5,1,D\n3,0,C"];
    assert_read(&tables, &["C", "D"], DILEMMA);
    assert_refused("C,D,kind\n5,1,D\n3,0,C", "", &["column kind may name the rows"]);
}

#[test]
fn axes_that_are_named_the_other_way_round_need_a_layout() {
    for table in [
        "player    C  D\nopponent      \nC         3  5\nD         0  1",
        "          C  D\nopponent      \nC         3  5\nD         0  1",
        "row  0  1\ncol      \n0    3  5\n1    0  1",
        "resident\\mutant,C,D\nC,3,5\nD,0,1",
    ] {
        assert_refused(table, "", &["--layout transposed", "--layout matrix"]);
        let (game, warning) = read(table, "--layout transposed");
        assert_eq!((&game[1], &warning[..]), (&json!(DILEMMA), ""), "{table}");
    }
    let with_corner = |corner: &str| format!("{corner},C,D\nC,3,0\nD,5,1");
    assert_read(&["player\\opponent,1,01\n01,5,1\n1,3,0"], &["1", "01"], DILEMMA);
    assert_read(&["player\\opponent,C,0.5\n0.5,5,1\nC,3,0"], &["C", "0.5"], DILEMMA);
    for corner in ["opponent", "Player 2 \\ Player 1"] {
        assert_mentions(&read(with_corner(corner), "").1, &["--layout transposed"]);
        assert_eq!(read(with_corner(corner), "--layout matrix").1, "");
    }
    for corner in ["player\\opponent", "You / Opponent", "vs", "P1/P2", "name\\strategy", "row/col"]
    {
        assert_read(&[&with_corner(corner)], &["C", "D"], DILEMMA);
    }
}

#[test]
fn a_long_table_keeps_strategies_apart_that_are_spelt_alike() {
    let table = |names: [&str; 3]| {
        let line = |at: usize| format!("{},{},{at}\n", names[at / 3], names[at % 3]);
        "player,opponent,payoff\n".to_owned() + &String::from_iter((0..9).map(line))
    };
    let game = [[0.0, 1.0, 2.0], [3.0, 4.0, 5.0], [6.0, 7.0, 8.0]];
    assert_read(&[&table(["0", "1", "01"])], &["0", "1", "01"], game);
    assert_refused(table(["A", "a", "B"]), "", &["both A and a"]);
    assert_refused(table(["AA", "Aa", "aa"]), "", &["both AA and Aa"]);
    let lacking = "player,opponent,payoff\n0,0,3\n0,1,0\n1,0,5\n1,1,1\n0,01,7\n1,01,7";
    assert_refused(lacking, "", &["no payoff for 01"]);
}

#[test]
fn merged_cells_give_a_player_once_for_all_opponents() {
    assert_read(&["player,opponent,payoff\nC,C,3\n,D,0\nD,C,5\n,D,1"], &["C", "D"], DILEMMA);
    assert_read(&["opponent,player,payoff\nC,C,3\n,D,5\nD,D,1\n,C,0"], &["C", "D"], DILEMMA);
    assert_refused("player,opponent,payoff\nC,C,3\nC,D,0\nD,C,5\n,D,1", "", &["player is empty"]);
}
