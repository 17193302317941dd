use std::ops::Index;

/// A list of lists in one allocation.
#[derive(Clone, Debug)]
pub(crate) struct Table<T> {
    offsets: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Table<T> {
    pub fn new() -> Self {
        Self { offsets: vec![0], items: Vec::new() }
    }

    /// Groups `(row, item)` pairs by row, keeping their order.
    pub fn grouped(rows: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut offsets = vec![0; rows + 2];
        pairs.clone().for_each(|(row, _)| offsets[row as usize + 2] += 1);
        for row in 2..offsets.len() {
            offsets[row] += offsets[row - 1];
        }
        let mut items = vec![T::default(); offsets[rows + 1]];
        pairs.for_each(|(row, item)| {
            items[offsets[row as usize + 1]] = item;
            offsets[row as usize + 1] += 1;
        });
        offsets.pop();
        Self { offsets, items }
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.offsets.push(self.items.len());
    }

    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    pub fn rows(&self) -> impl Iterator<Item = &[T]> + Clone {
        self.offsets.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }
}

impl<V: Copy + Default> Table<(u32, V)> {
    /// The same sparse matrix by column.
    pub fn transposed(&self, columns: usize) -> Self {
        let entries =
            self.rows().zip(0..).flat_map(|(row, index)| row.iter().map(move |&(at, value)| (at, (index, value))));
        Self::grouped(columns, entries)
    }
}

impl<T> Index<u32> for Table<T> {
    type Output = [T];

    fn index(&self, row: u32) -> &[T] {
        &self.items[self.offsets[row as usize]..self.offsets[row as usize + 1]]
    }
}

/// Adds up positive amounts by index, and is emptied in time proportional to the indices used.
#[derive(Clone)]
pub(crate) struct Tally {
    sums: Vec<f64>,
    used: Vec<u32>,
}

impl Tally {
    pub fn new(size: usize) -> Self {
        Self { sums: vec![0.0; size], used: Vec::new() }
    }

    pub fn add(&mut self, index: u32, amount: f64) {
        let sum = &mut self.sums[index as usize];
        if *sum == 0.0 && amount > 0.0 {
            self.used.push(index);
        }
        *sum += amount;
    }

    pub fn get(&self, index: u32) -> f64 {
        self.sums[index as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, f64)> + Clone {
        self.used.iter().map(|&index| (index, self.get(index)))
    }

    pub fn clear(&mut self) {
        self.used.drain(..).for_each(|index| self.sums[index as usize] = 0.0);
    }
}

/// Sorts by index and adds up the amounts of equal ones.
pub(crate) fn merge_by_index(entries: &mut Vec<(u32, f64)>) {
    entries.sort_unstable_by_key(|entry| entry.0);
    entries.dedup_by(|later, kept| {
        if later.0 == kept.0 {
            kept.1 += later.1;
        }
        later.0 == kept.0
    });
}

/// The indices of `scores`, the highest first.
pub(crate) fn ranked(scores: &[f64]) -> Vec<u32> {
    let mut order: Vec<u32> = (0..scores.len() as u32).collect();
    order.sort_by(|&a, &b| scores[b as usize].total_cmp(&scores[a as usize]));
    order
}

/// The largest of some numbers, or 0.
pub(crate) fn peak(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

/// Σ `term` over two lists, in a form that the compiler turns into vector instructions.
pub(crate) fn sum_pairs(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        (0..8).for_each(|lane| sums[lane] += term(a[lane], b[lane]));
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b)).sum::<f64>()
}

/// Keeps the items whose flag is set.
pub(crate) fn retain<T>(items: &mut Vec<T>, flags: &[bool]) {
    let mut flags = flags.iter();
    items.retain(|_| flags.next() == Some(&true));
}

/// For each of `count` indices, whether it is among the `members`.
pub(crate) fn flags(members: &[usize], count: usize) -> Vec<bool> {
    let mut flags = vec![false; count];
    members.iter().for_each(|&member| flags[member] = true);
    flags
}
