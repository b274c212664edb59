//! The tree of a UPPAAL model. The parser caps its depth, so recursion over it is safe.

#![allow(missing_docs, reason = "the names are those of UPPAAL's manual")]

use crate::Diagnostic;
use crate::operator::BinaryOp;

pub type Span = std::ops::Range<usize>;

/// Where the author drew something, with `y` growing downwards.
pub type Point = (i32, i32);

#[derive(Debug, Default)]
pub struct File {
    /// In the order in which their names come into scope.
    pub declarations: Vec<Declaration>,
    /// The `system` line, by rising priority.
    pub system: Vec<Vec<Name>>,
    pub queries: Vec<Query>,
    pub warnings: Vec<Diagnostic>,
    /// Where the name of each variable starts that may change.
    pub changing: rustc_hash::FxHashSet<usize>,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// Something with its text, on one line and without comments.
#[derive(Debug)]
pub struct Written<T> {
    pub value: T,
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub enum Declaration {
    Variables(Variables),
    Types(Variables),
    Function(Function),
    Template(Template),
    Instance(Instance),
    /// Channels by rising priority. `None` is `default`.
    Priorities(Vec<Vec<Option<Expr>>>),
}

#[derive(Debug)]
pub struct Variables {
    pub base: Type,
    pub names: Vec<Variable>,
}

#[derive(Debug)]
pub struct Variable {
    pub name: Name,
    pub sizes: Vec<Size>,
    pub initial: Option<Expr>,
}

#[derive(Debug)]
pub enum Size {
    /// A length, or the name of a type.
    Expr(Expr),
    Type(Type),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Prefixes {
    pub constant: bool,
    pub urgent: bool,
    pub broadcast: bool,
}

#[derive(Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub prefixes: Prefixes,
    pub span: Span,
}

#[derive(Debug)]
pub enum TypeKind {
    Int(Option<Box<[Expr; 2]>>),
    Bool,
    Clock,
    Channel,
    /// A `double`, a `string` or a `hybrid clock`.
    Ignored,
    Void,
    Scalar(Box<Expr>),
    Struct(Vec<Variables>),
    Named(Name),
}

#[derive(Debug)]
pub struct Parameter {
    pub base: Type,
    pub by_reference: bool,
    pub name: Name,
    pub sizes: Vec<Size>,
}

/// The `i : id_t` of a `select`, a quantifier or a loop.
#[derive(Debug)]
pub struct Binder {
    pub name: Name,
    pub over: Type,
}

#[derive(Debug)]
pub struct Function {
    pub result: Type,
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub enum Statement {
    Declaration(Box<Declaration>),
    Block(Vec<Statement>),
    Expr(Expr),
    Assert(Expr),
    If(Expr, Box<Statement>, Option<Box<Statement>>),
    /// A `while`, or a `for` after its first part.
    While {
        test: Expr,
        body: Box<Statement>,
        step: Option<Expr>,
    },
    DoWhile(Box<Statement>, Expr),
    Each(Binder, Box<Statement>),
    Return(Option<Expr>, Span),
}

#[derive(Debug)]
pub struct Template {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub declarations: Vec<Declaration>,
    pub locations: Vec<Location>,
    /// An index into `locations`, unless that is empty.
    pub initial: usize,
    pub edges: Vec<Edge>,
}

#[derive(Debug)]
pub struct Location {
    pub name: Name,
    pub invariant: Option<Written<Expr>>,
    pub urgent: bool,
    pub committed: bool,
    pub is_branchpoint: bool,
    pub position: Option<Point>,
}

#[derive(Debug, Default)]
pub struct Edge {
    pub span: Span,
    /// Indices into [`Template::locations`].
    pub from: usize,
    pub to: usize,
    pub select: Option<Written<Vec<Binder>>>,
    pub guard: Option<Written<Expr>>,
    pub sync: Option<Written<Sync>>,
    pub update: Option<Written<Expr>>,
    /// A comment in it says `@allow(zeno)`.
    pub accepted: bool,
    pub nails: Vec<Point>,
}

#[derive(Debug)]
pub struct Sync {
    pub channel: Expr,
    pub sends: bool,
}

/// `name(parameters) = of(arguments);`
#[derive(Debug)]
pub struct Instance {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub of: Name,
    pub arguments: Vec<Expr>,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Number(i64),
    /// A floating-point number or a string.
    Ignored,
    Name(String),
    Index(Box<[Expr; 2]>),
    Field(Box<Expr>, Name),
    /// A query may name the process whose function it calls.
    Call(Option<Box<Expr>>, Name, Vec<Expr>),
    /// `x'`.
    Rate(Box<Expr>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Binary(BinaryOp, Box<[Expr; 2]>),
    Power(Box<[Expr; 2]>),
    All(Vec<Expr>),
    Any(Vec<Expr>),
    If(Box<[Expr; 3]>),
    /// `=`, or with an operator `+=` and the like. `++i` is `i += 1`.
    Assign(Option<BinaryOp>, Box<[Expr; 2]>),
    /// `i++` or `i--`, with what it adds.
    PostStep(Box<Expr>, i64),
    Quantified(Quantifier, Box<Binder>, Box<Expr>),
    /// Expressions with commas between them.
    Sequence(Vec<Expr>),
    /// An initialiser in braces. The fields of a struct may be named.
    List(Vec<(Option<Name>, Expr)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Forall,
    Exists,
    Sum,
}

/// Each query is judged alone, so it holds its own error.
pub type Query = Written<Result<Question, Box<Diagnostic>>>;

#[derive(Debug)]
pub enum Question {
    /// `A[]`.
    Always(Expr),
    /// `E<>`.
    Possible(Expr),
    /// `A<>`.
    Inevitably(Expr),
    /// `E[]`.
    Forever(Expr),
    LeadsTo(Expr, Expr),
    /// `sup` or `inf`.
    Bound {
        is_sup: bool,
        when: Option<Written<Expr>>,
        of: Vec<Written<Expr>>,
    },
}
