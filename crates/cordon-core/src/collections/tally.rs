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
