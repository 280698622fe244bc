//! Side views of links and chains.

mod drawing;
mod page;

use ridgeguard_plot::link::{Chain, Hop, Physics, Section, Station};

use crate::cases::HOSTILE;

/// The colour of a clear link.
pub const LINK: [u8; 3] = [0x00, 0x49, 0x7a];

/// In the middle of 20 km, this earth bulges by 10 m, and the zone has a radius of 40 m, of which 24 m are required.
pub fn physics() -> Physics {
    Physics::new().earth_radius(5e6).zone(0.32, 0.6)
}

/// 20 km of ground at 100 m, with a hill of this height from 8 to 12 km.
pub fn hill(height: f64) -> Section {
    Section::new(vec![0.0, 8e3, 10e3, 12e3, 20e3], vec![100.0, 100.0, 100.0 + height, 100.0, 100.0])
}

fn ends(distances: [f64; 2], mast: f64) -> [Station; 2] {
    distances.map(|distance| Station::new(distance, mast).end(true))
}

/// A link between masts of 50 m. Over level ground, its margin is 50 − 10 − 24 = 16 m.
fn over_hill(height: f64) -> Chain {
    let hop = Hop::new(0, 1, height <= 16.0).margin(16.0 - height).worst(10e3);
    Chain::new("", hill(height), physics()).stations(ends([0.0, 20e3], 50.0)).hops([hop])
}

/// A chain that runs to 12 km, doubles back to 10 km, and is blocked from there to the end.
fn doubling_back() -> Chain {
    let [first, last] = ends([0.0, 20e3], 50.0);
    let relays = [Station::new(12e3, 120.0).name(HOSTILE), Station::new(10e3, 0.0).existing(true)];
    Chain::new(HOSTILE, hill(30.0), physics())
        .stations([first.name("Farm")].into_iter().chain(relays).chain([last]))
        .hops([
            Hop::new(0, 1, true).margin(30.0).worst(3e3),
            Hop::new(1, 2, true),
            Hop::new(2, 3, false).margin(-0.001).worst(10.1e3),
        ])
}

/// A million points of rolling ground, 1 m apart, with a spike of 900 m, a pit of −400 m and a short void.
fn survey() -> Section {
    let distances: Vec<f64> = (0..=1_000_000).map(f64::from).collect();
    let mut ground: Vec<f64> = distances.iter().map(|x| 50.0 * (x / 9e3).sin() + (x * 1.7).sin()).collect();
    (ground[300_123], ground[600_077], ground[800_111]) = (900.0, -400.0, f64::NAN);
    Section::new(distances, ground)
}

/// A chain of 5,000 hops over that ground.
fn long_chain() -> Chain {
    let stations = (0..=5000).map(|i| Station::new(200.0 * f64::from(i), 5.0).end(i % 5000 == 0));
    let hops = (0..5000).map(|i| Hop::new(i, i + 1, true).margin(1.0 + i as f64 / 7.0));
    Chain::new("", survey(), physics()).stations(stations).hops(hops)
}
