//! A condition on the state of a population, as a *margin*: a number that is positive where it
//! holds, and that tells how far it is from holding elsewhere.

use std::collections::BTreeMap;

use super::program::{Instruction, Program};
use super::{explain, names_in, parser};

#[derive(Clone)]
pub(crate) struct Condition(Program);

/// The workspace for one state, and for `LANES` at a time.
#[derive(Default)]
pub(crate) struct ConditionStacks<const LANES: usize> {
    numbers: Vec<f64>,
    columns: Vec<[f64; LANES]>,
}

impl Condition {
    /// A name in the `text` is one of the `columns` of a state, or a parameter.
    pub(crate) fn new(
        text: &str,
        columns: &[String],
        parameters: &BTreeMap<String, f64>,
    ) -> Result<Self, String> {
        let names = Vec::from_iter(columns.iter().chain(parameters.keys()).cloned());
        let is_ambiguous = |name: &&str| names.iter().filter(|own| own == name).count() > 1;
        if let Some(name) = names_in(text).find(is_ambiguous) {
            return Err(format!("{name} has two meanings in this model; rename the strategy"));
        }
        let Program(truth) = parser::parse(text, &names).map_err(|fault| explain(text, &fault))?;
        let mut margin = Vec::new();
        append_margin(&truth, &mut margin).ok_or_else(|| {
            format!(
                "must be a comparison, such as {} < 0.1, or join some by and, or, not",
                names[0]
            )
        })?;
        for instruction in &mut margin {
            if let Instruction::Value(slot) = *instruction
                && slot >= columns.len()
            {
                *instruction = Instruction::Number(parameters[&names[slot]]);
            }
        }
        Ok(Self(Program(margin)))
    }

    /// The columns up to the last that it reads.
    pub(crate) fn columns_needed(&self) -> usize {
        self.0.slots().max().map_or(0, |last| last + 1)
    }

    pub(crate) fn margin<const LANES: usize>(
        &self,
        columns: &[f64],
        stacks: &mut ConditionStacks<LANES>,
    ) -> f64 {
        self.0.evaluate(columns, &mut stacks.numbers)
    }

    /// The same in several states, of which `read` gives one column.
    pub(crate) fn margins<const LANES: usize>(
        &self,
        read: impl Fn(usize, &mut [f64; LANES]),
        ConditionStacks { columns: stack, .. }: &mut ConditionStacks<LANES>,
    ) -> [f64; LANES] {
        for &instruction in &self.0.0 {
            let (first, mut result) = (stack.len() - instruction.arguments(), [0.0; LANES]);
            match (instruction, &stack[first..]) {
                (Instruction::Number(number), _) => result.fill(number),
                (Instruction::Value(column), _) => read(column, &mut result),
                (Instruction::Binary(function), [left, right]) => {
                    for (result, (&a, &b)) in result.iter_mut().zip(left.iter().zip(right)) {
                        *result = if a.is_nan() || b.is_nan() { f64::NAN } else { function(a, b) };
                    }
                }
                (_, arguments) => {
                    for (lane, result) in result.iter_mut().enumerate() {
                        let mut left = arguments.iter().rev();
                        *result = instruction.apply(&[], || left.next().map_or(0.0, |x| x[lane]));
                    }
                }
            }
            stack.truncate(first);
            stack.push(result);
        }
        stack.pop().unwrap_or([f64::NAN; LANES])
    }
}

/// Appends the instructions for the margin of a `truth`, unless that is no comparison.
fn append_margin(truth: &[Instruction], margin: &mut Vec<Instruction>) -> Option<()> {
    let (&last, arguments) = truth.split_last()?;
    let combined = match last {
        Instruction::Compare { margin: function, .. } => {
            margin.extend(arguments);
            Instruction::Binary(function)
        }
        Instruction::Not => {
            append_margin(arguments, margin).map(|()| Instruction::Unary(|x| -x))?
        }
        Instruction::And | Instruction::Or => {
            let (left, right) = arguments.split_at(start_of_last(arguments));
            append_margin(left, margin)?;
            append_margin(right, margin)?;
            Instruction::Binary(if matches!(last, Instruction::And) { both } else { f64::max })
        }
        _ => return None,
    };
    margin.push(combined);
    Some(())
}

/// Where the instructions for the last of several values begin.
fn start_of_last(instructions: &[Instruction]) -> usize {
    let mut wanted = 1;
    let completes = |instruction: &Instruction| {
        wanted = wanted + instruction.arguments() - 1;
        wanted == 0
    };
    instructions.iter().rposition(completes).unwrap_or(0)
}

/// Where neither holds, an approach to either counts.
fn both(a: f64, b: f64) -> f64 {
    if a < 0.0 && b < 0.0 { -libm::hypot(a, b) } else { a.min(b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_margin_is_positive_where_the_condition_holds_in_whole_numbers() {
        type Truth = fn(i32, i32) -> bool;
        let cases: [(&str, Truth); 7] = [
            ("a + b > 0.3", |a, b| a + b > 3),
            ("a + b >= cut", |a, b| a + b >= 3),
            ("a <= 0 or not b < 3 * a", |a, b| a <= 0 || b >= 3 * a),
            ("a + b == 0.6 and a != b", |a, b| a + b == 6 && a != b),
            ("not (a > 0.2 and (b > 0.7 or b < 0.1))", |a, b| a <= 2 || (1..=7).contains(&b)),
            ("min(a, b) < 0.2", |a, b| a.min(b) < 2),
            ("(a > 0.45) + (b if a > b else 1) >= 1", |a, b| a > 4 || a <= b),
        ];
        let (columns, cut) = (["a", "b"].map(String::from), BTreeMap::from([("cut".into(), 0.3)]));
        let mut stacks = ConditionStacks::<11>::default();
        for (text, truth) in cases {
            let condition = Condition::new(text, &columns, &cut).unwrap();
            for a in 0..=10 {
                let state = |b: usize| [f64::from(a) / 10.0, b as f64 / 10.0];
                let read =
                    |i: usize, column: &mut _| *column = std::array::from_fn(|b| state(b)[i]);
                for (b, margin) in condition.margins(read, &mut stacks).into_iter().enumerate() {
                    assert_eq!(margin, condition.margin(&state(b), &mut stacks));
                    assert_eq!(margin > 0.0, truth(a, b as i32), "{text} at {a}, {b}");
                }
            }
        }
        for text in ["a", "a + 1", "a > 0 and b", "not a"] {
            assert!(Condition::new(text, &columns, &cut).is_err(), "{text}");
        }
    }
}
