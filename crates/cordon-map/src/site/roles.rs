use crate::error::{Result, each};

/// One item for each of the scenario's starts and goals, and for each place along its routes.
pub(super) struct ByRole<T> {
    pub starts: Vec<T>,
    pub goals: Vec<T>,
    pub routes: Vec<Vec<T>>,
}

impl<T> ByRole<T> {
    /// Goes in the order of [`all`](Self::all), and puts the place's key in front of any error.
    pub fn convert<U>(&self, mut convert: impl FnMut(&T) -> Result<U>) -> Result<ByRole<U>> {
        Ok(ByRole {
            starts: each("starts", &self.starts, &mut convert)?,
            goals: each("goals", &self.goals, &mut convert)?,
            routes: each("routes", &self.routes, |route| each("", route, &mut convert))?,
        })
    }

    pub fn all(&self) -> impl Iterator<Item = &T> {
        self.starts.iter().chain(&self.goals).chain(self.routes.iter().flatten())
    }

    /// Warns about the first few starts and goals that have a remark.
    pub fn warn(&self, warnings: &mut Vec<String>, remark: impl Fn(&T) -> Option<String>) {
        warn("starts", self.starts.iter().map(&remark), warnings);
        warn("goals", self.goals.iter().map(&remark), warnings);
    }
}

/// Warns about the first few of a key's places that have a remark.
pub(super) fn warn(key: &str, remarks: impl Iterator<Item = Option<String>>, warnings: &mut Vec<String>) {
    const SHOWN: usize = 5;
    let mut remarks = remarks.enumerate().filter_map(|(index, remark)| Some(format!("{key}[{index}]: {}", remark?)));
    warnings.extend(remarks.by_ref().take(SHOWN));
    let more = remarks.count();
    warnings.extend((more > 0).then(|| format!("{key}: the same goes for {more} more")));
}
