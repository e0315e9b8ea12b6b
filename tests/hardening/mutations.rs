//! The parsers on the files in `seeds/`, and on seeded mutations of them.

use std::path::Path;

use crate::parsers::read_every_way;

fn seeds() -> Vec<Vec<u8>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/hardening/seeds");
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| std::fs::read(path).unwrap()).collect()
}

/// Replaces a short stretch of a seed by a byte, by a stretch of another seed, or by nothing.
fn mutate(bytes: &mut Vec<u8>, other: &[u8], random: &mut fastrand::Rng) {
    let mut stretch = |length: usize| {
        let start = random.usize(..=length);
        start..length.min(start + random.usize(..6))
    };
    let (old, new) = (stretch(bytes.len()), stretch(other.len()));
    let replacement = if random.u8(..4) == 0 { &[random.u8(..)] } else { &other[new] };
    bytes.splice(old, replacement.iter().copied());
}

#[test]
fn every_parser_reads_or_refuses_a_damaged_file() {
    let (seeds, mut random, mut accepted) = (seeds(), fastrand::Rng::with_seed(1), 0);
    for seed in &seeds {
        for round in 0..200 {
            let mut bytes = seed.clone();
            for _ in 0..round.min(1 + round % 3) {
                mutate(&mut bytes, random.choice(&seeds).unwrap(), &mut random);
            }
            let outcome = std::panic::catch_unwind(|| read_every_way(&bytes));
            accepted += outcome.unwrap_or_else(|_| panic!("on the input {}", bytes.escape_ascii())).min(1);
        }
    }
    assert!(accepted > 300, "only {accepted} inputs got past a parser");
}
