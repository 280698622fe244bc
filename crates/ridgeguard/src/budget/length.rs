//! Exact lengths, as sums that are added up only as far as a question needs.
//!
//! The ends of views have unrelated denominators, so the sum of many is a very long fraction. Adding
//! them to 64 binary places answers all but the closest questions, and only those are answered by the whole sum.

use std::cmp::Ordering;

use dashu_base::DivEuclid;
use dashu_int::IBig;
use rayon::prelude::*;

use crate::Number;

const PLACES: usize = 64;
/// The fewest terms that are worth a thread's attention.
const CHUNK: usize = 1024;

/// The sum of some terms. It may be negative.
#[derive(Clone, Default)]
pub(super) struct Length(pub Vec<Number>);

impl Length {
    pub fn minus(mut self, other: &Self) -> Self {
        self.0.extend(other.0.iter().map(|term| -term.clone()));
        self
    }

    /// Compares the sum with zero.
    pub fn sign(&self) -> Ordering {
        match self.enclosure(&Number::ONE) {
            [low, _] if low > IBig::ZERO => Ordering::Greater,
            [_, high] if high < IBig::ZERO => Ordering::Less,
            _ => self.sum().cmp(&Number::ZERO),
        }
    }

    /// Returns how many whole `unit`s the sum holds.
    pub fn floor(&self, unit: &Number) -> IBig {
        match self.enclosure(unit).map(|end| end >> PLACES) {
            [low, high] if low == high => low,
            _ => (&self.sum() / unit).to_ratio().floor(),
        }
    }

    /// Returns how many `unit`s it takes to hold the sum.
    pub fn ceiling(&self, unit: &Number) -> IBig {
        -Self::default().minus(self).floor(unit)
    }

    fn sum(&self) -> Number {
        self.0.iter().cloned().sum()
    }

    /// Returns integers between which the sum lies, in `unit`s and with [`PLACES`] binary places.
    fn enclosure(&self, unit: &Number) -> [IBig; 2] {
        let unit = unit.to_ratio();
        let scale = unit.denominator() << PLACES;
        let rounded_down = |term: &Number| {
            let term = term.to_ratio();
            (term.numerator() * &scale).div_euclid(unit.numerator() * term.denominator())
        };
        let low = self.0.par_iter().with_min_len(CHUNK).map(rounded_down).reduce(IBig::default, |a, b| a + b);
        [low.clone(), low + self.0.len()]
    }
}
