//! The syntax of well-known text, which all its versions share.

const MAX_DEPTH: usize = 16;
const MAX_BYTES: usize = 100_000;

/// `KEYWORD["value", 2, CHILD[...]]`.
pub(super) struct Node<'a> {
    keyword: &'a str,
    values: Vec<&'a str>,
    pub children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let mut rest = Some(text).filter(|text| text.len() <= MAX_BYTES)?;
        let root = Self::after_keyword(word(&mut rest), &mut rest, 0)?;
        // ESRI lists the system of heights after the horizontal one.
        if eat(&mut rest, &[',']) {
            Self::after_keyword(word(&mut rest), &mut rest, 0).filter(|next| next.is(&["VERTCS"]))?;
        }
        rest.trim().is_empty().then_some(root)
    }

    fn after_keyword(keyword: &'a str, rest: &mut &'a str, depth: usize) -> Option<Self> {
        let is_keyword = keyword.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
        if depth > MAX_DEPTH || !is_keyword || !eat(rest, &['[', '(']) {
            return None;
        }
        let mut node = Self { keyword, values: Vec::new(), children: Vec::new() };
        loop {
            if eat(rest, &['"']) {
                node.values.push(quoted_text(rest)?);
            } else {
                let word = Some(word(rest)).filter(|word| !word.is_empty())?;
                if rest.starts_with(['[', '(']) {
                    node.children.push(Self::after_keyword(word, rest, depth + 1)?);
                } else {
                    node.values.push(word);
                }
            }
            if !eat(rest, &[',']) {
                return eat(rest, &[']', ')']).then_some(node);
            }
        }
    }

    pub fn is(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| self.keyword.eq_ignore_ascii_case(keyword))
    }

    pub fn all(&self, keywords: &'static [&'static str]) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.is(keywords))
    }

    pub fn child(&self, keywords: &'static [&'static str]) -> Option<&Self> {
        self.all(keywords).next()
    }

    pub fn value(&self, index: usize) -> &'a str {
        self.values.get(index).copied().unwrap_or_default()
    }

    pub fn name(&self) -> &'a str {
        self.value(0)
    }

    pub fn number(&self, index: usize) -> Option<f64> {
        self.value(index).parse().ok().filter(|number: &f64| number.is_finite())
    }

    pub fn numbers(&self) -> Option<Vec<f64>> {
        (0..self.values.len()).map(|index| self.number(index)).collect()
    }

    /// The id of this very node, and never that of a part of it.
    pub fn epsg_code(&self) -> Option<u32> {
        self.all(&["ID", "AUTHORITY"]).find(|id| id.name().eq_ignore_ascii_case("EPSG"))?.value(1).parse().ok()
    }

    /// Metres or radians to this node's own unit.
    pub fn unit(&self) -> Option<f64> {
        let unit = self.child(&["UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"])?;
        // A unit that is there but unreadable must not give way to a default. Packed minutes have no factor.
        Some(unit.number(1).filter(|_| !plain(unit.name()).contains("sexagesimal")).unwrap_or(f64::NAN))
    }
}

/// A name without the case, spaces and punctuation in which the flavours differ.
pub(super) fn plain(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase()).collect()
}

fn eat(rest: &mut &str, marks: &[char]) -> bool {
    rest.trim_start().strip_prefix(marks).map(|after| *rest = after).is_some()
}

fn word<'a>(rest: &mut &'a str) -> &'a str {
    let (word, after) = rest.split_at(rest.find(['[', ']', '(', ')', ',', '"']).unwrap_or(rest.len()));
    *rest = after;
    word.trim()
}

/// Up to the closing quote. Two quotes in a row stand for one.
fn quoted_text<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let mut end = rest.find('"')?;
    while rest[end + 1..].starts_with('"') {
        end += 2 + rest[end + 2..].find('"')?;
    }
    let text = &rest[..end];
    *rest = &rest[end + 1..];
    Some(text)
}
