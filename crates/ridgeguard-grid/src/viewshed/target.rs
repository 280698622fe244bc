//! Settles one target exactly, and notes the result.

use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

use super::bitmap::Lines;
use super::octant::Octant;
use crate::surface::{FINE, FINE_BITS};

/// Where a sweep notes what it finds.
pub(super) struct Findings<'a> {
    /// Each height of target, the lowest first, with the cells on which it is seen. None is above the observer's own height of target.
    pub seen: Vec<(i32, Lines<'a>)>,
    /// If they are wanted: for each hidden cell, by its number, the least height at which it is seen.
    pub heights: Option<&'a [AtomicI32]>,
}

/// A line of cells that may hide a target.
pub(super) struct Suspect {
    pub line: usize,
    /// Nothing before this line rises above this slope, in millimetres a step, toward the target.
    pub slope_before: f32,
}

/// Tests the cell `(i, j)`, at the height of one `layer` of the findings, against `suspects`,
/// the latest first, until the rest cannot hide it.
pub(super) fn settle(
    octant: &Octant,
    (i, j): (usize, usize),
    suspects: impl Iterator<Item = Suspect>,
    layer: usize,
    findings: &mut Findings,
) {
    let Some(ground) = octant.ground(i, j) else { return };
    let asked = ground + (i128::from(findings.seen[layer].0) << FINE_BITS);
    let (mut top, mut slope) = (asked, slope_of(asked, i));
    for suspect in suspects {
        for crossing in octant.crossings((i, j), suspect.line).into_iter().flatten() {
            if crossing.hides(top) {
                if findings.heights.is_none() {
                    return;
                }
                top = crossing.lowest_seen();
                slope = slope_of(top, i);
            }
        }
        if slope >= suspect.slope_before {
            break;
        }
    }
    if top == asked {
        findings.seen[layer].1.mark(octant.ahead.in_window(i) as usize, octant.aside.in_window(j), 1);
    } else if let Some(heights) = findings.heights {
        let millimetres = -((ground - top) >> FINE_BITS);
        heights[octant.number(i, j)].store(i32::try_from(millimetres).unwrap_or(i32::MAX), Relaxed);
    }
}

/// Returns the slope of a height in fine steps on line `i`, rounded, or minus infinity if it is too great to convert.
#[inline]
pub(super) fn slope_of(height: i128, i: usize) -> f32 {
    // Sixteen bits go before the float is made, since 64-bit integers convert far faster.
    match i64::try_from(height >> 16) {
        Ok(height) => (height as f64 / (FINE / 65536.0 * i as f64)) as f32,
        Err(_) => f32::NEG_INFINITY,
    }
}
