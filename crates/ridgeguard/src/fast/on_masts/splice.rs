//! The best of two plans. On a long terrain each slide fails somewhere, but seldom where the last one did.

use super::spot::Spot;
use crate::geometry::Span;

/// Some masts, and what they leave unseen. Both run from left to right.
#[derive(Default)]
pub(super) struct Plan {
    pub masts: Vec<Spot>,
    pub gaps: Vec<Span>,
}

impl Plan {
    /// Returns the masts after `from` and up to `to`, and how many gaps begin there. `None` is an end of the terrain.
    fn between(&self, from: Option<&Spot>, to: Option<&Spot>) -> (&[Spot], usize) {
        let masts_to = |end: &Spot| self.masts.partition_point(|mast| mast <= end);
        let gaps_to = |end: &Spot| self.gaps.partition_point(|gap| gap.first <= end.position);
        let masts = &self.masts[from.map_or(0, masts_to)..to.map_or(self.masts.len(), masts_to)];
        (masts, to.map_or(self.gaps.len(), gaps_to) - from.map_or(0, gaps_to))
    }

    /// Returns the masts of this plan, but those of the `other` wherever, between two masts that they
    /// share, it leaves fewer gaps with as many.
    pub fn spliced_with(&self, other: &Self) -> Vec<Spot> {
        let shared = self.masts.iter().filter(|mast| other.masts.binary_search(mast).is_ok());
        let (mut masts, mut from) = (Vec::new(), None);
        for to in shared.map(Some).chain([None]) {
            let ((ours, our_gaps), (theirs, their_gaps)) = (self.between(from, to), other.between(from, to));
            masts.extend_from_slice(if theirs.len() == ours.len() && their_gaps < our_gaps {
                theirs
            } else {
                ours
            });
            from = to;
        }
        masts
    }
}
