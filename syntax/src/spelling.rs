//! Finds what a misspelt word was meant to be.

/// Longer words are only compared without regard to case, which keeps the search linear.
const LONGEST: usize = 64;

/// The first of the candidates that are nearest to `word`, if it is near enough to be a slip.
pub fn nearest<'a, T>(word: &str, candidates: impl Iterator<Item = (&'a str, T)>) -> Option<T> {
    let mut allowed = (word.chars().count() / 3).clamp(1, 3);
    let mut best = None;
    let letters = letter_set(word);
    for (candidate, value) in candidates {
        if candidate.eq_ignore_ascii_case(word) {
            return Some(value);
        }
        // One edit adds at most one letter to the set, and removes at most one.
        let may_be_near = || {
            let other = letter_set(candidate);
            (letters & !other).count_ones().max((other & !letters).count_ones()) as usize <= allowed
        };
        if allowed > 0 && word.len().max(candidate.len()) <= LONGEST && may_be_near() {
            let distance = strsim::osa_distance(word, candidate);
            if distance <= allowed {
                (best, allowed) = (Some(value), distance.saturating_sub(1));
            }
        }
    }
    best
}

fn letter_set(word: &str) -> u128 {
    word.chars().fold(0, |set, letter| set | 1 << (letter as u32 % 128))
}
