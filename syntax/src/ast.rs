//! The parts of a declaration.
//!
//! Nothing here depends on where the declaration stands in the file, so that an edit elsewhere can
//! reuse it. Its [`Item`](crate::Item) turns a [`Span`] or a [`Name`] into text and file offsets.

/// Bytes counted from the start of an item.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    /// From the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// One occurrence of a name in an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name(pub(crate) u32);

/// What an item says. After a syntax error it has only the parts that could be told.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Declaration {
    /// `const N = 3;`
    Const(Name, Expr),
    /// `clock x, y[2];`
    Clocks(Box<[Variable]>),
    /// `symbol a, b;`
    Symbols(Box<[Name]>),
    /// `int n in [0, 3] = 1;` or `bool b = true;`
    Ints(Box<Ints>),
    /// `initial state p, q invariant x < 1;`
    States(States),
    /// `p -> q when x < 1 do x := 0;`
    Rule(Rule),
    /// `process P[i in 1..3] {`. Its body is the items that follow.
    Process(Process),
    /// The `}` of a process.
    EndOfProcess,
    /// `sync P[i].a, Q.b? for i in 1..3;`
    Sync(Sync),
    /// `assert never p;` or `measure max depth;`. Its parts are not offered yet.
    #[doc(hidden)]
    Query(Box<crate::query::Query>),
    /// Text with a syntax error that declares nothing, except perhaps a label.
    Broken(Option<Name>),
    /// The comments and white space after the last declaration.
    EndOfFile,
}

/// A name, with the length of an array where it is declared and an index where it is used.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// The name.
    pub name: Name,
    /// What stands in square brackets.
    pub index: Option<Box<Expr>>,
}

/// Integer variables with a common range.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ints {
    /// The variables and arrays.
    pub variables: Box<[Variable]>,
    /// The values they may take; absent only after a syntax error. `bool` stands for `[0, 1]`.
    pub range: Option<Interval>,
    /// Their value at the start, if written.
    pub initial: Option<Expr>,
    /// Declared with `bool`.
    pub is_bool: bool,
}

/// States with common properties.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct States {
    /// Marked `initial`.
    pub initial: bool,
    /// Marked `urgent`.
    pub urgent: bool,
    /// Marked `committed`.
    pub committed: bool,
    /// Their names.
    pub names: Box<[Name]>,
    /// What follows `invariant`.
    pub invariant: Option<Expr>,
    /// What follows `tagged`.
    pub tags: Box<[Name]>,
}

/// A rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// Its `@allow(zeno)`.
    pub allow: Option<Span>,
    /// Its label.
    pub label: Option<Name>,
    /// The state it leaves.
    pub source: Name,
    /// The state it enters.
    pub target: Name,
    /// What follows `when`.
    pub guard: Option<Expr>,
    /// What follows `do`.
    pub actions: Box<[Action]>,
    /// What follows `for`.
    pub parameters: Box<[Parameter]>,
}

/// An action of a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    /// What it does.
    pub kind: ActionKind,
    /// All of it.
    pub span: Span,
}

/// What an [`Action`] does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ActionKind {
    /// `x := 0` or `n := n + 1`
    Assign(Variable, Expr),
    /// `x := [0, 1)` or `n := [1, 8]`
    Choose(Variable, Box<Interval>),
    /// `push a in [0, 1)`
    Push(Name, Option<Box<Interval>>),
    /// `pop a in [0, 1)`
    Pop(Name, Option<Box<Interval>>),
    /// `if n > 0 { ... } else { ... }`
    If(Box<Expr>, Box<[Action]>, Box<[Action]>),
    /// `while n > 0 { ... }`
    While(Box<Expr>, Box<[Action]>),
}

/// The head of a process.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Process {
    /// Its `@allow(zeno)`, which stands for one on each of its rules.
    pub allow: Option<Span>,
    /// Its name; absent only after a syntax error.
    pub name: Option<Name>,
    /// Its parameters.
    pub parameters: Box<[Parameter]>,
}

/// `i in 1..N`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    /// Its name.
    pub name: Name,
    /// Its first value.
    pub first: Expr,
    /// Its last value.
    pub last: Expr,
}

/// Labels that fire together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sync {
    /// Marked `urgent`.
    pub urgent: bool,
    /// Who takes part.
    pub parts: Box<[SyncPart]>,
    /// What follows `for`.
    pub parameters: Box<[Parameter]>,
}

/// `P[i].a?`
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyncPart {
    /// The process.
    pub process: Name,
    /// Which of its instances.
    pub arguments: Box<[Argument]>,
    /// The label.
    pub label: Name,
    /// Marked `?`.
    pub weak: bool,
    /// All of it.
    pub span: Span,
}

/// What a [`SyncPart`] gives for a parameter of its process.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Argument {
    /// One value.
    One(Expr),
    /// Every value of a range.
    Each(Parameter),
}

/// `[1, 3)`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    /// The lower end.
    pub low: Expr,
    /// The upper end, unless that is `inf`.
    pub high: Option<Expr>,
    /// It starts with `(`.
    pub low_open: bool,
    /// It ends with `)`.
    pub high_open: bool,
    /// All of it.
    pub span: Span,
}

/// A number or a test. Its depth is bounded by [`NESTING`](crate::limits::NESTING).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// All of it.
    pub span: Span,
}

/// What an [`Expr`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprKind {
    /// A literal, or `i64::MAX` for one that is larger still.
    Number(i64),
    /// `N`, `x` or `a[i]`
    Variable(Variable),
    /// `(a)`
    Parens(Box<Expr>),
    /// `-a`
    Negate(Box<Expr>),
    /// `!a`
    Not(Box<Expr>),
    /// `a + b - c` or `a * b / c`: the first operand and the others, applied from left to right.
    Chain(Box<(Expr, Vec<(Operator, Expr)>)>),
    /// `a < b`
    Compare(Relation, Box<[Expr; 2]>),
    /// `a in [1, 3)`
    In(Box<Expr>, Box<Interval>),
    /// `a && b && c`
    All(Box<[Expr]>),
    /// `a || b || c`
    Any(Box<[Expr]>),
    /// `if a then b else c`
    If(Box<[Expr; 3]>),
    /// Lost to a syntax error.
    Missing,
}

/// An arithmetic sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`, which rounds towards zero.
    Divide,
    /// `%`, which has the sign of the dividend.
    Remainder,
}

/// A comparison sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `>=`
    AtLeast,
    /// `>`
    Greater,
}

impl Expr {
    /// Itself without the parentheses around it.
    pub fn bare(&self) -> &Expr {
        let mut expr = self;
        while let ExprKind::Parens(inner) = &expr.kind {
            expr = inner;
        }
        expr
    }

    /// Calls `visit` with each test that `&&` joins, through any parentheses.
    pub fn each_conjunct<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        match &self.bare().kind {
            ExprKind::All(tests) => tests.iter().for_each(|test| test.each_conjunct(visit)),
            _ => visit(self.bare()),
        }
    }

    /// Calls `visit` with each expression directly inside it, in source order.
    pub fn each_child<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        match &self.kind {
            ExprKind::Number(_) | ExprKind::Missing => {}
            ExprKind::Variable(variable) => variable.index.as_deref().into_iter().for_each(visit),
            ExprKind::Parens(inner) | ExprKind::Negate(inner) | ExprKind::Not(inner) => {
                visit(inner);
            }
            ExprKind::Chain(chain) => {
                visit(&chain.0);
                chain.1.iter().for_each(|(_, operand)| visit(operand));
            }
            ExprKind::Compare(_, operands) => operands.iter().for_each(visit),
            ExprKind::In(operand, interval) => {
                visit(operand);
                interval.ends().for_each(visit);
            }
            ExprKind::All(operands) | ExprKind::Any(operands) => operands.iter().for_each(visit),
            ExprKind::If(operands) => operands.iter().for_each(visit),
        }
    }
}

impl Interval {
    /// The ends that are not `inf`.
    pub fn ends(&self) -> impl Iterator<Item = &Expr> {
        std::iter::once(&self.low).chain(&self.high)
    }
}

impl Declaration {
    /// Calls `visit` with each outermost expression.
    pub fn each_expr<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        let lengths = |all: &'a [Variable]| all.iter().filter_map(|one| one.index.as_deref());
        let ends = |parameter: &'a Parameter| [&parameter.first, &parameter.last];
        match self {
            Declaration::Const(_, value) => visit(value),
            Declaration::Clocks(clocks) => lengths(clocks).for_each(visit),
            Declaration::Ints(ints) => lengths(&ints.variables)
                .chain(ints.range.iter().filter(|_| !ints.is_bool).flat_map(Interval::ends))
                .chain(&ints.initial)
                .for_each(visit),
            Declaration::States(states) => states.invariant.iter().for_each(visit),
            Declaration::Rule(rule) => {
                rule.guard.iter().for_each(&mut *visit);
                rule.actions.iter().for_each(|action| action.each_expr(visit));
                rule.parameters.iter().flat_map(ends).for_each(visit);
            }
            Declaration::Process(process) => {
                process.parameters.iter().flat_map(ends).for_each(visit);
            }
            Declaration::Sync(sync) => {
                for argument in sync.parts.iter().flat_map(|part| &part.arguments) {
                    match argument {
                        Argument::One(value) => visit(value),
                        Argument::Each(each) => ends(each).into_iter().for_each(&mut *visit),
                    }
                }
                sync.parameters.iter().flat_map(ends).for_each(visit);
            }
            Declaration::Query(query) => query.each_expr(visit),
            _ => {}
        }
    }
}

impl Action {
    fn each_expr<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        match &self.kind {
            ActionKind::Assign(target, value) => {
                target.index.as_deref().into_iter().chain([value]).for_each(visit);
            }
            ActionKind::Choose(target, interval) => {
                target.index.as_deref().into_iter().chain(interval.ends()).for_each(visit);
            }
            ActionKind::Push(_, age) | ActionKind::Pop(_, age) => {
                age.iter().flat_map(|age| age.ends()).for_each(visit);
            }
            ActionKind::If(test, yes, no) => {
                visit(test);
                yes.iter().chain(no).for_each(|action| action.each_expr(visit));
            }
            ActionKind::While(test, body) => {
                visit(test);
                body.iter().for_each(|action| action.each_expr(visit));
            }
        }
    }
}
