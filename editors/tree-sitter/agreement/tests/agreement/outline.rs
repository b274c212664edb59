//! Each parser's tree as a set of pieces: declarations, actions, expressions and tokens.

use std::collections::BTreeSet;
use std::ops::Range;

use tpda_syntax::ast::{Action, ActionKind, Declaration, Expr, ExprKind};
use tpda_syntax::{Item, TokenKind};
use tree_sitter::Node;

/// The start, the end and tree-sitter's name of each piece.
#[derive(Default)]
struct Outline(BTreeSet<(usize, usize, String)>);

pub fn compare(ours: &tpda_syntax::Tree, theirs: &tree_sitter::Tree) -> Result<(), String> {
    let (mut expected, mut found) = (Outline::default(), Outline::default());
    expected.file(ours);
    found.children(theirs.root_node());
    let Some(piece) = expected.0.symmetric_difference(&found.0).next() else { return Ok(()) };
    let owner = if expected.0.contains(piece) { "tpda" } else { "tree-sitter" };
    let (start, end, kind) = piece;
    Err(format!("only {owner} has the {kind} {:?} at byte {start}", &ours.text()[*start..*end]))
}

impl Outline {
    fn add(&mut self, bytes: Range<usize>, kind: &str) {
        self.0.insert((bytes.start, bytes.end, kind.into()));
    }

    fn children(&mut self, parent: Node) {
        for (node, index) in parent.children(&mut parent.walk()).zip(0..) {
            let is_operand = || match parent.field_name_for_child(index) {
                None => parent.kind() == "parenthesized",
                Some(field) => field != "target" && field != "member",
            };
            let kind = match node.kind() {
                // tpda's tree has no span for these.
                "attribute" | "block" | "body" | "interval" | "parameter" => None,
                "variable" if !is_operand() => None,
                // Nor does it tell these apart.
                "member" | "quantifier" => Some("variable"),
                "assertion" | "measure" => Some("query"),
                "booleans" => Some("integers"),
                kind => Some(kind),
            };
            if !node.is_named() {
                self.add(node.byte_range(), &format!("`{}`", node.kind()));
            } else if let Some(kind) = kind {
                self.add(node.byte_range(), kind);
            }
            self.children(node);
        }
    }

    fn file(&mut self, tree: &tpda_syntax::Tree) {
        let mut head = 0;
        for item in tree.items() {
            self.tokens(item);
            item.declaration().each_expr(&mut |expr| self.expression(item, expr));
            let kind = match item.declaration() {
                Declaration::Const(..) => "constant",
                Declaration::Clocks(_) => "clocks",
                Declaration::Symbols(_) => "symbols",
                Declaration::Ints(_) => "integers",
                Declaration::States(_) => "states",
                Declaration::Query(_) => "query",
                Declaration::Rule(rule) => {
                    self.actions(item, &rule.actions);
                    "rule"
                }
                Declaration::Sync(sync) => {
                    sync.parts.iter().for_each(|part| self.add(item.range(part.span), "part"));
                    "sync"
                }
                Declaration::Process(_) => {
                    head = item.span().start;
                    continue;
                }
                Declaration::EndOfProcess => {
                    self.add(head..item.span().end, "process");
                    continue;
                }
                Declaration::EndOfFile => continue,
                other => panic!("the grammar lacks {other:?}"),
            };
            self.add(item.span(), kind);
        }
    }

    fn tokens(&mut self, item: Item) {
        for token in item.tokens() {
            let kind = match token.kind {
                TokenKind::Space | TokenKind::Newline => continue,
                TokenKind::Name => "name".into(),
                TokenKind::Number => "number".into(),
                TokenKind::DocComment => "doc_comment".into(),
                kind if kind.is_comment() => "comment".into(),
                kind => format!("`{}`", kind.spelling().unwrap()),
            };
            self.add(token.span, &kind);
        }
    }

    fn actions(&mut self, item: Item, actions: &[Action]) {
        for action in actions {
            let kind = match &action.kind {
                ActionKind::Assign(..) | ActionKind::Choose(..) => "assignment",
                ActionKind::Push(..) => "push",
                ActionKind::Pop(..) => "pop",
                ActionKind::If(_, yes, no) => {
                    self.actions(item, yes);
                    self.actions(item, no);
                    "branch"
                }
                ActionKind::While(_, body) => {
                    self.actions(item, body);
                    "loop"
                }
            };
            self.add(item.range(action.span), kind);
        }
    }

    fn expression(&mut self, item: Item, expr: &Expr) {
        let kind = match expr.kind {
            ExprKind::Number(_) => "number",
            ExprKind::Variable(_) => "variable",
            ExprKind::Parens(_) => "parenthesized",
            ExprKind::Negate(_) | ExprKind::Not(_) => "unary",
            ExprKind::Chain(_) => "arithmetic",
            ExprKind::Compare(..) | ExprKind::In(..) => "comparison",
            ExprKind::All(_) | ExprKind::Any(_) => "logical",
            ExprKind::If(_) => "conditional",
            ExprKind::Missing => unreachable!("the text has no errors"),
        };
        let bytes = item.range(expr.span);
        self.add(bytes.clone(), kind);
        let mut is_first = true;
        expr.each_child(|child| {
            // tpda keeps `a + b + c` flat, where tree-sitter has a node for `a + b`.
            if !std::mem::take(&mut is_first) && matches!(kind, "arithmetic" | "logical") {
                self.add(bytes.start..item.range(child.span).end, kind);
            }
            self.expression(item, child);
        });
    }
}
