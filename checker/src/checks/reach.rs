//! Which states are reachable, and by which run.

use crate::base::meter::Meter;
use crate::model::query::Condition;
use crate::model::symmetry::Viewpoint;
use crate::runs::Shown;
use crate::search::coverage::Coverage;
use crate::search::zone::{
    self, Goal, Goals, Level, Method, Question, Reached, Relation, Sight, Survey,
};
use crate::{Event, Model, Reach, ReachOptions, Run, Stop};

/// Lists the reachable states of `model`, or finds a timed run to one.
pub fn reach(model: &Model, options: &ReachOptions, notify: &mut dyn FnMut(Event)) -> Reach {
    let mut meter = Meter::new(&options.budget, notify);
    let mut coverage = Coverage::new(model);
    let top = if options.empty_stack { Level::Empty } else { Level::Top };
    // A hull is no exploration, and without calls merging seldom wins.
    let methods = match options.exhaustive && options.targets.is_empty() {
        true if model.symbols.is_empty() => &[Method::Exact, Method::Sweep][..],
        true => &[Method::Exact, Method::Merged],
        false => &Method::ALL,
    };
    let survey = Survey { top, ..Survey::with(Sight::default(), methods) };
    let mut target = Target::new(model, &options.targets);
    let searched = match options.targets.is_empty() {
        true => zone::list_states(model, survey, options.exhaustive, &mut coverage, &mut meter),
        false => zone::ask(model, survey, &mut target, &mut coverage, &mut meter),
    };
    let (reached, run) = target.found.unzip();
    reached.inspect(|&state| coverage.see_states(&[state as u32]));
    let (states, nodes) = (coverage.seen_states(), meter.nodes);
    Reach { states, reached, run: run.flatten(), stopped: searched.err(), nodes }
}

/// One goal: any of some states.
struct Target {
    goals: Goals,
    is_target: Vec<bool>,
    found: Option<(usize, Option<Run>)>,
}

impl Target {
    fn new(model: &Model, targets: &[usize]) -> Target {
        let mut is_target = vec![false; model.states.len()];
        let known = targets.iter().filter(|&&state| state < model.states.len());
        known.for_each(|&state| is_target[state] = true);
        Target { goals: Goals::new(vec![Goal::Open]), is_target, found: None }
    }
}

impl Question for Target {
    fn goals(&mut self) -> &mut Goals {
        &mut self.goals
    }

    fn viewpoint(&mut self) -> Viewpoint {
        let targets = (0..self.is_target.len()).filter(|&state| self.is_target[state]);
        Viewpoint::Conditions(vec![Condition::Any(targets.map(Condition::State).collect())])
    }

    fn look(&mut self, node: &mut dyn Reached, meter: &mut Meter) -> Result<(), Stop> {
        let mut states = node.config().states.iter().map(|&state| state as usize);
        if let Some(state) = states.find(|&state| self.is_target[state])
            && self.goals.doubt(0, node.method())
            && let Some(proof) = node.prove(&Relation::any(), true, meter)?
        {
            self.goals.settle(0, Goal::Met);
            self.found =
                Some((state, if let Shown::Run(run, _) = proof { Some(run) } else { None }));
        }
        Ok(())
    }
}
