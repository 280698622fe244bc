//! What the page's script is told of one panel.

use std::collections::BTreeMap;

use ridgeguard::Number;
use serde::Serialize;

use super::column::Column;
use crate::Error;
use crate::scene::{Marks, Post, Scene, Track};
use crate::sight::Sight;
use crate::span::Span;
use crate::text::printable;

/// The most intervals of regions that a page holds. With more, it traces a region when it is asked for.
const MAX_INTERVALS: usize = 200_000;
/// The digits of figures that are only read or drawn coarsely.
const SHOWN_DIGITS: i32 = 9;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Part {
    /// Null if they are unknown.
    units: Option<serde_json::Value>,
    window: Span,
    target_height: f64,
    max_distance: Option<f64>,
    curvature: f64,
    xs: Column,
    ys: Column,
    latitudes: Option<Column>,
    longitudes: Option<Column>,
    guards: Guards,
    regions: Option<Regions>,
    depth: Depth,
    /// The ends of the gaps, in pairs.
    gaps: Column,
    tracks: Vec<Row>,
    spares: Vec<Spare>,
    #[serde(skip)]
    pub contradiction: Option<&'static str>,
}

#[derive(Serialize)]
struct Guards {
    xs: Column,
    heights: Column,
    seen: Column,
    alone: Column,
    /// By the guard's index.
    sites: BTreeMap<usize, Site>,
}

#[derive(Serialize)]
struct Site {
    name: Option<String>,
    cost: Option<f64>,
    range: Option<f64>,
    existing: bool,
}

#[derive(Serialize)]
struct Spare {
    x: f64,
    ground: f64,
    top: f64,
    name: Option<String>,
    existing: bool,
}

#[derive(Serialize)]
struct Regions {
    /// The ends of the intervals of all guards, in pairs.
    ends: Column,
    /// Where each guard's ends stop.
    stops: Column,
}

/// The count of guards between each edge and the next.
#[derive(Serialize)]
struct Depth {
    edges: Column,
    counts: Column,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Row {
    label: String,
    colour: &'static str,
    /// Whether `xs` holds the ends of stretches, in pairs.
    is_spans: bool,
    xs: Column,
}

impl Part {
    pub fn new(scene: &Scene) -> Result<Self, Error> {
        let sight = Sight::new(scene, scene.extent(), MAX_INTERVALS)?;
        let degrees = |values: &[f64]| Column::new(values.iter().copied(), SHOWN_DIGITS);
        let edges = sight.depth.edges.iter().copied();
        Ok(Self {
            contradiction: sight.contradiction(scene),
            units: scene.units().map(|units| units.to_json()),
            window: scene.window,
            target_height: scene.target_height(),
            max_distance: scene.panel.problem.max_distance.as_ref().map(Number::to_f64),
            curvature: scene.curvature(),
            xs: Column::precise(scene.xs.iter().copied()),
            ys: Column::precise(scene.ys.iter().copied()),
            latitudes: scene.route.as_ref().map(|route| degrees(&route.latitudes)),
            longitudes: scene.route.as_ref().map(|route| degrees(&route.longitudes)),
            guards: Guards::new(scene)?,
            regions: sight.regions.as_deref().map(Regions::new),
            depth: Depth {
                edges: match sight.regions {
                    Some(_) => Column::precise(edges),
                    None => Column::new(edges, digits_for_samples(scene.extent())),
                },
                counts: Column::precise(sight.depth.counts.iter().map(|&count| count.into())),
            },
            gaps: Column::precise(sight.gaps.into_iter().flatten()),
            tracks: scene.tracks.iter().map(Row::new).collect(),
            spares: scene.spares.iter().map(Spare::new).collect(),
        })
    }

    pub fn has_regions(&self) -> bool {
        self.regions.is_some()
    }
}

/// Returns the digits that tell apart the million samples of `extent`.
fn digits_for_samples([from, to]: Span) -> i32 {
    let shared = (from.abs().max(to.abs()) / (to - from)).log10().ceil() as i32;
    (8 + shared).min(super::column::ALL_DIGITS)
}

impl Guards {
    fn new(scene: &Scene) -> Result<Self, Error> {
        let guards = &scene.panel.solution.guards;
        let shares = ridgeguard::shares(scene.panel.terrain, scene.panel.problem, guards)?;
        let site = |post: &Post| {
            let cost = post.site?.cost.as_ref().map(Number::to_f64);
            let range = post.site?.range.as_ref().map(Number::to_f64);
            Some(Site { name: post.name().map(printable), cost, range, existing: post.exists() })
        };
        Ok(Self {
            xs: Column::precise(scene.posts.iter().map(|post| post.x)),
            heights: Column::precise(guards.iter().map(|guard| guard.height.to_f64())),
            seen: Column::new(shares.iter().map(|share| share.seen), SHOWN_DIGITS),
            alone: Column::new(shares.iter().map(|share| share.alone), SHOWN_DIGITS),
            sites: scene.posts.iter().enumerate().filter_map(|(i, post)| Some((i, site(post)?))).collect(),
        })
    }
}

impl Spare {
    fn new(post: &Post) -> Self {
        Self {
            x: post.x,
            ground: post.ground,
            top: post.top,
            name: post.name().map(printable),
            existing: post.exists(),
        }
    }
}

impl Regions {
    fn new(regions: &[Vec<Span>]) -> Self {
        let stops = regions.iter().scan(0, |stop, region| {
            *stop += 2 * region.len();
            Some(*stop as f64)
        });
        Self {
            ends: Column::precise(regions.iter().flatten().flatten().copied()),
            stops: Column::precise(stops),
        }
    }
}

impl Row {
    fn new(track: &Track) -> Self {
        let (is_spans, xs) = match &track.marks {
            Marks::Points(xs) => (false, xs.as_slice()),
            Marks::Spans(spans) => (true, spans.as_flattened()),
        };
        Self {
            label: track.label.clone(),
            colour: track.colour,
            is_spans,
            xs: Column::precise(xs.iter().copied()),
        }
    }
}
