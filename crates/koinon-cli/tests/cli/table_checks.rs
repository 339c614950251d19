//! What the tests of tables share: reading a file as a game, and expecting a refusal.

use serde_json::{Value as Json, json};

use crate::Folder;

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
