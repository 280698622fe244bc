//! Best chains and networks in a graph that is written out.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// Runs `case` on so many seeds, times `RIDGEGUARD_EFFORT`.
pub fn for_seeds(count: u64, mut case: impl FnMut(u64, &mut ChaCha8Rng)) {
    let effort: u64 = std::env::var("RIDGEGUARD_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    for seed in 0..count * effort {
        case(seed, &mut ChaCha8Rng::seed_from_u64(seed));
    }
}

/// Cost, new relays and all relays.
pub type Toll = [u64; 3];

/// The margin of each hop that is clear and in range.
pub type Hops = Vec<Vec<Option<f64>>>;

/// Returns the least toll from mast 0 to mast 1, and the greatest worst margin at that toll.
pub fn best_chain(hops: &Hops, tolls: &[Toll]) -> Option<(Toll, f64)> {
    let mut best: Vec<Option<(Toll, f64)>> = vec![None; tolls.len()];
    best[0] = Some(([0; 3], f64::INFINITY));
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (from, to) in (0..tolls.len()).flat_map(|from| (1..tolls.len()).map(move |to| (from, to))) {
            let Some(((toll, margin), hop)) = best[from].zip(hops[from][to]).filter(|_| from != to) else {
                continue;
            };
            let offer = ([0, 1, 2].map(|key| toll[key] + tolls[to][key]), margin.min(hop));
            if best[to].is_none_or(|known| offer.0 < known.0 || offer.0 == known.0 && offer.1 > known.1) {
                (best[to], has_changed) = (Some(offer), true);
            }
        }
    }
    best[1]
}

/// Tells whether all `terminals` are joined through `masts`, which hold them.
pub fn are_joined(hops: &Hops, masts: &[usize], terminals: &[usize]) -> bool {
    let mut reached: Vec<usize> = terminals.first().copied().into_iter().collect();
    while let Some(&next) = masts
        .iter()
        .find(|&&to| !reached.contains(&to) && reached.iter().any(|&from| hops[from][to].is_some()))
    {
        reached.push(next);
    }
    terminals.iter().all(|terminal| reached.contains(terminal))
}

pub fn subsets(items: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    (0..1 << items.len())
        .map(|mask| (0..items.len()).filter(|bit| mask >> bit & 1 == 1).map(|bit| items[bit]).collect())
}
