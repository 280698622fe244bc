//! What chains of relays are compared by.

use std::ops::Add;

/// What some relays are judged by: their cost, then how many must be built, then how many there are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Toll<Cost> {
    pub cost: Cost,
    pub new: usize,
    pub relays: usize,
}

impl<Cost: Default> Toll<Cost> {
    /// Returns the toll of one relay. A tower that stands already costs nothing.
    pub fn of_relay(cost: Cost, is_existing: bool) -> Self {
        if is_existing {
            Self { cost: Cost::default(), new: 0, relays: 1 }
        } else {
            Self { cost, new: 1, relays: 1 }
        }
    }
}

impl<Cost: Add<Output = Cost>> Add for Toll<Cost> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { cost: self.cost + other.cost, new: self.new + other.new, relays: self.relays + other.relays }
    }
}
