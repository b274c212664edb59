//! The numbers and names of the findings that have a run.

use rustc_hash::FxHashMap;

use super::notice::Notice;
use crate::checks::finding::Finding;
use crate::checks::zeno::ZENO_LOOP;

/// A finding with a run, among the others of its check.
#[derive(Clone, Copy, Debug)]
pub struct Numbered<'a> {
    /// Its words and its places.
    pub notice: &'a Notice,
    /// The finding of that notice.
    pub finding: &'a Finding,
    /// Among those of its kind, from 0.
    pub number: usize,
    /// How many of its kind there are.
    pub total: usize,
    /// Among those of all kinds, from 0. This picks its colour.
    pub index: usize,
}

/// The findings of `notices` that have a run, in their order.
pub fn numbered(notices: &[Notice]) -> Vec<Numbered<'_>> {
    let mut totals: FxHashMap<&str, usize> = FxHashMap::default();
    let mut all = Vec::new();
    for (notice, finding) in notices.iter().filter_map(|it| Some((it, it.with_run()?))) {
        let total = totals.entry(finding.kind.code.name).or_default();
        all.push(Numbered { notice, finding, number: *total, total: 0, index: all.len() });
        *total += 1;
    }
    all.iter_mut().for_each(|it| it.total = totals[it.finding.kind.code.name]);
    all
}

impl Numbered<'_> {
    /// Such as `zeno loop 2`.
    pub fn name(&self) -> String {
        format!("{} {}", self.finding.kind.noun, self.number + 1)
    }

    /// Such as `Zeno loop`.
    pub fn heading(&self) -> String {
        let mut letters = self.finding.kind.noun.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
    }

    /// Such as `Zeno loop 2 of 3`.
    pub fn title(&self) -> String {
        format!("{} {} of {}", self.heading(), self.number + 1, self.total)
    }

    /// Its number, if it is a zeno loop: flags and requests may address those by number alone.
    pub fn loop_number(&self) -> Option<usize> {
        (*self.finding.kind == ZENO_LOOP).then_some(self.number)
    }
}
