//! Names and numbers as people write them, for the messages of every other crate.

mod choice;
mod expose;

pub use choice::unknown_name;

/// A number in full, as people write it: `2`, `0.33` and `1e-4`.
pub fn short_number(number: f64) -> String {
    let is_plain = number == 0.0 || (1e-3..1e6).contains(&number.abs());
    if is_plain { number.to_string() } else { format!("{number:e}") }
}

/// The same to four digits, for a number that was computed and not typed.
pub fn rounded_number(number: f64) -> String {
    short_number(format!("{number:.3e}").parse().unwrap_or(number))
}

/// A count in full, as flags take it: `250`, `1e4` and `2.5e6`.
pub fn short_count(count: u64) -> String {
    let (plain, scientific) = (count.to_string(), format!("{count:e}"));
    if count >= 10_000 && scientific.len() < plain.len() { scientific } else { plain }
}

/// `a, b or c`, with any `conjunction`.
pub fn listed(items: &[impl AsRef<str>], conjunction: &str) -> String {
    match &Vec::from_iter(items.iter().map(AsRef::as_ref))[..] {
        [most @ .., last] if !most.is_empty() => {
            format!("{} {conjunction} {last}", most.join(", "))
        }
        few => few.concat(),
    }
}

/// `1234567` as `1,234,567`.
pub fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// `1 point`, or `1,000 points`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}
