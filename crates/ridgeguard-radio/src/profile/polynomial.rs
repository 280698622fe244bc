//! Polynomials with exact coefficients, as far as Sturm's theorem needs them.

use ridgeguard::Number;

/// The coefficients from the constant up. The last is not 0.
#[derive(Clone)]
pub(super) struct Polynomial(Vec<Number>);

impl Polynomial {
    pub fn new(mut coefficients: Vec<Number>) -> Self {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        Self(coefficients)
    }

    pub fn at(&self, x: &Number) -> Number {
        self.0.iter().rev().fold(Number::ZERO, |sum, coefficient| &(&sum * x) + coefficient)
    }

    /// Returns the number of distinct roots from `left` to `right`, both included. It must not be constant.
    pub fn roots_between(&self, left: &Number, right: &Number) -> usize {
        let mut chain = vec![self.clone(), self.derivative()];
        loop {
            let (_, remainder) = chain[chain.len() - 2].divide(&chain[chain.len() - 1]);
            if remainder.0.is_empty() {
                break;
            }
            chain.push(Self(remainder.0.into_iter().map(|coefficient| -coefficient).collect()));
        }
        // Without their common divisor, the members do not all vanish at a multiple root.
        let chain: Vec<Self> = chain.iter().map(|member| member.divide(&chain[chain.len() - 1]).0).collect();
        let sign_changes = |x: &Number| {
            let values = chain.iter().map(|member| member.at(x)).filter(|value| !value.is_zero());
            let signs: Vec<bool> = values.map(|value| value > Number::ZERO).collect();
            signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
        };
        sign_changes(left) - sign_changes(right) + usize::from(self.at(left).is_zero())
    }

    fn derivative(&self) -> Self {
        Self(
            self.0
                .iter()
                .zip(0..)
                .skip(1)
                .map(|(coefficient, power)| coefficient * &Number::from(power))
                .collect(),
        )
    }

    /// Returns the quotient and the remainder.
    fn divide(&self, divisor: &Self) -> (Self, Self) {
        let degree = divisor.0.len() - 1;
        let mut remainder = self.0.clone();
        let mut quotient = vec![Number::ZERO; remainder.len().saturating_sub(degree)];
        for power in (0..quotient.len()).rev() {
            quotient[power] = &remainder[power + degree] / &divisor.0[degree];
            for (offset, coefficient) in divisor.0.iter().enumerate() {
                remainder[power + offset] = &remainder[power + offset] - &(coefficient * &quotient[power]);
            }
        }
        (Self::new(quotient), Self::new(remainder))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_multiple_root_counts_once_wherever_it_lies() {
        // (x − 1)² (x − 2) (x − 4)
        let polynomial = Polynomial::new([8, -22, 21, -8, 1].map(Number::from).to_vec());
        for (left, right, roots) in
            [(0, 5, 3), (1, 2, 2), (0, 1, 1), (1, 1, 1), (2, 3, 1), (3, 4, 1), (5, 9, 0)]
        {
            assert_eq!(polynomial.roots_between(&left.into(), &right.into()), roots, "{left} to {right}");
        }
    }
}
