//! `tpda/graph`: the picture of the model, and where its parts are in the source.

use crate::protocol::{Choice, Drawn, Graph, GraphParams};
use crate::view::View;

pub fn draw(view: &View, params: GraphParams) -> Option<Graph> {
    graph(view, Choice::of(params.finding, params.r#loop))
}

pub fn graph(view: &View, focus: Option<Choice>) -> Option<Graph> {
    let model = view.snapshot.analysis().model.as_ref()?;
    let notices = view.findings().map_or(&[][..], |findings| &findings.notices);
    let focus = focus.and_then(|choice| Some(view.findings()?.chosen(&choice)?.index));
    let graph = tpda_checker::internal::svg(model, notices, focus);
    let state = |&id: &usize| {
        let declared = &model.declared_states()[model.states()[id].declared];
        Drawn { id, range: view.range(declared.span.clone()) }
    };
    let edge = |&id: &usize| {
        let rule = &model.rules()[model.edges()[id].rule];
        Drawn { id, range: view.range(rule.span.clone()) }
    };
    Some(Graph {
        version: view.status.version,
        states: graph.states.iter().map(state).collect(),
        edges: graph.edges.iter().map(edge).collect(),
        svg: graph.text,
        note: graph.note,
    })
}
