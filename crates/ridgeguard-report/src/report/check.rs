//! The result of checking a plan.

use super::Report;

/// What [`verify`](crate::verify) found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// The plan as a report, with the stretches that it leaves unseen. Its status and bounds are
    /// those that a saved solution claims, where the check does not contradict them.
    pub report: Report,
    /// Each breach of the problem's rules, and each place where the plan contradicts itself.
    pub faults: Vec<String>,
    /// The horizontal length that must be seen; 0 if only single points must.
    pub required_length: f64,
    /// The part of that length which enough guards see.
    pub seen_length: f64,
    /// The lower bound that a saved solution states, unless the question was changed.
    pub claimed_lower_bound: Option<usize>,
    /// Whether the guards are a cover, and the certificate proves that none is better.
    pub is_proved_optimal: bool,
    pub(crate) is_valid: bool,
}

impl Check {
    /// Tells whether there is no fault and nothing is unseen, or no more than a budget or a share allows.
    pub fn is_valid(&self) -> bool {
        self.is_valid
    }
}
