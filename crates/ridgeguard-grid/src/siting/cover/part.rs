//! The search and the bound for one tile of a larger problem. Neither ends by meeting the other.

use std::sync::Arc;

use ridgeguard_cover::Control;

use super::bound::{Guide, Relaxation};
use super::first::FirstPlan;
use super::improver::Improver;
use super::witnesses::{Witness, Witnesses};
use crate::siting::scene::{Scene, SiteNumber};

/// Weights for the open targets of a scene.
pub(crate) struct Duals {
    /// By rising cell, in the scene's costs.
    pub weights: Vec<(u32, f64)>,
    guide: Guide,
    pub work: u64,
}

/// Improves those of `weights` that lie on open targets of `scene`, while the others are frozen. `first` is a plan
/// for about the same ground, whose sites are numbered alike.
pub(crate) fn raise_weights(
    scene: &Scene,
    first: &FirstPlan,
    weights: &[(u32, f64)],
    effort: u64,
    control: &Control,
) -> Duals {
    let mut relaxation = Relaxation::new(scene, &first.draft, &first.witnesses);
    relaxation.resume(scene, weights);
    // The rows of the plan lack the sites that its fixed towers hold. With one tower for a target there are none.
    let none = Witnesses::default();
    let known = if scene.problem.redundancy == 1 { &first.witnesses } else { &none };
    while !scene.open.is_empty()
        && !relaxation.is_settled()
        && relaxation.work < effort
        && control.check().is_ok()
    {
        relaxation.round(scene, known);
    }
    Duals { weights: relaxation.best_in_costs().collect(), guide: relaxation.guide(), work: relaxation.work }
}

/// Searches from the plan of `first` until the effort is spent.
pub(crate) fn improve_plan(
    scene: &Scene,
    first: FirstPlan,
    duals: Duals,
    effort: u64,
    seed: u64,
    control: &Control,
) -> Vec<SiteNumber> {
    let on_own_sites =
        |witness: Witness| Witness { row: Arc::new(witness.row.intersection(&scene.sites)), ..witness };
    let rows = duals.guide.duals.into_iter().filter(|witness| scene.open.contains(witness.cell));
    let guide = Guide { duals: rows.map(on_own_sites).collect(), sites: duals.guide.sites };
    let mut improver = Improver::new(scene, first.draft, first.witnesses, seed, control);
    while improver.draft.len() > 0 && improver.work < effort && control.check().is_ok() {
        improver.learn(&guide.duals);
        improver.pass(&guide, |_| ());
    }
    improver.draft.sites()
}
