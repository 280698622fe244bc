//! Gives a report its certificate, and checks a certificate against one.

use ridgeguard::certificate::{self, Bound, Certificate, Fault, Part};
use ridgeguard::{Number, Options, Problem};

use crate::{Claim, Error, Proved, Report};

impl Report {
    /// Writes down why the bounds of a solve under `options` hold, and has the checker say how much that proves.
    pub(crate) fn certify(&mut self, options: &Options) -> Result<(), Error> {
        let mut parts = Vec::new();
        for (part, answer) in self.by_part() {
            let mut options = options.clone();
            options.problem = answer.problem.clone();
            let blocks = certificate::prove(part.terrain(), &options, &answer.solution)?;
            parts.push(Part { number: part.number(), blocks });
        }
        let (mut certificate, problems) =
            (Certificate::new(parts), self.parts.iter().map(|part| &part.problem));
        let bounds = self.check(&certificate, problems).map_err(ridgeguard::Error::Internal)?;
        let (proved, total) = (self.proved_by(bounds), &self.total);
        let claim = Claim {
            status: Some(total.status),
            lower_bound: Some(total.lower_bound),
            cost_lower_bound: total.cost.as_ref().map(|cost| cost.lower_bound.clone()),
            scope: Some(total.scope),
            at_most: self.at_most,
        };
        self.warnings.extend(proved.annotate(&mut certificate, &claim, "guard"));
        (self.certificate, self.proved) = (Some(certificate), Some(proved));
        Ok(())
    }

    /// Returns what `certificate` proves of the problem on each part, or why it does not hold.
    pub(crate) fn check<'a>(
        &self,
        certificate: &Certificate,
        problems: impl Iterator<Item = &'a Problem>,
    ) -> Result<Vec<Bound>, String> {
        let check = |(part, problem): (&ridgeguard_io::Part, &Problem)| {
            certificate::check(part.terrain(), problem, certificate.blocks(part.number())).map_err(
                |Fault(cause)| format!("the certificate does not hold: {}", self.input.about(part, &cause)),
            )
        };
        self.input.parts().iter().zip(problems).map(check).collect()
    }

    /// Adds up the bounds of the parts.
    pub(crate) fn proved_by(&self, bounds: Vec<Bound>) -> Proved {
        let cost = self.total.cost.as_ref().map(|cost| &cost.total);
        Proved::new(&bounds.into_iter().sum(), &Number::from(1), self.total.count, cost)
    }
}
