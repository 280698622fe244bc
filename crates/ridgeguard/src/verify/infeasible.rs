//! The check of an answer that says there is no cover.

use super::{lies_in, required_points, required_stretches, union, unseen};
use crate::{Guard, Number, Problem, Stretch, Terrain};

/// Tells whether `listed` is what too few would see even with a guard on every site. Unless the list
/// `is_complete`, it may be a part of that.
pub(crate) fn confirms_unseen(
    terrain: &Terrain,
    problem: &Problem,
    listed: &[Stretch],
    is_complete: bool,
) -> bool {
    let required = required_stretches(terrain, problem);
    let points = required_points(terrain, problem, &required);
    let guards = on_every_site(terrain, problem);
    let found = unseen(terrain, problem, &guards.iter().collect::<Vec<_>>(), &required, points.as_deref());
    let is_found = |gap: &Stretch| {
        let around = found.get(found.partition_point(|other| other.to < gap.to));
        around.is_some_and(|around| around.from <= gap.from)
    };
    !listed.is_empty() && if is_complete { found == listed } else { listed.iter().all(is_found) }
}

/// Returns the existing towers and a guard on each allowed site, from left to right, without elevations.
pub(super) fn on_every_site(terrain: &Terrain, problem: &Problem) -> Vec<Guard> {
    let forbidden = union(problem.forbid.clone());
    let guard = |x: Number, height: Option<&Number>, site| Guard {
        site,
        ..Guard::new(x, Number::ZERO, height.unwrap_or(&problem.observer_height).clone())
    };
    if let Some(sites) = &problem.sites {
        let allowed = sites.iter().enumerate().filter(|(_, it)| it.existing || !lies_in(&forbidden, &it.x));
        let mut guards: Vec<Guard> =
            allowed.map(|(index, site)| guard(site.x.clone(), site.height.as_ref(), Some(index))).collect();
        guards.sort_by(|a, b| a.x.cmp(&b.x));
        return guards;
    }
    let (mut xs, extent) = (terrain.xs().to_vec(), terrain.extent());
    if let Some(step) = &problem.site_spacing {
        let spaced = std::iter::successors(Some(extent.from.clone()), |x| Some(x + step));
        xs.extend(spaced.take_while(|x| extent.contains(x)));
        xs.sort();
        xs.dedup();
    }
    xs.into_iter().filter(|x| !lies_in(&forbidden, x)).map(|x| guard(x, None, None)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_true_list_is_confirmed() {
        let terrain = Terrain::from_points([(0, 0), (10, 0), (20, 0)]).unwrap();
        let problem = Problem { max_distance: Some(4.into()), ..Problem::default() };
        let confirms = |listed: &[(i32, i32)], is_complete| {
            let listed: Vec<Stretch> = listed.iter().map(|&(from, to)| Stretch::new(from, to)).collect();
            confirms_unseen(&terrain, &problem, &listed, is_complete)
        };
        assert!(confirms(&[(4, 6), (14, 16)], true) && confirms(&[(5, 5)], false));
        assert!(!confirms(&[(4, 6)], true) && !confirms(&[(4, 7)], false) && !confirms(&[], false));
    }
}
