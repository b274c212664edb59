//! Small edits that might make a loop take a whole unit of time for each round.

use tpda_checker::Model;
use tpda_checker::present::Reason;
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

/// Guesses by their kind. Those of one kind are alternatives.
type Kinds = Vec<Vec<Fix>>;

/// The guesses for a loop made of the rules `items`: those that do what the help says of its
/// `cause`, the likeliest first, and the others.
pub fn by_kind(
    names: &Resolution,
    items: &[Item],
    cause: Option<(Reason, &Model)>,
) -> (Kinds, Kinds) {
    let members: Vec<Member> = items.iter().filter_map(|&item| Member::new(names, item)).collect();
    let mut tests: Vec<Test> =
        members.iter().flat_map(|member| member.tests()).take(MAX_TESTS).collect();
    if let Some((reason, model)) = cause
        && let Reason::NeverReset { clock, .. }
        | Reason::ResetPasses { clock, .. }
        | Reason::ShrinkingWait { clock, .. } = reason
    {
        let own_name = model.clocks()[clock].rsplit('.').next();
        tests.sort_by_key(|test| Some(&*test.clock) != own_name);
    }
    let first = |fixes: &mut dyn Iterator<Item = Fix>| fixes.take(MAX_TRIES).collect::<Vec<_>>();
    let resets = first(&mut tests.iter().filter(|it| it.waits).flat_map(|it| resets(it, &members)));
    let raises = first(&mut tests.iter().flat_map(|test| raises(test, &members)));
    let waits = first(&mut members.iter().flat_map(|member| waits(*member, &members, &tests)));
    let ages = first(&mut members.iter().flat_map(|member| member.ages()));
    let fresh = fresh_clocks(&members);
    match cause.map(|it| it.0) {
        Some(Reason::NeverReset { bound: 0, .. } | Reason::ShrinkingWait { bound: 0, .. }) => {
            (vec![raises], vec![resets, waits, ages, fresh])
        }
        Some(
            Reason::NeverReset { .. } | Reason::ResetPasses { .. } | Reason::ShrinkingWait { .. },
        ) => (vec![resets], vec![raises, waits, ages, fresh]),
        Some(Reason::PushedOld { .. } | Reason::ShrinkingAge { .. } | Reason::AnyAge { .. }) => {
            (vec![ages], vec![resets, raises, waits, fresh])
        }
        _ => (vec![raises, waits, fresh], vec![resets, ages]),
    }
}

/// Resets a clock that the loop waits for: in place of a reset to something else, or by the test,
/// or in another rule.
fn resets<'a>(test: &Test<'a>, members: &[Member<'a>]) -> Vec<Fix> {
    let clock = &test.clock;
    let own = members.iter().flat_map(|member| member.resets()).filter(|reset| reset.0 == *clock);
    let own: Vec<_> = own.map(|reset| reset.1).collect();
    if own.is_empty() {
        let reset = |it: Member| {
            Fix::new(format!("Reset `{clock}` in {}", it.name()), vec![it.add_reset(clock)])
        };
        return test.member.and_others(members).map(reset).collect();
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

/// Waits for a clock that `resetter` resets anyway, and that nothing bounds from below: there, or
/// else in another rule, as where no time passes before the reset.
fn waits<'a>(resetter: Member<'a>, members: &[Member<'a>], tests: &[Test]) -> Vec<Fix> {
    let is_bounded = |clock: &str| {
        tests.iter().any(|test| test.clock == clock && (test.waits || test.raise.is_some()))
    };
    let wait = |clock: &str, place: Member| {
        let title = format!("Wait for `{clock} >= 1` in {}", place.name());
        Fix::new(title, place.add_test(&format!("{clock} >= 1")))
    };
    let clocks = resetter.resets().map(|reset| reset.0).filter(|clock| !is_bounded(clock));
    clocks
        .flat_map(|clock| resetter.and_others(members).map(move |place| wait(&clock, place)))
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
    /// Itself, and a few more of `members` that are in its process.
    fn and_others(self, members: &[Member<'a>]) -> impl Iterator<Item = Member<'a>> {
        let is_other =
            move |it: &Member| it.scope() == self.scope() && it.item.index() != self.item.index();
        [self].into_iter().chain(members.iter().copied().filter(is_other).take(2))
    }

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
