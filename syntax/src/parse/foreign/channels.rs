//! `chan go;`, `go!` and `go?`. One fix turns a channel into labels and `sync`s, all over the file.

use super::rules::{Port, Rule, rules};
use super::{Phrase, broken_neighbours, processes, replacement};
use crate::ast::Declaration;
use crate::diagnostic::shown;
use crate::token::TokenKind as T;
use crate::{Diagnostic, Fix, Item, TextEdit, code};

const HELP: &str =
    "label the rules, as in `go: a -> b;`, and join them with `sync Sender.go, Receiver.go;`";

/// `urgent broadcast chan a, b[N];`
struct Channels<'a> {
    /// Up to `chan`.
    head: Phrase<'a>,
    list: Vec<Phrase<'a>>,
}

/// The use of a channel by a process.
#[derive(PartialEq)]
struct End {
    process: String,
    /// Each with its range.
    parameters: Vec<(String, String)>,
    index: Option<String>,
    sends: bool,
}

pub(super) fn explain(item: Item, all: Phrase) -> Option<Diagnostic> {
    if let Some(error) = signs_in_sync(all) {
        return Some(error);
    }
    let channels = Channels::read(all)?;
    let mut error =
        code::FOREIGN_SYNTAX.at(item.span(), "there are no channels to declare").with_help(HELP);
    error
        .fixes
        .extend(conversion(item, &Vec::from_iter(channels.list.iter().map(|it| it.word(0)))));
    Some(error)
}

pub(super) fn at_port(item: Item, port: Port) -> Diagnostic {
    let message = format!("{} is written as a label and a `sync`", shown(port.all.text()));
    let mut error = code::FOREIGN_SYNTAX.at(port.all.span(), message).with_help(HELP);
    error.fixes.extend(conversion(item, &[port.channel]));
    error
}

/// `sync P.a!, Q.a?;`
fn signs_in_sync(all: Phrase) -> Option<Diagnostic> {
    let parts =
        all.after("urgent").unwrap_or(all).after("sync")?.until(&[T::For]).0.split(T::Comma);
    let signs = parts.into_iter().filter_map(|part| Some(part.split_last()?.1));
    let signs: Vec<_> =
        signs.filter(|it| matches!(it.kind(0), Some(T::Not | T::Question))).collect();
    let send = signs.iter().find(|sign| sign.kind(0) == Some(T::Not))?;
    let removal = |sign: &&Phrase| TextEdit { span: sign.span(), text: String::new() };
    let mut error = code::FOREIGN_SYNTAX
        .at(send.span(), "a `sync` has no sender: its parts act in their order")
        .with_help(
            "`?` marks a part that joins only if it can, as the receiver of a broadcast does",
        );
    for (title, kept) in [("Write a handshake", None), ("Write a broadcast", Some(T::Question))] {
        let edits =
            signs.iter().filter(|sign| sign.kind(0) != kept).map(|it| removal(&it)).collect();
        if error.fixes.iter().all(|other| other.edits != edits) {
            error.fixes.push(Fix::new(title, edits));
        }
    }
    Some(error)
}

impl<'a> Channels<'a> {
    fn read(all: Phrase<'a>) -> Option<Channels<'a>> {
        let marks = (0..).take_while(|&it| matches!(all.word(it), "urgent" | "broadcast")).count();
        let (head, list) = all.split_at(marks + 1);
        (all.word(marks) == "chan" && list.take(1).name().is_some())
            .then(|| Channels { head, list: list.split(T::Comma) })
    }

    fn is(&self, mark: &str) -> bool {
        (0..self.head.len()).any(|index| self.head.word(index) == mark)
    }
}

/// Labels the rules on these channels, writes their `sync`s, and takes their declarations away.
fn conversion(item: Item, names: &[&str]) -> Option<Fix> {
    let broken = broken_neighbours(item)?;
    let phrases =
        || broken.iter().filter_map(|(item, tokens)| Some((*item, Phrase::of(*item, tokens)?)));
    let all: Vec<_> = phrases().filter_map(|(item, all)| Some((item, rules(item, all)?))).collect();
    // An item is rewritten as a whole, and that takes the other channels in it along.
    let mut names = names.to_vec();
    let mut next = 0;
    while let Some(&name) = names.get(next) {
        for (_, rules) in &all {
            let channels = || rules.iter().filter_map(|rule| Some(rule.port?.channel));
            for other in channels().filter(|_| channels().any(|it| it == name)) {
                names.extend((!names.contains(&other)).then_some(other));
            }
        }
        next += 1;
    }

    let (mut edits, mut ends) = (Vec::new(), Vec::new());
    for (item, rules) in &all {
        let is_misread = |rule: &Rule| names.iter().any(|name| rule.hides_port(name));
        (!rules.iter().any(is_misread)).then_some(())?;
        let ports = || rules.iter().filter_map(|rule| rule.port.map(|port| (rule, port)));
        if !ports().any(|(_, port)| names.contains(&port.channel)) {
            continue;
        }
        for (rule, port) in ports() {
            rule.label.is_none_or(|label| label == port.channel).then_some(())?;
            let end = (port.channel, End::of(*item, port)?);
            ends.extend((!ends.contains(&end)).then_some(end));
        }
        edits.push(replacement(*item, &Vec::from_iter(rules.iter().map(Rule::ours))));
    }
    let declared: Vec<_> =
        phrases().filter_map(|(item, all)| Some((item, Channels::read(all)?))).collect();
    for (item, Channels { head, list }) in &declared {
        let kept: Vec<_> =
            list.iter().filter(|it| !names.contains(&it.word(0))).map(|it| it.text()).collect();
        let line = (!kept.is_empty()).then(|| format!("{} {};", head.text(), kept.join(", ")));
        edits.extend((kept.len() < list.len()).then(|| replacement(*item, line.as_slice())));
    }
    // A use that could not be read would lose its partner.
    let is_read = |item: &Item| {
        let read = all.iter().map(|it| it.0).chain(declared.iter().map(|it| it.0));
        read.into_iter().any(|it| it.index() == item.index())
    };
    let mentions = |item: &Item| item.names().any(|it| names.contains(&item.name(it)));
    if broken.iter().any(|(item, _)| mentions(item) && !is_read(item)) {
        return None;
    }
    let mut lines = Vec::new();
    for name in &names {
        let own =
            declared.iter().map(|it| &it.1).find(|it| it.list.iter().any(|it| it.word(0) == *name));
        let ends: Vec<&End> = ends.iter().filter(|it| it.0 == *name).map(|it| &it.1).collect();
        lines.extend(syncs(name, &ends, |mark| own.is_some_and(|it| it.is(mark)))?);
    }
    if lines.is_empty() {
        return (!edits.is_empty()).then(|| Fix::new("Remove the declaration", edits));
    }
    edits.push(item.tree.new_syncs(&lines)?);
    Some(Fix::new(format!("Write {} with labels and `sync`", shown(&names.join(", "))), edits))
}

/// `None` where labels alone cannot say the same.
fn syncs(label: &str, ends: &[&End], is: impl Fn(&str) -> bool) -> Option<Vec<String>> {
    let (senders, receivers): (Vec<&End>, Vec<&End>) = ends.iter().partition(|end| end.sends);
    let is_twice =
        |(index, end): (usize, &&End)| ends[..index].iter().any(|it| it.process == end.process);
    let lacks_partner = senders.is_empty() || (receivers.is_empty() && !is("broadcast"));
    if ends.iter().enumerate().any(is_twice) || (lacks_partner && !ends.is_empty()) {
        return None;
    }
    let keyword = if is("urgent") { "urgent sync" } else { "sync" };
    let mut lines = Vec::new();
    for sender in senders {
        let groups = receivers.chunks(if is("broadcast") { usize::MAX } else { 1 });
        for group in groups.chain(receivers.is_empty().then_some(&[][..])) {
            let mut bound = sender.parameters.clone();
            let mut parts = vec![sender.part(bound.iter().map(|it| it.0.clone()).collect(), label)];
            for receiver in group {
                let weak = is("broadcast");
                let arguments = receiver.arguments(sender, weak, &mut bound)?;
                parts.push(receiver.part(arguments, label) + if weak { "?" } else { "" });
            }
            let bound: Vec<_> =
                bound.iter().map(|(name, range)| format!("{name} in {range}")).collect();
            let repetition = if bound.is_empty() { "" } else { " for " };
            lines.push(format!("{keyword} {}{repetition}{};", parts.join(", "), bound.join(", ")));
        }
    }
    Some(lines)
}

impl End {
    fn of(rule: Item, port: Port) -> Option<End> {
        let is_border = |it: &Item| {
            matches!(it.declaration(), Declaration::Process(_) | Declaration::EndOfProcess)
        };
        let head = rule.tree.items().take(rule.index()).rfind(is_border)?;
        let Declaration::Process(process) = head.declaration() else { return None };
        let tokens = head.significant_tokens();
        let parameters = processes::parameters(head, Phrase::of(head, &tokens)?)?;
        Some(End {
            process: head.tree.text()[head.name_span(process.name?)].into(),
            parameters: parameters.into_iter().map(|(name, range)| (name.into(), range)).collect(),
            index: port.index.map(Into::into),
            sends: port.sends,
        })
    }

    fn part(&self, arguments: Vec<String>, label: &str) -> String {
        match arguments.is_empty() {
            true => format!("{}.{label}", self.process),
            false => format!("{}[{}].{label}", self.process, arguments.join(", ")),
        }
    }

    /// Those of the instances that hear `sender`. What the `sync` must repeat for is added to `bound`.
    fn arguments(
        &self,
        sender: &End,
        weak: bool,
        bound: &mut Vec<(String, String)>,
    ) -> Option<Vec<String>> {
        let is_own = |end: &End| matches!(&end.parameters[..], [(name, _)] if end.index.as_ref() == Some(name));
        if self.index.is_some() || sender.index.is_some() {
            // Any other index depends on the run.
            let pairs_up =
                is_own(self) && is_own(sender) && self.parameters[0].1 == sender.parameters[0].1;
            return pairs_up.then(|| vec![bound[0].0.clone()]);
        }
        let mut arguments = Vec::new();
        for (name, range) in &self.parameters {
            let is_taken = bound.iter().any(|it| it.0 == *name);
            // A later range may name this parameter.
            if is_taken && self.parameters.len() > 1 {
                return None;
            }
            let name = if is_taken { format!("{name}2") } else { name.clone() };
            arguments.push(if weak { format!("{name} in {range}") } else { name.clone() });
            bound.extend((!weak).then(|| (name, range.clone())));
        }
        Some(arguments)
    }
}
