//! The commands of `tpda simulate`.

use super::Refusal;

pub const HELP: &str = "\
STEP               take a step, by its number or its name, as early as possible
  ... after DELAY  after this delay, such as 2, 5/8 or 0.25
  ... with x = 1   with these values, where the step leaves a choice
take STEP ...      the same, for a rule that has the name of a command
wait DELAY         let time pass
walk [N]           take N random steps
back [N]           go back; the later steps stay until you take another
forward [N]        go forward again
goto N             go to step N; 0 is the start
restart [STATES]   start afresh, in these initial states
show               list all values, all possible steps and all blocked rules
history            print the run so far
reload             read the file again, and keep the steps that still hold
quit
";

pub enum Command<'a> {
    Play(Action<'a>),
    Reload,
    Quit,
}

pub enum Action<'a> {
    Take { step: &'a str, delay: Option<&'a str>, values: Vec<Value<'a>> },
    Wait(&'a str),
    Walk(usize),
    Back(usize),
    Forward(usize),
    GoTo(usize),
    Restart(Vec<&'a str>),
    Show,
    History,
    Help,
}

/// `x = 1/2`, or just `1/2`.
pub struct Value<'a> {
    pub name: Option<&'a str>,
    pub number: &'a str,
}

impl Command<'_> {
    pub fn parse(line: &str) -> Result<Command<'_>, Refusal> {
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let rest = rest.trim();
        let count = |default: Option<usize>| {
            let count = if rest.is_empty() { default } else { rest.parse().ok() };
            count.ok_or_else(|| Refusal::misuse(format!("Expected a whole number after `{word}`.")))
        };
        Ok(Command::Play(match (word, rest) {
            ("quit" | "exit", "") => return Ok(Command::Quit),
            ("reload", "") => return Ok(Command::Reload),
            ("show", "") => Action::Show,
            ("history", "") => Action::History,
            ("help" | "?", "") => Action::Help,
            ("wait", "") => return Err(Refusal::misuse("Expected a delay after `wait`.")),
            ("take", "") => return Err(Refusal::misuse("Expected a step after `take`.")),
            // A rule without a label is named by its states, which may be called anything.
            _ if rest.starts_with("->") => take(line),
            ("wait", _) => Action::Wait(rest),
            ("walk", _) => Action::Walk(count(Some(1))?),
            ("back", _) => Action::Back(count(Some(1))?),
            ("forward", _) => Action::Forward(count(Some(1))?),
            ("goto", _) => Action::GoTo(count(None)?),
            ("restart", _) => Action::Restart(list(rest)),
            ("take", _) => take(rest),
            _ => take(line),
        }))
    }
}

fn take(text: &str) -> Action<'_> {
    let (text, values) = text.rsplit_once(" with ").unwrap_or((text, ""));
    let (step, delay) = text.rsplit_once(" after ").map_or((text, None), |it| (it.0, Some(it.1)));
    let values = list(values).into_iter().map(|value| match value.rsplit_once('=') {
        Some((name, number)) => Value { name: Some(name.trim_end_matches(':').trim()), number },
        None => Value { name: None, number: value },
    });
    Action::Take { step: step.trim(), delay, values: values.collect() }
}

/// Splits at commas, except those between the arguments of an instance.
fn list(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let items = text.split(|c| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        c == ',' && depth == 0
    });
    items.map(str::trim).filter(|item| !item.is_empty()).collect()
}
