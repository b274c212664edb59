//! Declarations with a token or two changed. Most are broken, and some mean something else.

use std::collections::BTreeSet;

use tpda_syntax::ast::Declaration;

use crate::models;

const MUTANTS: usize = 10_000;

/// The declarations as tokens, one for each sequence of kinds.
fn declarations() -> Vec<Vec<&'static str>> {
    let texts = models::all().iter().map(|model| model.text.as_str());
    let (mut seen, mut all) = (BTreeSet::new(), Vec::new());
    for text in texts.chain(models::CORNERS.iter().copied()) {
        for item in tpda_syntax::parse(text).items() {
            let tokens = item.tokens().into_iter().filter(|token| !token.kind.is_trivia());
            let (kinds, mut words): (Vec<_>, Vec<_>) =
                tokens.map(|token| (token.kind, &text[token.span])).unzip();
            if matches!(item.declaration(), Declaration::Process(_)) {
                words.push("}");
            }
            if (2..50).contains(&words.len()) && seen.insert(kinds) {
                all.push(words);
            }
        }
    }
    all
}

/// tpda takes `if` and `while` for keywords before any word that may be a name, as in
/// `if while then 1 else 0`. Tree-sitter tries both readings, and so accepts more.
fn needs_backticks(words: &[&str]) -> bool {
    words.windows(2).any(|pair| {
        matches!(pair, ["if" | "while", "then" | "else" | "for" | "tagged" | "leads" | "within"])
    })
}

#[test]
fn both_parsers_judge_mutants_alike() {
    let declarations = declarations();
    // The models' many names would crowd out the keywords and signs.
    let corners = models::CORNERS.concat();
    let is_plain = |word: &str| tpda_syntax::is_name(word) && !corners.contains(word);
    let words: BTreeSet<_> = declarations.iter().flatten().copied().collect();
    let words: Vec<_> =
        words.into_iter().filter(|word| !is_plain(word) && word.parse::<u64>().is_err()).collect();

    let mut random = fastrand::Rng::with_seed(1);
    let (mut accepted, mut differences) = (0, Vec::new());
    for _ in 0..MUTANTS {
        let mut mutant = random.choice(&declarations).unwrap().clone();
        for _ in 0..random.usize(1..=2) {
            let (at, word) = (random.usize(..mutant.len()), *random.choice(&words).unwrap());
            match random.u8(..5) {
                0 => _ = mutant.remove(at),
                1 => mutant.insert(at, word),
                2 => {
                    let before = at.saturating_sub(1);
                    mutant.swap(before, at);
                }
                _ => mutant[at] = word,
            }
        }
        let text = mutant.join(" ");
        match crate::compare(&text) {
            Ok(is_accepted) => accepted += usize::from(is_accepted),
            Err(difference)
                if difference.starts_with("only tpda refuses") && needs_backticks(&mutant) => {}
            Err(difference) => differences.push(format!("{text}\n    {difference}")),
        }
    }
    println!("both accept {accepted} of {MUTANTS} mutants");
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    assert!((MUTANTS / 20..MUTANTS / 2).contains(&accepted));
}
