//! Runs every `console` example of the README and the manual.
//!
//! A line `$ COMMAND` is followed by all that the command prints, errors too. `$ cat FILE` shows a file that later
//! commands on the page may use. An expected line that ends in ` ...` stands for any line that starts so.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::shell::{Outcome, PROGRAM, Shell};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Example {
    line: usize,
    command: String,
    expected: Vec<String>,
}

fn examples(page: &str) -> Vec<Example> {
    let mut examples: Vec<Example> = Vec::new();
    // In a block: its indentation, and the number of examples before it.
    let mut block = None;
    for (line, text) in (1..).zip(page.lines()) {
        let Some((indent, first)) = block else {
            block =
                (text.trim() == "```console").then(|| (text.len() - text.trim_start().len(), examples.len()));
            continue;
        };
        let text = text.get(indent..).unwrap_or_default();
        match (text.strip_prefix("$ "), examples[first..].last_mut()) {
            _ if text == "```" => block = None,
            (Some(command), _) => {
                examples.push(Example { line, command: command.into(), expected: Vec::new() })
            }
            (None, Some(example)) if example.command.ends_with('\\') => example.command.extend(["\n", text]),
            (None, Some(example)) => example.expected.push(text.into()),
            (None, None) => panic!("line {line}: a console example must start with `$ `"),
        }
    }
    examples
}

fn fits(output: &str, expected: &[String]) -> bool {
    let line_fits = |(line, expected): (&str, &String)| {
        line == expected || expected.strip_suffix(" ...").is_some_and(|start| line.starts_with(start))
    };
    output.lines().count() == expected.len() && output.lines().zip(expected).all(line_fits)
}

/// Runs a page's examples in order, in a folder with the sources linked in. Describes each one that differs.
fn check(name: &str, page: &str) -> Vec<String> {
    let shell = Shell::named(&format!("manual-{name}"));
    for folder in ["examples", "src"] {
        std::os::unix::fs::symlink(Path::new(ROOT).join(folder), shell.folder.join(folder)).unwrap();
    }
    let path = format!("{}:{}", Path::new(PROGRAM).parent().unwrap().display(), env::var("PATH").unwrap());
    let mut faults = Vec::new();
    for Example { line, command, expected } in examples(page) {
        let shown = command.strip_prefix("cat ").filter(|file| !file.contains([' ', '/']));
        if let Some(file) = shown.map(|file| shell.folder.join(file)).filter(|file| !file.exists()) {
            fs::write(file, expected.join("\n") + "\n").unwrap();
        }
        let script = format!("exec 2>&1\n{command}");
        let output = Outcome::of(
            Command::new("sh").args(["-c", &script]).env("PATH", &path).current_dir(&shell.folder),
        )
        .output;
        if !fits(&output, &expected) {
            faults.push(format!(
                "{name}:{line}: $ {command}\nexpected:\n{}\nprinted:\n{output}",
                expected.join("\n")
            ));
        }
    }
    faults
}

#[test]
fn the_examples_print_what_the_pages_say() {
    let manual = ["docs", "docs/examples"]
        .into_iter()
        .flat_map(|folder| fs::read_dir(Path::new(ROOT).join(folder)).unwrap())
        .map(|entry| entry.unwrap().path());
    let is_page =
        |path: &PathBuf| path.is_file() && path.extension().is_some_and(|extension| extension == "md");
    let (mut count, mut faults) = (0, Vec::new());
    for path in manual.chain([Path::new(ROOT).join("README.md")]).filter(is_page) {
        let page = fs::read_to_string(&path).unwrap();
        count += examples(&page).len();
        faults.extend(check(path.file_name().unwrap().to_str().unwrap(), &page));
    }
    assert!(count > 0 && faults.is_empty(), "{count} examples\n{}", faults.join("\n"));
}

#[test]
fn a_wrong_example_is_caught() {
    let page = "```console\n$ cat in\n(+ x 0)\n$ eqsat simplify \\\n  --file in\nx\n$ eqsat simplify '(+ x 0)'\ny\n```\n";
    let faults = check("wrong", page);
    assert!(faults.len() == 1 && faults[0].starts_with("wrong:7:"), "{faults:?}");
}
