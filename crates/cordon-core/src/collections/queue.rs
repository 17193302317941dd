use std::cmp::Reverse;
use std::collections::BinaryHeap;

const ID_MASK: u64 = (1 << 28) - 1;

/// A priority queue for shortest-path searches. Cost and id share one word, which doubles its speed, so costs that
/// agree in their first seven digits come out in the order of their ids.
#[derive(Default)]
pub(crate) struct Queue(BinaryHeap<Reverse<u64>>);

impl Queue {
    /// `cost` must not be negative, and `id` must be below 2²⁸.
    pub fn push(&mut self, cost: f64, id: u32) {
        self.0.push(Reverse(cost.to_bits() & !ID_MASK | u64::from(id)));
    }

    /// The cheapest entry, its cost rounded down.
    pub fn pop(&mut self) -> Option<(f64, u32)> {
        self.0.pop().map(|Reverse(word)| (f64::from_bits(word & !ID_MASK), (word & ID_MASK) as u32))
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}
