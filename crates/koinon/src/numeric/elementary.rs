//! Logarithm, exponential and sine from basic arithmetic, so that they round alike on every
//! machine. Each is a Taylor series on a reduced argument, good to a few units in the last place.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use super::instruction_set::{InstructionSet, SimdWork};
use super::lanes::Lanes;

/// ln 2 in two parts; the first has 32 bits, so its product with any exponent is exact.
const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0x1f_ffff);
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;

/// Adding this to a small number rounds it to a whole one, held in the low bits.
const TWO_TO_52: f64 = (1u64 << 52) as f64;

/// [`exp`] gives zero below this, about 1e-200, so that its products stay clear of subnormals.
const LEAST_EXPONENT: f64 = -460.0;

/// `sign^i / (first + step i)!` for each i.
const fn factorial_series<const TERMS: usize>(
    first: usize,
    step: usize,
    sign: f64,
) -> [f64; TERMS] {
    let mut series = [0.0; TERMS];
    let (mut i, mut factor, mut factorial, mut signs) = (0, 1, 1.0, 1.0);
    while i < TERMS {
        while factor <= first + step * i {
            factorial *= factor as f64;
            factor += 1;
        }
        series[i] = signs / factorial;
        signs *= sign;
        i += 1;
    }
    series
}

/// Evaluates a polynomial of even length, lowest power first, in pairs to halve the latency.
#[inline(always)]
fn polynomial<V: Lanes, const TERMS: usize>(x: V, coefficients: [f64; TERMS]) -> V {
    const { assert!(TERMS.is_multiple_of(2)) };
    let square = x * x;
    let mut sum = x * coefficients[TERMS - 1] + coefficients[TERMS - 2];
    for pair in (0..TERMS / 2 - 1).rev() {
        sum = sum * square + (x * coefficients[2 * pair + 1] + coefficients[2 * pair]);
    }
    sum
}

/// The natural logarithm of a positive normal number.
#[inline(always)]
pub(crate) fn ln<V: Lanes>(x: V) -> V {
    ln_of_reduced(reduced_for_ln(x))
}

/// The first half of [`ln`]: a rough logarithm, and the s whose higher powers correct it.
#[inline(always)]
pub(super) fn reduced_for_ln<V: Lanes>(x: V) -> [V; 2] {
    const FRACTION: u64 = (1 << 52) - 1;

    // x = 2^exponent * mantissa, with the mantissa between √½ and √2.
    let offset = f64::from_bits(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let shifted = V::wrapping_add(x.bits(), x.splat(offset).bits());
    let exponent = x.with_bits((shifted >> 52) | TWO_TO_52.to_bits()) - (TWO_TO_52 + 1023.0);
    let mantissa = x.with_bits(V::wrapping_add(shifted & FRACTION, x.splat(FRAC_1_SQRT_2).bits()));
    // ln(mantissa) = 2 atanh(s).
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    [exponent * LN_2 + (s + s), s]
}

#[inline(always)]
pub(super) fn ln_of_reduced<V: Lanes>([rough, s]: [V; 2]) -> V {
    const ODD_RECIPROCALS: [f64; 10] = {
        let (mut series, mut i) = ([0.0; 10], 0);
        while i < series.len() {
            series[i] = 2.0 / (2 * i + 3) as f64;
            i += 1;
        }
        series
    };
    let square = s * s;
    rough + s * square * polynomial(square, ODD_RECIPROCALS)
}

/// ln(1 + x) for x ≥ -1, accurate near zero. At -1 it is large, negative and finite.
#[inline(always)]
pub(crate) fn ln_1p<V: Lanes>(x: V) -> V {
    let sum = (x + 1.0).max(x.splat(1e-300));
    ln(sum) + (x - (sum - 1.0)) / sum
}

/// e^x for x up to 709.
#[inline(always)]
pub(crate) fn exp<V: Lanes>(x: V) -> V {
    const BIASED_ROUNDER: f64 = TWO_TO_52 + 1023.0;
    let least = x.splat(LEAST_EXPONENT);
    let clamped = x.max(least);
    let biased = clamped * LOG2_E + BIASED_ROUNDER;
    let exponent = biased - BIASED_ROUNDER;
    let rest = (clamped - exponent * LN_2_HIGH) - exponent * LN_2_LOW;
    let series = polynomial(rest, const { factorial_series::<12>(2, 1, 1.0) });
    let mantissa = (rest + rest * rest * series) + 1.0;
    (mantissa * x.with_bits(biased.bits() << 52)).only(least.le(x))
}

/// Replaces each x, up to 709, by e^x. Unlike [`exp`], it goes down to the least doubles.
pub(crate) fn exp_each(set: InstructionSet, values: &mut [f64]) {
    struct Work<'a>(&'a mut [f64]);
    impl SimdWork for Work<'_> {
        type Output = ();
        fn run<V: Lanes>(self, one: V) {
            one.compiled(
                #[inline(always)]
                || exp_in_lanes(one.spread(), self.0),
            );
        }
    }
    set.dispatch(Work(values));
}

#[inline(always)]
fn exp_in_lanes<V: Lanes>(lanes: V, values: &mut [f64]) {
    let mut chunks = values.chunks_exact_mut(V::WIDTH);
    for chunk in &mut chunks {
        let powers = wide_exp(lanes.build(
            #[inline(always)]
            |lane| chunk[lane],
        ));
        (0..V::WIDTH).for_each(|lane| chunk[lane] = powers.lane(lane));
    }
    if let rest @ [_, ..] = chunks.into_remainder() {
        let powers = wide_exp(lanes.build(
            #[inline(always)]
            |lane| rest[lane.min(rest.len() - 1)],
        ));
        (0..rest.len()).for_each(|lane| rest[lane] = powers.lane(lane));
    }
}

#[inline(always)]
fn wide_exp<V: Lanes>(x: V) -> V {
    const EXP_OF_MINUS_400: f64 = 1.9151695967140057e-174;
    let is_tiny = x.lt(x.splat(-400.0));
    let factor = V::select(is_tiny, x.splat(EXP_OF_MINUS_400), x.splat(1.0));
    exp(x + x.splat(400.0).only(is_tiny)) * factor
}

/// The sine of an angle within ±π/4.
#[inline(always)]
pub(crate) fn sin<V: Lanes>(angle: V) -> V {
    angle * polynomial(angle * angle, const { factorial_series::<8>(1, 2, -1.0) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::lanes::scalar;

    fn grid(low: f64, high: f64) -> impl Iterator<Item = f64> {
        (0..=100_003).map(move |i| low + (high - low) * f64::from(i) / 100_003.0)
    }

    #[track_caller]
    fn assert_near(ours: impl Lanes, platform: f64) {
        let error = (ours.lane(0) - platform).abs();
        assert!(error <= 3.0 * f64::EPSILON * platform.abs(), "{} for {platform}", ours.lane(0));
    }

    #[test]
    fn logarithms_match_the_platform() {
        for x in grid(-700.0, 700.0).map(f64::exp).chain(grid(0.4, 2.5)).chain([1.0]) {
            assert_near(ln(scalar(x)), x.ln());
        }
        for x in grid(-60.0, -1e-3).map(f64::exp).flat_map(|x| [x, -x, 1.0 / x]) {
            assert_near(ln_1p(scalar(x)), x.ln_1p());
        }
    }

    #[test]
    fn exponential_matches_the_platform() {
        for x in grid(LEAST_EXPONENT, 709.0).chain(grid(-2.0, 2.0)) {
            assert_near(exp(scalar(x)), x.exp());
        }
        for set in InstructionSet::available() {
            let mut powers = Vec::from_iter(grid(-708.0, 709.0).skip(1));
            exp_each(set, &mut powers);
            grid(-708.0, 709.0)
                .skip(1)
                .zip(powers)
                .for_each(|(x, own)| assert_near(scalar(own), x.exp()));
        }
        assert_eq!(exp(scalar(0.0)).lane(0), 1.0);
        assert_eq!(exp(scalar(-1e300)).lane(0), 0.0);
    }

    #[test]
    fn sine_matches_the_platform() {
        for angle in grid(-std::f64::consts::FRAC_PI_4, std::f64::consts::FRAC_PI_4) {
            assert_near(sin(scalar(angle)), angle.sin());
        }
    }
}
