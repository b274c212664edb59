//! `tpda simulate`. `command` reads a line, `player` carries it out, and `scene` shows the result.

mod choice;
mod command;
mod origin;
mod player;
mod scene;

use std::io::{self, BufRead, IsTerminal, Read};
use std::time::Instant;

use tpda_checker::Model;
use tpda_checker::internal::{Asked, Simulation};

use crate::args::SimulateArgs;
use crate::inputs::Input;
use crate::output::{Stream, complain};
use crate::report::human::print_problems;
use crate::source::Source;
use crate::status::Status;
use command::Command;
use player::Player;
use scene::printable;

/// The longest command, in bytes.
const MAX_LINE: u64 = 64 << 10;

/// Why a command was not carried out. It ends a script, with this status.
struct Refusal(Status, String);

/// Where commands come from.
struct Console {
    /// A person types them, and may try again after a mistake.
    is_interactive: bool,
    line: usize,
}

/// The model after an edit, and where its player was.
struct Reloaded {
    loaded: (Source, Model),
    history: String,
    position: usize,
}

pub fn run(args: &SimulateArgs) -> Status {
    // Also a reader that has gone away ends it early.
    play(args).err().unwrap_or(Status::Success)
}

fn play(args: &SimulateArgs) -> Result<(), Status> {
    if Input::new(&args.file).is_stdin() && args.walk.is_none() {
        return Err(complain("standard input is for the commands; name a file, or add `--walk N`"));
    }
    let start = Instant::now();
    let mut console = Console { is_interactive: io::stdin().is_terminal(), line: 0 };
    let seed = args.seed.unwrap_or_else(|| fastrand::u64(..1_000_000));
    let (mut loaded, mut resumed) = (load(args).ok_or(Status::BadInput)?, None::<(String, usize)>);
    loop {
        let (source, model) = &loaded;
        let begun = match &resumed {
            None => origin::begin(source, model, args, start),
            Some((history, position)) => resume(model, history, *position),
        };
        let (simulation, note) = begun.map_err(|refusal| refusal.report(""))?;
        let mut player = Player::new(source, simulation, args, seed);
        say(&note.map(|note| printable(&note) + "\n\n").unwrap_or_default())?;
        if let Some(steps) = args.walk {
            return say(&player.walk(steps));
        }
        say(&player.scene())?;
        if console.is_interactive && resumed.is_none() {
            say("\nType the number of a step to take it, or `help`.\n")?;
        }
        let Some(next) = console.drive(&mut player, args)? else { return Ok(()) };
        (loaded, resumed) = (next.loaded, Some((next.history, next.position)));
    }
}

fn load(args: &SimulateArgs) -> Option<(Source, Model)> {
    let asked = args.query.as_deref().map(Asked::Query);
    let (source, loaded) =
        Source::load(&Input::new(&args.file), &args.dialect.formats(), asked.as_slice());
    print_problems(&source, &loaded.diagnostics);
    Some((source, loaded.model?))
}

fn resume<'m>(model: &'m Model, history: &str, position: usize) -> origin::Begun<'m> {
    let (mut simulation, cut) = Simulation::restore(model, history).map_err(Refusal::impossible)?;
    simulation.go_to(position);
    Ok((simulation, cut))
}

fn say(text: &str) -> Result<(), Status> {
    Stream::Out.write(text)
}

impl Console {
    /// Carries out commands until they end, or until one has read the model again.
    fn drive(
        &mut self,
        player: &mut Player,
        args: &SimulateArgs,
    ) -> Result<Option<Reloaded>, Status> {
        while let Some(line) = self.read()? {
            let done = match Command::parse(&line) {
                Ok(Command::Quit) => break,
                Ok(Command::Reload) => match load(args) {
                    Some(loaded) => {
                        let played = &player.simulation;
                        let (history, position) = (played.save(), played.position());
                        return Ok(Some(Reloaded { loaded, history, position }));
                    }
                    None => Err(Refusal::misuse("The model has errors, so the old one stays.")),
                },
                Ok(Command::Play(action)) => player.act(action),
                Err(refusal) => Err(refusal),
            };
            match done {
                Ok(text) => say(&text)?,
                Err(Refusal(_, why)) if self.is_interactive => say(&(printable(&why) + "\n"))?,
                Err(refusal) => return Err(refusal.report(&format!("line {}: ", self.line))),
            }
        }
        Ok(None)
    }

    /// The next line that is neither blank nor a comment. A script's is echoed.
    fn read(&mut self) -> Result<Option<String>, Status> {
        loop {
            if self.is_interactive {
                say("\n> ")?;
            }
            let mut bytes = Vec::new();
            let read = io::stdin().lock().take(MAX_LINE).read_until(b'\n', &mut bytes);
            self.line += 1;
            match read.map_err(|error| complain(&format!("cannot read a command: {error}")))? as u64
            {
                0 => return say(if self.is_interactive { "\n" } else { "" }).map(|()| None),
                MAX_LINE => return Err(complain(&format!("line {} is too long", self.line))),
                _ => {}
            }
            let line = String::from_utf8_lossy(&bytes);
            let line = line.trim_start_matches('\u{feff}').trim();
            if !line.is_empty() && !line.starts_with('#') {
                if !self.is_interactive {
                    say(&format!("\n> {}\n", printable(line)))?;
                }
                return Ok(Some(line.into()));
            }
        }
    }
}

impl Refusal {
    /// The model does not allow it.
    fn impossible(why: impl Into<String>) -> Refusal {
        Refusal(Status::Finding, why.into())
    }

    fn misuse(why: impl Into<String>) -> Refusal {
        Refusal(Status::BadInput, why.into())
    }

    fn report(self, place: &str) -> Status {
        complain(&format!("{place}{}", printable(&self.1)));
        self.0
    }
}
