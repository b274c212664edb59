//! Small edits that might make a loop take a whole unit of time for each round.

use tpda_syntax::ast::{ActionKind, Expr, ExprKind, Interval, Relation};
use tpda_syntax::{Fix, Item, Kind, Resolution, TextEdit, TokenKind};

use super::MAX_TRIES;
use super::edits::{Member, clock_name, insert, merged};

/// Each test is compared with each rule, and a loop may have thousands.
const MAX_TESTS: usize = 100;

/// A test of a clock in a guard.
struct Test<'a> {
    member: Member<'a>,
    /// As written, with any index.
    clock: String,
    /// It asks for a value above 0.
    waits: bool,
    /// Turns a lower bound of 0 into one of 1.
    raise: Option<TextEdit>,
}

/// The guesses for a loop made of the rules `items`. Those of one kind are alternatives.
pub fn by_kind(names: &Resolution, items: &[Item]) -> Vec<Vec<Fix>> {
    let members: Vec<Member> = items.iter().filter_map(|&item| Member::new(names, item)).collect();
    let tests: Vec<Test> =
        members.iter().flat_map(|member| member.tests()).take(MAX_TESTS).collect();
    let first = |fixes: &mut dyn Iterator<Item = Fix>| fixes.take(MAX_TRIES).collect::<Vec<_>>();
    vec![
        first(&mut tests.iter().filter(|test| test.waits).flat_map(|test| resets(test, &members))),
        first(&mut tests.iter().flat_map(|test| raises(test, &members))),
        first(&mut members.iter().flat_map(|member| waits(*member, &tests))),
        first(&mut members.iter().flat_map(|member| member.ages())),
        fresh_clocks(&members),
    ]
}

/// Resets a clock that the loop waits for: in place of a reset to something else, or by the test.
fn resets(test: &Test, members: &[Member]) -> Vec<Fix> {
    let clock = &test.clock;
    let own = members.iter().flat_map(|member| member.resets()).filter(|reset| reset.0 == *clock);
    let own: Vec<_> = own.map(|reset| reset.1).collect();
    if own.is_empty() {
        return vec![Fix::new(
            format!("Reset `{clock}` in {}", test.member.name()),
            vec![test.member.add_reset(clock)],
        )];
    }
    let edits: Vec<_> = own.into_iter().flatten().collect();
    (!edits.is_empty())
        .then(|| Fix::new(format!("Reset `{clock}` to 0"), edits))
        .into_iter()
        .collect()
}

fn raises(test: &Test, members: &[Member]) -> Option<Fix> {
    let (clock, mut edits) = (&test.clock, vec![test.raise.clone()?]);
    let mut title = format!("Raise the lower bound of `{clock}` to 1 in {}", test.member.name());
    if !members.iter().flat_map(|member| member.resets()).any(|reset| reset.0 == *clock) {
        edits.push(test.member.add_reset(clock));
        title += ", and reset it";
    }
    Some(Fix::new(title, edits))
}

/// Waits for a clock that the rule resets anyway, and that nothing bounds from below.
fn waits(member: Member, tests: &[Test]) -> Vec<Fix> {
    let is_bounded = |clock: &str| {
        tests.iter().any(|test| test.clock == clock && (test.waits || test.raise.is_some()))
    };
    let clocks = member.resets().map(|reset| reset.0).filter(|clock| !is_bounded(clock));
    clocks
        .map(|clock| {
            Fix::new(
                format!("Wait for `{clock} >= 1` in {}", member.name()),
                member.add_test(&format!("{clock} >= 1")),
            )
        })
        .collect()
}

/// A new clock that one rule waits for and resets. Failing that, every rule of the first's process.
fn fresh_clocks(members: &[Member]) -> Vec<Fix> {
    let Some(first) = members.first() else { return Vec::new() };
    let is_free = |name: &String| !first.names.definitions().any(|it| it.name() == name);
    let numbered = (2..).map(|number| format!("pace{number}"));
    let clock =
        std::iter::once("pace".to_owned()).chain(numbered).find(is_free).unwrap_or_default();
    let pace = |paced: &[Member], place: String| {
        let mut edits = vec![paced[0].declare_clock(&clock)];
        for member in paced {
            edits.extend(
                member
                    .add_test(&format!("{clock} >= 1"))
                    .into_iter()
                    .chain([member.add_reset(&clock)]),
            );
        }
        Fix::new(format!("Pace {place} with a new clock `{clock}`"), merged(edits))
    };
    let mut fixes: Vec<_> =
        members.iter().take(MAX_TRIES).map(|member| pace(&[*member], member.name())).collect();
    let neighbours: Vec<_> =
        members.iter().copied().filter(|member| member.scope() == first.scope()).collect();
    fixes.extend((neighbours.len() > 1).then(|| pace(&neighbours, "each rule of the loop".into())));
    fixes
}

impl<'a> Member<'a> {
    fn is_zero(self, expr: &Expr) -> bool {
        self.names.value(self.item, expr) == Some(0)
    }

    fn tests(self) -> Vec<Test<'a>> {
        let mut tests = Vec::new();
        self.rule
            .guard
            .iter()
            .for_each(|guard| guard.each_conjunct(&mut |test| tests.extend(self.test(test))));
        tests
    }

    fn test(self, test: &Expr) -> Option<Test<'a>> {
        let (subject, low, raise) = match &test.kind {
            ExprKind::Compare(
                relation @ (Relation::Greater | Relation::AtLeast | Relation::Equal),
                operands,
            ) => {
                let span =
                    self.item.range(operands[0].span).end..self.item.range(operands[1].span).end;
                let text = if *relation == Relation::Equal { " == 1" } else { " >= 1" };
                (&operands[0], &operands[1], TextEdit { span, text: text.into() })
            }
            ExprKind::In(subject, interval) => {
                (&**subject, &interval.low, self.start_at_one(interval))
            }
            _ => return None,
        };
        let ExprKind::Variable(variable) = &subject.bare().kind else { return None };
        let is_zero = self.is_zero(low);
        Some(Test {
            member: self,
            clock: clock_name(self.names, self.item, variable)?,
            waits: !is_zero,
            raise: is_zero.then_some(raise),
        })
    }

    /// Each clock that the rule sets, with the edit that makes it set it to 0, if it does not.
    fn resets(self) -> impl Iterator<Item = (String, Option<TextEdit>)> {
        self.rule.actions.iter().filter_map(move |action| {
            let (target, value) = match &action.kind {
                ActionKind::Assign(target, value) => {
                    (target, Some(value.span).filter(|_| !self.is_zero(value)))
                }
                ActionKind::Choose(target, values) => (target, Some(values.span)),
                _ => return None,
            };
            Some((
                clock_name(self.names, self.item, target)?,
                value.map(|span| TextEdit { span: self.item.range(span), text: "0".into() }),
            ))
        })
    }

    /// Asks for a minimum age at a pop, or pushes a symbol new.
    fn ages(self) -> impl Iterator<Item = Fix> {
        self.rule.actions.iter().filter_map(move |action| {
            let end = self.item.range(action.span).end;
            let (symbol, edit) = match &action.kind {
                ActionKind::Pop(symbol, None) => (symbol, insert(end, " in [1, inf)".into())),
                ActionKind::Pop(symbol, Some(ages)) if self.is_zero(&ages.low) => {
                    (symbol, self.start_at_one(ages))
                }
                ActionKind::Push(symbol, Some(_)) => {
                    let title =
                        format!("Push `{}` with age 0 in {}", self.item.name(*symbol), self.name());
                    return Some(Fix::replace(title, self.item.name_span(*symbol).end..end, ""));
                }
                _ => return None,
            };
            Some(Fix::new(
                format!(
                    "Pop `{}` only at age 1 or more in {}",
                    self.item.name(*symbol),
                    self.name()
                ),
                vec![edit],
            ))
        })
    }

    fn start_at_one(self, interval: &Interval) -> TextEdit {
        let span = self.item.range(interval.span).start..self.item.range(interval.low.span).end;
        TextEdit { span, text: "[1".into() }
    }

    /// Joins the first clocks of the rule's scope, or else goes on a line before its first state.
    fn declare_clock(self, clock: &str) -> TextEdit {
        let first = |kind: Kind| {
            self.names.definitions().find(|it| it.kind() == kind && it.scope() == self.scope())
        };
        // A doc comment would seem to speak of the new clock too.
        if let Some(clocks) = first(Kind::Clock).filter(|it| it.doc().is_none()) {
            let tokens = clocks.item().tokens();
            let last =
                tokens.iter().rfind(|it| !it.kind.is_trivia() && it.kind != TokenKind::Semicolon);
            return insert(last.map_or(clocks.span().end, |it| it.span.end), format!(", {clock}"));
        }
        let next = first(Kind::State).map_or(self.item, |state| state.item());
        let docs = next
            .tokens()
            .into_iter()
            .find(|it| it.kind == TokenKind::DocComment && next.doc().is_some());
        let start = docs.map_or(next.span().start, |it| it.span.start).min(next.span().start);
        insert(start, format!("clock {clock};{}{}", self.names.tree().line_end(), next.indent()))
    }
}
