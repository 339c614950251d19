//! Parses a cell: a number, a pair of payoffs, or a spreadsheet error.

use crate::number::parse_number;

/// Also fractions and Mathematica's notation.
fn with_decimal_point(cell: &str) -> Option<f64> {
    parse_number(cell).or_else(|| fraction(cell)).or_else(|| mathematica(cell))
}

/// Leading zeros, as in `01/02`, mark a date.
pub(super) fn fraction(cell: &str) -> Option<f64> {
    let term = |text: &str| {
        let is_padded = matches!(text.trim().as_bytes(), [b'0', b'0'..=b'9', ..]);
        parse_number(text).filter(|number| number.is_finite() && !is_padded)
    };
    let (numerator, denominator) = cell.split_once('/')?;
    Some(term(numerator)? / term(denominator)?)
}

/// `1.5*^3`, with any mark of precision, as in ``1.5`20``.
fn mathematica(cell: &str) -> Option<f64> {
    if !cell.contains(['`', '^']) {
        return None;
    }
    let (mantissa, exponent) = cell.split_once("*^").unwrap_or((cell, "0"));
    let (digits, precision) = mantissa.split_once('`').unwrap_or((mantissa, ""));
    let is_precision = precision.chars().all(|ch| ch.is_ascii_digit() || ".`".contains(ch));
    parse_number(&format!("{digits}e{exponent}")).filter(|_| is_precision)
}

fn with_decimal_comma(cell: &str) -> Option<f64> {
    let (whole, decimals) = cell.split_once(',')?;
    let has_decimals = decimals.starts_with(|ch: char| ch.is_ascii_digit());
    has_decimals.then(|| parse_number(&format!("{whole}.{decimals}")))?
}

/// The number in a cell, with either decimal mark.
pub(super) fn number(cell: &str) -> Option<f64> {
    with_decimal_point(cell).or_else(|| with_decimal_comma(cell))
}

pub(super) fn is_number(cell: &str) -> bool {
    is_plain_decimal(cell) || number(cell).is_some()
}

/// Such as `0.25`. Most cells of a large table are, and this is quicker than reading their value.
fn is_plain_decimal(cell: &str) -> bool {
    let digits = cell.strip_prefix('-').unwrap_or(cell).as_bytes();
    let whole = digits.iter().take_while(|byte| byte.is_ascii_digit()).count();
    match &digits[whole..] {
        [] => whole > 0,
        [b'.', decimals @ ..] => whole > 0 && decimals.iter().all(u8::is_ascii_digit),
        _ => false,
    }
}

/// Whether a number stands anywhere in a text, other than inside a word.
pub(super) fn holds_number(text: &str) -> bool {
    text.split(|ch: char| !ch.is_alphanumeric() && ch != '_')
        .any(|word| word.starts_with(|ch: char| ch.is_ascii_digit()) && is_number(word))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit())
}

/// Such as `1,234.5` or `1.234,5`, which are no pairs.
fn has_thousands(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['-', '−']);
    let groups = || digits.split([',', '.']);
    groups().all(is_digits)
        && groups().count() > 2
        && !digits.starts_with('0')
        && groups().next().is_some_and(|first| first.len() <= 3)
        && groups().rev().skip(1).take(groups().count() - 2).all(|group| group.len() == 3)
}

/// The two numbers of `3, 0`, `(3; 0)` or `3/0`, if one of `separators` splits them.
pub(super) fn pair<'a>(cell: &'a str, separators: &[char]) -> Option<[&'a str; 2]> {
    let inner = [('(', ')'), ('[', ']')]
        .into_iter()
        .find_map(|(open, close)| cell.strip_prefix(open)?.strip_suffix(close))
        .unwrap_or(cell);
    if has_thousands(cell) {
        return None;
    }
    separators.iter().find_map(|&separator| {
        // Beside decimal commas, only the comma before a space splits the two.
        let spaced = (separator == ',').then(|| inner.split_once(", ")).flatten();
        let (own, other) = spaced.or_else(|| inner.split_once(separator))?;
        let halves = [own.trim(), other.trim()];
        let is_whole = |half: &&str| match separator == ',' && spaced.is_none() {
            true => with_decimal_point(half).is_some(),
            false => is_number(half),
        };
        halves.iter().all(is_whole).then_some(halves)
    })
}

/// Whether a cell has two payoffs, and cannot be a single number.
pub(super) fn is_pair(cell: &str) -> bool {
    cell.bytes().fold(false, |found, byte| found | (byte == b',') | (byte == b';'))
        && !is_number(cell)
        && pair(cell, &[';', ',']).is_some()
}

/// Whether a cell is a missing value (NA).
pub(super) fn is_missing(cell: &str) -> bool {
    ["", "-", "na", "n/a", "nan", "<na>", "null"].iter().any(|own| own.eq_ignore_ascii_case(cell))
}

/// Whether a cell is a spreadsheet's error, such as `#DIV/0!`, `#¿NOMBRE?`, `#Н/Д` or `Err:502`.
pub(super) fn is_error(cell: &str) -> bool {
    // The few that have no closing mark and no slash.
    const PLAIN: [&str; 5] = ["NV", "YOK", "HIÁNYZIK", "NENÍ_K_DISPOZICI", "GETTING_DATA"];
    let Some(name) = cell.strip_prefix('#') else {
        return cell.strip_prefix("Err:").is_some_and(|code| code.parse::<u16>().is_ok());
    };
    let is_word = name.contains(char::is_alphabetic)
        && !name.contains(|ch: char| ch.is_lowercase() || ch.is_whitespace());
    let is_too_narrow = name.len() > 1 && name.bytes().all(|byte| byte == b'#');
    is_too_narrow
        || (is_word && (name.ends_with(['!', '?']) || name.contains('/') || PLAIN.contains(&name)))
}

/// Marks a truncated printout.
pub(super) fn is_ellipsis(cell: &str) -> bool {
    ["...", "..", "…", "⋮", "⋯"].contains(&cell)
}

pub(super) const ELIDED: &str =
    "stands for numbers that the printout leaves out; save the whole table, as CSV for instance";

/// Such as `2024-01-02`, `01/02` or `2-Jan`.
fn is_date(cell: &str) -> bool {
    let day = cell.split([' ', 'T']).next().unwrap_or(cell);
    let parts = Vec::from_iter(day.split(['/', '-', '.']));
    let is_month = |part: &str| part.chars().count() == 3 && part.chars().all(char::is_alphabetic);
    let digits = parts.iter().filter(|part| is_digits(part)).count();
    let months = parts.iter().filter(|part| is_month(part)).count();
    digits + months == parts.len()
        && (matches!((digits, months), (3, 0) | (1 | 2, 1)) || (digits == 2 && day.contains('/')))
}

/// What a workbook's dates are read as.
pub(super) const DATE: &str = "a date";

/// Why a cell is no finite number.
pub(super) fn problem(cell: &str) -> &'static str {
    match cell {
        _ if is_error(cell) => "is a spreadsheet's error, where a number or a name belongs",
        _ if is_ellipsis(cell) => ELIDED,
        _ if has_thousands(cell) => "has a separator of thousands; remove it",
        _ if is_pair(cell) => "holds two numbers, where one belongs",
        _ if cell == DATE || (is_date(cell) && !is_number(cell)) => {
            "is no number. A spreadsheet turns a fraction such as 1/2 into a date; type 0.5"
        }
        _ => "must be a finite number",
    }
}

/// Whether `mark` stands as it does in `12,345`.
pub(super) fn may_group_thousands(cell: &str, mark: char) -> bool {
    cell.split_once(mark).is_some_and(|(whole, fraction)| {
        let whole = whole.trim_start_matches(|ch: char| !ch.is_ascii_digit());
        let leads = (1..=3).contains(&whole.len()) && !whole.starts_with('0');
        leads && fraction.len() == 3 && is_digits(fraction)
    })
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    /// A comma, if any cell has one that cannot be grouping thousands.
    pub(super) fn detect<'a>(mut cells: impl Iterator<Item = &'a str>) -> Self {
        let is_decimal =
            |cell: &str| cell.contains(',') && is_number(cell) && !may_group_thousands(cell, ',');
        if cells.any(is_decimal) { Self::Comma } else { Self::Point }
    }

    pub(super) fn read(self, cell: &str) -> Result<f64, &'static str> {
        let number = match self {
            Self::Comma if cell.contains('.') && is_number(cell) => {
                return Err("has a point, but other cells have decimal commas; use one of the two");
            }
            Self::Point if cell.contains(',') && is_number(cell) => {
                return Err("has a comma that may mark decimals or thousands; use a decimal point");
            }
            _ => number(cell),
        };
        number.filter(|number| number.is_finite()).ok_or_else(|| problem(cell))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_test_accepts_only_what_has_a_value() {
        let marks = ["", "-", ".", "0", "7", "e", ","];
        let extend = |cells: Vec<String>, _| {
            cells.iter().flat_map(|cell| marks.map(|mark| format!("{cell}{mark}"))).collect()
        };
        for cell in (0..4).fold(vec![String::new()], extend) {
            assert_eq!(is_number(&cell), number(&cell).is_some(), "{cell}");
        }
    }
}
