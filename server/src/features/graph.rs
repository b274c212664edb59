//! `tpda/graph`: the picture of the model or of a run, and where its parts are in the source.

use tpda_checker::internal::{GraphOptions, finding_sequence, svg};
use tpda_checker::present::NO_WITNESS;
use tpda_checker::{Model, graph};

use crate::protocol::{Choice, Drawn, Graph, GraphParams, GraphView};
use crate::view::View;

pub fn draw(view: &View, params: GraphParams) -> Option<Graph> {
    let model = view.snapshot.analysis().model.as_ref()?;
    let found =
        view.findings().and_then(|findings| match Choice::of(params.finding, params.r#loop) {
            Some(choice) => findings.chosen(&choice),
            None if params.view == Some(GraphView::Sequence) => {
                findings.numbered().first().copied()
            }
            None => None,
        });
    let states = || {
        let notices = view.findings().map_or(&[][..], |findings| &findings.notices);
        let (focus, fold) = (found.map(|it| it.index), params.fold.unwrap_or(false));
        svg(model, notices, GraphOptions { focus, fold })
    };
    let picture = match params.view.unwrap_or_default() {
        GraphView::States => states(),
        GraphView::Sequence => {
            found.and_then(|it| finding_sequence(model, &it)).unwrap_or_else(|| {
                let why = match (found, view.findings()) {
                    (Some(_), _) => NO_WITNESS,
                    (None, Some(_)) => "the check has found no such run",
                    (None, None) => "this text has not been checked",
                };
                let mut picture = states();
                let notes = [format!("No sequence chart: {why}.")].into_iter().chain(picture.note);
                picture.note = Some(notes.collect::<Vec<_>>().join(" "));
                picture
            })
        }
    };
    Some(reply(view, model, picture))
}

/// `picture` must be of `model`, and that of the present text.
pub fn reply(view: &View, model: &Model, picture: graph::Graph) -> Graph {
    let state = |&id: &usize| {
        let declared = &model.declared_states()[model.states()[id].declared];
        Drawn { id, range: view.range(declared.span.clone()) }
    };
    let edge = |&id: &usize| {
        let rule = &model.rules()[model.edges()[id].rule];
        Drawn { id, range: view.range(rule.span.clone()) }
    };
    Graph {
        version: view.status.version,
        states: picture.states.iter().map(state).collect(),
        edges: picture.edges.iter().map(edge).collect(),
        svg: picture.text,
        note: picture.note,
    }
}
