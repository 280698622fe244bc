//! Sweeps an octant outward, [wedge](super::wedge) by wedge and one band of lines at a time.
//!
//! Near the eye a line has few cells, so the sweep starts with one wedge, and halves wedges as the lines grow.
//! A band is either [skipped](super::skip), or added to the [horizon](super::horizon) line by line, after which its
//! targets are decided for each height.

use fearless_simd::prelude::*;

use super::axis;
use super::front::Front;
use super::horizon::{Record, suspects};
use super::octant::Octant;
use super::skip::{Hidden, Sides};
use super::target::{Findings, settle};
use super::wedge::{Rays, Relief, Wedge};
use crate::surface::sheet::BAND;

/// The targets of one line, and the bounds on the horizon before them. Fields are as in [`Line`](super::wedge::Line).
#[derive(Clone, Copy)]
struct Targets<S: Simd> {
    has_cell: S::mask32s,
    first_cell: usize,
    cell_lane: S::u32s,
    ground: S::f32s,
    per_line: S::f32s,
    upper: S::f32s,
    lower: S::f32s,
}

/// What the sweep of an octant works in.
struct Sweep<S: Simd> {
    simd: S,
    /// The wedges that wait. The last goes first, so that it finds the records of the wedges that it is a part of.
    fronts: Vec<Front<S>>,
    /// The horizon before each line that was read, as a stack. What lies past the count of a front is free to it.
    records: Vec<Record<S>>,
    /// The targets of the band that was read last.
    targets: [Targets<S>; BAND],
}

/// Finds what the eye sees of two octants with the same lines.
#[inline(always)]
pub(super) fn sweep<S: Simd>(simd: S, octants: &[Octant; 2], findings: &mut Findings) {
    let zero = S::f32s::splat(simd, 0.0);
    let no_targets = Targets {
        has_cell: S::mask32s::splat(simd, false),
        first_cell: 0,
        cell_lane: S::u32s::splat(simd, 0),
        ground: zero,
        per_line: zero,
        upper: zero,
        lower: zero,
    };
    let records = Vec::with_capacity(octants[0].ahead.reach);
    let mut sweep = Sweep { simd, fronts: Vec::new(), records, targets: [no_targets; BAND] };
    let reliefs = octants.each_ref().map(Relief::new);
    axis::sweep(simd, &reliefs[0], findings);
    for relief in &reliefs {
        sweep.fronts.push(Front::new(simd, relief, Wedge::whole::<S>(), 0, 1));
        while let Some(front) = sweep.fronts.pop() {
            sweep.advance(relief, front, findings);
        }
    }
}

impl<S: Simd> Sweep<S> {
    /// Sweeps a wedge to its end, or until it leaves the rest to its halves or to a new start.
    #[inline(always)]
    fn advance(&mut self, relief: &Relief, mut front: Front<S>, findings: &mut Findings) {
        let wedge = front.wedge;
        let (end, sides) = (wedge.last_line(relief.octant), Sides::of::<S>(wedge));
        // Least heights settle every hidden cell in integers, which is quicker if bins are narrow from the start.
        let is_too_wide = findings.heights.is_some() && end > wedge.rays;
        let mut lowest = front.horizon.lowest(self.simd);
        while front.next_line <= end {
            let band = [front.next_line, end.min(relief.octant.ahead.end_of_band(front.next_line))];
            let hidden = match findings.heights {
                None => sides.hidden(self.simd, relief, band, lowest),
                Some(_) => Hidden::Unknown,
            };
            match hidden {
                Hidden::Rest => return,
                Hidden::Band => {}
                Hidden::Unknown if is_too_wide || band[1] > wedge.rays => {
                    let [left, right] = front.halves();
                    return self.fronts.extend([right, left]);
                }
                Hidden::Unknown if front.is_too_loose() => {
                    return self.fronts.push(Front::new(self.simd, relief, wedge, front.records, band[0]));
                }
                Hidden::Unknown => {
                    self.read(relief, band, &mut front);
                    lowest = front.horizon.lowest(self.simd);
                    if band[0] >= front.first_open_line {
                        // The heights rise, so where one is hidden all lower ones are too.
                        for layer in (0..findings.seen.len()).rev() {
                            let Some(settled) = self.look(relief, band, front.records, layer, findings)
                            else {
                                break;
                            };
                            front.settled += settled;
                        }
                    }
                }
            }
            front.next_line = band[1] + 1;
        }
    }

    /// Adds the lines of a band to the horizon, and notes their targets.
    #[inline(always)]
    fn read(&mut self, relief: &Relief, [first, last]: [usize; 2], front: &mut Front<S>) {
        let (wedge, lines, mut horizon) = (front.wedge, last + 1 - first, front.horizon);
        if self.records.len() < front.records + lines {
            self.records.resize(front.records + lines, horizon.record(first, wedge.rays));
        }
        let mut rays = Rays::new(self.simd, relief, wedge, first - 1);
        rays.prefetch(lines);
        let records = &mut self.records[front.records..][..lines];
        for ((i, record), targets) in (first..).zip(records).zip(&mut self.targets) {
            let line = rays.next_line();
            *record = horizon.record(i, wedge.rays);
            front.records += 1;
            *targets = Targets {
                has_cell: line.has_cell,
                first_cell: line.first_cell,
                cell_lane: line.cell_lane,
                ground: line.ground,
                per_line: line.per_line,
                upper: horizon.upper.at(&line),
                lower: horizon.lower.at(&line),
            };
            horizon.raise(self.simd, front.records, &line, relief.magnitude);
        }
        front.horizon = horizon;
    }

    /// Decides the targets of the band that was read last, at the height of one layer of the findings. Its last
    /// line has the last of `records` records. Returns how many targets took integers, unless the bounds hide all.
    #[inline(always)]
    fn look(
        &self,
        relief: &Relief,
        [first, last]: [usize; 2],
        records: usize,
        layer: usize,
        findings: &mut Findings,
    ) -> Option<usize> {
        let (ahead, aside, first_lane) = (relief.octant.ahead, relief.octant.aside, relief.first_lane::<S>());
        let (none, one) = (S::u32s::splat(self.simd, 0), S::u32s::splat(self.simd, 1));
        let wants_hidden = S::mask32s::splat(self.simd, findings.heights.is_some());
        let (height, marks) = &mut findings.seen[layer];
        let (height, mut marks) = (*height as f32, marks.reborrow());
        // The bins that the bounds leave open, a bit for each lane of each line.
        const { assert!(BAND * S::f32s::LEN <= u128::BITS as usize) };
        let (mut open, mut seen) = (0u128, 0);
        for (i, targets) in (first..last + 1).zip(&self.targets) {
            let slope = (targets.ground + height) * targets.per_line;
            let is_seen = targets.has_cell & slope.simd_ge(targets.upper);
            let bits = is_seen.select(one << targets.cell_lane, none).reduce_sum();
            marks.mark(
                ahead.in_window(i) as usize,
                aside.in_window(targets.first_cell) - first_lane as isize,
                bits,
            );
            seen |= bits;
            let is_open = targets.has_cell & !is_seen & (slope.simd_ge(targets.lower) | wants_hidden);
            open = open << S::f32s::LEN | u128::from(is_open.to_bitmask());
        }
        if seen == 0 && open == 0 {
            return None;
        }
        let mut settled = 0;
        while open != 0 {
            settled += 1;
            let bit = open.trailing_zeros() as usize;
            open &= open - 1;
            let (i, lane) = (last - bit / S::f32s::LEN, bit % S::f32s::LEN);
            let targets = &self.targets[i - first];
            let cell = (i, targets.first_cell + (targets.cell_lane[lane] as usize ^ first_lane));
            settle(
                relief.octant,
                cell,
                suspects(&self.records[..records - (last - i)], cell),
                layer,
                findings,
            );
        }
        Some(settled)
    }
}
