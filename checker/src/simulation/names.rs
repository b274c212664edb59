//! Names for edges that outlast an edit of the model.

use std::fmt;
use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::Model;
use crate::checks::words::edge_name;

/// All that is remembered of an edge.
pub(super) struct EdgeName {
    /// A hash of its process, its label, its states and its chosen values. Rules that share these are *namesakes*.
    key: u64,
    /// A hash of its tests and actions.
    text: u64,
    /// The place of its rule among the namesakes, and their number.
    rank: usize,
    namesakes: usize,
    /// Its place among the edges of its rule.
    case: usize,
    id: usize,
    /// For people.
    pub shown: String,
}

/// The edges of one model, by name.
pub(super) struct Directory<'m> {
    model: &'m Model,
    /// For each key, the edges of each namesake.
    rules: FxHashMap<u64, Vec<Vec<usize>>>,
    /// A hash of where all edges lead, which a renaming keeps.
    pub shape: u64,
}

impl<'m> Directory<'m> {
    pub fn new(model: &'m Model) -> Directory<'m> {
        let mut rules: FxHashMap<u64, Vec<Vec<usize>>> = FxHashMap::default();
        let mut places = FxHashMap::default();
        for (id, edge) in model.edges.iter().enumerate() {
            let key = key(model, id);
            let namesakes = rules.entry(key).or_default();
            let place = *places.entry((key, edge.rule)).or_insert_with(|| {
                namesakes.push(Vec::new());
                namesakes.len() - 1
            });
            namesakes[place].push(id);
        }
        let shape = hash(model.edges.iter().map(|it| (it.from, it.to)).collect::<Vec<_>>());
        Directory { model, rules, shape }
    }

    pub fn name(&self, id: usize) -> EdgeName {
        let key = key(self.model, id);
        let namesakes = &self.rules[&key];
        let mut places = namesakes.iter().enumerate();
        let place = places.find_map(|(rank, edges)| Some((rank, edges.binary_search(&id).ok()?)));
        let (rank, case) = place.expect("every edge is listed");
        let (text, shown) = (text(self.model, id), plain(&edge_name(self.model, id)));
        EdgeName { key, text, rank, namesakes: namesakes.len(), case, id, shown }
    }

    /// The edge that `name` means now. `shape` is that of the model that it was made for.
    pub fn find(&self, name: &EdgeName, shape: u64) -> Option<usize> {
        let Some(namesakes) = self.rules.get(&name.key) else {
            return Some(name.id).filter(|&id| shape == self.shape && id < self.model.edges.len());
        };
        let is_unchanged = |edges: &&Vec<usize>| text(self.model, edges[0]) == name.text;
        let in_place = namesakes.get(name.rank);
        let edges = (in_place.filter(is_unchanged))
            .or_else(|| namesakes.iter().find(is_unchanged))
            .or(in_place.filter(|_| namesakes.len() == name.namesakes))?;
        edges.get(name.case).copied()
    }
}

impl EdgeName {
    /// Reads what [`Display`](fmt::Display) wrote.
    pub fn parse(line: &str) -> Option<EdgeName> {
        let mut words = line.splitn(7, ' ');
        let (key, text) = (words.next()?.parse().ok()?, words.next()?.parse().ok()?);
        let mut number = || words.next()?.parse().ok();
        let (rank, namesakes, case, id) = (number()?, number()?, number()?, number()?);
        Some(EdgeName { key, text, rank, namesakes, case, id, shown: words.next()?.into() })
    }
}

impl fmt::Display for EdgeName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let EdgeName { key, text, rank, namesakes, case, id, shown } = self;
        write!(f, "{key} {text} {rank} {namesakes} {case} {id} {shown}")
    }
}

/// A name on one line.
pub(super) fn plain(name: &str) -> String {
    name.replace(char::is_control, "\u{fffd}")
}

fn key(model: &Model, edge: usize) -> u64 {
    let (chosen, edge) = (model.chosen(edge), &model.edges[edge]);
    let (from, to) = (&model.states[edge.from].name, &model.states[edge.to].name);
    hash((&model.processes[edge.process].name, &model.rules[edge.rule].label, from, to, chosen))
}

fn text(model: &Model, edge: usize) -> u64 {
    let rule = &model.rules[model.edges[edge].rule];
    hash((&rule.tests, &rule.actions))
}

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}
