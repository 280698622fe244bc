//! The sites that a search of a patch may use. They are chosen afresh for each search, from all sites.

use super::patch::Patch;
use super::witnesses::Witness;
use crate::CellSet;
use crate::siting::draft::Draft;
use crate::siting::loads::{Loads, Shortlist, greatest};
use crate::siting::scene::{Scene, SiteNumber};

/// For each tower: so many of the sites with the most load, and so many that could stand in for it.
const MOST_LOADED: usize = 10;
const STAND_INS: usize = 40;

/// A witness, and its weight in towers.
pub(super) struct Weighed<'a> {
    pub witness: &'a Witness,
    pub weight: f32,
}

impl Weighed<'_> {
    fn row(&self) -> (&CellSet, i64) {
        (&self.witness.row, 1000 + (self.weight * 1e6) as i64)
    }
}

/// Returns the patch's own sites, stand-ins for them, the best site of each witness, the best of all, and
/// those `favourites` that see a witness; and the work that this took.
pub(super) fn candidates(
    scene: &Scene,
    draft: &Draft,
    patch: &Patch,
    witnesses: &[Weighed],
    favourites: &[SiteNumber],
) -> (Shortlist, u64) {
    let loads = Loads::new(witnesses.iter().map(Weighed::row));
    let loaded = loads.iter().filter(|&(_, load)| load > 0).map(|(site, _)| (loads.worth(scene, site), site));
    let mut sites = greatest(loaded, MOST_LOADED * patch.sites.len());
    let mut work = 8 * loads.span().len() as u64;
    for Weighed { witness, .. } in witnesses {
        sites.extend(loads.best(scene, &witness.row, |_| true));
        work += witness.row.len() as u64 + 15 * witness.row.runs().len() as u64;
    }

    // A stand-in sees at least half of the weight that cannot do without its tower.
    let mut left = patch.duty.clone();
    patch.sites.iter().for_each(|&site| left.serve(draft.view(site)));
    let critical: Vec<&Weighed> =
        witnesses.iter().filter(|it| left.has_just_enough(it.witness.cell)).collect();
    for &tower in &patch.sites {
        let view = draft.view(tower);
        let own: Vec<_> =
            critical.iter().filter(|it| view.contains(it.witness.cell)).map(|it| it.row()).collect();
        let own = Loads::new(own.into_iter());
        let fit = own.iter().filter(|&(_, load)| 2 * load >= own.of(tower));
        sites.extend(greatest(
            fit.map(|(site, load)| (scene.worth(site, (load + loads.of(site)) as f32), site)),
            STAND_INS,
        ));
        work += 3 * own.span().len() as u64;
    }
    sites.extend(favourites.iter().filter(|&&site| loads.of(site) > 0));
    sites.extend(&patch.sites);
    (Shortlist::new(sites), work)
}
