//! A formula as steps on a stack of numbers. Truth is 1, and falsehood 0.

#[derive(Clone, Copy)]
pub(super) enum Instruction {
    Number(f64),
    Value(usize),
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    Add,
    Subtract,
    /// With the function of the two sides that is positive where it holds.
    Compare {
        holds: fn(f64, f64) -> f64,
        margin: fn(f64, f64) -> f64,
    },
    And,
    Or,
    Not,
    /// Takes a condition and two values. The condition comes first, or between them.
    Choose {
        is_between: bool,
    },
}

impl Instruction {
    /// The values that it takes from the stack.
    pub(super) fn arguments(self) -> usize {
        match self {
            Self::Number(_) | Self::Value(_) => 0,
            Self::Unary(_) | Self::Not => 1,
            Self::Choose { .. } => 3,
            _ => 2,
        }
    }

    /// NaN passes through every step, unless it lies in a branch that is not chosen.
    #[inline(always)]
    pub(super) fn apply(self, values: &[f64], mut pop: impl FnMut() -> f64) -> f64 {
        let mut binary = |function: fn(f64, f64) -> f64| match (pop(), pop()) {
            (right, left) if left.is_nan() || right.is_nan() => f64::NAN,
            (right, left) => function(left, right),
        };
        match self {
            Self::Number(number) => number,
            Self::Value(index) => values[index],
            Self::Binary(function) | Self::Compare { holds: function, .. } => binary(function),
            Self::And => binary(|a, b| f64::from(a != 0.0 && b != 0.0)),
            Self::Or => binary(|a, b| f64::from(a != 0.0 || b != 0.0)),
            Self::Unary(function) => match pop() {
                x if x.is_nan() => x,
                x => function(x),
            },
            Self::Not => match pop() {
                x if x.is_nan() => x,
                x => f64::from(x == 0.0),
            },
            Self::Add => pop() + pop(),
            Self::Subtract => -pop() + pop(),
            Self::Choose { is_between } => {
                let [otherwise, second, first] = [(); 3].map(|()| pop());
                match if is_between { (second, first) } else { (first, second) } {
                    (0.0, _) => otherwise,
                    (condition, _) if condition.is_nan() => condition,
                    (_, chosen) => chosen,
                }
            }
        }
    }
}

#[derive(Clone)]
pub(super) struct Program(pub(super) Vec<Instruction>);

impl Program {
    /// The places of the values that it reads.
    pub(super) fn slots(&self) -> impl Iterator<Item = usize> {
        self.0.iter().filter_map(|instruction| match instruction {
            Instruction::Value(slot) => Some(*slot),
            _ => None,
        })
    }

    /// In doubles, 0.1 + 0.2 - 0.3 is above 0. As a payoff, that would silently break a tie.
    pub(super) fn keeping_ties(self) -> Self {
        let exact = |instruction| match instruction {
            Instruction::Add => Instruction::Binary(sum_or_zero),
            Instruction::Subtract => Instruction::Binary(|a, b| sum_or_zero(a, -b)),
            other => other,
        };
        Self(self.0.into_iter().map(exact).collect())
    }

    pub(super) fn evaluate(&self, values: &[f64], stack: &mut Vec<f64>) -> f64 {
        let pop = |stack: &mut Vec<f64>| stack.pop().unwrap_or(f64::NAN);
        for instruction in &self.0 {
            let result = instruction.apply(values, || pop(stack));
            stack.push(result);
        }
        pop(stack)
    }
}

pub(super) const COMPARISON: u8 = 4;
pub(super) const NOT: u8 = 3;
pub(super) const UNARY: u8 = 7;

/// How tightly a sign between two values binds, and what it does.
pub(super) fn operator(sign: &str) -> Option<(u8, Instruction)> {
    let comparison = |holds, margin| Some((COMPARISON, Instruction::Compare { holds, margin }));
    let (strength, function): (u8, fn(f64, f64) -> f64) = match sign {
        "or" => return Some((1, Instruction::Or)),
        "and" => return Some((2, Instruction::And)),
        "<" => return comparison(|a, b| compare(a, b, |a, b| a < b), |a, b| excess(b, a)),
        "<=" => return comparison(|a, b| compare(a, b, |a, b| a <= b), |a, b| -excess(a, b)),
        ">" => return comparison(|a, b| compare(a, b, |a, b| a > b), excess),
        ">=" => return comparison(|a, b| compare(a, b, |a, b| a >= b), |a, b| -excess(b, a)),
        "==" => return comparison(|a, b| compare(a, b, |a, b| a == b), |a, b| -gap(a, b)),
        "!=" => return comparison(|a, b| compare(a, b, |a, b| a != b), gap),
        "+" => return Some((5, Instruction::Add)),
        "-" => return Some((5, Instruction::Subtract)),
        "*" => (6, |a, b| a * b),
        "/" => (6, |a, b| a / b),
        "%" => (6, |a, b| a - b * (a / b).floor()),
        "^" => (UNARY + 1, libm::pow),
        _ => return None,
    };
    Some((strength, Instruction::Binary(function)))
}

/// Of the binary ones, `min` and `max` also take further values.
pub(super) const FUNCTIONS: [(&str, Instruction); 12] = [
    ("abs", Instruction::Unary(f64::abs)),
    ("ceil", Instruction::Unary(|x| whole_if_nearly(x).ceil())),
    ("choose", Instruction::Binary(choose)),
    ("exp", Instruction::Unary(libm::exp)),
    ("floor", Instruction::Unary(|x| whole_if_nearly(x).floor())),
    ("ln", Instruction::Unary(libm::log)),
    ("log", Instruction::Unary(libm::log)),
    ("max", Instruction::Binary(f64::max)),
    ("min", Instruction::Binary(f64::min)),
    ("pow", Instruction::Binary(libm::pow)),
    ("sqrt", Instruction::Unary(f64::sqrt)),
    ("tanh", Instruction::Unary(libm::tanh)),
];

fn sum_or_zero(a: f64, b: f64) -> f64 {
    // With room for the errors of earlier steps. Whole numbers have none.
    let is_rounding = (a + b).abs() < 64.0 * f64::EPSILON * a.abs();
    if is_rounding && (a.fract() != 0.0 || b.fract() != 0.0) { 0.0 } else { a + b }
}

/// Of whole numbers. Conventions differ for a negative `n`, so that has none.
fn choose(n: f64, k: f64) -> f64 {
    if n < 0.0 || n.fract() != 0.0 || k.fract() != 0.0 {
        return f64::NAN;
    }
    if !(0.0..=n).contains(&k) {
        return 0.0;
    }
    let (fewer, mut exact, mut ways) = (k.min(n - k), (n < 1e18).then_some(1u128), 1f64);
    for i in 1..=fewer as u64 {
        let factor = n - fewer + i as f64;
        exact = exact.and_then(|own| Some(own.checked_mul(factor as u128)? / u128::from(i)));
        ways = exact.map_or(ways * (factor / i as f64), |exact| exact as f64);
        if ways.is_infinite() {
            break;
        }
    }
    ways
}

/// In doubles, 0.07 × 100 exceeds 7. As a threshold, that would silently ask for 8.
pub(in crate::game) fn whole_if_nearly(value: f64) -> f64 {
    // Past 1e12, a few roundings are no longer small beside the step to the next whole number.
    let (whole, size) = (value.round(), value.abs().min(1e12));
    if (value - whole).abs() <= 4.0 * f64::EPSILON * size { whole } else { value }
}

fn compare(a: f64, b: f64, holds: impl Fn(f64, f64) -> bool) -> f64 {
    // Rounding is slow, and matters only where the two are close.
    let is_close = a != b && (a - b).abs() < 0.01;
    f64::from(if is_close { holds(whole_if_nearly(a), whole_if_nearly(b)) } else { holds(a, b) })
}

/// By how much `a` exceeds `b`, less what rounding could add. In doubles, 0.1 + 0.2 is above 0.3.
fn excess(a: f64, b: f64) -> f64 {
    let rounding = (1e-12 * a.abs().min(b.abs())).clamp(f64::MIN_POSITIVE, f64::MAX);
    if a == b { -rounding } else { a - b - rounding }
}

fn gap(a: f64, b: f64) -> f64 {
    excess(a.max(b), a.min(b))
}
