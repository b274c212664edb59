//! What a check has to say, in the one form that every output shows.

use std::ops::Range;

use tpda_syntax::Severity;
use tpda_syntax::internal::code::Code;

use crate::{Model, Rational, Replay, ReplayError, Report, Run, Step};

/// What stands in place of a run of more than [`MAX_STEPS`](crate::MAX_STEPS) steps.
pub const NO_WITNESS: &str = "the run has more than a million steps, so it is not shown";

/// One question about a model, and how to read its answers from a report.
pub(super) struct Check {
    pub kinds: &'static [&'static Kind],
    /// Those of one kind come in source order.
    pub findings: fn(&Model, &Report) -> Vec<Finding>,
    /// Whether the search for them came to an end, so that none means that there is none.
    pub decided: fn(&Report) -> bool,
}

/// What all findings of one kind share. Each is a `static` in the module of its check.
#[derive(Debug)]
pub struct Kind {
    /// The code of their diagnostics.
    pub code: Code,
    /// What one is called, such as `zeno loop`.
    pub noun: &'static str,
    /// Where they stand among other kinds.
    pub rank: Rank,
    /// Their places have no effect, and are drawn faded.
    pub faded: bool,
}

/// The order of kinds in every output: the lowest is the gravest, and comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank(pub u8);

/// The order of findings of one kind: the gravest is first. Only loops differ in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Gravity {
    /// It is part of a zeno trap.
    Trapping,
    /// At every step, one of its processes is in a state that stops time.
    Forced,
    /// None of the others, as when a wait fails to pace it, or the stack grows.
    Unpaced,
    /// It merely can be repeated: no rule waits, and its processes may as well stay where they are.
    Harmless,
}

/// One thing that a check found.
#[derive(Clone, Debug)]
pub struct Finding {
    /// What it is.
    pub kind: &'static Kind,
    /// What tells it from the others of its kind, unless its explanation does.
    pub name: Option<String>,
    /// How much it matters beside them.
    pub gravity: Gravity,
    /// It stands on the first, and the others are its equals. With none, it is about the file.
    pub places: Vec<Place>,
    /// Why it is so, on one line, with names in backticks.
    pub explanation: String,
    /// Further lines, each about a place of its own.
    pub details: Vec<Detail>,
    /// What to try in this very case.
    pub help: Option<String>,
    /// What shows it.
    pub evidence: Evidence,
}

/// A part of the source.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// An index into [`Model::rules`].
    Rule(usize),
    /// The name of one of [`Model::declared_states`].
    State(usize),
    /// The invariant of one of [`Model::declared_states`], or its name if it has none.
    Invariant(usize),
    /// One of the [`queries`](crate::internal::queries). If it is not in the file, it is all of that.
    Query(usize),
    /// Bytes that are no part of the automaton.
    Text(Range<usize>),
}

/// A line of a finding about one place.
#[derive(Clone, Debug)]
pub struct Detail {
    /// What it is about.
    pub place: Place,
    /// On one line, with names in backticks.
    pub text: String,
}

/// What a finding comes with.
#[derive(Clone, Debug)]
pub enum Evidence {
    /// It has no run.
    None,
    /// Its run has more than [`MAX_STEPS`](crate::MAX_STEPS) steps.
    TooLong,
    /// A run that has been replayed.
    Run(Proof),
}

/// A run that shows a finding: finite, or a lasso.
#[derive(Clone, Debug)]
pub struct Proof {
    /// All its steps, or those on the way to its rounds.
    pub prefix: Run,
    /// What follows them.
    pub ending: Ending,
    /// The time that it never passes, if there is one.
    pub limit: Option<Rational>,
    /// The query that it answers. A table makes room for what that reads.
    pub query: Option<usize>,
    /// What it shows, in a sentence.
    pub conclusion: String,
}

/// How a run goes on after its prefix.
#[derive(Clone, Debug)]
pub enum Ending {
    /// It ends with its last step.
    Stop,
    /// This much time passes, and nothing fires.
    Wait(Rational),
    /// Time passes for ever, and nothing fires.
    WaitForEver,
    /// The first of endless rounds, which all fire the same edges.
    Rounds(Vec<Vec<Step>>),
}

impl Kind {
    /// The last word of its noun, for where the kind is plain already.
    pub fn short_noun(&self) -> &'static str {
        self.noun.rsplit_once(' ').map_or(self.noun, |(_, last)| last)
    }
}

impl PartialEq for Kind {
    fn eq(&self, other: &Kind) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Rank {
    /// Notes on the check as a whole. All that a run proves ranks before them.
    pub const NOTE: Rank = Rank(100);
    /// Lints, and findings that are no graver.
    pub const LINT: Rank = Rank(200);

    /// The rank of a diagnostic that is no finding.
    pub fn of_text(severity: Severity) -> Rank {
        if severity == Severity::Note { Rank::NOTE } else { Rank::LINT }
    }
}

impl Finding {
    /// A finding with no details, help or run.
    pub fn new(kind: &'static Kind, places: Vec<Place>, explanation: String) -> Finding {
        let (details, evidence) = (Vec::new(), Evidence::None);
        let (name, gravity) = (None, Gravity::Unpaced);
        Finding { kind, name, gravity, places, explanation, details, help: None, evidence }
    }

    /// Whether it is a loop that merely can be repeated.
    pub fn is_harmless(&self) -> bool {
        self.gravity == Gravity::Harmless
    }

    /// Whether a run shows it, even one too long to write out. Such findings are numbered.
    pub fn has_run(&self) -> bool {
        !matches!(self.evidence, Evidence::None)
    }

    /// Its run, if that can be shown.
    pub fn proof(&self) -> Option<&Proof> {
        match &self.evidence {
            Evidence::Run(proof) => Some(proof),
            Evidence::None | Evidence::TooLong => None,
        }
    }

    /// Whether both say the same of the same model, by whichever runs.
    pub fn is_same_as(&self, other: &Finding) -> bool {
        self.kind == other.kind && self.places == other.places
    }

    /// The rules among its places.
    pub fn rules(&self) -> impl Iterator<Item = usize> {
        self.places.iter().filter_map(|place| match *place {
            Place::Rule(rule) => Some(rule),
            _ => None,
        })
    }

    /// The query that it answers, if it is an answer.
    pub fn query(&self) -> Option<usize> {
        if let [Place::Query(query)] = self.places[..] { Some(query) } else { None }
    }

    /// The declared states among its places.
    pub fn states(&self) -> impl Iterator<Item = usize> {
        self.places.iter().filter_map(|place| match *place {
            Place::State(state) | Place::Invariant(state) => Some(state),
            _ => None,
        })
    }
}

impl Place {
    /// Its bytes in the source of `model`.
    pub fn span(&self, model: &Model) -> Range<usize> {
        match self {
            Place::Rule(rule) => &model.rules[*rule].span,
            Place::State(state) => &model.declared_states[*state].span,
            Place::Invariant(state) => {
                let state = &model.declared_states[*state];
                state.invariant_span.as_ref().unwrap_or(&state.span)
            }
            Place::Query(query) => model.queries[*query].span.as_ref().unwrap_or(&(0..0)),
            Place::Text(span) => span,
        }
        .clone()
    }
}

impl Proof {
    /// The configuration after its prefix and any last wait.
    pub fn end<'a>(&self, model: &'a Model) -> Result<Replay<'a>, ReplayError> {
        let mut replay = self.prefix.replay(model)?;
        self.ending.wait().map_or(Ok(()), |delay| replay.wait(delay))?;
        Ok(replay)
    }
}

impl Ending {
    /// The end of a finite run whose last wait may be 0.
    pub fn after(wait: Rational) -> Ending {
        if wait.is_zero() { Ending::Stop } else { Ending::Wait(wait) }
    }

    /// The rounds of a lasso; none for a finite run.
    pub fn rounds(&self) -> &[Vec<Step>] {
        if let Ending::Rounds(rounds) = self { rounds } else { &[] }
    }

    /// The last wait of a finite run.
    pub fn wait(&self) -> Option<&Rational> {
        if let Ending::Wait(delay) = self { Some(delay) } else { None }
    }
}
