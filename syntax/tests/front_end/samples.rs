//! Models that use the whole language, and seeded ways to disturb them.

use fastrand::Rng;
use tpda_syntax::{TokenKind, parse};

pub const AUTOMATON: &str = "\
// A caller that gives up.
const LIMIT = 2 * (3 + 1) - 1;
clock x, y;
symbol call, `a.b`;
bool heard, lost[2] = false;

initial state idle;
/// Waits for the answer.
state busy invariant x <= LIMIT;
urgent state été, done;

start: idle -> busy do push call, x := 0; // at once
again: busy -> busy when x == LIMIT do push `a.b` in (0:1], x := [0, 1);
busy -> été when x in (0, LIMIT) && y > 2 do pop call in [0, inf);
/* Nothing
   else. */
@allow(zeno) idle -> done;
done -> done when !heard do lost[k] := true, heard := [0, 1] for k in 0..1;

assert never deadlock && !done;
/// The answer comes.
assert busy leads to été || done within LIMIT + 1;
measure max depth when time in [0:9);
";

pub const NETWORK: &str = "\
const N = 3;
int turn, seen[N] in [-1, N] = 0;

process Worker[i in 1..N] {
  const WAIT = if i > 1 then 2 * i else -(-1);
  clock x[2];
  initial committed state idle;
  state busy invariant x[0] <= WAIT + turn tagged hot, on;

  start: idle -> busy when !(turn == i) && (seen[i - 1] != 0 || turn in [0, 1])
    do x[0] := 0, if turn > 0 { turn := turn - 1 } else if turn { turn := 0 } else {};
  hear: busy -> idle do while turn < N {
    turn := turn + 1,
    seen[turn % N] := 1
  };
}

@allow(zeno) process Log {
  initial state ready;
  note: ready -> ready;
  say: ready -> ready when turn != j do turn := [j, k] for j in 1..N, k in j..N;
}

sync Worker[i].start, Log.note? for i in 1..N;
urgent sync Log.note, Worker[j in 1..N].hear?;

assert always forall i in 1..N: !Worker[i].busy || (exists j in 1..i, k in 0..1: seen[j - 1] == k);
assert possible hot && Log.ready;
measure min Worker[1].x[0];
";

pub const MODELS: [&str; 2] = [AUTOMATON, NETWORK];

const PIECES: &[&str] = &[
    ";",
    ";",
    "{",
    "}",
    "\n",
    "\r",
    " ",
    " ",
    "/*",
    "*/",
    "//",
    "/",
    "`",
    "#",
    "->",
    "-",
    ">",
    ":",
    "=",
    ".",
    "1",
    "x",
    "é",
    "→",
    "😀",
    "@",
    "(",
    ")",
    "[",
    "]",
    ",",
    "?",
    "state ",
    "initial ",
    "clock ",
    "int ",
    "process P ",
    "sync ",
    " do ",
    " when ",
    "if ",
    " then ",
    " else ",
    "a -> b",
    "assert ",
    "measure ",
    "never ",
    "max ",
    " leads ",
    " to ",
    " within ",
    "forall i in 1..2",
    " tagged ",
    "bool ",
    "true",
    "urgent ",
    " for i in 1..2",
    "@allow(zeno) ",
];

/// A random edit: mostly what one keystroke does, sometimes a cut or a paste.
pub fn edit(rng: &mut Rng, text: &str) -> (std::ops::Range<usize>, String) {
    let start = text.floor_char_boundary(rng.usize(..=text.len()));
    let longest = [0, 0, 1, 3, 40][rng.usize(..5)];
    let end = text.ceil_char_boundary(start + rng.usize(..=longest));
    let inserted = match rng.usize(..8) {
        0 | 1 => "",
        2 => {
            let from = rng.usize(..NETWORK.len() - 80);
            &NETWORK[from..from + rng.usize(..80)]
        }
        _ => PIECES[rng.usize(..PIECES.len())],
    };
    (start..end, inserted.to_owned())
}

/// The tokens that are not white space.
pub fn tokens(text: &str) -> Vec<(TokenKind, &str)> {
    let tree = parse(text);
    let all = tree.items().flat_map(|item| item.tokens());
    all.filter(|token| !matches!(token.kind, TokenKind::Space | TokenKind::Newline))
        .map(|token| (token.kind, text[token.span].trim_end()))
        .collect()
}

/// The same model with random white space and comments between its tokens.
pub fn scatter(rng: &mut Rng, model: &str) -> String {
    let gaps =
        ["\n", "\n\n\n", "\t", "  ", "\u{A0}", " /* c */ ", " // c \n", "\n/* c\n */", "\n/// d\n"];
    let rarity = rng.usize(1..10);
    let mut text = String::new();
    for (kind, token) in tokens(model) {
        text += if rng.usize(..rarity) == 0 { gaps[rng.usize(..gaps.len())] } else { " " };
        text += token;
        if matches!(kind, TokenKind::LineComment | TokenKind::DocComment) {
            text += "\n";
        }
    }
    text
}
