//! State-local LU bounds: for each state, the clocks that its process may test before it resets
//! them, and against what. All other clocks are idle there, and are left out of the zones.

use super::dbm::Horizon;
use super::sight::Probe;
use crate::Stop;
use crate::base::groups::Groups;
use crate::base::meter::{Account, Meter};
use crate::model::{Guard, Model};

pub(super) struct Horizons {
    /// For each state, by ascending clock.
    by_state: Groups<(u32, Horizon)>,
    _account: Account,
}

impl Horizons {
    /// For runs that use only the `allowed` edges. Bounds flow backwards through every one of them,
    /// pushes and pops too, so they hold whatever is on the stack.
    pub fn new(
        model: &Model,
        allowed: &[bool],
        probes: &[Probe],
        meter: &mut Meter,
    ) -> Result<Horizons, Stop> {
        let edges = || model.edges.iter().enumerate().filter(|&(index, _)| allowed[index]);
        let entering =
            Groups::new(model.states.len(), edges().map(|(index, edge)| (edge.to, index)));
        let mut resets = Vec::new();
        for (index, edge) in edges() {
            model.clock_writes(edge, &mut |write| {
                resets.extend(write.certain.then_some((index, write.clocks.start)))
            });
        }
        let resets = Groups::new(model.edges.len(), resets.into_iter());

        let mut scratch = meter.account();
        let mut tests: Vec<(usize, usize, Horizon)> = Vec::new();
        let invariants =
            model.states.iter().enumerate().map(|(index, state)| (index, &state.invariant));
        for (state, Guard { clocks, .. }) in
            invariants.chain(edges().map(|(_, edge)| (edge.from, &edge.guard)))
        {
            for test in clocks {
                let horizon = Horizon::of(model.at_largest_bound(test));
                for clock in test.clock.candidates() {
                    meter.spend(4)?;
                    scratch.push(&mut tests, (clock, state, horizon));
                }
            }
        }
        tests.extend(probes.iter().map(|probe| (probe.clock, probe.state, probe.horizon)));
        tests.sort_unstable_by_key(|test| test.0);

        let mut found: Vec<(usize, (u32, Horizon))> = Vec::new();
        let mut horizons = vec![Horizon::NONE; model.states.len()];
        let (mut reached, mut todo) = (Vec::new(), Vec::new());
        for tests in tests.chunk_by_mut(|a, b| a.0 == b.0) {
            let clock = tests[0].0;
            let sides: [fn(&mut Horizon) -> &mut i64; 2] = [|h| &mut h.lower, |h| &mut h.upper];
            for side in sides {
                // The largest bounds spread first, so each state is raised only once.
                tests.sort_unstable_by_key(|&(.., mut horizon)| -*side(&mut horizon));
                for (_, state, horizon) in tests.iter_mut() {
                    let bound = *side(horizon);
                    todo.push(*state);
                    while let Some(state) = todo.pop() {
                        meter.spend(4)?;
                        if *side(&mut horizons[state]) >= bound {
                            continue;
                        }
                        if horizons[state] == Horizon::NONE {
                            reached.push(state);
                        }
                        *side(&mut horizons[state]) = bound;
                        let keeping = entering
                            .of(state)
                            .iter()
                            .filter(|&&edge| !resets.of(edge).contains(&clock));
                        todo.extend(keeping.map(|&edge| model.edges[edge].from));
                    }
                }
            }
            for state in reached.drain(..) {
                let horizon = std::mem::replace(&mut horizons[state], Horizon::NONE);
                scratch.push(&mut found, (state, (clock as u32, horizon)));
            }
        }
        let _account = meter.reserve(found.len() * size_of::<(u32, Horizon)>())?;
        Ok(Horizons { by_state: Groups::new(model.states.len(), found.iter().copied()), _account })
    }

    /// Whether they stay as they are when states and clocks are renumbered like this.
    pub fn are_kept_by(&self, states: &[usize], clocks: &[usize]) -> bool {
        states.iter().enumerate().all(|(state, &image)| {
            let others = self.by_state.of(image);
            self.by_state.of(state).iter().all(|&(clock, horizon)| {
                let found =
                    others.binary_search_by_key(&clocks[clock as usize], |it| it.0 as usize);
                found.is_ok_and(|at| others[at].1 == horizon)
            })
        })
    }

    /// The clocks that matter when the processes are in `states`, ascending.
    #[inline]
    pub fn gather(&self, states: &[u32], clocks: &mut Vec<(u32, Horizon)>) {
        clocks.clear();
        let mut ascending = true;
        for &state in states {
            for &entry in self.by_state.of(state as usize) {
                ascending &= clocks.last().is_none_or(|last| last.0 < entry.0);
                clocks.push(entry);
            }
        }
        if !ascending {
            clocks.sort_unstable_by_key(|entry| entry.0);
            clocks.dedup_by(|next, kept| {
                let same = next.0 == kept.0;
                if same {
                    kept.1 = kept.1.max(next.1);
                }
                same
            });
        }
    }
}
