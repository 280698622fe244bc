//! Holds what a saved solution claims against its certificate.

use ridgeguard::certificate::Certificate;
use ridgeguard::{Number, Problem};

use crate::{Claim, Proved, Report};

/// A certificate, with what it is to bear out.
pub(super) struct Hearing {
    pub certificate: Certificate,
    /// The question on each part, and what is claimed of it alone.
    pub parts: Vec<(Problem, Claim)>,
    /// What is claimed of all parts together.
    pub overall: Claim,
}

impl Hearing {
    /// Returns what is proved beside the guards of `report`, and adds to `faults` what is claimed but not proved.
    pub fn hold(&self, report: &Report, faults: &mut Vec<String>) -> Option<Proved> {
        let bounds = report.check(&self.certificate, self.parts.iter().map(|(problem, _)| problem));
        let bounds = bounds.map_err(|fault| faults.push(fault)).ok()?;
        let proved = report.proved_by(bounds.clone());
        faults.extend(proved.lacks(&self.overall, "guard"));
        // A no to --at-most marks every part as infeasible, though it speaks of all together.
        if bounds.len() > 1 && self.overall.at_most.is_none_or(|most| proved.lower_bound <= most) {
            for (((part, answer), (_, claim)), bound) in report.by_part().zip(&self.parts).zip(&bounds) {
                let cost = answer.solution.cost.as_ref().map(|cost| &cost.total);
                let own = Proved::new(bound, &Number::from(1), answer.solution.count(), cost);
                faults.extend(own.lacks(claim, "guard").iter().map(|fault| report.input.about(part, fault)));
            }
        }
        Some(proved)
    }
}
