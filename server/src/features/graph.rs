//! `tpda/graph`: the picture of the model, and where its parts are in the source.

use crate::protocol::{Drawn, Graph};
use crate::view::View;

pub fn graph(view: &View, focus: Option<usize>) -> Option<Graph> {
    let model = view.snapshot.analysis().model.as_ref()?;
    let report = view.findings().and_then(|findings| findings.report.as_deref());
    let graph = tpda_checker::graph::svg(model, report, focus);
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
