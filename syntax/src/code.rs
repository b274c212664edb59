//! The codes of diagnostics about a text. Those of findings stand with their checks.

use std::ops::Range;

use crate::{Diagnostic, Severity};

/// What all diagnostics of one kind share.
#[derive(Clone, Copy, Debug)]
pub struct Code {
    /// As [`Diagnostic::code`] has it.
    pub name: &'static str,
    /// How grave they are.
    pub severity: Severity,
    /// What they mean, in a sentence.
    pub description: &'static str,
    /// What to do about them, in a sentence.
    pub help: &'static str,
}

impl Code {
    /// A diagnostic with this code.
    pub fn at(self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.severity, self.name, span, message)
    }

    /// Whether `diagnostic` has this code.
    pub fn is_of(self, diagnostic: &Diagnostic) -> bool {
        diagnostic.code == self.name
    }
}

/// Declares each code and lists it, so that none is left out of the list.
macro_rules! codes {
    ($($constant:ident = $severity:ident $name:literal, $description:literal, $help:literal;)*) => {
        $(
            #[doc = $description]
            pub const $constant: Code = Code {
                name: $name,
                severity: Severity::$severity,
                description: $description,
                help: $help,
            };
        )*

        /// All the codes of this module.
        pub const ALL: &[Code] = &[$($constant),*];
    };
}

codes! {
    UNUSED_CLOCK = Warning "unused-clock",
        "Nothing uses the clock.",
        "Remove it.";
    UNUSED_SYMBOL = Warning "unused-symbol",
        "The symbol is neither pushed nor popped.",
        "Remove it.";
    UNUSED_CONSTANT = Warning "unused-constant",
        "Nothing uses the constant.",
        "Remove it.";
    UNUSED_INT = Warning "unused-int",
        "Nothing uses the integer.",
        "Remove it.";
    IMPOSSIBLE_GUARD = Warning "impossible-guard",
        "The tests of the rule contradict each other.",
        "Loosen a test, or remove the rule.";
    NEVER_PUSHED = Warning "never-pushed",
        "The rule pops a symbol that no rule pushes.",
        "Push it, or remove the rule.";
    UNSYNCED_LABEL = Warning "unsynced-label",
        "Several processes share the label, but no `sync` names it.",
        "Join them with a `sync`, or give each a `sync` of one part.";
    UNNEEDED_ALLOW = Warning "unneeded-allow",
        "Removing this `@allow(zeno)` adds no loop.",
        "Remove it.";
    SYNTAX_ERROR = Error "syntax-error",
        "The text does not follow the grammar.",
        "Write what the message expects.";
    FOREIGN_SYNTAX = Error "foreign-syntax",
        "This is another tool's spelling.",
        "Use the spelling that the message gives.";
    DECIMAL_BOUND = Error "decimal-bound",
        "Bounds are whole numbers.",
        "Multiply all of them by the same factor.";
    MISPLACED_DECLARATION = Error "misplaced-declaration",
        "The declaration is on the wrong side of a process's braces.",
        "Put symbols, `sync`s and queries outside processes, and states and rules inside.";
    MISPLACED_ACTION = Error "misplaced-action",
        "A `push` or `pop` stands inside an `if` or `while`, or a choice inside a `while`.",
        "Write one rule for each case.";
    UNKNOWN_NAME = Error "unknown-name",
        "Nothing of that kind has this name.",
        "Declare it, or mend its spelling.";
    DUPLICATE_NAME = Error "duplicate-name",
        "The name is declared twice.",
        "Rename or remove one of the two.";
    WRONG_KIND = Error "wrong-kind",
        "The name is of another kind than its place needs.",
        "Use a name of the right kind, and give an array its index.";
    NO_INITIAL_STATE = Error "no-initial-state",
        "The model, or one of its processes, has no initial state.",
        "Mark a state as initial.";
    MULTIPLE_INITIAL_STATES = Error "multiple-initial-states",
        "A single automaton has exactly one initial state.",
        "Keep one, or put the automaton in a process.";
    INITIAL_INVARIANT = Error "initial-invariant",
        "The invariant of an initial state is false at the start.",
        "Let it hold when every clock is 0.";
    EMPTY_INTERVAL = Error "empty-interval",
        "The interval or range holds no value.",
        "Widen it.";
    NEGATIVE_BOUND = Error "negative-bound",
        "Clocks and ages are never negative.",
        "Use a bound of 0 or more.";
    CYCLIC_CONSTANT = Error "cyclic-constant",
        "The constant depends on itself.",
        "Give one constant of the cycle a value.";
    DIVISION_BY_ZERO = Error "division-by-zero",
        "A constant divisor is 0.",
        "Change the divisor.";
    NOT_CONSTANT = Error "not-constant",
        "A variable stands where a constant is needed.",
        "Use a number or a constant.";
    OUT_OF_RANGE = Error "out-of-range",
        "A value, an index or a size is outside its range.",
        "Change the value, or widen the range.";
    CLOCK_DIFFERENCE = Error "clock-difference",
        "Two clocks are compared.",
        "Test each clock against an integer.";
    MISUSED_CLOCK = Error "misused-clock",
        "A clock stands in arithmetic, a negation or an alternative.",
        "Write one rule for each case.";
    UNKNOWN_INSTANCE = Error "unknown-instance",
        "A `sync` or a query names an instance that its process does not have.",
        "Keep the index within the range of the process.";
    DUPLICATE_INSTANCE = Error "duplicate-instance",
        "An instance takes part in one `sync` twice.",
        "Name it once.";
    WEAK_SYNC = Error "weak-sync",
        "A rule that joins a `sync` with `?` tests a clock or pops.",
        "Remove the `?`, or the test or pop.";
    URGENT_SYNC = Error "urgent-sync",
        "A rule that joins an urgent `sync` tests a clock or pops.",
        "Remove `urgent`, or the test or pop.";
    UNREADABLE_FILE = Error "unreadable-file",
        "The path cannot be read, or is a folder with no model.",
        "Check the path and its permissions.";
    BAD_ENCODING = Error "bad-encoding",
        "The file is not text in UTF-8, UTF-16 or a code page.",
        "Save it as UTF-8.";
    UNSUPPORTED_FORMAT = Error "unsupported-format",
        "The file is in a format that is not read.",
        "Write the model as `.tpda` or for TChecker.";
    LIMIT_EXCEEDED = Error "limit-exceeded",
        "The model is past one of the limits.",
        "Shrink what the message names.";
    TOO_MANY_DIAGNOSTICS = Note "too-many-diagnostics",
        "The other diagnostics are not shown.",
        "Mend those that are.";
    UNSUPPORTED = Error "unsupported",
        "The construct has no counterpart here.",
        "Write the model without it.";
    UNKNOWN_ATTRIBUTE = Warning "unknown-attribute",
        "The attribute is ignored.",
        "Mend its spelling, or remove it.";
    CHANGED_PRECEDENCE = Warning "changed-precedence",
        "Old versions of UPPAAL group this expression in another way.",
        "Add brackets.";
    ASSUMED_START = Warning "assumed-start",
        "The variable has no initial value and cannot be 0, so it starts at its least value.",
        "Give it an initial value.";
    AGES_IGNORED = Note "ages-ignored",
        "The ages at the pops of the pushdown dialect are ignored.",
        "Pass `--ages` to put them in force.";
}
