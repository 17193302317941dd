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

    /// The same sparse matrix by column. From a row and its item, `flip` gives the column and the new item.
    pub fn transposed<U: Copy + Default>(&self, columns: usize, flip: impl Fn(u32, T) -> (u32, U) + Copy) -> Table<U> {
        let entries = self.rows().zip(0..).flat_map(|(items, row)| items.iter().map(move |&item| flip(row, item)));
        Table::grouped(columns, entries)
    }
}

impl<T> Index<u32> for Table<T> {
    type Output = [T];

    fn index(&self, row: u32) -> &[T] {
        &self.items[self.offsets[row as usize]..self.offsets[row as usize + 1]]
    }
}
