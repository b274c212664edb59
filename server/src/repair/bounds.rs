//! The bounds on clocks and ages as a text writes them, and the edits that move them.

use std::ops::Range;

use tpda_syntax::ast::{ActionKind, Declaration, Expr, ExprKind, Interval, Relation};
use tpda_syntax::{Item, Resolution, TextEdit};

use super::edits::clock_name;

/// One end of a test in a guard, an invariant or a pop. An equality has two.
#[derive(Clone)]
pub struct Bound<'a> {
    pub item: Item<'a>,
    /// The clock as written; `None` for the age of a pop.
    pub clock: Option<String>,
    pub upper: bool,
    pub level: Level,
    /// All of the test or the pop.
    pub whole: Range<usize>,
    form: Form,
    /// The sign and the number of a comparison, or the bracket and the number of an interval.
    span: Range<usize>,
}

/// Where a bound lies.
#[derive(Clone, PartialEq)]
pub struct Level {
    pub text: String,
    /// `None` if it depends on integers or parameters.
    pub value: Option<i64>,
    pub strict: bool,
}

#[derive(Clone)]
enum Form {
    Comparison,
    Equality,
    Interval,
}

/// Those of a rule or of a declaration of states.
pub fn bounds<'a>(names: &Resolution, item: Item<'a>) -> Vec<Bound<'a>> {
    let (tests, actions) = match item.declaration() {
        Declaration::Rule(rule) => (rule.guard.as_ref(), &rule.actions[..]),
        Declaration::States(states) => (states.invariant.as_ref(), &[][..]),
        _ => return Vec::new(),
    };
    let mut reader = Reader { names, item, bounds: Vec::new() };
    tests.inspect(|tests| tests.each_conjunct(&mut |test| _ = reader.test(test)));
    for action in actions {
        if let ActionKind::Pop(_, Some(ages)) = &action.kind {
            reader.interval(None, ages, item.range(action.span));
        }
    }
    reader.bounds
}

impl Bound<'_> {
    /// Puts it at `level`.
    pub fn moved(&self, level: &Level) -> TextEdit {
        let (new, old) = (&level.text, &self.level.text);
        let (open, close) = if level.strict { ('(', ')') } else { ('[', ']') };
        let text = match (&self.form, self.upper) {
            (Form::Comparison, _) => format!(" {}", level.test(self.upper)),
            (Form::Equality, true) => format!(" in [{old}, {new}{close}"),
            (Form::Equality, false) => format!(" in {open}{new}, {old}]"),
            (Form::Interval, true) => format!("{new}{close}"),
            (Form::Interval, false) => format!("{open}{new}"),
        };
        TextEdit { span: self.span.clone(), text }
    }

    /// Takes an upper bound away, if the test has a lower one to keep.
    pub fn lifted(&self) -> Option<TextEdit> {
        let text = match self.form {
            _ if !self.upper => return None,
            Form::Comparison => return None,
            Form::Equality => format!(" >= {}", self.level.text),
            Form::Interval => "inf)".into(),
        };
        Some(TextEdit { span: self.span.clone(), text })
    }

    /// The test or the pop after one of its own edits.
    pub fn after(&self, edit: &TextEdit, source: &str) -> String {
        let (before, after) = (self.whole.start..edit.span.start, edit.span.end..self.whole.end);
        let text = [&source[before], &edit.text, &source[after]].concat();
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// As a test of its own, such as `x <= 5`, if it bounds a clock.
    pub fn as_test(&self) -> Option<String> {
        Some(format!("{} {}", self.clock.as_ref()?, self.level.test(self.upper)))
    }

    /// Whether it would let more through at `level`; `None` if only a run could tell.
    pub fn is_wider_at(&self, level: &Level) -> Option<bool> {
        let reach = |level: &Level| {
            level.value.map(|value| (if self.upper { value } else { -value }, !level.strict))
        };
        Some(reach(level)? > reach(&self.level)?)
    }
}

impl Level {
    fn test(&self, upper: bool) -> String {
        let (sign, or_equal) = (if upper { '<' } else { '>' }, if self.strict { "" } else { "=" });
        format!("{sign}{or_equal} {}", self.text)
    }
}

struct Reader<'a, 'n> {
    names: &'n Resolution,
    item: Item<'a>,
    bounds: Vec<Bound<'a>>,
}

impl Reader<'_, '_> {
    fn test(&mut self, test: &Expr) -> Option<()> {
        let (names, item) = (self.names, self.item);
        let clock = |subject: &Expr| match &subject.bare().kind {
            ExprKind::Variable(variable) => clock_name(names, item, variable),
            _ => None,
        };
        let whole = item.range(test.span);
        match &test.kind {
            ExprKind::In(subject, within) => self.interval(Some(clock(subject)?), within, whole),
            ExprKind::Compare(relation, operands) => {
                let [subject, number] = &**operands;
                let (form, ends, strict) = match relation {
                    Relation::Less => (Form::Comparison, &[true][..], true),
                    Relation::AtMost => (Form::Comparison, &[true][..], false),
                    Relation::Greater => (Form::Comparison, &[false][..], true),
                    Relation::AtLeast => (Form::Comparison, &[false][..], false),
                    Relation::Equal => (Form::Equality, &[true, false][..], false),
                    _ => return None,
                };
                let (clock, level) = (Some(clock(subject)?), self.level(number, strict));
                let span = item.range(subject.span).end..item.range(number.span).end;
                let bound = Bound { item, clock, upper: true, level, whole, form, span };
                self.bounds.extend(ends.iter().map(|&upper| Bound { upper, ..bound.clone() }));
            }
            _ => {}
        }
        Some(())
    }

    fn interval(&mut self, clock: Option<String>, within: &Interval, whole: Range<usize>) {
        let (item, all) = (self.item, self.item.range(within.span));
        let level = self.level(&within.low, within.low_open);
        let span = all.start..item.range(within.low.span).end;
        let lower = Bound { item, clock, upper: false, level, whole, form: Form::Interval, span };
        if let Some(high) = &within.high {
            let (level, span) =
                (self.level(high, within.high_open), item.range(high.span).start..all.end);
            self.bounds.push(Bound { upper: true, level, span, ..lower.clone() });
        }
        self.bounds.push(lower);
    }

    fn level(&self, number: &Expr, strict: bool) -> Level {
        let [text] = self.item.one_line([Some(number.span)]);
        Level { text, value: self.names.value(self.item, number), strict }
    }
}
