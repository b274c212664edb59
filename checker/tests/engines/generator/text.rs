//! A generated model as `.tpda` source.

use std::fmt::Write;

use super::{Action, Int, Op, Part, Rule, Span, Spec, Term, Test};

struct Printer<'a> {
    spec: &'a Spec,
    scale: u64,
}

impl Spec {
    /// The source, with every constant of time multiplied by `scale`.
    pub fn text(&self, scale: u64) -> String {
        let (printer, mut text) = (Printer { spec: self, scale }, String::new());
        (0..self.clocks).for_each(|clock| writeln!(text, "clock x{clock};").unwrap());
        (0..self.symbols).for_each(|symbol| writeln!(text, "symbol s{symbol};").unwrap());
        for (int, Int { min, max, initial }) in self.ints.iter().enumerate() {
            let name = match int {
                _ if int >= self.array => format!("n{int}"),
                0 => format!("a[{}]", self.array),
                _ => continue,
            };
            writeln!(text, "int {name} in [{min}, {max}] = {initial};").unwrap();
        }
        for process in 0..self.processes {
            match self.processes {
                1 => text += &printer.process(process),
                _ => {
                    writeln!(text, "process P{process} {{\n{}}}", printer.process(process)).unwrap()
                }
            }
        }
        for sync in &self.syncs {
            let part =
                |p: &Part| format!("P{}.l{}{}", p.process, p.label, if p.weak { "?" } else { "" });
            writeln!(text, "{};", clause("sync ", ", ", sync.iter().map(part))).unwrap();
        }
        text
    }
}

impl Printer<'_> {
    fn process(&self, process: usize) -> String {
        let (Spec { states, rules, .. }, mut text) = (self.spec, String::new());
        for (index, state) in states.iter().enumerate().filter(|(_, s)| s.process == process) {
            let flags = [
                (state.initial, "initial "),
                (state.urgent, "urgent "),
                (state.committed, "committed "),
            ];
            let flags: String = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
            let invariant = self.tests(" invariant ", &state.invariant);
            writeln!(text, "{flags}state q{index}{invariant};").unwrap();
        }
        for rule in rules.iter().filter(|rule| states[rule.from].process == process) {
            let Rule { label, from, to, .. } = rule;
            let allow = if rule.accepted { "@allow(zeno) " } else { "" };
            let (tests, actions) =
                (self.tests(" when ", &rule.tests), self.actions(" do ", &rule.actions));
            writeln!(text, "{allow}l{label}: q{from} -> q{to}{tests}{actions};").unwrap();
        }
        text
    }

    fn tests(&self, start: &str, tests: &[Test]) -> String {
        let bound = |int: &usize| format!("{} * {}", self.term(&Term::Int(*int)), self.scale);
        let test = |test: &Test| match test {
            Test::Clock(clock, span) => format!("x{clock} in {}", self.span(*span)),
            Test::ClockAtMostInt(clock, int) => format!("x{clock} <= {}", bound(int)),
            Test::ClockAboveInt(clock, int) => format!("x{clock} > {}", bound(int)),
            Test::Holds(term) => self.term(term),
        };
        clause(start, " && ", tests.iter().map(test))
    }

    fn actions(&self, start: &str, actions: &[Action]) -> String {
        let action = |action: &Action| match action {
            Action::Reset(clock, span) => format!("x{clock} := {}", self.span(*span)),
            Action::Push(symbol, span) => format!("push s{symbol} in {}", self.span(*span)),
            Action::Pop(symbol, span) => format!("pop s{symbol} in {}", self.span(*span)),
            Action::Assign(place, value) => format!("{} := {}", self.term(place), self.term(value)),
            Action::If(test, yes, no) => {
                let end = if no.is_empty() { "" } else { " }" };
                let (yes, no) = (self.actions("", yes), self.actions(" else { ", no));
                format!("if {} {{ {yes} }}{no}{end}", self.term(test))
            }
        };
        clause(start, ", ", actions.iter().map(action))
    }

    fn term(&self, term: &Term) -> String {
        match term {
            Term::Number(number) => number.to_string(),
            Term::Int(int) if *int < self.spec.array => format!("a[{int}]"),
            Term::Int(int) => format!("n{int}"),
            Term::Element(index) => format!("a[{}]", self.term(index)),
            Term::Binary(op, left, right) => {
                format!("({} {} {})", self.term(left), sign(*op), self.term(right))
            }
            Term::If(test, yes, no) => {
                format!("(if {} then {} else {})", self.term(test), self.term(yes), self.term(no))
            }
        }
    }

    fn span(&self, Span(first, last): Span) -> String {
        let scaled = |value: u32| u64::from(value) * self.scale;
        let low = format!("{}{}", ['[', '('][first as usize % 2], scaled(first / 2));
        match last {
            None => format!("{low}, inf)"),
            Some(last) => {
                format!("{low}, {}{}", scaled(last.div_ceil(2)), [']', ')'][last as usize % 2])
            }
        }
    }
}

fn sign(op: Op) -> &'static str {
    match op {
        Op::Add => "+",
        Op::Subtract => "-",
        Op::Multiply => "*",
        Op::Divide => "/",
        Op::Remainder => "%",
        Op::Less => "<",
        Op::AtMost => "<=",
        Op::Equal => "==",
        Op::NotEqual => "!=",
        Op::And => "&&",
        Op::Or => "||",
    }
}

fn clause(start: &str, separator: &str, parts: impl Iterator<Item = String>) -> String {
    let joined = parts.collect::<Vec<_>>().join(separator);
    if joined.is_empty() { joined } else { format!("{start}{joined}") }
}
