//! Options by the names and values that the command line gives them, which is how every front end sets them.

use std::num::NonZeroU8;
use std::str::FromStr;
use std::time::Duration;

use eqsat_engine::term::excerpt;
use eqsat_engine::{Atom, Error, ErrorKind, Result, Symbol, Term};

use crate::theory::{Limit, MAX_DIGITS, Math, Numbers, Options, Schedule, Target, Theory, check_threads};

/// The unit of `memory-limit`, in bytes.
const MEBIBYTE: usize = 1 << 20;

impl Options {
    /// Sets an option by the name and value that the command line gives it. `until`, `argument`, `weight` and `forbid`
    /// add to what is there. After an error nothing has changed.
    pub fn set(&mut self, name: &str, value: &str) -> Result<&mut Self> {
        match name {
            "iter-limit" => self.iteration_limit = Limit::unless_zero(whole(value)?),
            "node-limit" => self.node_limit = Limit::unless_zero(whole(value)?),
            "time-limit" => self.time_limit = Limit::unless_zero(seconds(value)?),
            "memory-limit" => self.memory_limit = Limit::unless_zero(whole(value)?.saturating_mul(MEBIBYTE)),
            "scheduler" => {
                self.schedule =
                    choice(value, [("backoff", Schedule::Automatic), ("simple", Schedule::Simple)])?
            }
            "threads" => self.threads = check_threads(whole(value)?)?,
            "analysis" => self.analysis = switch(value)?,
            "prune" => self.prune = switch(value)?,
            "algebra" => self.algebra = switch(value)?,
            "keep-accuracy" => {
                let setting = switch(value)?;
                self.keep_accuracy = setting == Some(true);
                self.reals_only = setting == Some(false);
            }
            "emit" => self.emit.target = Some(choice(value, [("c", Target::C), ("python", Target::Python)])?),
            "function" => self.emit.set_function(value)?,
            "argument" => self.emit.arguments.push(value.into()),
            "theory" => self.theory = Some(Theory::parse(value)?.into()),
            "until" => {
                // Only the syntax can be checked now, since the numbers of the rules decide how the atoms read.
                Term::<Symbol>::parse(value)?;
                self.until.push(value.into());
            }
            "rounds" => self.rounds = Some(parse(value, "a whole number, at least 1")?),
            "decimals" => self.decimals = switch(value)?,
            "digits" => {
                let digits = value.parse().ok().filter(|&digits| digits <= MAX_DIGITS);
                self.digits =
                    NonZeroU8::new(digits.ok_or_else(|| expected("1 to 15, or 0 for exact results"))?);
            }
            "cost" => {
                let is_depth = choice(value, [("size", false), ("depth", true)])?;
                self.costs.get_or_insert_default().is_depth = is_depth;
            }
            "weight" => {
                let parts = value.rsplit_once('=').filter(|(operator, _)| !operator.is_empty());
                let parsed = parts.and_then(|(operator, weight)| Some((operator, weight.parse().ok()?)));
                let (operator, weight) =
                    parsed.ok_or_else(|| expected("an operator, `=` and a number, as in pow=2.5"))?;
                self.set_weight(operator, weight)?;
            }
            "forbid" => self.set_weight(value, f64::INFINITY)?,
            _ => {
                return Err(Error::new(
                    ErrorKind::NotFound,
                    format!("no option is named `{}`", excerpt(name)),
                ));
            }
        }
        Ok(self)
    }

    /// Weights go by an operator's printed name, so a numeral is first read in the theory's numbers: `0.5` is `1/2`.
    fn set_weight(&mut self, operator: &str, weight: f64) -> Result<()> {
        let mut costs = self.costs.clone().unwrap_or_default();
        let name = match self.theory.as_ref().map_or(Numbers::Real, |theory| theory.numbers()) {
            Numbers::Real => Math::printed_name(operator),
            numbers => numbers
                .read(Atom::bare(operator), 0)
                .map_or_else(|_| operator.into(), |leaf| leaf.to_string()),
        };
        costs.weights.set(&name, weight)?;
        self.costs = Some(costs);
        Ok(())
    }
}

fn expected(what: &str) -> Error {
    Error::new(ErrorKind::InvalidArgument, format!("expected {what}"))
}

fn parse<T: FromStr>(value: &str, what: &str) -> Result<T> {
    value.parse().map_err(|_| expected(what))
}

fn whole(value: &str) -> Result<usize> {
    parse(value, "a whole number that is not negative")
}

fn seconds(value: &str) -> Result<Duration> {
    match value.parse::<f64>() {
        Ok(0.0) => Ok(Duration::ZERO),
        // A limit too short to represent must not become the zero that lifts it.
        Ok(seconds) if seconds > 0.0 => {
            Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX).max(Duration::from_nanos(1)))
        }
        _ => Err(expected("a number of seconds that is not negative, such as 10 or 0.5")),
    }
}

/// The meaning of `value` among some names, or an error that lists them.
fn choice<T, const N: usize>(value: &str, choices: [(&str, T); N]) -> Result<T> {
    let names = choices.each_ref().map(|&(name, _)| name);
    let chosen = choices.into_iter().find(|&(name, _)| name == value);
    chosen.map(|(_, meaning)| meaning).ok_or_else(|| expected(&format!("one of {}", names.join(", "))))
}

/// Reads `on`, `off` or `auto`. The last gives `None`, which leaves the choice to the call.
fn switch(value: &str) -> Result<Option<bool>> {
    choice(value, [("on", Some(true)), ("off", Some(false)), ("auto", None)])
}
