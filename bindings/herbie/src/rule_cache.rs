//! Compiles each list of rules once. Herbie sends the same few lists with every run.

use std::sync::{Mutex, MutexGuard, PoisonError};

use eqsat::{Error, ErrorKind, Pattern, Result, Rewrite, RuleSet};

use crate::folding::Folding;
use crate::language::Op;

/// The most lists that are kept, and the most bytes of their text together.
const MAX_LISTS: usize = 16;
const MAX_TEXT_BYTES: usize = 1 << 20;

pub type Rules = RuleSet<Op, Folding>;

/// Each list's text and its compiled form, the most recently used first.
static CACHE: Mutex<Vec<(Vec<u8>, Rules)>> = Mutex::new(Vec::new());

fn cache() -> MutexGuard<'static, Vec<(Vec<u8>, Rules)>> {
    CACHE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The rules whose names, left sides and right sides are in `text` in turn, each ended by a NUL.
pub fn rules_for(text: Vec<u8>) -> Result<Rules> {
    {
        let mut cache = cache();
        if let Some(position) = cache.iter().position(|(known, _)| *known == text) {
            cache[..=position].rotate_right(1);
            return Ok(cache[0].1.clone());
        }
    }
    // Other threads are not kept waiting, so two may compile one list at once.
    let rules = compile(&text)?;
    let mut cache = cache();
    if text.len() <= MAX_TEXT_BYTES && cache.iter().all(|(known, _)| *known != text) {
        cache.insert(0, (text, rules.clone()));
        while cache.len() > MAX_LISTS
            || cache.iter().map(|(text, _)| text.len()).sum::<usize>() > MAX_TEXT_BYTES
        {
            cache.pop();
        }
    }
    Ok(rules)
}

fn compile(text: &[u8]) -> Result<Rules> {
    let fields: Vec<&[u8]> = text.split(|&byte| byte == 0).collect();
    let rules = fields.chunks_exact(3).enumerate().map(|(index, fields)| {
        let field = |position: usize| {
            let not_text = |_| Error::new(ErrorKind::InvalidArgument, format!("rule {index} is not UTF-8"));
            str::from_utf8(fields[position]).map_err(not_text)
        };
        let name = field(0)?;
        let side = |position: usize, side: &str| {
            Pattern::parse(field(position)?)
                .map_err(|error| error.context(format!("{side} side of rule `{name}`")))
        };
        Rewrite::from_patterns(name, side(1, "left")?, side(2, "right")?)
    });
    Rules::new(rules.collect::<Result<Vec<_>>>()?)
}
