//! Carries out the commands.

use std::time::Instant;

use tpda_checker::internal::{Offer, Outlook, Proof, Simulation, proof_table};
use tpda_checker::present::{Layout, count, edge_name};
use tpda_checker::{Model, Rational};

use super::command::{Action, HELP, Value};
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
                let offer = choose(model, &outlook, step)?;
                let values = arrange(offer, &values)?;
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
            Action::Start(states) => *simulation = origin::starting_in(model, &states)?,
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

/// The one step that has this number or this name, or a rule with this name or label.
fn choose<'a>(model: &Model, outlook: &'a Outlook, wanted: &str) -> Result<&'a Offer, Refusal> {
    let offers = &outlook.offers;
    if let Ok(number) = wanted.parse::<usize>() {
        let why = || format!("There is no step {number} among {} possible.", offers.len());
        return offers.get(number.wrapping_sub(1)).ok_or_else(|| Refusal::impossible(why()));
    }
    let is_wanted = |name: &str| {
        name.split_whitespace()
            .flat_map(str::chars)
            .eq(wanted.split_whitespace().flat_map(str::chars))
    };
    let is_named = |edge: usize| {
        let (name, rule) = (edge_name(model, edge), &model.rules()[model.edges()[edge].rule]);
        // Also without the values that it chooses, and without its process.
        let bare = name.rsplit_once(" (").map_or(&*name, |it| it.0);
        let ends = bare.split_once(": ").map(|it| it.1);
        [Some(&*name), Some(bare), ends, rule.label.as_deref()].into_iter().flatten().any(is_wanted)
    };
    let numbered = || (1..).zip(offers);
    let mut found: Vec<(usize, &Offer)> = numbered().filter(|it| is_wanted(&it.1.name)).collect();
    if found.is_empty() {
        found.extend(numbered().filter(|it| it.1.possible.edges.iter().any(|&it| is_named(it))));
    }
    match found[..] {
        [(_, offer)] => Ok(offer),
        [(first, _), (second, _), ..] => Err(Refusal::misuse(format!(
            "`{wanted}` fits {} steps. Give a number, such as {first} or {second}.",
            found.len()
        ))),
        [] => Err(match outlook.hindrances.iter().find(|it| is_named(it.edge)) {
            Some(hindrance) => Refusal::impossible(format!("{}.", hindrance.text)),
            None => match (0..model.edges().len()).find(|&edge| is_named(edge)) {
                Some(_) if !outlook.complete => Refusal::impossible(format!(
                    "`{wanted}` is not among the steps that are listed."
                )),
                Some(edge) => {
                    let from = model.state_name(model.edges()[edge].from);
                    Refusal::impossible(format!(
                        "`{wanted}` leaves `{from}`, which is not current."
                    ))
                }
                None => Refusal::misuse(format!(
                    "`{wanted}` is no rule and no command; `help` lists the commands."
                )),
            },
        }),
    }
}

/// Puts the `given` values in the order of the offer's. One without a name fills the first gap.
fn arrange<'a>(offer: &Offer, given: &[Value<'a>]) -> Result<Vec<Option<&'a str>>, Refusal> {
    let mut values = vec![None; offer.values.len()];
    for Value { name, number } in given {
        let fits = |&place: &usize| {
            let own = &offer.values[place].name;
            // `x` is short for `Worker[1].x`, and `req` for `age of req`.
            let is_it = |name| own == name || own.rsplit(['.', ' ']).next() == Some(name);
            values[place].is_none() && name.is_none_or(is_it)
        };
        let Some(place) = (0..values.len()).find(fits) else {
            let names: Vec<String> =
                offer.values.iter().map(|it| format!("`{}`", it.name)).collect();
            return Err(Refusal::misuse(match names.is_empty() {
                true => format!("`{}` leaves no value to choose.", offer.name),
                false => format!("`{}` leaves only {} to choose.", offer.name, names.join(", ")),
            }));
        };
        values[place] = Some(number.trim());
    }
    Ok(values)
}
