//! Writes a selection in the language of Graphviz.

use super::caption::{self, Line};
use super::marks::{LOOP_COLOURS, Mark, Marks};
use super::select::Selection;
use crate::Model;

pub(super) fn write(model: &Model, marks: &Marks, selection: &Selection) -> String {
    let mut out = String::from(concat!(
        "digraph model {\n",
        "  graph [fontname=monospace];\n",
        "  node [fontname=monospace, shape=box, style=rounded];\n",
        "  edge [fontname=monospace, fontsize=11];\n",
    ));
    for part in &selection.parts {
        let cluster = caption::of_process(model, part.process);
        let indent = if cluster.is_some() { "    " } else { "  " };
        if let Some(name) = &cluster {
            out += &format!("  subgraph cluster_{} {{\n", part.process);
            out += &format!("    label=\"{}\";\n", escape(name));
        }
        for &state in &part.states {
            let attributes = attributes(&caption::of_state(model, state), marks.states[state]);
            out += &format!("{indent}s{state} [{attributes}];\n");
            if model.processes[part.process].initial.contains(&state) {
                out += &format!("{indent}start{state} [shape=point];\n");
                out += &format!("{indent}start{state} -> s{state};\n");
            }
        }
        for &id in &part.edges {
            let edge = &model.edges[id];
            let attributes = attributes(&caption::of_edge(model, id), marks.edges[id]);
            out += &format!("{indent}s{} -> s{} [{attributes}];\n", edge.from, edge.to);
        }
        if cluster.is_some() {
            out += "  }\n";
        }
    }
    if let Some(note) = &selection.note {
        out += &format!("  label=\"{}\";\n  labelloc=t;\n", escape(note));
    }
    out + "}\n"
}

fn attributes(lines: &[Line], mark: Mark) -> String {
    let label: Vec<_> = lines.iter().map(|line| escape(&line.text)).collect();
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
