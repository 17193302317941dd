//! Finds nodes by name.

use std::cell::OnceCell;
use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result, quoted, suggestion};

pub(crate) struct Names<'a> {
    all: &'a [String],
    exact: HashMap<&'a str, usize>,
    /// `None` where two names differ only in their spelling.
    folded: OnceCell<HashMap<String, Option<usize>>>,
}

impl<'a> Names<'a> {
    /// Checks that the names differ, unless they are empty.
    pub fn new(all: &'a [String]) -> Result<Self> {
        let mut exact = HashMap::with_capacity(all.len());
        match named(all).find(|&(name, node)| exact.insert(name, node).is_some()) {
            Some((name, _)) => Err(Error::at("nodes", format!("has two nodes named {}; rename one", quoted(name)))),
            None => Ok(Self { all, exact, folded: OnceCell::new() }),
        }
    }

    /// Another letter case, or another encoding of an accent, will do where only one name fits.
    pub fn find(&self, name: &str) -> Result<usize> {
        let folded = || {
            let mut folded = HashMap::new();
            for (name, node) in named(self.all) {
                folded.entry(fold(name)).and_modify(|node| *node = None).or_insert(Some(node));
            }
            folded
        };
        self.exact.get(name).copied().or_else(|| *self.folded.get_or_init(folded).get(&fold(name))?).ok_or_else(|| {
            let mut names = named(self.all).map(|(name, _)| name);
            let mend = suggestion(name, names.clone()).unwrap_or_else(|| match names.next() {
                Some(first) => format!("name one that it has, such as {}", quoted(first)),
                None => "it has no names, so give a point such as {x: 0, y: 0}".into(),
            });
            Error::new(format!("the map has no node named {}; {mend}", quoted(name)))
        })
    }
}

fn named(all: &[String]) -> impl Iterator<Item = (&str, usize)> + Clone {
    all.iter().map(String::as_str).zip(0..).filter(|(name, _)| !name.is_empty())
}

/// A name without the differences that a reader does not see, or does not mean.
pub(crate) fn fold(name: &str) -> String {
    name.trim().nfkc().flat_map(char::to_lowercase).collect()
}
