//! The present configuration and what can follow it, for a terminal.

use std::collections::HashMap;

use clap::builder::styling::Style;
use tpda_checker::internal::{Offer, Outlook, Simulation};
use tpda_checker::{Model, Replay};
use unicode_width::UnicodeWidthStr;

use crate::output::Stream;
use crate::source::Source;

const WIDTH: usize = 80;

/// The widest column of names in the list of steps. A longer name pushes on only its own line.
const MAX_COLUMN: usize = 34;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// The first few of each list.
    Screen,
    All,
}

/// A word that is never broken, and whether it stands out.
type Piece = (String, bool);

struct Page {
    text: String,
    extent: Extent,
    colour: bool,
    /// A list has been cut.
    is_cut: bool,
}

pub fn scene(source: &Source, simulation: &mut Simulation, extent: Extent) -> String {
    let (model, position) = (simulation.model(), simulation.position());
    let mut page =
        Page { text: String::new(), extent, colour: Stream::Out.has_colour(), is_cut: false };
    simulation.go_to(position.saturating_sub(1));
    let before = simulation.now().clone();
    simulation.go_to(position);

    page.wrap("", 2, words(&headline(simulation), true), " ");
    page.add_configuration(model, &before, simulation.now());
    if position == 0 {
        let starts = model.processes().iter().flat_map(|process| &process.initial);
        let others = starts.filter(|state| !simulation.initial().contains(state));
        page.add_values("or start", others.map(|&it| (model.state_name(it), false)).collect());
    }
    page.add_outlook(source, model, &simulation.outlook());
    if page.is_cut {
        page.text += "`show` lists all.\n";
    }
    page.text
}

/// Keeps control characters from the terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// Such as `Step 3 of 5, at time 7/2: done after 2`.
fn headline(simulation: &Simulation) -> String {
    let (position, length) = (simulation.position(), simulation.steps().len());
    let of = if position < length { format!(" of {length}") } else { String::new() };
    let what = match simulation.steps()[..position].last() {
        None => "the start".into(),
        Some(step) if step.edges.is_empty() => format!("waited {}", step.delay),
        Some(step) if step.delay.is_zero() => simulation.name_of(step),
        Some(step) => format!("{} after {}", simulation.name_of(step), step.delay),
    };
    format!("Step {position}{of}, at time {}: {what}", simulation.now().time())
}

fn words(text: &str, stand_out: bool) -> Vec<Piece> {
    text.split(' ').map(|word| (word.into(), stand_out)).collect()
}

impl Page {
    /// What the last step changed stands out, and is the last to be left out.
    fn add_configuration(&mut self, model: &Model, before: &Replay, now: &Replay) {
        let states = now.states().iter().zip(before.states());
        self.add_values(
            "states",
            states.map(|(&it, &old)| (model.state_name(it), it != old)).collect(),
        );
        let waited = now.time() - before.time();
        let clocks = model.clocks().iter().enumerate().map(|(id, name)| {
            (format!("{name} = {}", now.clock(id)), now.clock(id) != &before.clock(id) + &waited)
        });
        self.add_values("clocks", clocks.collect());
        let ints = model.ints().iter().enumerate().map(|(id, int)| {
            let value = now.ints()[id];
            (
                format!("{} = {}", int.name, model.int_text(id, value.into())),
                value != before.ints()[id],
            )
        });
        self.add_values("integers", ints.collect());
        let entry = |(symbol, age)| (format!("{} (age {age})", model.symbols()[symbol]), false);
        match now.stack().len() {
            0 if model.symbols().is_empty() => {}
            0 => self.add_values("stack", words("empty", false)),
            _ => self.add_values("stack", now.stack().map(entry).collect()),
        }
    }

    fn add_values(&mut self, title: &str, mut values: Vec<Piece>) {
        let hidden = values.len() - self.room(values.len(), 12);
        if hidden > 0 {
            let mut kept: Vec<usize> = (0..values.len()).collect();
            kept.sort_by_key(|&place| !values[place].1);
            kept.truncate(values.len() - hidden);
            kept.sort_unstable();
            values = kept.into_iter().map(|place| values[place].clone()).collect();
            values.push((format!("and {hidden} more"), false));
        }
        if !values.is_empty() {
            self.wrap(&format!("  {title:10}"), 12, values, ", ");
        }
    }

    fn add_outlook(&mut self, source: &Source, model: &Model, outlook: &Outlook) {
        self.wrap("", 0, words(&outlook.waiting, false), " ");
        let (numbers, offers) = self.pick(model, &outlook.offers);
        let name = |offer: &Offer| {
            let is_twin =
                |other: &&&Offer| other.name == offer.name && other.changes == offer.changes;
            let rule = &model.rules()[model.edges()[offer.possible.edges[0]].rule];
            match offers.iter().filter(is_twin).count() {
                1 => offer.name.clone(),
                _ => format!("{} (line {})", offer.name, source.line_of(rule.span.start) + 1),
            }
        };
        let names: Vec<String> = offers.iter().copied().map(name).collect();
        let widest =
            |widths: &mut dyn Iterator<Item = usize>| widths.filter(|&it| it <= MAX_COLUMN).max();
        let name_width = widest(&mut names.iter().map(|it| it.width())).unwrap_or(0);
        let when_width = widest(&mut offers.iter().map(|it| it.when.len())).unwrap_or(0);
        let digits = numbers.last().unwrap_or(&0).to_string().len();
        self.text += if offers.is_empty() { "" } else { "Possible:\n" };
        for (number, (offer, name)) in numbers.iter().zip(offers.iter().zip(names)) {
            let padding = " ".repeat(name_width.saturating_sub(name.width()));
            let mut lead =
                format!("  {number:digits$}  {name}{padding}  {:when_width$}  ", offer.when);
            let changes = offer.changes.iter().map(|change| (change.clone(), false));
            if !offer.changes.is_empty() && lead.width() + offer.changes.join(", ").width() > WIDTH
            {
                self.wrap(&lead, 0, Vec::new(), "");
                lead = " ".repeat(digits + 6);
            }
            self.wrap(&lead, digits + 6, changes.collect(), ", ");
        }
        self.add_rest(outlook.offers.len() - offers.len());

        let hindrances = &outlook.hindrances[..self.room(outlook.hindrances.len(), 6)];
        self.text += if hindrances.is_empty() { "" } else { "Blocked:\n" };
        hindrances.iter().for_each(|it| self.wrap("  ", 4, words(&it.text, false), " "));
        self.add_rest(outlook.hindrances.len() - hindrances.len());
        if !outlook.complete {
            self.text += "There are more rules to try than can be listed.\n";
        }
    }

    /// The offers to show, with their numbers. The many values of one rule crowd out no other.
    fn pick<'a>(&mut self, model: &Model, offers: &'a [Offer]) -> (Vec<usize>, Vec<&'a Offer>) {
        let room = self.room(offers.len(), 20);
        let mut copies: HashMap<Vec<_>, usize> = HashMap::new();
        let is_early_copy = |(_, offer): &(usize, &Offer)| {
            let edges = offer.possible.edges.iter().map(|&edge| &model.edges()[edge]);
            let copy = copies.entry(edges.map(|it| (it.process, it.rule)).collect()).or_default();
            *copy += 1;
            room == offers.len() || *copy <= 3
        };
        (1..).zip(offers).filter(is_early_copy).take(room).unzip()
    }

    fn add_rest(&mut self, hidden: usize) {
        if hidden > 0 {
            self.text += &format!("  and {hidden} more\n");
        }
    }

    /// How many of `total` items to show. Hiding just one would save nothing.
    fn room(&mut self, total: usize, on_screen: usize) -> usize {
        let is_cut = self.extent == Extent::Screen && total > on_screen + 1;
        self.is_cut |= is_cut;
        if is_cut { on_screen } else { total }
    }

    /// Adds `lead` and the pieces, on as many lines as they need. Later lines get `indent`.
    fn wrap(&mut self, lead: &str, indent: usize, pieces: Vec<Piece>, separator: &str) {
        let mut column = lead.width();
        self.text += &printable(lead);
        for (index, (piece, stands_out)) in pieces.into_iter().enumerate() {
            if index > 0 {
                self.text += separator;
                column += separator.len();
            }
            if column > indent && column + piece.width() + separator.trim().len() > WIDTH {
                self.end_line();
                self.text += &" ".repeat(indent);
                column = indent;
            }
            column += piece.width();
            let style = if stands_out && self.colour { Style::new().bold() } else { Style::new() };
            self.text += &format!("{style}{}{style:#}", printable(&piece));
        }
        self.end_line();
    }

    fn end_line(&mut self) {
        self.text.truncate(self.text.trim_end_matches(' ').len());
        self.text.push('\n');
    }
}
