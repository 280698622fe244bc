//! Many short lists in one allocation.

use std::ops::{Index, Range};

/// A sequence of lists, stored end to end.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lists<T> {
    starts: Vec<usize>,
    /// All items. Those pushed since the last [`close`](Self::close) form the next list.
    pub items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Lists<T> {
    /// Returns the number of lists.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Tells whether there is no list.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Ends the list that has been growing in [`items`](Self::items).
    pub fn close(&mut self) {
        self.starts.push(self.items.len());
    }

    /// Adds a list.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.close();
    }

    /// Adds all lists of `other`.
    pub fn append(&mut self, other: Self) {
        let offset = self.items.len();
        self.starts.extend(other.starts[1..].iter().map(|start| start + offset));
        self.items.extend(other.items);
    }

    /// Returns where a list lies in [`items`](Self::items).
    pub fn range(&self, list: usize) -> Range<usize> {
        self.starts[list]..self.starts[list + 1]
    }

    /// Returns the lists in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> {
        self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }
}

impl Lists<u32> {
    /// Returns, for each value below `values`, the increasing numbers of the lists that hold it.
    pub fn transposed(&self, values: usize) -> Self {
        // Shifted by one, the starts serve as cursors, and end up in their places.
        let mut starts = vec![0; values + 2];
        for &value in &self.items {
            starts[value as usize + 2] += 1;
        }
        for value in 2..starts.len() {
            starts[value] += starts[value - 1];
        }
        let mut items = vec![0; self.items.len()];
        for (number, list) in self.iter().enumerate() {
            for &value in list {
                let cursor = &mut starts[value as usize + 1];
                items[*cursor] = number as u32;
                *cursor += 1;
            }
        }
        starts.pop();
        Self { starts, items }
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.range(list)]
    }
}

/// Is `partition_point` by galloping search, in time logarithmic in its result.
#[inline]
pub fn gallop<T>(items: &[T], is_before: impl Fn(&T) -> bool) -> usize {
    let mut end = 1;
    while end < items.len() && is_before(&items[end]) {
        end *= 2;
    }
    end / 2 + items[end / 2..end.min(items.len())].partition_point(is_before)
}
