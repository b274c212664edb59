//! Finds the processes that read the same: the instances of one declaration, and copies that differ
//! only in their own number, as the `P1` and `P2` of a generated file do.

use rustc_hash::FxHashMap;

use crate::Model;
use crate::checks::words::template_name;

/// For each process, state and edge, the one that stands for it, which stands for itself too.
pub(super) struct StandIns {
    pub processes: Vec<usize>,
    pub states: Vec<usize>,
    pub edges: Vec<usize>,
}

impl StandIns {
    /// Only the edges that one rule has in one instance, as for the values of a range, share one.
    pub fn apart(model: &Model) -> StandIns {
        let mut first = FxHashMap::default();
        let edges = model.edges.iter().enumerate();
        StandIns {
            processes: (0..model.processes.len()).collect(),
            states: (0..model.states.len()).collect(),
            edges: edges
                .map(|(id, it)| *first.entry((it.rule, it.from, it.to)).or_insert(id))
                .collect(),
        }
    }

    /// Of like processes, the first in `order` stands for all.
    pub fn folded(model: &Model, order: impl Iterator<Item = usize>) -> StandIns {
        let mut all = StandIns::apart(model);
        let mut arrows = vec![Vec::new(); model.processes.len()];
        for id in themselves(&all.edges) {
            arrows[model.edges[id].process].push(id);
        }
        let mut firsts: FxHashMap<String, Vec<(usize, Numbers)>> = FxHashMap::default();
        let mut moved: Vec<usize> = (0..model.edges.len()).collect();
        for process in order {
            let (words, numbers) = read(model, process, &arrows[process]);
            let similar = firsts.entry(words).or_default();
            let Some(&(first, _)) = similar.iter().find(|(_, it)| it.matches(&numbers)) else {
                similar.push((process, numbers));
                continue;
            };
            all.processes[process] = first;
            let states = |process: usize| model.processes[process].states.clone();
            states(process).zip(states(first)).for_each(|(id, other)| all.states[id] = other);
            arrows[process].iter().zip(&arrows[first]).for_each(|(&id, &other)| moved[id] = other);
        }
        all.edges.iter_mut().for_each(|edge| *edge = moved[*edge]);
        all
    }
}

/// The ids that stand for themselves.
pub(super) fn themselves(stand_ins: &[usize]) -> impl Iterator<Item = usize> {
    (0..stand_ins.len()).filter(|&id| stand_ins[id] == id)
}

/// The ids that `id` stands for.
pub(super) fn members(stand_ins: &[usize], id: usize) -> impl Iterator<Item = usize> {
    (0..stand_ins.len()).filter(move |&other| stand_ins[other] == id)
}

/// The runs of digits in the text of a process.
struct Numbers {
    all: Vec<String>,
    /// So many of the first are in its name.
    own: usize,
}

impl Numbers {
    fn matches(&self, other: &Numbers) -> bool {
        let pairs = || self.all.iter().zip(&other.all);
        pairs().all(|pair| pair.0 == pair.1 || pairs().take(self.own).any(|own| own == pair))
    }
}

/// All that a picture shows of a process, with its numbers taken out.
fn read(model: &Model, process: usize, arrows: &[usize]) -> (String, Numbers) {
    let (mut words, mut all) = (String::new(), Vec::new());
    let mut add = |shape: String, texts: &[&str]| {
        words += &shape;
        for text in texts {
            let is_digit = |c: char| c.is_ascii_digit();
            all.extend(text.split(|c| !is_digit(c)).filter(|it| !it.is_empty()).map(String::from));
            let mut letters: Vec<char> =
                text.chars().map(|c| if is_digit(c) { '0' } else { c }).collect();
            letters.dedup_by(|one, next| (*one, *next) == ('0', '0'));
            words.extend(['\0'].into_iter().chain(letters).chain(['\0']));
        }
        all.len()
    };
    let own = add(String::new(), &[template_name(model, process).unwrap_or_default()]);
    let process = &model.processes[process];
    for id in process.states.clone() {
        let state = &model.states[id];
        let shape = (process.initial.contains(&id), state.urgent, state.committed);
        add(format!("{shape:?}"), &[&state.name, &model.declared_states[state.declared].invariant]);
    }
    for edge in arrows.iter().map(|&id| &model.edges[id]) {
        let (rule, start) = (&model.rules[edge.rule], process.states.start);
        let shape = (edge.from - start, edge.to - start, edge.synced, rule.accepted);
        add(
            format!("{shape:?}"),
            &[rule.label.as_deref().unwrap_or(""), &rule.tests, &rule.actions],
        );
    }
    (words, Numbers { all, own })
}
