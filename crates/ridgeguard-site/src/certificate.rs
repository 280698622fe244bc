//! Gives a siting its certificate, and holds one against what a saved siting claims.

use ridgeguard::certificate::{Block, Certificate, Fault, Part};
use ridgeguard::{Number, Scope};
use ridgeguard_grid::Cell;
use ridgeguard_report::{Claim, Proved};

use crate::question::Setting;
use crate::{Error, Siting};

/// A model is the only part of its certificate.
const PART: usize = 1;

impl Siting {
    /// Makes the certificate of a search from its `blocks`, and has the checker say how much that proves.
    pub(crate) fn certify(&mut self, blocks: Vec<Block>) -> Result<(), Error> {
        let mut certificate = Certificate::new(vec![Part { number: PART, blocks }]);
        let proved = self.check(&certificate)?.map_err(|fault| ridgeguard::Error::Internal(fault.0))?;
        self.warnings.extend(proved.annotate(&mut certificate, &self.claim(), "tower"));
        (self.certificate, self.proved) = (Some(certificate), Some(proved));
        Ok(())
    }

    /// Checks `certificate`, and returns what `claim` says beyond it.
    pub(crate) fn hear(&mut self, certificate: &Certificate, claim: &Claim) -> Result<Vec<String>, Error> {
        if let Some(goal) = self.account.question.partial_goal() {
            return Err(ridgeguard::Error::Conflict("certificate", goal).into());
        }

        let faults = match self.check(certificate)? {
            Ok(proved) => self.proved.insert(proved).lacks(claim, "tower"),
            Err(fault) => vec![format!("the certificate does not hold: {fault}")],
        };
        self.is_claimed &= !faults.is_empty();
        Ok(faults)
    }

    /// Returns what its own bounds say.
    fn claim(&self) -> Claim {
        let (mut claim, bounds) = (Claim::default(), self.bounds.as_ref());
        claim.status = bounds.map(|bounds| bounds.status);
        claim.lower_bound = bounds.map(|bounds| bounds.lower_bound);
        claim.cost_lower_bound = bounds.and_then(|bounds| exact(bounds.cost_lower_bound));
        claim.scope = Some(Scope::Sites(self.account.tally.sites));
        claim
    }

    /// Returns what `certificate` proves, or why it does not hold.
    fn check(&self, certificate: &Certificate) -> Result<Result<Proved, Fault>, Error> {
        let Setting { ground, problem, cost_scale, .. } = &self.overview()?.setting;
        let origin = Cell::new(ground.window.row, ground.window.column);
        let bound =
            ridgeguard_grid::certificate::check(&ground.surface, problem, certificate.blocks(PART), origin);
        let unit = Number::from(1) / Number::from(cost_scale.unwrap_or(1.0) as i64);
        let cost = exact(self.cost().filter(|_| cost_scale.is_some()));
        Ok(bound.map(|bound| Proved::new(&bound, &unit, self.guards.len(), cost.as_ref())))
    }
}

/// Returns the decimal that a cost was rounded from.
pub(crate) fn exact(cost: Option<f64>) -> Option<Number> {
    Number::from_f64(cost?).ok()
}
