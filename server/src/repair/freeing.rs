//! Small edits that might keep time from stopping where the run of a timelock or a trap ends.

use tpda_checker::Model;
use tpda_checker::internal::{Finding, Gauge, Need, Obstacle, prospects};
use tpda_syntax::ast::Declaration;
use tpda_syntax::{Fix, Item, Resolution};

use super::MAX_TRIES;
use super::bounds::{Bound, Level, bounds};
use super::edits::{Member, conjoin, insert, merged};

/// The most blocked rules that are looked at.
const MAX_BLOCKED: usize = 16;

/// The end of the run, in terms of the text.
struct Scene<'a> {
    names: &'a Resolution,
    /// Each state that stops time.
    stoppers: Vec<Stopper<'a>>,
    /// The bounds that keep rules from firing.
    missed: Vec<Missed<'a>>,
    /// The rules that a test of integers blocks.
    refusing: Vec<Member<'a>>,
}

struct Stopper<'a> {
    name: &'a str,
    item: Item<'a>,
    /// The upper bounds of its invariant.
    deadlines: Vec<Bound<'a>>,
    /// The rules that enter it from elsewhere.
    entries: Vec<Member<'a>>,
    /// The state that the run came from.
    before: Option<Item<'a>>,
}

struct Missed<'a> {
    bound: Bound<'a>,
    /// Its level in this run.
    level: Level,
    /// The whole number that what it bounds has grown to when time stops, rounded outwards.
    reached: Option<i64>,
}

/// The guesses for `found`. Those of one kind are alternatives.
pub fn by_kind(names: &Resolution, model: &Model, found: &Finding) -> Vec<Vec<Fix>> {
    let Some(scene) = Scene::new(names, model, found) else { return Vec::new() };
    let kinds =
        [scene.widened(), scene.tightened(), scene.extended(), scene.guarded(), scene.reset()];
    let distinct = |fixes: Vec<Fix>| {
        let mut kept: Vec<Fix> = Vec::new();
        for fix in fixes {
            if kept.len() < MAX_TRIES && kept.iter().all(|other| other.edits != fix.edits) {
                kept.push(fix);
            }
        }
        kept
    };
    kinds.map(distinct).into()
}

impl<'a> Scene<'a> {
    fn new(names: &'a Resolution, model: &'a Model, found: &Finding) -> Option<Scene<'a>> {
        let proof = found.proof()?;
        let next = prospects(model, &proof.end(model).ok()?);
        let (tree, edges) = (names.tree(), model.edges());
        let state_item = |state: usize| {
            tree.item_at(model.declared_states()[model.states()[state].declared].span.start)
        };
        let rule_item = |edge: usize| tree.item_at(model.rules()[edges[edge].rule].span.start);

        let stopper = |&state: &usize| {
            let enters = |&edge: &usize| edges[edge].to == state && edges[edge].from != state;
            let entries = (0..edges.len()).filter(enters);
            let fired = proof.prefix.steps.iter().flat_map(|step| step.edges.iter().copied());
            Stopper {
                name: &model.states()[state].name,
                item: state_item(state),
                deadlines: bounds(names, state_item(state))
                    .into_iter()
                    .filter(|it| it.upper)
                    .collect(),
                entries: entries.filter_map(|edge| Member::new(names, rule_item(edge))).collect(),
                before: fired.rev().find(enters).map(|edge| state_item(edges[edge].from)),
            }
        };
        let missed = |need: &Need| {
            let item = need.invariant.map_or(rule_item(need.edge), state_item);
            let is_it = |it: &Bound| {
                (it.upper, it.level.strict) == (need.upper, need.strict)
                    && it.clock.is_some() == matches!(need.gauge, Gauge::Clock(_))
                    && it.level.value.is_none_or(|value| value == need.bound)
            };
            let reached = next.delays.high.as_ref().map(|stay| {
                // Constants are far below 2^53, so whole numbers stay exact.
                let value = (&need.value + &stay.value).to_f64();
                (if need.upper { value.ceil() } else { value.floor() }) as i64
            });
            let found = bounds(names, item).into_iter().filter(is_it).map(|bound| {
                let level = match bound.level.value {
                    Some(_) => bound.level.clone(),
                    None => Level { strict: need.strict, ..number(need.bound) },
                };
                Missed { bound, level, reached }
            });
            found.collect::<Vec<_>>()
        };
        let mut blocked: Vec<_> = next.blocked.iter().collect();
        blocked.sort_by_key(|it| !next.stoppers.contains(&edges[it.edge].from));
        blocked.truncate(MAX_BLOCKED);
        let refusing = blocked.iter().filter(|it| matches!(it.obstacle, Obstacle::Test(_)));
        Some(Scene {
            names,
            stoppers: next.stoppers.iter().take(MAX_TRIES).map(stopper).collect(),
            missed: blocked.iter().flat_map(|it| it.obstacle.needs()).flat_map(missed).collect(),
            refusing: refusing.filter_map(|it| Member::new(names, rule_item(it.edge))).collect(),
        })
    }

    /// Moves a missed bound to a deadline, or to what the run came to, or takes it away.
    fn widened(&self) -> Vec<Fix> {
        let mut fixes = Vec::new();
        for Missed { bound, reached, .. } in &self.missed {
            let deadlines = self.stoppers.iter().flat_map(|it| &it.deadlines);
            let levels = deadlines.map(|it| Level { strict: false, ..self.level_for(bound, it) });
            let levels = levels.chain(reached.map(number));
            let wider = levels.filter(|level| bound.is_wider_at(level) != Some(false));
            let edits = wider.map(|level| bound.moved(&level)).chain(bound.lifted());
            fixes.extend(edits.map(|edit| self.change("Widen", bound, edit)));
        }
        fixes
    }

    /// Makes a state be left before an upper bound is missed.
    fn tightened(&self) -> Vec<Fix> {
        let (mut fixes, mut earlier) = (Vec::new(), Vec::new());
        for (stopper, missed) in self.pairs().filter(|(_, missed)| missed.bound.upper) {
            let same = |it: &&Bound| missed.bound.clock.is_none() || it.clock == missed.bound.clock;
            let own: Vec<&Bound> = stopper.deadlines.iter().filter(same).collect();
            for deadline in &own {
                let level = self.level_of(missed, deadline.item);
                if deadline.is_wider_at(&level) != Some(true) && deadline.level != level {
                    fixes.push(self.change("Tighten", deadline, deadline.moved(&level)));
                }
            }
            if let Some(test) = missed.bound.as_test() {
                // Where no time passes an invariant is a test on the way in, which is another kind.
                let is_new = own.is_empty() && !stopper.deadlines.is_empty();
                fixes.extend(add_invariant(stopper.item, &test).filter(|_| is_new));
                earlier.extend(stopper.before.and_then(|item| add_invariant(item, &test)));
            }
        }
        [fixes, earlier].concat()
    }

    /// Lets a state be kept until a lower bound is reached.
    fn extended(&self) -> Vec<Fix> {
        let mut fixes = Vec::new();
        for (stopper, missed) in self.pairs().filter(|(_, missed)| !missed.bound.upper) {
            for deadline in &stopper.deadlines {
                let level = match missed.level.value.filter(|_| missed.level.strict) {
                    Some(value) => number(value + 1),
                    None => self.level_of(missed, deadline.item),
                };
                if deadline.is_wider_at(&level) != Some(false) {
                    fixes.push(self.change("Widen", deadline, deadline.moved(&level)));
                }
            }
        }
        fixes
    }

    /// Asks on the way in for what the way out needs.
    fn guarded(&self) -> Vec<Fix> {
        let refused = self.refusing.iter().filter_map(|member| {
            let guard = member.rule.guard.as_ref()?;
            let [text] = member.item.one_line([Some(guard.span)]);
            Some(if text.contains("||") { format!("({text})") } else { text })
        });
        let tests = self.missed.iter().filter_map(|it| it.bound.as_test()).chain(refused);
        let guard = |stopper: &Stopper, test: &str| {
            let edits = stopper.entries.iter().flat_map(|entry| entry.add_test(test)).collect();
            Fix::new(format!("Enter `{}` only when `{test}`", stopper.name), merged(edits))
        };
        let entered = || self.stoppers.iter().filter(|it| !it.entries.is_empty());
        tests.flat_map(|test| entered().map(move |stopper| guard(stopper, &test))).collect()
    }

    /// Restarts on the way in a clock that is too old for the way out.
    fn reset(&self) -> Vec<Fix> {
        let late = self.pairs().filter(|(it, missed)| missed.bound.upper && !it.entries.is_empty());
        let reset = |(stopper, missed): (&Stopper, &Missed)| {
            let clock = missed.bound.clock.as_ref()?;
            let edits = stopper.entries.iter().map(|entry| entry.add_reset(clock)).collect();
            Some(Fix::new(format!("Reset `{clock}` on entering `{}`", stopper.name), edits))
        };
        late.filter_map(reset).collect()
    }

    fn pairs(&self) -> impl Iterator<Item = (&Stopper<'a>, &Missed<'a>)> {
        self.stoppers.iter().flat_map(|stopper| self.missed.iter().map(move |it| (stopper, it)))
    }

    /// The level of `other`, in words that mean the same where `bound` stands.
    fn level_for(&self, bound: &Bound, other: &Bound) -> Level {
        self.carried(&other.level, other.item, bound.item)
    }

    fn level_of(&self, missed: &Missed, place: Item) -> Level {
        self.carried(&missed.level, missed.bound.item, place)
    }

    fn carried(&self, level: &Level, from: Item, to: Item) -> Level {
        match level.value.filter(|_| self.names.scope_of(from) != self.names.scope_of(to)) {
            Some(value) => Level { strict: level.strict, ..number(value) },
            None => level.clone(),
        }
    }

    fn change(&self, verb: &str, bound: &Bound, edit: tpda_syntax::TextEdit) -> Fix {
        let new = bound.after(&edit, self.names.tree().text());
        let title = match Member::new(self.names, bound.item) {
            Some(member) => format!("{verb} {} to `{new}`", member.name()),
            None => format!("{verb} the invariant of {} to `{new}`", state_names(bound.item)),
        };
        Fix::new(title, vec![edit])
    }
}

fn number(value: i64) -> Level {
    Level { text: value.to_string(), value: Some(value), strict: false }
}

fn add_invariant(item: Item, test: &str) -> Option<Fix> {
    let Declaration::States(states) = item.declaration() else { return None };
    let edits = match (&states.invariant, &states.names[..]) {
        (Some(invariant), _) => conjoin(item, invariant, test),
        (None, &[name]) => vec![insert(item.name_span(name).end, format!(" invariant {test}"))],
        // The other states have no part in this.
        (None, _) => return None,
    };
    Some(Fix::new(format!("Add the invariant `{test}` to {}", state_names(item)), edits))
}

fn state_names(item: Item) -> String {
    let Declaration::States(states) = item.declaration() else { return String::new() };
    let names: Vec<_> = states.names.iter().map(|&name| format!("`{}`", item.name(name))).collect();
    names.join(", ")
}
