//! The command line: `simplify`, `optimize`, `run`, `prove`, `check` and `extract`.

#![deny(clippy::disallowed_methods)]

mod answer;
mod arguments;
mod check;
mod console;
mod ctrl_c;
mod engine;
mod extract;
mod input;
mod notation;
mod optimize;
mod problem;
mod progress;
mod prove;
mod report;
mod results;
mod rules;
mod run;
mod simplify;

use std::process::ExitCode;

use arguments::{Arguments, Command};
use console::Console;

fn main() -> ExitCode {
    let Arguments { command, engine, json } = Arguments::from_command_line();
    let mut console = Console::new(json);
    let outcome = match &command {
        Command::Simplify(arguments) => simplify::simplify(arguments, &engine, &mut console),
        Command::Optimize(arguments) => optimize::optimize(arguments, &engine, &mut console),
        Command::Run(arguments) => run::run(arguments, &engine, &mut console),
        Command::Prove(arguments) => prove::prove(arguments, &engine, &mut console),
        Command::Check(arguments) => check::check(arguments, &engine, &mut console),
        Command::Extract(arguments) => extract::extract(arguments, &engine, &mut console),
    };
    if let Err(error) = outcome {
        console.error(&error);
    }
    console.finish()
}
