//! Carries out the commands.

use std::time::Instant;

use tpda_checker::Rational;
use tpda_checker::internal::{Proof, Simulation, proof_table};
use tpda_checker::present::{Layout, count};

use super::choice::{arrange, choose};
use super::command::{Action, HELP};
use super::scene::{Extent, scene};
use super::{Refusal, origin};
use crate::args::SimulateArgs;
use crate::output::Stream;
use crate::report::human::Human;
use crate::source::Source;

pub struct Player<'a> {
    pub simulation: Simulation<'a>,
    source: &'a Source,
    args: &'a SimulateArgs,
    seed: u64,
    /// So that a walk that is taken back and tried again goes another way.
    walks: u64,
}

impl<'a> Player<'a> {
    pub fn new(
        source: &'a Source,
        simulation: Simulation<'a>,
        args: &'a SimulateArgs,
        seed: u64,
    ) -> Player<'a> {
        Player { simulation, source, args, seed, walks: 0 }
    }

    /// Gives what to print.
    pub fn act(&mut self, action: Action) -> Result<String, Refusal> {
        let simulation = &mut self.simulation;
        let (model, position, length) =
            (simulation.model(), simulation.position(), simulation.steps().len());
        match action {
            Action::Take { step, delay, values } => {
                let outlook = simulation.outlook();
                let offer = choose(model, &outlook, step, &values)?;
                let values = arrange(model, offer, &values)?;
                check_numbers(values.iter().flatten().copied().chain(delay))?;
                simulation.take(offer, delay, &values).map_err(Refusal::impossible)?
            }
            Action::Wait(delay) => {
                check_numbers([delay])?;
                simulation.wait(delay).map_err(Refusal::impossible)?
            }
            Action::Back(_) if position == 0 => {
                return Err(Refusal::impossible("This is the start."));
            }
            Action::Back(steps) => simulation.go_to(position.saturating_sub(steps)),
            Action::Forward(_) if position == length => {
                return Err(Refusal::impossible("This is the last step so far."));
            }
            Action::Forward(steps) => simulation.go_to(position.saturating_add(steps)),
            Action::GoTo(step) if step > length => {
                return Err(Refusal::impossible(format!("The run has {}.", count(length, "step"))));
            }
            Action::GoTo(step) => simulation.go_to(step),
            Action::Restart(states) => *simulation = origin::starting_in(model, &states)?,
            Action::Walk(steps) => return Ok(self.walk(steps)),
            Action::Show => return Ok(scene(self.source, simulation, Extent::All)),
            Action::History => return Ok(self.history()),
            Action::Help => return Ok(HELP.into()),
        }
        Ok(self.scene())
    }

    pub fn scene(&mut self) -> String {
        let is_full = self.args.table.layout() == Layout::FULL;
        scene(self.source, &mut self.simulation, if is_full { Extent::All } else { Extent::Screen })
    }

    /// Gives the run, unless the scene says it all, and the scene.
    pub fn walk(&mut self, steps: usize) -> String {
        let budget = self.args.budget.left(Instant::now());
        let walked = self.simulation.walk(steps, self.seed.wrapping_add(self.walks), &budget);
        let mut text = if steps > 1 { self.history() + "\n" } else { String::new() };
        if self.walks == 0 && self.args.seed.is_none() {
            text += &format!("To walk this way again, add `--seed {}`.\n", self.seed);
        }
        self.walks += 1;
        text.extend(walked.err().map(|why| why + "\n"));
        text + &self.scene()
    }

    fn history(&self) -> String {
        let (prefix, ending) = self.simulation.past();
        let proof = Proof { prefix, ending, limit: None, query: None, conclusion: String::new() };
        let lines = proof_table(self.simulation.model(), &proof, self.args.table.layout());
        Human::new(Stream::Out).table(&lines)
    }
}

/// A typing mistake is told apart from a step that the model refuses.
fn check_numbers<'a>(texts: impl IntoIterator<Item = &'a str>) -> Result<(), Refusal> {
    let numbers = texts.into_iter().map(Simulation::number);
    numbers.collect::<Result<Vec<Rational>, _>>().map(drop).map_err(Refusal::misuse)
}
