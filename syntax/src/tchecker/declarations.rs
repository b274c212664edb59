//! Reads the declarations of a TChecker file, one to a line.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cursor::{Cursor, Word};
use super::program::Program;
use super::system::{
    Edge, Kind, Location, Origin, Process, StackOperation, Sync, SyncPart, System, Variable,
};
use super::{Parsed, dialects, fail};
use crate::operator::BinaryOp;
use crate::{Diagnostic, code};

pub(super) const KINDS: [&str; 8] =
    ["system", "process", "event", "clock", "int", "location", "edge", "sync"];

/// Reading stops after this many errors, and this many warnings are kept.
const MAX_DIAGNOSTICS: usize = crate::limits::DIAGNOSTICS;

pub(super) fn read(text: &str) -> (System<'_>, Vec<Diagnostic>) {
    let mut reader = Reader { text, ..Reader::default() };
    reader.declarations();
    reader.programs();
    if reader.errors.is_empty() {
        reader.check_processes();
        reader.check_weak_edges();
        reader.drop_false_starts();
    }
    reader.errors.append(&mut reader.warnings);
    (reader.system, reader.errors)
}

/// An attribute that holds an expression or a statement, with the location or edge that has it.
enum Code {
    Invariant(usize),
    Provided(usize),
    Do(usize),
}

#[derive(Default)]
struct Reader<'a> {
    text: &'a str,
    system: System<'a>,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    processes: FxHashMap<&'a str, usize>,
    events: FxHashMap<&'a str, usize>,
    symbols: FxHashMap<&'a str, usize>,
    locations: FxHashMap<(usize, &'a str), usize>,
    /// The keys and values of the declaration being read.
    attributes: Vec<(Word<'a>, Range<usize>)>,
    unknown_attributes: FxHashSet<&'a str>,
    refused_attributes: FxHashSet<&'a str>,
    /// Read last, because they may use variables that are declared after them.
    code: Vec<(Code, Range<usize>)>,
    /// How many comments already belong to a declaration.
    comments_used: usize,
}

impl<'a> Reader<'a> {
    fn declarations(&mut self) {
        let mut cursor = Cursor::new(self.text, 0..self.text.len());
        cursor.skip_comments(&mut self.system.comments);
        if !{ cursor }.eat_word("system") {
            self.report(cursor.expected("`system:NAME` as the first declaration"));
        }
        while cursor.peek().is_some() && self.errors.len() < MAX_DIAGNOSTICS {
            let keyword = { cursor }.word().map_or("", |word| word.text);
            self.attributes.clear();
            let mut result = self.declaration(&mut cursor);
            self.refuse_dialects(keyword);
            if result.is_ok() && !cursor.at_line_end() {
                result = cursor.expected("the end of the line");
            }
            self.report(result);
            cursor.rest_of_line();
            cursor.skip_comments(&mut self.system.comments);
        }
    }

    fn report(&mut self, result: Parsed<()>) {
        self.errors.extend(result.err().map(|error| *error));
    }

    fn declaration(&mut self, cursor: &mut Cursor<'a>) -> Parsed<()> {
        let mut ahead = *cursor;
        let Some(kind) = ahead.word().filter(|word| KINDS.contains(&word.text)) else {
            return cursor.expected("a declaration such as `location:` or `edge:`");
        };
        *cursor = ahead;
        match kind.text {
            "edge" => self.edge(cursor, kind.start),
            "location" => self.location(cursor, kind.start),
            "sync" => self.sync(cursor, kind.start),
            "clock" | "int" => self.variable(cursor, kind),
            "event" => {
                let name = field(cursor)?;
                declare(&mut self.events, name.text, self.system.events.len(), name, "event")?;
                self.system.events.push(name);
                self.read_attributes(cursor)
            }
            "process" => {
                let (name, index) = (field(cursor)?, self.system.processes.len());
                declare(&mut self.processes, name.text, index, name, "process")?;
                let (source, locations) = (self.source(kind.start..cursor.at), Vec::new());
                self.system.processes.push(Process { name, source, locations, edges: Vec::new() });
                self.read_attributes(cursor)
            }
            _ if !self.system.name.is_empty() => {
                fail(code::DUPLICATE_NAME, kind.span(), "a file declares only one `system`")
            }
            _ => {
                self.system.name = field(cursor)?.text;
                self.system.heading = self.source(0..0).comments;
                self.read_attributes(cursor)
            }
        }
    }

    fn source(&mut self, span: Range<usize>) -> Origin {
        let comments = self.comments_used..self.system.comments.len();
        self.comments_used = comments.end;
        Origin { span, comments }
    }

    fn variable(&mut self, cursor: &mut Cursor<'a>, keyword: Word<'a>) -> Parsed<()> {
        let mut number = || cursor.expect(":").and_then(|()| cursor.integer());
        let size = number()?;
        let kind = match keyword.text {
            "int" => Kind::Int { min: number()?, max: number()?, initial: number()? },
            _ => Kind::Clock,
        };
        let name = field(cursor)?;
        let source = self.source(keyword.start..cursor.at);
        let Some(size) = usize::try_from(size).ok().filter(|&size| size > 0) else {
            return fail(
                code::SYNTAX_ERROR,
                source.span,
                "the size of a variable must be at least 1",
            );
        };
        let variables = &mut self.system.variables;
        declare(&mut variables.globals, name.text, variables.all.len(), name, "variable")?;
        variables.all.push(Variable { name: name.text, source, kind, size, is_array: size > 1 });
        self.read_attributes(cursor)
    }

    fn location(&mut self, cursor: &mut Cursor<'a>, start: usize) -> Parsed<()> {
        let process = find(&self.processes, field(cursor)?, "process")?;
        let (name, index) = (field(cursor)?, self.system.locations.len());
        declare(&mut self.locations, (process, name.text), index, name, "location")?;
        // It stays declared after an error in its attributes, so that its edges give no more.
        let result = self.read_attributes(cursor);
        let mut location = Location {
            name,
            source: self.source(cursor.since(start)),
            initial: false,
            urgent: false,
            committed: false,
            labels: Vec::new(),
            invariant: Vec::new(),
        };
        for attribute in 0..self.attributes.len() {
            let (key, value) = self.attributes[attribute].clone();
            match key.text {
                "initial" => location.initial = true,
                "urgent" => location.urgent = true,
                "committed" => location.committed = true,
                "invariant" => self.code.push((Code::Invariant(index), value)),
                "labels" => location.labels.extend(
                    self.text[value]
                        .split(|c: char| c == ',' || c.is_whitespace())
                        .filter(|label| !label.is_empty()),
                ),
                _ => self.unknown_attribute(key, "a location"),
            }
        }
        self.system.processes[process].locations.push(index);
        self.system.locations.push(location);
        result
    }

    fn edge(&mut self, cursor: &mut Cursor<'a>, start: usize) -> Parsed<()> {
        let names = [field(cursor)?, field(cursor)?, field(cursor)?, field(cursor)?];
        self.read_attributes(cursor)?;
        let stack = self.stack_operation(cursor)?;
        let process = find(&self.processes, names[0], "process")?;
        let location = |name: Word| match self.locations.get(&(process, name.text)) {
            Some(&location) => Ok(location),
            None => undeclared(name, &format!("location of `{}`", names[0].text)),
        };
        let (from, to) = (location(names[1])?, location(names[2])?);
        let event = find(&self.events, names[3], "event")?;
        let index = self.system.edges.len();
        for attribute in 0..self.attributes.len() {
            let (key, value) = self.attributes[attribute].clone();
            match key.text {
                "provided" => self.code.push((Code::Provided(index), value)),
                "do" => self.code.push((Code::Do(index), value)),
                _ => self.unknown_attribute(key, "an edge"),
            }
        }
        let source = self.source(cursor.since(start));
        let (guard, statements) = (Vec::new(), Vec::new());
        self.system.edges.push(Edge { source, process, from, to, event, guard, statements, stack });
        self.system.processes[process].edges.push(index);
        Ok(())
    }

    /// The pushdown dialect's `[]`, `[push:a]` or `[pop:a<=2]`.
    fn stack_operation(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Option<StackOperation>> {
        if !cursor.eat("[") || cursor.eat("]") {
            return Ok(None);
        }
        let push = cursor.eat_word("push");
        if !push && !cursor.eat_word("pop") {
            return cursor.expected("`push`, `pop` or `]`");
        }
        let name = field(cursor)?;
        let symbol = *self.symbols.entry(name.text).or_insert_with(|| {
            self.system.symbols.push(name);
            self.system.symbols.len() - 1
        });
        let start = cursor.start();
        let mut relations = BinaryOp::COMPARISONS.into_iter().filter(|&r| r != BinaryOp::NotEqual);
        let mut age = None;
        if !push && let Some(relation) = relations.find(|relation| cursor.eat(relation.sign())) {
            age = Some((relation, cursor.integer()?));
            self.system.first_age.get_or_insert(start..cursor.at);
        }
        cursor.expect("]")?;
        Ok(Some(if push { StackOperation::Push(symbol) } else { StackOperation::Pop(symbol, age) }))
    }

    fn sync(&mut self, cursor: &mut Cursor<'a>, start: usize) -> Parsed<()> {
        let mut parts = Vec::new();
        let mut seen = FxHashSet::default();
        while parts.is_empty() || cursor.peek() == Some(':') {
            let name = field(cursor)?;
            let process = find(&self.processes, name, "process")?;
            if !seen.insert(process) {
                let message = format!("the process `{}` is in this `sync` twice", name.text);
                return fail(code::DUPLICATE_NAME, name.span(), message);
            }
            cursor.expect("@")?;
            let event = find(&self.events, cursor.name()?, "event")?;
            parts.push(SyncPart { process, event, weak: cursor.eat("?") });
        }
        let source = self.source(cursor.since(start));
        self.system.syncs.push(Sync { source, parts });
        self.read_attributes(cursor)
    }

    /// An optional `{key: value : key: value}`, which may span lines.
    fn read_attributes(&mut self, outer: &mut Cursor<'a>) -> Parsed<()> {
        if !outer.eat("{") {
            return Ok(());
        }
        let open = outer.at - 1..outer.at;
        let mut cursor = outer.lines();
        let mut more = !cursor.eat("}");
        while more {
            let key = cursor.name()?;
            cursor.expect(":")?;
            let start = cursor.start();
            let value = cursor.take_while(|c| !matches!(c, ':' | '{' | '}' | '#'));
            self.attributes.push((key, start..start + value.trim_end().len()));
            more = cursor.eat(":");
            if !more && !cursor.eat("}") {
                self.attributes.clear();
                return fail(code::SYNTAX_ERROR, open, "this `{` has no `}`");
            }
        }
        outer.at = cursor.at;
        Ok(())
    }

    /// Each such attribute is reported once.
    fn refuse_dialects(&mut self, owner: &str) {
        for (key, value) in &self.attributes {
            if let Some(error) = dialects::refusal(owner, *key, &self.text[value.clone()])
                && self.refused_attributes.insert(key.text)
            {
                self.warnings.retain(|warning| warning.span != error.span);
                self.errors.push(error);
            }
        }
    }

    fn unknown_attribute(&mut self, key: Word<'a>, owner: &str) {
        if self.warnings.len() < MAX_DIAGNOSTICS && self.unknown_attributes.insert(key.text) {
            let message = format!("`{}` is no attribute of {owner}, and is ignored", key.text);
            self.warnings.push(code::UNKNOWN_ATTRIBUTE.at(key.span(), message));
        }
    }

    fn programs(&mut self) {
        for (code, span) in std::mem::take(&mut self.code) {
            if self.errors.len() >= MAX_DIAGNOSTICS {
                return;
            }
            let System { variables, locations, edges, .. } = &mut self.system;
            let program = Program::new(Cursor::new(self.text, span).lines(), variables);
            let result = match code {
                Code::Invariant(location) => program.guard(&mut locations[location].invariant),
                Code::Provided(edge) => program.guard(&mut edges[edge].guard),
                Code::Do(edge) => program.update(&mut edges[edge].statements),
            };
            self.report(result);
        }
    }

    fn check_processes(&mut self) {
        let System { processes, locations, .. } = &self.system;
        if processes.is_empty() {
            self.errors.push(code::NO_INITIAL_STATE.at(0..0, "there is no process"));
        }
        let stuck = processes.iter().filter(|p| !p.locations.iter().any(|&l| locations[l].initial));
        self.errors.extend(stuck.take(MAX_DIAGNOSTICS).map(|process| {
            let message = format!("the process `{}` has no initial location", process.name.text);
            code::NO_INITIAL_STATE
                .at(process.name.span(), message)
                .with_help("give one of its locations the attribute `{initial:}`")
        }));
    }

    /// No run starts in a location whose invariant is false at the start. In `.tpda` that is an
    /// error, which stays only where a process has no other start.
    fn drop_false_starts(&mut self) {
        let System { processes, locations, variables, .. } = &mut self.system;
        let starts = |location: &Location| {
            location.initial && !location.invariant.iter().any(|t| variables.is_false_at_start(t))
        };
        for process in processes {
            if process.locations.iter().any(|&index| starts(&locations[index])) {
                process
                    .locations
                    .iter()
                    .for_each(|&i| locations[i].initial = starts(&locations[i]));
            }
        }
    }

    /// TChecker refuses a clock test here too. On a constant false guard its manual has the process
    /// stay out while its source blocks the step, so that gets no guess.
    fn check_weak_edges(&mut self) {
        let System { syncs, edges, variables, .. } = &self.system;
        let parts = syncs.iter().flat_map(|sync| &sync.parts).filter(|part| part.weak);
        let weak: FxHashSet<_> = parts.map(|part| (part.process, part.event)).collect();
        let refused = edges.iter().filter(|edge| {
            weak.contains(&(edge.process, edge.event))
                && edge.guard.iter().any(|t| variables.has_clock(t) || t.constant() == Some(0))
        });
        let message = "a weakly synchronised edge cannot test a clock, or have a false guard";
        let error = |edge: &Edge| code::UNSUPPORTED.at(edge.source.span.clone(), message);
        self.errors.extend(refused.take(MAX_DIAGNOSTICS).map(error));
    }
}

fn field<'a>(cursor: &mut Cursor<'a>) -> Parsed<Word<'a>> {
    cursor.expect(":")?;
    cursor.name()
}

fn declare<K: std::hash::Hash + Eq>(
    table: &mut FxHashMap<K, usize>,
    key: K,
    index: usize,
    name: Word,
    what: &str,
) -> Parsed<()> {
    let Entry::Vacant(entry) = table.entry(key) else {
        let message = format!("the {what} `{}` is declared twice", name.text);
        return fail(code::DUPLICATE_NAME, name.span(), message);
    };
    entry.insert(index);
    Ok(())
}

fn find(table: &FxHashMap<&str, usize>, name: Word, what: &str) -> Parsed<usize> {
    table.get(name.text).map_or_else(|| undeclared(name, what), |&index| Ok(index))
}

fn undeclared(name: Word, what: &str) -> Parsed<usize> {
    let message = format!("no {what} named `{}` is declared before this line", name.text);
    fail(code::UNKNOWN_NAME, name.span(), message)
}
