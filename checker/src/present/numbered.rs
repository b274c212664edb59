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
    /// Among those of its kind, from 0, in source order.
    pub number: usize,
    /// How many of its kind there are.
    pub total: usize,
    /// Among those of all kinds, from 0, the gravest first. This picks its colour.
    pub index: usize,
}

/// The findings of `notices` that have a run, the gravest first.
pub fn numbered(notices: &[Notice]) -> Vec<Numbered<'_>> {
    let mut totals: FxHashMap<&str, usize> = FxHashMap::default();
    let mut all = Vec::new();
    for (notice, finding) in notices.iter().filter_map(|it| Some((it, it.with_run()?))) {
        let total = totals.entry(finding.kind.code.name).or_default();
        all.push(Numbered { notice, finding, number: *total, total: 0, index: 0 });
        *total += 1;
    }
    all.sort_by_key(|it| (it.finding.kind.rank, it.finding.gravity));
    for (index, it) in all.iter_mut().enumerate() {
        (it.index, it.total) = (index, totals[it.finding.kind.code.name]);
    }
    all
}

impl Numbered<'_> {
    /// Such as `zeno loop 2`.
    pub fn name(&self) -> String {
        format!("{} {}", self.finding.kind.noun, self.number + 1)
    }

    /// Such as `zeno loop 2, Panel (open, back)`.
    pub fn full_name(&self) -> String {
        self.name() + &self.own_name(", ")
    }

    /// Such as `Zeno loop`.
    pub fn heading(&self) -> String {
        let mut letters = self.finding.kind.noun.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
    }

    /// Such as `Zeno loop 2 of 3`.
    pub fn position(&self) -> String {
        format!("{} {} of {}", self.heading(), self.number + 1, self.total)
    }

    /// Such as `Zeno loop 2 of 3: Panel (open, back)`.
    pub fn title(&self) -> String {
        self.position() + &self.own_name(": ")
    }

    /// Nothing for the only one of its kind, which needs no telling apart.
    fn own_name(&self, joint: &str) -> String {
        let name = self.finding.name.as_ref().filter(|_| self.total > 1);
        name.map(|name| format!("{joint}{name}")).unwrap_or_default()
    }

    /// Its number, if it is a zeno loop: flags and requests may address those by number alone.
    pub fn loop_number(&self) -> Option<usize> {
        (*self.finding.kind == ZENO_LOOP).then_some(self.number)
    }
}
