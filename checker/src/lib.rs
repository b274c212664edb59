//! Decides zenoness and reachability of timed pushdown automata, and proves each finding with a
//! timed run. Does no I/O. `docs/architecture.md` explains the layers, each of which uses only
//! those above it here.

mod base;

mod model;

mod runs;

mod search;

mod checks;

mod simulation;

pub mod present;

pub use base::budget::{Budget, Cancel, Stop};
pub use checks::check;
pub use checks::options::{CheckOptions, Engine, ReachOptions};
pub use checks::reach::reach;
pub use checks::report::{Event, Loop, Reach, Report, Unreached, Verdict};
pub use model::{DeclaredState, Edge, Fault, Int, Model, Process, Role, Rule, State, load, lower};
#[doc(inline)]
pub use present::graph;
pub use runs::{MAX_ROUNDS, MAX_STEPS, Rational, Replay, ReplayError, Run, Step, Witness};

/// What the other crates of this project need. Not offered: any release may change or remove it.
#[doc(hidden)]
pub mod internal {
    pub use crate::base::budget::set_threads;
    pub use crate::checks::answer_queries;
    pub use crate::checks::faults::range_faults;
    pub use crate::checks::finding::{
        Detail, Ending, Evidence, Finding, Gravity, Kind, Place, Proof, Rank,
    };
    pub use crate::checks::list::{announced, codes, undecided_codes};
    pub use crate::checks::options::{search_only_with, set_thorough};
    pub use crate::checks::query::apart::{ask_of_empty_stack, check_again, without_queries};
    pub use crate::checks::query::findings::INVALID_QUERY;
    pub use crate::checks::query::wording::answer_text;
    pub use crate::checks::query::{
        Answer, Example, OddRun, Outcome, Sequel, Story, Value, answers,
    };
    pub use crate::checks::stopped::{INCOMPLETE_CHECK, INTERNAL_ERROR, UNDECIDED};
    pub use crate::checks::stuck::findings::{TIMELOCK, ZENO_TRAP};
    pub use crate::checks::stuck::{Searched, Stall, Stuck, Timelock, Trap, stuck};
    pub use crate::checks::why_not::why_not;
    pub use crate::checks::words::rule_name;
    pub use crate::checks::zeno::ZENO_LOOP;
    pub use crate::model::formats::Formats;
    pub use crate::model::formats::format::Format;
    pub use crate::model::query::{Asked, Query, queries};
    pub use crate::model::same::same_automata;
    pub use crate::present::graph::draw::{GraphOptions, dot, finding_sequence, sequence, svg};
    pub use crate::present::notice::{Notice, notices};
    pub use crate::present::numbered::{Numbered, grouped, numbered};
    pub use crate::present::summary::{Knobs, failures, places_stuck, queries_summary, summary};
    pub use crate::present::table::proof_table;
    pub use crate::present::text::wrap;
    pub use crate::runs::prospects::{
        Blocked, Gauge, Need, Obstacle, Possible, Prospects, prospects,
    };
    pub use crate::runs::window::{Limit, Window};
    pub use crate::search::zone::Method;
    pub use crate::simulation::{Hindrance, Offer, OpenValue, Outlook, Simulation};
}
