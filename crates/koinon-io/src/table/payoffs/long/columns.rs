//! Detects long format and infers its schema. Strategy columns repeat the same labels, unlike a
//! matrix's; header keywords say which is whose.

use koinon::Payoffs;
use koinon_text::unknown_name;

use super::sample::{Column, Sample, are_mirrored};
use crate::error::excerpt;
use crate::table::payoffs::{Layout, LayoutHints};
use crate::table::{Row, TableReader, find_name};
use crate::{Error, Result};

/// A column's index, and its name in messages.
pub(super) type ColumnRef = (usize, String);

pub(in crate::table::payoffs) struct Schema {
    pub(super) header: Option<Row>,
    /// Titles and header.
    pub(super) skip_rows: usize,
    /// The player's strategy, and the opponent's.
    pub(super) players: [ColumnRef; 2],
    /// The player's payoff, and the opponent's if it is there.
    pub(super) payoffs: Vec<ColumnRef>,
    /// The names of the other columns, each with whether its numbers may set matches apart.
    pub(super) unused: Vec<(String, bool)>,
    pub(super) suggests_log: bool,
}

type Pair<'a> = [&'a Column; 2];

/// None if the table is not long. One with `has_counts` has the header of a table by composition.
pub(in crate::table::payoffs) fn find(
    table: &mut TableReader,
    layout: Option<Layout>,
    hints: &LayoutHints,
    has_counts: bool,
) -> Result<Option<Schema>> {
    // Without a header, numbered strategies stand among four columns at most.
    let width = table.sample.front().map_or(0, |row| row.cells.len());
    let is_plain = |row: &Row| row.cells.len() == width && row.count_numbers() == width;
    if layout.is_none() && width > 4 && table.sample.iter().all(is_plain) {
        return Ok(None);
    }
    let Some(sample) = Sample::new(table) else {
        let problem = "has no rows with two strategies and a payoff";
        return layout.map_or(Ok(None), |_| Err(table.file_error(problem)));
    };
    if layout.is_none() && sample.is_matrix() {
        return Ok(None);
    }
    let chosen = match &hints.long_columns {
        Some(names) => by_name(table, &sample, names)?,
        None => {
            let players = strategy_columns(table, &sample, layout.is_some(), has_counts)?;
            let Some(players) = players else { return Ok(None) };
            assign_roles(table, &sample, players)?
        }
    };
    let field = |column: &Column| (column.index, excerpt(&column.name));
    let is_unused = |col: &&Column| {
        let is_labelled = sample.header.as_ref().is_none_or(|row| !row.cell(col.index).is_empty());
        is_labelled && chosen.iter().all(|column| column.index != col.index)
    };
    let may_matter = |col: &Column| col.is_numeric() && col.varies() && !col.tokens.says_id();
    let unused = sample.columns.iter().filter(is_unused);
    Ok(Some(Schema {
        players: [field(chosen[0]), field(chosen[1])],
        payoffs: chosen[2..].iter().map(|column| field(column)).collect(),
        unused: unused.map(|col| (excerpt(&col.name), may_matter(col))).collect(),
        suggests_log: sample.columns.iter().any(|column| column.tokens.suggests_log()),
        header: sample.header.clone(),
        skip_rows: sample.skip_rows,
    }))
}

/// The columns that the user gave by name or by number.
fn by_name<'a>(
    table: &TableReader,
    sample: &'a Sample,
    names: &[String],
) -> Result<Vec<&'a Column>> {
    let known = Vec::from_iter(sample.columns.iter().map(|column| column.name.clone()));
    let column = |name: &String| {
        let by_number = || sample.columns.iter().position(|col| name.parse() == Ok(col.index + 1));
        let index = find_name(&known, name).or_else(by_number).ok_or_else(|| {
            let (key, why) = (table.spelling.key("long_columns"), unknown_name(name, &known));
            table.file_error(format!("{key} {}: {why}", excerpt(name)))
        })?;
        Ok(&sample.columns[index])
    };
    names.iter().map(column).collect()
}

/// The two columns of strategies, in the order of the file.
fn strategy_columns<'a>(
    table: &mut TableReader,
    sample: &'a Sample,
    is_long: bool,
    has_counts: bool,
) -> Result<Option<Pair<'a>>> {
    let columns = &sample.columns;
    let pairs = (0..columns.len()).flat_map(|i| (i + 1..columns.len()).map(move |j| (i, j)));
    let pairs = Vec::from_iter(pairs.map(|(i, j)| [&columns[i], &columns[j]]));
    let has_payoffs = columns.iter().any(|col| col.is_numeric() && col.tokens.says_payoff());
    let has_roles = |[one, other]: &Pair| {
        one.tokens.precedes(&other.tokens).is_some()
            && [one, other].iter().all(|col| col.tokens.says_player() && !col.tokens.says_payoff())
    };
    // Numbers that do not make up all pairs may be the columns of a matrix.
    let is_tall = columns.iter().any(|col| col.rows() > columns.len());
    let is_square = columns.iter().all(|col| col.is_numeric() && col.rows() == columns.len());
    let is_candidate = |pair @ [one, other]: &Pair| {
        let is_headed = has_payoffs && has_roles(pair);
        let repeat = one.repeats() && other.repeats();
        let are_labels = match one.is_text() && other.is_text() {
            true => is_headed || (repeat && other.varies()),
            false => is_headed && (one.covers_pairs(other) || (!has_counts && is_tall && repeat)),
        };
        are_labels && !payoff_columns(sample, *pair).is_empty()
    };
    let mut found = Vec::from_iter(pairs.iter().copied().filter(is_candidate));
    // Two columns without a label in common are two roles only if no others are better.
    let share_labels = |[one, other]: &Pair| one.shares_labels(other);
    for is_better in [&share_labels as &dyn Fn(&Pair) -> bool, &has_roles] {
        if found.iter().any(is_better) {
            found.retain(is_better);
        }
    }
    let looks_long = |pair: &Pair| has_roles(pair) && share_labels(pair);
    match found[..] {
        [pair] => Ok(Some(pair)),
        [[first, _], [second, third], ..]
            if first.index == second.index
                && has_roles(&found[1])
                && third.shares_labels(first) =>
        {
            let problem = "has the strategies of more than two players in a row. For larger \
                           groups, give a row for each composition, with the columns NAME and \
                           payoff_NAME";
            Err(table.file_error(problem))
        }
        [_, _, ..] => {
            Err(ambiguity(table, sample, "has several columns that may hold the strategies"))
        }
        [] if has_counts && !is_long => Ok(None),
        [] if !is_long && is_square && has_payoffs && pairs.iter().any(looks_long) => {
            let matrix = Layout::Matrix.setting(table);
            let problem = format!(
                "has the header of a long table, but lacks some pairs of strategies. Only if that \
                 header names the strategies of a matrix, try {matrix}"
            );
            Err(table.file_error(problem))
        }
        [] => by_position(table, sample, is_long),
    }
}

/// Numbered strategies without an informative header stand in the first two columns.
fn by_position<'a>(
    table: &mut TableReader,
    sample: &'a Sample,
    is_long: bool,
) -> Result<Option<Pair<'a>>> {
    let is_index = |col: &&Column| !col.repeats() && col.is_numeric() && col.tokens.says_id();
    let columns = Vec::from_iter(sample.columns.iter().skip_while(is_index));
    let (long, matrix) = (Layout::Long.setting(table), Layout::Matrix.setting(table));
    let is_numbered_above = table.sample.len() == 4 && table.sample[0].cells == ["0", "1", "2"];
    // The sample of a large table lacks some pairs, but has more rows than any matrix.
    let are_matches = |one: &Column, other: &Column| match one.rows() {
        rows if rows > 2 * Payoffs::MOST_STRATEGIES => {
            one.repeats() && other.repeats() && one.shares_labels(other)
        }
        rows => {
            rows > columns.len() && one.covers_pairs(other) && (rows > 5 || one.lists_pairs(other))
        }
    };
    match columns[..] {
        [one, other, _] | [one, other, _, _] if is_long => Ok(Some([one, other])),
        _ if is_long => {
            Err(ambiguity(table, sample, "does not show which columns hold the strategies"))
        }
        // Three strategies under the header that pandas gives them.
        _ if is_numbered_above => Ok(None),
        [one, other, own, others] if one.rows() == 4 && one.lists_pairs(other) => {
            // A header such as i, j, mean, sd tells, but A, B, C, D names four strategies.
            let precedes = |one: &Column, other: &Column| one.tokens.precedes(&other.tokens);
            let are_players = one.tokens.says_player() && other.tokens.says_player();
            if are_players && precedes(one, other).is_some() && precedes(other, own) != Some(true) {
                return Ok(Some([one, other]));
            }
            if sample.columns.len() > 4 || one.is_text() {
                return Ok(None);
            }
            let doubt =
                "its first two columns list each pair of two strategies, as a long table's do";
            if are_mirrored([one, other, own, others]) {
                let problem =
                    format!("{doubt}. Try {long} for that, or {matrix} for four strategies");
                return Err(table.file_error(problem));
            }
            table.warn(format!(
                "{doubt}. That game would not be symmetric, so it is read as a matrix of four \
                 strategies; {matrix} ends this warning"
            ));
            Ok(None)
        }
        [one, other, _] | [one, other, _, _] if are_matches(one, other) => Ok(Some([one, other])),
        [one, other] if one.name == "variable" && other.name == "value" => {
            let problem = "was melted without its rows' names. Try melt(ignore_index=False)";
            Err(table.file_error(problem))
        }
        _ => Ok(None),
    }
}

fn payoff_columns<'a>(sample: &'a Sample, players: Pair) -> Vec<&'a Column> {
    let is_other = |col: &&Column| players.iter().all(|player| player.index != col.index);
    let numeric =
        Vec::from_iter(sample.columns.iter().filter(is_other).filter(|col| col.is_numeric()));
    let is_count = |col: &Column| match sample.header {
        Some(_) => col.tokens.says_id(),
        None => col.index < players[0].index,
    };
    let has_named = numeric.iter().any(|col| col.tokens.says_payoff());
    let is_payoff =
        |col: &&Column| if has_named { col.tokens.says_payoff() } else { !is_count(col) };
    numeric.into_iter().filter(is_payoff).collect()
}

/// The player's strategy, the opponent's, and their payoffs in that order.
fn assign_roles<'a>(
    table: &TableReader,
    sample: &'a Sample,
    [one, other]: Pair<'a>,
) -> Result<Vec<&'a Column>> {
    let in_order = |[first, second]: Pair<'a>| {
        let is_unnamed = first.tokens.is_empty() && second.tokens.is_empty();
        let precedes = first.tokens.precedes(&second.tokens).or(is_unnamed.then_some(true))?;
        Some(if precedes { [first, second] } else { [second, first] })
    };
    let belongs = |payoff: &Column, [owner, rest]: Pair| {
        payoff.tokens.refers_to(&owner.tokens, &rest.tokens)
            && !payoff.tokens.refers_to(&rest.tokens, &owner.tokens)
    };
    let found = match payoff_columns(sample, [one, other])[..] {
        [payoff] => in_order([one, other])
            .filter(|&[player, opponent]| {
                !payoff.tokens.suggests_second() && !belongs(payoff, [opponent, player])
            })
            .map(|[player, opponent]| vec![player, opponent, payoff]),
        [first, second] => [[first, second], [second, first]]
            .into_iter()
            .find(|[own, others]| belongs(own, [one, other]) && belongs(others, [other, one]))
            .map(|[own, others]| vec![one, other, own, others])
            .or_else(|| Some([in_order([one, other])?, in_order([first, second])?].concat())),
        _ => return Err(ambiguity(table, sample, "does not show which columns hold the payoffs")),
    };
    found.ok_or_else(|| ambiguity(table, sample, "does not show which payoff is whose"))
}

fn ambiguity(table: &TableReader, sample: &Sample, doubt: &str) -> Error {
    let names =
        Vec::from_iter(sample.columns.iter().map(|column| excerpt(&column.name))).join(", ");
    let setting = table.spelling.setting("long_columns", "PLAYER,OPPONENT,PAYOFF");
    let problem = format!(
        "has a row for each pair or match, but {doubt}. Try {setting}, with the opponent's payoff \
         as a fourth if it is there. Its columns are {names}"
    );
    table.file_error(problem)
}
