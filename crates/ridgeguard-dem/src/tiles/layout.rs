//! Cuts a window into the cores of tiles.

use std::collections::BTreeMap;
use std::ops::Range;

use ridgeguard_grid::Cell;
use ridgeguard_io::Window;

/// The side of a core, in cells, unless the range calls for more.
const USUAL_SIDE: usize = 768;
/// The cores of a pass are taken in this many waves, like the squares of two chequerboards.
pub(super) const WAVES: usize = 4;

/// Each pair of numbers is for columns and for rows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub whole: Window,
    pub side: [usize; 2],
    /// No tower sees further than this.
    reach: [usize; 2],
    /// This much is read around a core.
    margin: [usize; 2],
}

impl Layout {
    /// Lays equal cores of about the `wanted` side. Whether a site is allowed may depend on targets that are
    /// `within` so many cells of it.
    pub fn new(whole: Window, reach: [usize; 2], within: [usize; 2], wanted: Option<usize>) -> Self {
        // Two more cells leave room for slopes.
        let margin = [0, 1].map(|axis| reach[axis] + reach[axis].max(within[axis]) + 2);
        let mut layout = Self { whole, side: [0; 2], reach, margin };
        for (axis, length) in [whole.width, whole.height].into_iter().enumerate() {
            let wanted = wanted.unwrap_or(USUAL_SIDE).max(1);
            let count = ((length + wanted / 2) / wanted).min(length / layout.least_side(axis));
            layout.side[axis] = length.div_ceil(count.max(1));
        }
        layout
    }

    /// With a core this wide between them, no tile of a wave reads what another changes. So they can be worked on in
    /// any order, and at the same time.
    fn least_side(&self, axis: usize) -> usize {
        self.margin[axis] + self.reach[axis]
    }

    /// Returns the cores of a wave. Waves count from 0 through all passes. Every other pass is shifted by half a
    /// core, so that the seams of one are inside the cores of the next.
    pub fn wave(&self, number: usize) -> Vec<Window> {
        let is_shifted = number / WAVES % 2 == 1;
        let Window { column, row, width, height } = self.whole;
        let [columns, rows] = [(column..column + width, 0), (row..row + height, 1)].map(|(all, axis)| {
            let pieces = cut(all, self.side[axis], is_shifted);
            pieces.into_iter().skip(number >> axis & 1).step_by(2).collect::<Vec<_>>()
        });
        let core = |rows: &Range<usize>, columns: &Range<usize>| Window {
            column: columns.start,
            row: rows.start,
            width: columns.len(),
            height: rows.len(),
        };
        rows.iter().flat_map(|rows| columns.iter().map(move |columns| core(rows, columns))).collect()
    }

    /// Returns the cores of a wave, and of the later ones of its pass.
    pub fn rest_of_pass(&self, wave: usize) -> Vec<Window> {
        (wave..(wave + 1).next_multiple_of(WAVES)).flat_map(|wave| self.wave(wave)).collect()
    }

    /// Returns a window that holds all cells within range of `core`.
    pub fn near(&self, core: Window) -> Window {
        self.widened(core, self.reach)
    }

    /// Returns what is read for `core`.
    pub fn window(&self, core: Window) -> Window {
        self.widened(core, self.margin)
    }

    /// Returns the size of the largest window that is read.
    pub fn largest_window(&self) -> Window {
        let [width, height] = [0, 1].map(|axis| self.side[axis] + 2 * self.margin[axis]);
        Window { width: width.min(self.whole.width), height: height.min(self.whole.height), ..self.whole }
    }

    fn widened(&self, core: Window, [columns, rows]: [usize; 2]) -> Window {
        let (column, row) = (core.column.saturating_sub(columns), core.row.saturating_sub(rows));
        let (width, height) =
            (core.column + core.width + columns - column, core.row + core.height + rows - row);
        Window { column, row, width, height }.overlap(self.whole).unwrap_or(core)
    }
}

fn cut(all: Range<usize>, side: usize, is_shifted: bool) -> Vec<Range<usize>> {
    let first = if is_shifted && side < all.len() { side / 2 } else { side };
    let inner = (all.start + first..all.end).step_by(side);
    let ends: Vec<usize> = [all.start].into_iter().chain(inner).chain([all.end]).collect();
    ends.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// Tells whether a cell of the grid lies in `window`.
pub(super) fn holds(window: Window, cell: Cell) -> bool {
    (window.row..window.row + window.height).contains(&cell.row)
        && (window.column..window.column + window.width).contains(&cell.column)
}

pub(super) fn area(window: Window) -> usize {
    window.width * window.height
}

/// Returns the entries whose cells lie in `window`, row by row.
pub(super) fn inside<T>(map: &BTreeMap<Cell, T>, window: Window) -> impl Iterator<Item = (&Cell, &T)> {
    let in_row = move |row| {
        map.range(Cell::new(row, window.column)..)
            .take_while(move |(cell, _)| cell.row == row && holds(window, **cell))
    };
    (window.row..window.row + window.height).flat_map(in_row)
}

/// Removes the entries whose cells lie in `window`.
pub(super) fn clear<T>(map: &mut BTreeMap<Cell, T>, window: Window) {
    let cells: Vec<Cell> = inside(map, window).map(|(cell, _)| *cell).collect();
    cells.iter().for_each(|cell| drop(map.remove(cell)));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_pass_parts_the_window_and_no_tile_reads_what_another_of_its_wave_changes() {
        for (width, height, wanted) in [(100, 57, 1), (1, 300, 40), (211, 190, 50), (30, 30, 768)] {
            let whole = Window { column: 7, row: 3, width, height };
            let layout = Layout::new(whole, [4, 3], [0, 5], Some(wanted));
            for first in [0, WAVES] {
                let cores = layout.rest_of_pass(first);
                assert_eq!(cores.iter().copied().map(area).sum::<usize>(), area(whole));
                let meetings = |core: &Window| cores.iter().filter_map(|other| core.overlap(*other)).count();
                assert!(cores.iter().all(|core| meetings(core) == 1 && core.overlap(whole) == Some(*core)));
                for wave in (first..first + WAVES).map(|wave| layout.wave(wave)) {
                    for core in &wave {
                        let read = layout.window(*core);
                        assert_eq!(
                            wave.iter().filter_map(|other| read.overlap(layout.near(*other))).count(),
                            1
                        );
                    }
                }
            }
        }
    }
}
