//! `trans a -> b { guard x > 1; sync go!; assign x = 0; }`, and any mix of that with our spelling.

use super::{Phrase, binder, channels, needless, rewritten};
use crate::token::TokenKind as T;
use crate::{Diagnostic, Item};

/// A rule, whatever the order and the keywords of its clauses.
pub(super) struct Rule<'a> {
    /// Its `@allow(zeno)`.
    allow: &'a str,
    pub label: Option<&'a str>,
    ends: &'a str,
    pub port: Option<Port<'a>>,
    guard: Option<&'a str>,
    actions: Option<String>,
    /// All its tokens.
    all: Phrase<'a>,
    parameters: Option<String>,
    /// How it differs from ours.
    fault: Option<&'static str>,
}

/// `go!` or `go[i]?`.
#[derive(Clone, Copy)]
pub(super) struct Port<'a> {
    pub channel: &'a str,
    pub index: Option<&'a str>,
    pub sends: bool,
    pub all: Phrase<'a>,
}

#[derive(Clone, Copy, PartialEq)]
enum Clause {
    Select,
    Guard,
    Sync,
    Actions,
    For,
}

pub(super) fn explain(item: Item, all: Phrase) -> Option<Diagnostic> {
    if all.text() == "trans" {
        return Some(needless(item, item.span(), "rules need no `trans` before them"));
    }
    let rules = rules(item, all)?;
    if let Some(port) = rules.iter().find_map(|rule| rule.port) {
        return Some(channels::at_port(item, port));
    }
    let ours: Vec<_> = rules.iter().map(Rule::ours).collect();
    Some(rewritten(item, rules.iter().find_map(|rule| rule.fault)?, &ours))
}

/// Those of one item. UPPAAL has commas between them.
pub(super) fn rules<'a>(item: Item, all: Phrase<'a>) -> Option<Vec<Rule<'a>>> {
    let has_trans = all.word(0) == "trans" && all.kind(1).is_some_and(T::may_be_name);
    let mut rest = all.skip(has_trans.into());
    let mut rules = Vec::new();
    while !rest.is_empty() {
        let ends_rule = |&index: &usize| {
            rest.kind(index) == Some(T::Comma)
                && (index + 1 == rest.len() || rest.kind(index + 2) == Some(T::Arrow))
                && (rest.word(index.saturating_sub(1)) == "}" || index == 3)
        };
        let (one, others) = rest.split_at(rest.outermost().find(ends_rule).unwrap_or(rest.len()));
        let mut rule = Rule::read(item, one)?;
        if has_trans || !others.is_empty() {
            rule.fault.get_or_insert("each rule is a declaration of its own");
        }
        rules.push(rule);
        rest = others.skip(1);
    }
    Some(rules)
}

impl<'a> Rule<'a> {
    fn read(item: Item, all: Phrase<'a>) -> Option<Rule<'a>> {
        let (allow, rest) = all.split_at(if all.kind(0) == Some(T::At) { 5 } else { 0 });
        let (head, _) = rest.until(&[T::Arrow]);
        let (label, rest) = rest.split_at(head.len().checked_sub(1)?);
        let (ends, rest) = rest.split_at(3);
        ends.take(1).name().and(ends.skip(2).name())?;
        let (allow, ends, label) = (allow.text(), ends.text(), label.without_last(T::Colon));
        let port = Port::read(label);
        if !(label.is_empty() || port.is_some() || head.len() == 3 && label.name().is_some()) {
            return None;
        }
        let (guard, actions, parameters, fault) = Default::default();
        let mut rule =
            Rule { allow, label: label.name(), ends, port, all, guard, actions, parameters, fault };
        let block = rest.inside(T::OpenBrace);
        if block.is_some() {
            rule.fault =
                Some("a rule has no braces: its tests follow `when`, and its actions `do`");
        }
        block
            .unwrap_or(rest)
            .split(T::Semicolon)
            .into_iter()
            .try_for_each(|it| rule.clauses(item, it))?;
        Some(rule)
    }

    fn clauses(&mut self, item: Item, mut rest: Phrase<'a>) -> Option<()> {
        while !rest.is_empty() {
            let starts_clause = |&index: &usize| {
                let follows_phrase = index > 0
                    && rest.kind(index - 1).is_some_and(|it| it.ends_phrase() || it == T::Not);
                follows_phrase
                    && (index > 1 || Clause::named(rest.word(0)).is_none())
                    && (Clause::named(rest.word(index)).is_some()
                        || Port::starting(rest.skip(index)))
            };
            let (one, others) =
                rest.split_at(rest.outermost().find(starts_clause).unwrap_or(rest.len()));
            rest = others;
            let (clause, body) =
                Clause::named(one.word(0)).map_or((Clause::Sync, one), |it| (it, one.skip(1)));
            self.clause(item, clause, body.without_last(T::Comma))?;
        }
        Some(())
    }

    fn clause(&mut self, item: Item, clause: Clause, mut body: Phrase<'a>) -> Option<()> {
        // As in `do go!, x := 0`.
        if let Some(port) = Port::read(body.until(&[T::Comma]).0) {
            self.port.replace(port).is_none().then_some(())?;
            body = body.skip(port.all.len() + 1);
            if body.is_empty() {
                return Some(());
            }
        }
        // As in `when x > 1 && go?`.
        let tests = body.split(T::And);
        if let [_, .., last] = tests[..]
            && let Some(port) = Port::read(last)
        {
            self.port.replace(port).is_none().then_some(())?;
            body = body.take(body.len() - last.len() - 1);
        }
        let text = Some(body.text()).filter(|text| !text.is_empty())?;
        let (is_new, fault) = match clause {
            // The actions go on after a `;`.
            Clause::Sync => {
                *self.actions.as_mut()? += &format!(", {text}");
                (true, None)
            }
            Clause::Guard => {
                let is_late = self.actions.is_some() || self.parameters.is_some();
                (
                    self.guard.replace(text).is_none(),
                    is_late.then_some("`when` comes first, then `do`, then `for`"),
                )
            }
            Clause::Actions => {
                let is_late = self.parameters.is_some();
                (self.actions.replace(text.into()).is_none(), is_late.then_some("`for` comes last"))
            }
            Clause::For => (self.parameters.replace(text.into()).is_none(), None),
            Clause::Select => {
                let binders = body.split(T::Comma).into_iter().map(|it| binder(item, it));
                let binders = binders.collect::<Option<Vec<_>>>()?.join(", ");
                (
                    self.parameters.replace(binders).is_none(),
                    Some("`select` is written `for`, at the end of the rule"),
                )
            }
        };
        self.fault = self.fault.or(fault);
        is_new.then_some(())
    }

    /// Whether `channel` has a `!` or a `?` anywhere but in its port.
    pub fn hides_port(&self, channel: &str) -> bool {
        let is_own = |index| {
            self.port.is_some_and(|it| it.all.span().contains(&self.all.skip(index).span().start))
        };
        (0..self.all.len()).any(|it| {
            self.all.word(it) == channel && Port::starting(self.all.skip(it)) && !is_own(it)
        })
    }

    /// With the channel of its port as its label.
    pub fn ours(&self) -> String {
        let part = |before: &str, text: Option<&str>, after: &str| {
            text.filter(|text| !text.is_empty())
                .map_or(String::new(), |text| [before, text, after].concat())
        };
        [
            part("", Some(self.allow), " "),
            part("", self.label.or(self.port.map(|port| port.channel)), ": "),
            self.ends.into(),
            part(" when ", self.guard, ""),
            part(" do ", self.actions.as_deref(), ""),
            part(" for ", self.parameters.as_deref(), ""),
            ";".into(),
        ]
        .concat()
    }
}

impl<'a> Port<'a> {
    fn read(all: Phrase<'a>) -> Option<Port<'a>> {
        let (channel, sign) = all.inside(T::OpenBracket).unwrap_or(all).split_last()?;
        let (channel, index) = channel.split_at(1);
        let index =
            if index.is_empty() { None } else { Some(index.inside(T::OpenBracket)?.text()) };
        let sends = sign.kind(0) == Some(T::Not);
        (sends || sign.kind(0) == Some(T::Question)).then_some(Port {
            channel: channel.name()?,
            index,
            sends,
            all,
        })
    }

    fn starting(rest: Phrase) -> bool {
        let index = if rest.kind(1) == Some(T::OpenBracket) {
            rest.skip(1).split_group().0.len()
        } else {
            0
        };
        Port::read(rest.take(2 + index)).is_some()
    }
}

impl Clause {
    fn named(word: &str) -> Option<Clause> {
        Some(match word {
            "select" => Clause::Select,
            "when" | "guard" | "provided" => Clause::Guard,
            "sync" | "on" => Clause::Sync,
            "do" | "assign" | "update" => Clause::Actions,
            "for" => Clause::For,
            _ => return None,
        })
    }
}
