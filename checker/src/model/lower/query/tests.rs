use fastrand::Rng;

use super::{Ask, Asked, Condition, Expr, Quantity, Relation, truth};
use crate::Model;
use crate::lower::from_text;
use crate::model::formats::Formats;
use crate::model::same::same_automata;
use crate::model::{BinaryOp, ClockTest, Place};
use Condition::{All, Any, Deadlock, Depth, Not, State, Time};

/// `W[i]` has the states `2 * i - 2` and `2 * i - 1`.
const NETWORK: &str = "const N = 3; int lock in [0, N];
process W[i in 1..N] {
  const LATE = 10 * i; const SAME = 7; clock x; int v[2] in [0, 1];
  initial state idle; state busy tagged hot;
  idle -> busy when x > LATE;
}
";

fn ask(query: &str) -> Ask {
    from_text(&format!("{NETWORK}{query}")).unwrap().queries.remove(0).ask
}

fn condition(text: &str) -> Condition {
    let Ask::Never(condition) = ask(&format!("assert never {text};")) else {
        panic!("not `never`")
    };
    condition
}

fn clock(clock: usize, relation: Relation, bound: i64) -> Condition {
    Condition::Clock(ClockTest { clock: Place::Fixed(clock), relation, bound: Expr::Const(bound) })
}

fn asking(text: &str, asked: &[Asked]) -> Model {
    Formats::default().of(text).read_asking(text, None, asked).model.unwrap()
}

#[test]
fn each_form_keeps_its_text_and_place() {
    let text = format!("{NETWORK}assert  always ¬deadlock // Why.\n;measure max depth;");
    let [first, second] = &from_text(&text).unwrap().queries[..] else { panic!("not two") };
    assert_eq!(
        (&*first.text, &first.ask),
        ("always !deadlock", &Ask::Always(Not(Deadlock.into())))
    );
    assert_eq!(second.text, "measure max depth");
    assert_eq!(&text[second.span.clone().unwrap()], "measure max depth;");
    assert_eq!(second.ask, Ask::Measure { max: true, of: Quantity::Depth, when: truth(true) });

    assert_eq!(ask("assert possible W[2].idle;"), Ask::Possible(State(2)));
    assert_eq!(ask("assert eventually W[3].busy;"), Ask::Eventually(State(5)));
    assert_eq!(
        ask("assert W[1].idle leads to W[1].busy within W[2].LATE + W[1].SAME;"),
        Ask::LeadsTo { from: State(0), to: State(1), within: Some(27) }
    );
    for (text, of) in [
        ("time", Quantity::Time),
        ("W[2].x", Quantity::Clock(Place::Fixed(1))),
        ("W[2].v[1]", Quantity::Int(Expr::Int(Place::Fixed(4)))),
    ] {
        let measure = ask(&format!("measure min {text} when W[1].busy;"));
        assert_eq!(measure, Ask::Measure { max: false, of, when: State(1) });
    }
}

#[test]
fn quantifiers_are_unrolled_and_constants_folded() {
    let pair = |a, b| All(vec![State(a), State(b)]);
    assert_eq!(
        condition("exists i in 1..N, j in 1..N: i < j && W[i].busy && W[j].busy"),
        Any(vec![pair(1, 3), pair(1, 5), pair(3, 5)])
    );
    assert_eq!(condition("forall i in 1..N: i == N || W[i + 1].idle"), pair(2, 4));
    assert_eq!(condition("forall i in 1..0: W[i].idle"), truth(true));
    assert_eq!(condition("exists i in 0..1: time < i - 1"), Time(Relation::Less, 0));
    assert_eq!(condition("hot"), Any(vec![State(1), State(3), State(5)]));
    let lock = Box::new(Expr::Int(Place::Fixed(0)));
    let held = Expr::Binary(BinaryOp::Equal, lock, Expr::Const(2).into());
    assert_eq!(condition("!!(lock == W[2].i)"), Condition::Int(held));
}

#[test]
fn equalities_and_intervals_become_bounds() {
    use Relation::*;
    assert_eq!(condition("W[3].x != 2"), Any(vec![clock(2, Less, 2), clock(2, Greater, 2)]));
    assert_eq!(condition("depth == N"), All(vec![Depth(AtLeast, 3), Depth(AtMost, 3)]));
    assert_eq!(condition("time in (1, 2]"), All(vec![Time(Greater, 1), Time(AtMost, 2)]));
}

#[test]
fn errors_that_show_only_when_unrolled_have_their_place() {
    for (query, code, place) in [
        ("never exists i in 1..N: W[i + 1].busy", "unknown-instance", "W[i + 1].busy"),
        ("hot leads to hot within 5 - W[1].LATE", "negative-bound", "5 - W[1].LATE"),
        ("never W[1].x < lock * 1000000000000", "limit-exceeded", "lock * 1000000000000"),
        ("never exists i in 1..1000000000000: 1", "limit-exceeded", "assert never"),
    ] {
        let text = format!("{NETWORK}assert {query};");
        let error = from_text(&text).unwrap_err().remove(0);
        assert!(error.code == code && text[error.span.clone()].starts_with(place), "{error:?}");
    }
}

#[test]
fn outside_queries_replace_those_of_the_file_and_are_judged_alone() {
    let bad = [
        ("", "the query is empty"),
        ("never hot &&", "expected an expression after `&&`"),
        ("hot", "say when it holds"),
        ("measure hot", "expected `max` or `min`"),
        ("never W[4].busy", "`W[4]` is not an instance"),
        ("never W[1].bussy", "did you mean `busy`?"),
        ("never z; int z in [0, 1];", "expected the end of the query, found `int z"),
        ("never hot /*", "this comment has no `*/`"),
    ];
    let good = [
        "never  W[1].busy // Why.",
        "assert never W[1].busy;",
        "never exists k in 1..1: W[k].busy",
    ];
    let texts = bad.iter().map(|it| it.0).chain(good).chain(["measure max depth"]);
    let asked: Vec<_> = texts.map(Asked::Query).collect();
    let queries = asking(&format!("{NETWORK}assert never W[9].idle; // End"), &asked).queries;
    assert!(queries.len() == asked.len() && queries.iter().all(|query| query.span.is_none()));
    for (query, (text, wanted)) in queries.iter().zip(bad) {
        assert_eq!(query.text, text);
        assert!(matches!(&query.ask, Ask::Error(error) if error.contains(wanted)), "{query:?}");
    }
    let rest = &queries[bad.len()..];
    assert!(rest[..3].iter().all(|query| query.ask == Ask::Never(State(1))), "{rest:?}");
    assert_eq!(
        [0, 1, 3].map(|at| &rest[at].text),
        ["never W[1].busy", "never W[1].busy", "measure max depth"]
    );
}

#[test]
fn a_tchecker_label_is_a_condition_before_and_after_import() {
    let text = "system:s\nprocess:A\nlocation:A:out{initial:}\nlocation:A:in{labels: cs, a-1}
        process:B\nlocation:B:out{initial: : labels: state}\nlocation:B:work{labels: cs}\n";
    let asked =
        [Asked::Reach("a-1, state"), Asked::Reach("cs && !B.work"), Asked::Query("never cs")];
    let cs = || Any(vec![State(1), State(3)]);
    let imported = Formats::default().of(text).read(text, None).imported.unwrap();
    for text in [text, &imported] {
        let asks: Vec<_> = asking(text, &asked).queries.into_iter().map(|it| it.ask).collect();
        let both = Ask::Possible(All(vec![State(1), State(2)]));
        assert_eq!(
            asks,
            [both, Ask::Possible(All(vec![cs(), Not(State(3).into())])), Ask::Never(cs())]
        );
        let unknown = asking(text, &[Asked::Reach("cs,zz")]).queries.remove(0).ask;
        assert!(matches!(unknown, Ask::Error(error) if error.contains("`zz`")));
    }
}

#[test]
fn only_queries_and_places_may_differ_between_the_same_automata() {
    let same = |text: &str| same_automata(&from_text(NETWORK).unwrap(), &from_text(text).unwrap());
    assert!(same(&format!("assert never hot;\n// Moved.\n{NETWORK}")));
    for (old, new) in
        [("10 * i", "11 * i"), ("[0, 1]", "[0, 2]"), ("idle ->", "@allow(zeno) idle ->")]
    {
        assert!(!same(&NETWORK.replace(old, new)), "{new}");
    }
}

/// Anything may stand anywhere, so that each kind of name meets each kind of place.
fn any_expression(rng: &mut Rng, depth: usize) -> String {
    let leaves: Vec<_> =
        "1 N lock k hot depth time deadlock W[1].x W[2].idle W[3].LATE".split(' ').collect();
    let forms: Vec<_> =
        "!#;-#;(#);# && #;# || #;# < #;# != #;# + #;# in [#, #);W[#].busy;W[1].v[#];\
        (forall k in #..#: #);(if # then # else #)"
            .split(';')
            .collect();
    if depth == 0 || rng.usize(..4) == 0 {
        return leaves[rng.usize(..leaves.len())].into();
    }
    fill(forms[rng.usize(..forms.len())], rng, depth - 1)
}

fn fill(form: &str, rng: &mut Rng, depth: usize) -> String {
    form.chars().map(|c| if c == '#' { any_expression(rng, depth) } else { c.into() }).collect()
}

#[test]
fn any_query_reads_the_same_in_the_file_and_outside_it() {
    let forms = ["assert never #", "assert # leads to # within #", "measure max # when #"];
    let mut correct = 0;
    for seed in 0..1500 {
        let query = fill(forms[seed % 3], &mut Rng::with_seed(seed as u64), 1 + seed % 4 / 2);
        let outside = asking(NETWORK, &[Asked::Query(query.trim_start_matches("assert "))])
            .queries
            .remove(0)
            .ask;
        match from_text(&format!("{NETWORK}{query};")) {
            Ok(model) => assert_eq!(model.queries[0].ask, outside, "{query}"),
            Err(_) => assert!(matches!(outside, Ask::Error(_)), "{query}"),
        }
        correct += usize::from(!matches!(outside, Ask::Error(_)));
    }
    assert!(correct > 100, "{correct}");
}
