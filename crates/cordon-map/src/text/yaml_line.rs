//! Slips in a line of YAML that change no meaning, and are forgiven.

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Plain,
    Quoted,
    Comment,
}

/// Each character of a line, with what it belongs to.
fn parts(line: &str) -> impl Iterator<Item = (usize, char, Part)> {
    let (mut before, mut quote, mut in_comment) = (' ', None, false);
    line.char_indices().map(move |(offset, letter)| {
        let was_quoted = quote.is_some();
        match (quote, letter) {
            _ if in_comment => {}
            (Some('"'), '"') if before == '\\' => {}
            (Some(open), _) if open == letter => quote = None,
            (None, '"' | '\'') if before.is_whitespace() || "[{,:'".contains(before) => quote = Some(letter),
            (None, '#') => in_comment = before.is_whitespace(),
            _ => {}
        }
        before = letter;
        let part = if was_quoted || quote.is_some() { Part::Quoted } else { Part::Plain };
        (offset, letter, if in_comment { Part::Comment } else { part })
    })
}

/// The line without its comment, if only that is not UTF-8.
pub(super) fn without_legacy_comment(line: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(line);
    let (end, ..) = parts(&text).find(|&(.., part)| part == Part::Comment)?;
    let kept = &text[..end];
    let line_end = &text[text.trim_end_matches(['\r', '\n']).len()..];
    line.starts_with(kept.as_bytes()).then(|| format!("{kept}{line_end}"))
}

/// The spaces that web pages and word processors put in place of plain ones.
pub(super) fn is_fancy_space(letter: char) -> bool {
    matches!(letter, '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}')
}

/// Makes such spaces plain where YAML wants one. Within a name or a number, they stay.
pub(super) fn with_plain_spaces(line: &str) -> String {
    let letters: Vec<_> = parts(line).collect();
    let is_space = |letter: char| letter == ' ' || is_fancy_space(letter);
    let indent = line.len() - line.trim_start_matches(|letter| letter == '-' || is_space(letter)).len();
    let mut plain = String::with_capacity(line.len());
    for run in letters.chunk_by(|a, b| is_space(a.1) == is_space(b.1) && a.2 == b.2) {
        let (start, first, part) = run[0];
        let text: String = run.iter().map(|&(_, letter, _)| letter).collect();
        let (before, after) = (&line[..start], &line[start + text.len()..]);
        let is_outside_a_word = || {
            before.ends_with([':', ',', '[', '{', '"', '\''])
                || after.starts_with([':', ',', ']', '}', '#', '\r', '\n'])
                || after.is_empty()
                || start <= indent
        };
        if is_space(first) && part == Part::Plain && is_outside_a_word() {
            plain.extend(run.iter().map(|_| ' '));
        } else {
            plain.push_str(&text);
        }
    }
    plain
}
