//! A sparse matrix of small counts, stored as dense blocks for vector instructions.
//!
//! That pays if neighbouring columns have much the same rows. The results do not depend on the processor, since a block
//! has a fixed width and its lanes are always added in the same order.

use fearless_simd::{Level, dispatch};

use crate::Lists;

/// The columns in a block.
pub const WIDTH: usize = 16;

/// The hashes in a [`similarity_key`]. Sets that share this many fill a block well in any order.
const KEY_LENGTH: usize = 6;

/// A value for each column of a block.
pub type Lanes = [f32; WIDTH];

#[derive(Clone, Copy)]
struct Block {
    counts: [u8; WIDTH],
    /// Its first column, over [`WIDTH`].
    index: u32,
}

/// For each row, the blocks that hold any of its columns.
pub struct BlockMatrix {
    rows: Lists<Block>,
    level: Level,
}

/// Returns a key by which sets with much in common tend to be sorted side by side. It is a MinHash.
pub fn similarity_key(set: &[u32]) -> [u32; KEY_LENGTH] {
    let mut least = [u32::MAX; KEY_LENGTH];
    for hash in set.iter().map(|item| item.wrapping_mul(0x9e37_79b9)) {
        if hash < least[KEY_LENGTH - 1] && !least.contains(&hash) {
            least[KEY_LENGTH - 1] = hash;
            least.sort_unstable();
        }
    }
    least
}

impl BlockMatrix {
    /// Takes the rows of each of some columns. A row that is listed again counts again, up to 255 times.
    pub fn from_columns<'a>(columns: impl Iterator<Item = &'a [u32]>, row_count: usize) -> Self {
        let mut rows: Vec<Vec<Block>> = vec![Vec::new(); row_count];
        for (column, its_rows) in columns.enumerate() {
            let (index, lane) = ((column / WIDTH) as u32, column % WIDTH);
            for &row in its_rows {
                let blocks = &mut rows[row as usize];
                if blocks.last().is_none_or(|block| block.index != index) {
                    blocks.push(Block { counts: [0; WIDTH], index });
                }
                blocks
                    .last_mut()
                    .into_iter()
                    .for_each(|it| it.counts[lane] = it.counts[lane].saturating_add(1));
            }
        }
        let mut matrix = Self { rows: Lists::default(), level: Level::new() };
        rows.into_iter().for_each(|blocks| matrix.rows.push(blocks));
        matrix
    }

    /// Returns the number of blocks in all rows.
    pub fn block_count(&self) -> usize {
        self.rows.items.len()
    }

    /// Returns the indices of a row's blocks, which rise.
    #[inline]
    pub fn blocks_of(&self, row: usize) -> impl ExactSizeIterator<Item = usize> {
        self.rows[row].iter().map(|block| block.index as usize)
    }

    /// Writes to `products` each row times the `values` of the columns.
    pub fn multiply(&self, values: &[Lanes], products: &mut [f32]) {
        dispatch!(self.level, _ => multiply(&self.rows, values, products));
    }

    /// Adds to `sums` some rows, each times its factor.
    pub fn add_rows(&self, rows: impl Iterator<Item = (usize, f32)>, sums: &mut [Lanes]) {
        dispatch!(self.level, _ => add_rows(&self.rows, rows, sums));
    }
}

#[inline(always)]
fn multiply(rows: &Lists<Block>, values: &[Lanes], products: &mut [f32]) {
    for (blocks, product) in rows.iter().zip(products) {
        let mut sums = [0.0; WIDTH];
        for block in blocks {
            let values = &values[block.index as usize];
            sums = std::array::from_fn(|lane| sums[lane] + f32::from(block.counts[lane]) * values[lane]);
        }
        // Without this the compiler may split the loop above into narrow vectors, to suit the sum below.
        let sums = std::hint::black_box(sums);
        let fours: [f32; 4] =
            std::array::from_fn(|at| (sums[at] + sums[at + 8]) + (sums[at + 4] + sums[at + 12]));
        *product = (fours[0] + fours[2]) + (fours[1] + fours[3]);
    }
}

#[inline(always)]
fn add_rows(blocks_of: &Lists<Block>, rows: impl Iterator<Item = (usize, f32)>, sums: &mut [Lanes]) {
    for (row, factor) in rows {
        for block in &blocks_of[row] {
            let sums = &mut sums[block.index as usize];
            *sums = std::array::from_fn(|lane| sums[lane] + f32::from(block.counts[lane]) * factor);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn both_products_are_those_of_the_plain_lists() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for (row_count, column_count) in [(1, 1), (5, 16), (9, 17), (30, 100)] {
            let mut columns = Lists::default();
            for _ in 0..column_count {
                let length = random.random_range(0..12);
                columns.push((0..length).map(|_| random.random_range(0..row_count as u32)));
            }
            let matrix = BlockMatrix::from_columns(columns.iter(), row_count);
            // Small whole numbers add up exactly in any order.
            let value = |index: usize| (index % 7) as f32 - 2.0;
            let mut values = vec![[0.0; WIDTH]; columns.len().div_ceil(WIDTH)];
            (0..column_count).for_each(|column| values.as_flattened_mut()[column] = value(column));
            let (mut products, mut sums) = (vec![0.0; row_count], vec![[0.0; WIDTH]; values.len()]);
            matrix.multiply(&values, &mut products);
            matrix.add_rows((0..row_count).map(|row| (row, value(row))), &mut sums);

            let sum_of = |list: &[u32]| list.iter().map(|&index| value(index as usize)).sum::<f32>();
            assert_eq!(products, Vec::from_iter(columns.transposed(row_count).iter().map(sum_of)));
            assert_eq!(sums.as_flattened()[..column_count], Vec::from_iter(columns.iter().map(sum_of)));
        }
    }
}
