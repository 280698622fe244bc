//! Exact rational numbers, as users write them.

mod text;

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_base::{Abs, BitTest, Gcd, UnsignedAbs};
use dashu_int::UBig;
use dashu_ratio::RBig;

pub use self::text::NumberError;

/// The most digits that always fit an `i64`.
const SHORT_DIGITS: u8 = 18;

const POWERS_OF_TEN: [i64; SHORT_DIGITS as usize + 1] = {
    let mut powers = [1; SHORT_DIGITS as usize + 1];
    let mut i = 1;
    while i < powers.len() {
        powers[i] = powers[i - 1] * 10;
        i += 1;
    }
    powers
};

/// An exact rational number.
///
/// It parses from integers, decimals, exponents and fractions, and displays as `7` or `22/7`.
/// Arithmetic never rounds; dividing by zero panics, as it does for integers.
///
/// ```
/// use ridgeguard::Number;
/// let tenth: Number = "0.1".parse()?;
/// assert_eq!(tenth, "1e-1".parse()?);
/// assert_eq!(tenth, Number::from_f64(0.1)?);
/// assert_eq!((&tenth * &Number::from(3)).to_string(), "3/10");
/// # Ok::<(), ridgeguard::NumberError>(())
/// ```
#[derive(Clone)]
pub struct Number(Repr);

#[derive(Clone)]
enum Repr {
    /// `mantissa / 10^places`, with at most `SHORT_DIGITS` places. Nearly all input fits here.
    Decimal {
        mantissa: i64,
        places: u8,
    },
    Ratio(Box<RBig>),
}

impl Number {
    /// Zero.
    pub const ZERO: Self = Self::short(0, 0);
    /// One.
    pub const ONE: Self = Self::short(1, 0);

    const fn short(mantissa: i64, places: u8) -> Self {
        Self(Repr::Decimal { mantissa, places })
    }

    /// Returns `mantissa / 10^places`.
    pub fn decimal(mantissa: i64, places: u8) -> Self {
        if places <= SHORT_DIGITS {
            Self::short(mantissa, places)
        } else {
            Self::from_ratio(RBig::from_parts(mantissa.into(), power_of_ten(places.into())))
        }
    }

    /// Returns the shortest decimal that reads back as `value`, so `0.1` becomes exactly 1/10.
    ///
    /// Of two that are equally near it takes the even one, as Python and JavaScript print it.
    pub fn from_f64(value: f64) -> Result<Self, NumberError> {
        zmij::Buffer::new().format(value).parse()
    }

    /// Returns the nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        match self.0 {
            Repr::Decimal { mantissa, places } if places == 0 || mantissa.unsigned_abs() < 1 << 53 => {
                mantissa as f64 / POWERS_OF_TEN[usize::from(places)] as f64
            }
            Repr::Decimal { .. } => self.to_ratio().to_f64().value(),
            Repr::Ratio(ref ratio) => ratio.to_f64().value(),
        }
    }

    /// Returns the nearest multiple of `10^-places`; halves go away from zero.
    pub fn round_to(&self, places: u8) -> Self {
        let scale = power_of_ten(places.into());
        let scaled = (self.to_ratio() * &scale).round();
        match i64::try_from(&scaled) {
            Ok(mantissa) => Self::decimal(mantissa, places),
            Err(_) => Self::from_ratio(RBig::from_parts(scaled, scale)),
        }
    }

    /// Returns the absolute value.
    pub fn abs(&self) -> Self {
        Self::from_ratio(self.to_ratio().abs())
    }

    /// Tells whether the number is zero.
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Decimal { mantissa: 0, .. })
    }

    /// Returns a numerator and a positive denominator if both fit an `i64`. They may share factors.
    pub(crate) fn small_parts(&self) -> Option<(i64, i64)> {
        match &self.0 {
            Repr::Decimal { mantissa, places } => Some((*mantissa, POWERS_OF_TEN[usize::from(*places)])),
            Repr::Ratio(ratio) => {
                Some((ratio.numerator().try_into().ok()?, ratio.denominator().try_into().ok()?))
            }
        }
    }

    pub(crate) fn to_ratio(&self) -> RBig {
        match &self.0 {
            Repr::Decimal { mantissa, places: 0 } => RBig::from(*mantissa),
            Repr::Decimal { mantissa, places } => RBig::from_parts(
                (*mantissa).into(),
                POWERS_OF_TEN[usize::from(*places)].unsigned_abs().into(),
            ),
            Repr::Ratio(ratio) => (**ratio).clone(),
        }
    }

    pub(crate) fn from_ratio(ratio: RBig) -> Self {
        let short = || {
            let denominator = i64::try_from(ratio.denominator()).ok()?;
            let places = POWERS_OF_TEN.iter().position(|power| power % denominator == 0)?;
            let mantissa =
                i64::try_from(ratio.numerator()).ok()?.checked_mul(POWERS_OF_TEN[places] / denominator)?;
            Some(Self::short(mantissa, places as u8))
        };
        short().unwrap_or_else(|| Self(Repr::Ratio(Box::new(ratio))))
    }
}

/// Returns the largest amount that divides both numbers, which must not both be zero.
pub(crate) fn common_unit(a: &Number, b: &Number) -> Number {
    let (a, b) = (a.to_ratio(), b.to_ratio());
    let numerator: UBig = (a.numerator() * b.denominator()).gcd(b.numerator() * a.denominator());
    Number::from_ratio(RBig::from_parts(numerator.into(), a.denominator() * b.denominator()))
}

/// Returns the number with the fewest decimal places from `a` to `b`, which must differ.
pub(crate) fn shortest_decimal(a: &Number, b: &Number) -> Number {
    let (low, high) = (a.min(b).to_ratio(), a.max(b).to_ratio());
    let width = &high - &low;
    // With so few places at most one number lies between them, which is then the shortest.
    let bits = width.denominator().bit_len().saturating_sub(width.numerator().unsigned_abs().bit_len() + 2);
    let mut scale = power_of_ten(bits * 3 / 10);
    loop {
        let decimal = RBig::from_parts((&low * &scale).ceil(), scale.clone());
        if decimal <= high {
            return Number::from_ratio(decimal);
        }
        scale *= 10u8;
    }
}

fn power_of_ten(exponent: usize) -> UBig {
    UBig::from(10u8).pow(exponent)
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Number {
    fn from(value: i64) -> Self {
        Self::short(value, 0)
    }
}

impl From<i32> for Number {
    fn from(value: i32) -> Self {
        Self::short(value.into(), 0)
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match self.decimals(other) {
            Some([(a, p), (b, q)]) if p == q => a.cmp(&b),
            _ => self.cmp_unlike(other),
        }
    }
}

impl Number {
    fn decimals(&self, other: &Self) -> Option<[Decimal; 2]> {
        match (&self.0, &other.0) {
            (&Repr::Decimal { mantissa: a, places: p }, &Repr::Decimal { mantissa: b, places: q }) => {
                Some([(a, p), (b, q)])
            }
            _ => None,
        }
    }

    /// Compares numbers that are not both decimals with the same number of places.
    fn cmp_unlike(&self, other: &Self) -> Ordering {
        match (self.small_parts(), other.small_parts()) {
            (Some((a, b)), Some((c, d))) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            _ => self.to_ratio().cmp(&other.to_ratio()),
        }
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number {}

/// A mantissa and its number of decimal places.
type Decimal = (i64, u8);

/// Returns the mantissas of two decimals at their common number of places, and that number.
fn aligned([(a, p), (b, q)]: [Decimal; 2]) -> Option<(i64, i64, u8)> {
    let places = p.max(q);
    let scaled = |mantissa: i64, own: u8| mantissa.checked_mul(POWERS_OF_TEN[usize::from(places - own)]);
    Some((scaled(a, p)?, scaled(b, q)?, places))
}

macro_rules! operator {
    ($trait:ident, $method:ident, $short:expr) => {
        impl $trait for &Number {
            type Output = Number;

            fn $method(self, other: Self) -> Number {
                let short: fn([Decimal; 2]) -> Option<Decimal> = $short;
                match self.decimals(other).and_then(short) {
                    Some((mantissa, places)) => Number::short(mantissa, places),
                    None => Number::from_ratio(self.to_ratio().$method(other.to_ratio())),
                }
            }
        }

        impl $trait for Number {
            type Output = Number;

            fn $method(self, other: Self) -> Number {
                (&self).$method(&other)
            }
        }
    };
}

operator!(Add, add, |pair| aligned(pair).and_then(|(a, b, places)| Some((a.checked_add(b)?, places))));
operator!(Sub, sub, |pair| aligned(pair).and_then(|(a, b, places)| Some((a.checked_sub(b)?, places))));
operator!(Mul, mul, |[(a, p), (b, q)]| a
    .checked_mul(b)
    .zip(Some(p + q).filter(|&places| places <= SHORT_DIGITS)));
operator!(Div, div, |_| None);

impl Neg for Number {
    type Output = Self;

    fn neg(self) -> Self {
        Self::from_ratio(-self.to_ratio())
    }
}

impl Sum for Number {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        // Unlike denominators make a sum ever longer. Adding in pairs keeps most additions short.
        let mut sums: Vec<Self> = terms.collect();
        while sums.len() > 1 {
            sums = sums.chunks(2).map(|pair| &pair[0] + pair.get(1).unwrap_or(&Self::ZERO)).collect();
        }
        sums.pop().unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_survive_a_round_trip() {
        for value in [0.1, -123.456_789_012_345_67, 5e-324, f64::MAX, 0.300_000_000_000_000_04] {
            assert_eq!(Number::from_f64(value).unwrap().to_f64(), value);
        }
    }

    #[test]
    fn a_tie_in_the_last_digit_goes_to_even() {
        assert_eq!(Number::from_f64(2f64.powi(50) + 0.25), "1125899906842624.2".parse());
    }

    #[test]
    fn short_arithmetic_agrees_with_fractions() {
        let numbers = [(0, 0), (-15, 1), (25, 3), (7, 18), (i64::MAX, 0), (i64::MIN, 2)]
            .map(|(m, p)| Number::decimal(m, p));
        for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
            let (x, y) = (a.to_ratio(), b.to_ratio());
            assert_eq!([a + b, a - b, a * b].map(|result| result.to_ratio()), [&x + &y, &x - &y, &x * &y]);
            assert_eq!(a.cmp(b), x.cmp(&y));
        }
    }

    #[test]
    fn rounding_takes_halves_away_from_zero() {
        assert_eq!(Number::decimal(-125, 2).round_to(1), Number::decimal(-13, 1));
    }
}
