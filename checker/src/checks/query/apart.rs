//! Queries without the rest of a check, and a check without its queries.

use super::Answer;
use crate::checks::answer_queries;
use crate::model::Relation;
use crate::model::query::{Ask, Condition};
use crate::{CheckOptions, Event, Model, Report};

/// The model with nothing asked of it.
pub fn without_queries(model: Model) -> Model {
    Model { queries: Vec::new(), ..model }
}

/// Makes each `possible` of the model count only instants at which the stack is empty.
pub fn ask_of_empty_stack(model: &mut Model) {
    for query in &mut model.queries {
        if let Ask::Possible(condition) = &mut query.ask {
            *condition =
                Condition::All(vec![condition.clone(), Condition::Depth(Relation::AtMost, 0)]);
        }
    }
}

/// The report on `model`, from the `known` one on the [same automata](crate::internal::same_automata).
/// What is known is announced before any query is searched for.
pub fn check_again(
    model: &Model,
    known: &Report,
    options: &CheckOptions,
    notify: &mut dyn FnMut(Event),
) -> Report {
    let report = Report { answers: vec![Answer::default(); model.queries.len()], ..known.clone() };
    notify(Event::Interim(&report));
    answer_queries(model, Some(&report), options, notify)
}
