//! Tells what each name does from the tokens next to it. That is exact in a correct declaration,
//! and a good guess in a half-typed one.

use crate::token::TokenKind as T;

/// What a [`Reference`] does with its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// Declares it. Every rule with a label declares that label.
    Declared,
    /// Uses its value.
    Read,
    /// Tests a clock or an integer, in a guard, an invariant, an `if` or a `while`.
    Tested,
    /// Sets a clock.
    Reset,
    /// Sets an integer.
    Assigned,
    /// Pushes a symbol.
    Pushed,
    /// Pops a symbol.
    Popped,
    /// Leaves a state.
    Source,
    /// Enters a state.
    Target,
    /// Names a process in a `sync`.
    SyncProcess,
    /// Names a label in a `sync`.
    SyncLabel,
    /// Stands on its own in a query.
    Queried,
    /// Is the `P` of `P.x` in a query.
    Owner,
    /// Is the `x` of `P.x` in a query.
    Member,
    /// Is `true` or `false`, or `deadlock`, `depth` or `time` in a query, and has no definition.
    BuiltIn,
}

/// Calls `visit` with the index and role of each name. Name resolution corrects the roles that
/// depend on declarations: `Declared`, `Assigned`, `BuiltIn`, and `Read` for a constant in a test.
pub(super) fn each_name(kinds: &[T], mut visit: impl FnMut(usize, Role)) {
    if kinds.first().is_some_and(|first| first.starts_query()) {
        return each_name_in_query(kinds, visit);
    }
    let (mut depth, mut in_tests, mut in_actions) = (0usize, false, false);
    // The token before is `do`, or a `,`, `{` or `else` that leads to an action.
    let mut starts_action = false;
    let mut previous = None;
    let is_sync = matches!(kinds, [T::Sync, ..] | [T::Urgent, T::Sync, ..]);
    for (index, &kind) in kinds.iter().enumerate() {
        match kind {
            T::Name => {
                let role = match previous {
                    _ if starts_action => Role::Reset,
                    Some(T::Push) => Role::Pushed,
                    Some(T::Pop) => Role::Popped,
                    Some(T::Arrow) => Role::Target,
                    Some(T::Dot) => Role::SyncLabel,
                    Some(T::Sync | T::Comma) if is_sync && depth == 0 => Role::SyncProcess,
                    Some(T::Colon) if depth == 0 => Role::Source,
                    _ if index == 0 || kinds.get(index + 1) == Some(&T::Arrow) => Role::Source,
                    _ if in_tests => Role::Tested,
                    _ => Role::Read,
                };
                visit(index, role);
            }
            T::OpenParen | T::OpenBracket => depth += 1,
            T::CloseParen | T::CloseBracket => depth = depth.saturating_sub(1),
            T::When | T::Invariant => in_tests = true,
            T::For => (in_tests, in_actions) = (false, false),
            T::If | T::While if starts_action => in_tests = true,
            T::Do | T::OpenBrace => (in_tests, in_actions) = (false, in_actions || kind == T::Do),
            _ => {}
        }
        starts_action = in_actions
            && match kind {
                T::Do | T::OpenBrace | T::Semicolon => true,
                T::Comma => depth == 0,
                T::Else => previous == Some(T::CloseBrace),
                _ => false,
            };
        previous = Some(kind);
    }
}

fn each_name_in_query(kinds: &[T], mut visit: impl FnMut(usize, Role)) {
    // For each token, whether a `.` follows it or the brackets after it.
    let mut owns = vec![false; kinds.len()];
    let mut open = Vec::new();
    for (index, &kind) in kinds.iter().enumerate() {
        let mut head = index;
        if kind.opens() {
            open.push(index - 1);
        } else if kind.closes() {
            head = open.pop().unwrap_or(index);
        }
        owns[head] |= kinds.get(index + 1) == Some(&T::Dot);
    }
    for index in (1..kinds.len()).filter(|&index| kinds[index] == T::Name) {
        let role = if owns[index] { Role::Owner } else { Role::Queried };
        visit(index, if kinds[index - 1] == T::Dot { Role::Member } else { role });
    }
}
