//! The top of a stack in a few words.

use super::text::clip;
use super::words::number;
use crate::{Model, Replay};

pub(super) struct Stack {
    /// Each symbol with its age, from the top.
    top: Vec<(String, String)>,
    depth: usize,
}

impl Stack {
    /// With at most `most` symbols, whose names take at most `columns`.
    pub fn of(model: &Model, at: &Replay, most: usize, columns: usize) -> Stack {
        let top = at.stack().take(most);
        let top = top.map(|(symbol, age)| (clip(&model.symbols[symbol], columns), number(&age)));
        Stack { top: top.collect(), depth: at.stack().len() }
    }

    /// Such as `a(0)`, `a(1/2)` and `+7`.
    pub fn entries(&self) -> Vec<String> {
        self.written(self.top.len(), |_, _| false)
    }

    /// Ever shorter ways to write it, each with whether it has all of the top: `a(0) a(1) b(2)`,
    /// `a(0,1) b(2)`, `a(0) a(1) +1` and so on.
    pub fn spellings(&self) -> impl Iterator<Item = (String, bool)> {
        (self.top.len().min(1)..=self.top.len()).rev().flat_map(|most| {
            let both = [self.written(most, |_, _| false), self.written(most, |a, b| a == b)];
            both.map(|entries| (entries.join(" "), most == self.top.len()))
        })
    }

    fn written(&self, most: usize, joins: fn(&str, &str) -> bool) -> Vec<String> {
        let runs = self.top[..most].chunk_by(|one, next| joins(&one.0, &next.0)).map(|run| {
            let ages: Vec<&str> = run.iter().map(|(_, age)| age.as_str()).collect();
            format!("{}({})", run[0].0, ages.join(","))
        });
        let rest = match self.depth {
            0 => Some("-".into()),
            depth => (depth > most).then(|| format!("+{}", depth - most)),
        };
        runs.chain(rest).collect()
    }
}
