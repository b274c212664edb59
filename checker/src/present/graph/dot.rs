//! Writes a selection in the language of Graphviz.

use super::caption::{self, Line};
use super::marks::{LOOP_COLOURS, Mark, Marks};
use super::select::{Part, Selection};
use crate::Model;
use crate::present::text::wrap;

/// So many processes always stand side by side.
const IN_A_ROW: usize = 3;

pub(super) fn write(model: &Model, marks: &Marks, selection: &Selection) -> String {
    let mut out = String::from(concat!(
        "digraph model {\n",
        "  graph [fontname=monospace];\n",
        "  node [fontname=monospace, shape=box, style=rounded];\n",
        "  edge [fontname=monospace, fontsize=11];\n",
    ));
    for part in &selection.parts {
        let cluster = caption::of_process(model, marks, part.process);
        let indent = if cluster.is_some() { "    " } else { "  " };
        if let Some(name) = &cluster {
            out += &format!("  subgraph cluster_{} {{\n", part.process);
            out += &format!("    label=\"{}\";\n", escape(name));
        }
        for &state in &part.states {
            let attributes =
                attributes(&caption::of_state(model, marks, state), marks.states[state].mark);
            out += &format!("{indent}s{state} [{attributes}];\n");
            if model.processes[part.process].initial.contains(&state) {
                out += &format!("{indent}start{state} [shape=point];\n");
                out += &format!("{indent}start{state} -> s{state};\n");
            }
        }
        for &id in &part.edges {
            let edge = &model.edges[id];
            let attributes = attributes(&caption::of_edge(model, marks, id), marks.edges[id].mark);
            out += &format!("{indent}s{} -> s{} [{attributes}];\n", edge.from, edge.to);
        }
        if cluster.is_some() {
            out += "  }\n";
        }
    }
    out += &rows(model, &selection.parts);
    let parts = selection.parts.iter();
    let named =
        marks.named(parts.clone().flat_map(|it| &it.states), parts.flat_map(|it| &it.edges));
    let legend = named.map(|it| format!("({}) {}", marks.badge(it.index), it.full_name()));
    let lines = selection.note.iter().cloned().chain(legend);
    let label: String = lines.map(|line| escape(&wrap(&line, 200, 1).concat()) + "\\l").collect();
    if !label.is_empty() {
        out += &format!("  label=\"{label}\";\n  labelloc=b;\n  labeljust=l;\n");
    }
    out + "}\n"
}

/// Invisible edges that set the processes in rows, where Graphviz would make one long row.
/// Its own `pack` loses the labels of edges in clusters.
fn rows(model: &Model, parts: &[Part]) -> String {
    let across = parts.len().isqrt().max(IN_A_ROW);
    let edges = parts.iter().zip(parts.iter().skip(across)).flat_map(|(above, below)| {
        let initial =
            model.processes[below.process].initial.iter().find(|it| below.states.contains(it));
        let top =
            initial.map_or_else(|| format!("s{}", below.states[0]), |it| format!("start{it}"));
        above
            .states
            .iter()
            .map(move |state| format!("  s{state} -> {top} [style=invis, weight=0];\n"))
    });
    edges.collect()
}

fn attributes(lines: &[Line], mark: Mark) -> String {
    let text = |line: &Line| {
        let badges = line.badges.iter().map(|(_, badge)| format!("({badge}) "));
        escape((badges.collect::<String>() + &line.text).trim_end())
    };
    let label: Vec<_> = lines.iter().map(text).collect();
    let look = match mark {
        Mark::Plain => String::new(),
        Mark::Dead => ", color=gray60, fontcolor=gray60".to_owned(),
        Mark::Finding(number) => {
            let colour = LOOP_COLOURS[number % LOOP_COLOURS.len()];
            format!(", color=\"{colour}\", fontcolor=\"{colour}\", penwidth=2")
        }
    };
    format!("label=\"{}\"{look}", label.join("\\n"))
}

/// Graphviz reads HTML entities even in quoted labels. The `&` of `&&` starts none.
fn escape(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('"', "\\\"");
    if text.contains(';') { text.replace('&', "&amp;") } else { text }
}
