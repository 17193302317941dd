//! The labels that wait. They are taken in batches, about the highest first, which costs far less than a heap.

/// The equal ranges of survival bounds within which the order does not matter.
const BUCKETS: usize = 1024;
/// A batch has about this share of all that wait, and never more than so many.
const SHARE: usize = 48;
const MOST: usize = 4096;

/// A settled label, and a hop on from it.
#[derive(Clone, Copy)]
pub(super) struct Waiting {
    /// The sum of its bounds.
    pub survival: f64,
    pub parent: u32,
    /// Its place among the hops of the parent's zone, and the zone that it leads to.
    pub hop: u32,
    pub zone: u32,
}

pub(super) struct Agenda {
    buckets: Vec<Vec<Waiting>>,
    /// All before this one are empty.
    first: usize,
    highest: f64,
    per_survival: f64,
    len: usize,
}

impl Agenda {
    /// For survival bounds between two. Others are kept too, in less order.
    pub fn new(lowest: f64, highest: f64) -> Self {
        Self {
            buckets: Vec::new(),
            first: 0,
            highest,
            per_survival: BUCKETS as f64 / (highest - lowest).max(1e-15),
            len: 0,
        }
    }

    pub fn push(&mut self, waiting: Waiting) {
        let bucket = (((self.highest - waiting.survival) * self.per_survival) as usize).min(BUCKETS - 1);
        if bucket >= self.buckets.len() {
            self.buckets.resize_with(bucket + 1, Vec::new);
        }
        self.first = if self.len == 0 { bucket } else { self.first.min(bucket) };
        self.buckets[bucket].push(waiting);
        self.len += 1;
    }

    /// The highest survival bound.
    pub fn head(&self) -> Option<f64> {
        self.buckets.get(self.first)?.iter().map(|waiting| waiting.survival).reduce(f64::max)
    }

    /// Some of the highest, or none if it is empty.
    pub fn take(&mut self) -> Vec<Waiting> {
        let (mut batch, wanted) = (Vec::new(), (self.len / SHARE).clamp(1, MOST / 2));
        while let Some(bucket) = self.buckets.get_mut(self.first).filter(|_| batch.len() < wanted) {
            batch.extend(bucket.drain(bucket.len().saturating_sub(MOST)..));
            if bucket.is_empty() {
                *bucket = Vec::new();
            }
            self.first += self.buckets[self.first..].iter().take_while(|bucket| bucket.is_empty()).count();
        }
        self.len -= batch.len();
        batch
    }

    pub fn memory_bytes(&self) -> usize {
        3 * size_of::<Waiting>() * self.len / 2
    }
}
