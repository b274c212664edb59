//! Writes a TChecker model as `.tpda` text, and remembers where each piece came from.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::print::{MAX_OUTPUT, Printer};
use super::system::{
    Edge, Kind, Location, Origin, Process, StackOperation, Sync, SyncPart, System, Variable,
};
use super::{Parsed, PopAges, Translation, fail};
use crate::operator::BinaryOp;
use crate::{code, quote_name};

/// A list of names goes on to a new declaration past this width.
const WIDTH: usize = 80;

pub(super) fn write(system: &System, ages: PopAges) -> Parsed<Translation> {
    let variables = &system.variables.all;
    let mut writer = Writer {
        system,
        ages,
        out: Printer { text: String::new(), variables, names: variable_names(variables) },
        origins: Vec::with_capacity(system.locations.len() + system.edges.len()),
        indent: "",
        processes: system.processes.iter().map(|process| quote_name(process.name.text)).collect(),
        symbols: system.symbols.iter().map(|symbol| quote_name(symbol.text)).collect(),
        states: system.locations.iter().map(|location| quote_name(location.name.text)).collect(),
        labels: system.events.iter().map(|event| quote_name(event.text)).collect(),
        syncs: Syncs::new(system),
    };
    writer.model();
    if writer.out.text.len() > MAX_OUTPUT {
        let message =
            format!("as `.tpda` this model is over the limit of {} MiB", MAX_OUTPUT >> 20);
        return fail(code::LIMIT_EXCEEDED, 0..0, message);
    }
    let Writer { out, origins, .. } = writer;
    Ok(Translation { text: out.text, diagnostics: Vec::new(), origins })
}

/// Only `local` variables of different sizes can share a name, and no TChecker name has a space.
fn variable_names<'a>(variables: &[Variable<'a>]) -> Vec<Cow<'a, str>> {
    let mut taken = FxHashSet::default();
    let name = |variable: &Variable<'a>| match taken.insert(variable.name) {
        true => quote_name(variable.name),
        false => format!("`{} of {}`", variable.name, variable.size).into(),
    };
    variables.iter().map(name).collect()
}

/// A TChecker `sync` may name an event that its process has no edge for; a `.tpda` one may not.
struct Syncs {
    /// The pairs of a process and an event that have an edge.
    with_edge: FxHashSet<(usize, usize)>,
    /// Those that are synchronised, but only in a `sync` that can never fire.
    blocked: FxHashSet<(usize, usize)>,
}

impl Syncs {
    fn new(system: &System) -> Syncs {
        let edges = if system.syncs.is_empty() { &[][..] } else { &system.edges };
        let with_edge = edges.iter().map(|edge| (edge.process, edge.event)).collect();
        let mut syncs = Syncs { with_edge, blocked: FxHashSet::default() };
        let (live, dead): (Vec<&Sync>, _) =
            system.syncs.iter().partition(|sync| syncs.missing(sync).is_none());
        syncs.blocked = dead.iter().flat_map(|sync| &sync.parts).map(key).collect();
        for part in live.iter().flat_map(|sync| &sync.parts) {
            syncs.blocked.remove(&key(part));
        }
        syncs
    }

    /// A part that `sync` needs, and that has no edge.
    fn missing<'a>(&self, sync: &'a Sync) -> Option<&'a SyncPart> {
        sync.parts.iter().find(|part| !part.weak && !self.with_edge.contains(&key(part)))
    }
}

fn key(part: &SyncPart) -> (usize, usize) {
    (part.process, part.event)
}

struct Writer<'a> {
    system: &'a System<'a>,
    ages: PopAges,
    out: Printer<'a>,
    origins: Vec<(usize, Range<usize>)>,
    indent: &'static str,
    processes: Vec<Cow<'a, str>>,
    symbols: Vec<Cow<'a, str>>,
    states: Vec<Cow<'a, str>>,
    labels: Vec<Cow<'a, str>>,
    syncs: Syncs,
}

impl Writer<'_> {
    fn model(&mut self) {
        let system = self.system;
        self.out.put(&format!("// Imported from the TChecker system {}.\n", system.name));
        if system.first_age.is_some() && self.ages == PopAges::Ignored {
            self.out
                .put("// The ages at its pops are left out; `tpda import --ages` keeps them.\n");
        }
        self.comments(&system.heading);
        self.variables();
        self.stack_symbols();
        let starts = system.locations.iter().filter(|location| location.initial).count();
        if let ([process], 1) = (&system.processes[..], starts) {
            // Every `sync` has only this process, whose rules therefore fire alone.
            self.out.put("\n");
            self.comments(&process.source.comments);
            return self.automaton(process);
        }
        for (index, process) in system.processes.iter().enumerate() {
            self.out.put("\n");
            self.begin(&process.source);
            self.out.put(&format!("process {} {{\n", self.processes[index]));
            self.indent = "  ";
            self.automaton(process);
            self.indent = "";
            self.out.put("}\n");
        }
        self.out.put(if system.syncs.is_empty() { "" } else { "\n" });
        system.syncs.iter().for_each(|sync| self.sync(sync));
    }

    fn comments(&mut self, comments: &Range<usize>) {
        for comment in &self.system.comments[comments.clone()] {
            let comment = comment.trim_start_matches('#').trim();
            if !comment.is_empty() {
                [self.indent, "// ", comment, "\n"].into_iter().for_each(|text| self.out.put(text));
            }
        }
    }

    /// Starts the line of a declaration.
    fn begin(&mut self, source: &Origin) {
        self.comments(&source.comments);
        self.out.put(self.indent);
        self.mark(source.span.clone());
    }

    fn mark(&mut self, origin: Range<usize>) {
        self.origins.push((self.out.text.len(), origin));
    }

    /// Starts a declaration with `keyword`, or adds to the last one, which began at `open`.
    fn list(&mut self, open: &mut Option<usize>, keyword: &str) {
        let has_room = open.is_some_and(|start| self.out.text.len() - start < WIDTH);
        if has_room && let Some(before) = self.out.text.strip_suffix(";\n") {
            self.out.text.truncate(before.len());
            self.out.put(", ");
        } else {
            *open = Some(self.out.text.len());
            self.out.put(self.indent);
            self.out.put(keyword);
        }
    }

    fn variables(&mut self) {
        let mut clocks = None;
        for (index, variable) in self.system.variables.all.iter().enumerate() {
            self.out.put(if index == 0 { "\n" } else { "" });
            match variable.kind {
                Kind::Clock => self.list(&mut clocks, "clock "),
                _ => {
                    clocks = None;
                    self.out.put("int ");
                }
            }
            self.mark(variable.source.span.clone());
            self.out.variable(index);
            if variable.is_array {
                self.out.put(&format!("[{}]", variable.size));
            }
            self.out.put(&match variable.kind {
                Kind::Clock => ";\n".into(),
                Kind::Int { min, max, initial } => format!(" in [{min}, {max}] = {initial};\n"),
                Kind::Local => {
                    format!(" in [{}, {}]; // A `local`: 0 between steps.\n", i32::MIN, i32::MAX)
                }
            });
        }
    }

    fn stack_symbols(&mut self) {
        let mut open = None;
        for (index, symbol) in self.system.symbols.iter().enumerate() {
            self.list(&mut open, "symbol ");
            self.mark(symbol.span());
            self.out.put(&self.symbols[index]);
            self.out.put(";\n");
        }
    }

    fn automaton(&mut self, process: &Process) {
        let mut open = None;
        for &index in &process.locations {
            let location = &self.system.locations[index];
            if is_plain(location) {
                self.list(&mut open, "state ");
            } else {
                open = None;
                self.begin(&location.source);
                self.out.put(if location.initial { "initial " } else { "" });
                self.out.put(match (location.committed, location.urgent) {
                    (true, _) => "committed state ",
                    (false, true) => "urgent state ",
                    (false, false) => "state ",
                });
            }
            self.mark(location.name.span());
            self.out.put(&self.states[index]);
            if !location.invariant.is_empty() {
                self.mark(location.source.span.clone());
                self.out.put(" invariant ");
                self.out.tests(&location.invariant);
            }
            for (index, label) in location.labels.iter().enumerate() {
                self.out.put(if index == 0 { " tagged " } else { ", " });
                // A label may be any text, and a name any but a backtick.
                self.out.put(&quote_name(&label.replace('`', "'")));
            }
            self.out.put(";\n");
        }
        self.out.put(if process.edges.is_empty() { "" } else { "\n" });
        process.edges.iter().for_each(|&edge| self.rule(&self.system.edges[edge]));
    }

    fn rule(&mut self, edge: &Edge) {
        self.begin(&edge.source);
        let (from, to) = (&self.states[edge.from], &self.states[edge.to]);
        for text in [&*self.labels[edge.event], ": ", from, " -> ", to] {
            self.out.put(text);
        }
        let (stack, possible) = match edge.stack {
            None => (None, true),
            Some(StackOperation::Push(symbol)) => (Some(("push ", symbol, String::new())), true),
            Some(StackOperation::Pop(symbol, age)) => {
                let age = age.filter(|_| self.ages == PopAges::Enforced);
                let within = age.map_or(Some(String::new()), ages);
                (Some(("pop ", symbol, within.clone().unwrap_or_default())), within.is_some())
            }
        };
        let never = match self.syncs.blocked.contains(&(edge.process, edge.event)) {
            true => Some(" // No `sync` on this label can fire."),
            false => (!possible).then_some(" // No symbol has the age that this pop asks for."),
        };
        self.out.put(match (never.is_some(), edge.guard.is_empty()) {
            (true, true) => " when 0",
            (true, false) => " when 0 && ",
            (false, true) => "",
            (false, false) => " when ",
        });
        self.out.tests(&edge.guard);
        self.out.put(if stack.is_some() || !edge.statements.is_empty() { " do " } else { "" });
        self.out.statements(&edge.statements);
        if let Some((verb, symbol, within)) = stack {
            let comma = if edge.statements.is_empty() { "" } else { ", " };
            [comma, verb, &self.symbols[symbol], &within].into_iter().for_each(|t| self.out.put(t));
        }
        [";", never.unwrap_or(""), "\n"].into_iter().for_each(|text| self.out.put(text));
    }

    fn sync(&mut self, sync: &Sync) {
        let name = |part: &SyncPart| {
            let weak = if part.weak { "?" } else { "" };
            format!("{}.{}{weak}", self.processes[part.process], self.labels[part.event])
        };
        let list = |parts: &mut dyn Iterator<Item = &SyncPart>| {
            parts.map(name).collect::<Vec<_>>().join(", ")
        };
        let has_edge = |part: &&SyncPart| self.syncs.with_edge.contains(&key(part));
        let present = list(&mut sync.parts.iter().filter(has_edge));
        let line = match self.syncs.missing(sync) {
            None if present.is_empty() => return,
            None => format!("sync {present};\n"),
            Some(part) => {
                let all = list(&mut sync.parts.iter());
                format!("// Never fires, since {} has no rule: sync {all};\n", name(part))
            }
        };
        self.begin(&sync.source);
        self.out.put(&line);
    }
}

fn is_plain(location: &Location) -> bool {
    !(location.initial || location.urgent || location.committed)
        && location.invariant.is_empty()
        && location.labels.is_empty()
        && location.source.comments.is_empty()
}

/// Such as ` in [0, 2]` for `<= 2`; `None` if no age is like that.
fn ages((relation, bound): (BinaryOp, i64)) -> Option<String> {
    match relation {
        BinaryOp::AtLeast | BinaryOp::Greater if bound < 0 => Some(String::new()),
        BinaryOp::AtLeast => Some(format!(" in [{bound}, inf)")),
        BinaryOp::Greater => Some(format!(" in ({bound}, inf)")),
        BinaryOp::Less => (bound > 0).then(|| format!(" in [0, {bound})")),
        BinaryOp::AtMost => (bound >= 0).then(|| format!(" in [0, {bound}]")),
        _ => (bound >= 0).then(|| format!(" in [{bound}, {bound}]")),
    }
}
