//! The folders of `src` import in one direction.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// Each may import only from those after it.
const LAYERS: [&str; 13] = [
    "bin",
    "ffi",
    "math",
    "named_options",
    "optimize",
    "codegen",
    "simplify",
    "algebra",
    "verify",
    "accuracy",
    "syntax",
    "theory",
    "numbers",
];

fn source_files(path: &Path) -> Vec<PathBuf> {
    if !path.is_dir() {
        return Vec::from_iter(
            path.extension().is_some_and(|ending| ending == "rs").then(|| path.to_owned()),
        );
    }
    fs::read_dir(path).unwrap().flat_map(|entry| source_files(&entry.unwrap().path())).collect()
}

/// The first names of the paths in some code that start at the crate's root, from a module `depth` below that. A
/// group of paths gives the empty name.
fn imported_layers(code: &str, depth: usize) -> BTreeSet<String> {
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    // In a nested module of tests, one more `super` leads to the root.
    let mut climb = "super::".repeat(depth);
    let mut names = BTreeSet::new();
    for line in lines {
        if line.starts_with("mod tests {") {
            climb += "super::";
        }
        for rest in line.split("crate::").skip(1).chain(line.split(&climb).skip(1)) {
            names.insert(
                rest.chars().take_while(|&letter| letter.is_alphanumeric() || letter == '_').collect(),
            );
        }
    }
    names
}

#[test]
fn each_folder_imports_only_from_those_below_it() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut faults, mut imports) = (Vec::new(), 0);
    for file in source_files(&source).into_iter().filter(|file| *file != source.join("lib.rs")) {
        let module = file.strip_prefix(&source).unwrap().with_extension("");
        let names: Vec<&str> =
            module.iter().map(|name| name.to_str().unwrap()).filter(|&name| name != "mod").collect();
        let layer = LAYERS.iter().position(|&layer| layer == names[0]);
        let layer = layer.unwrap_or_else(|| panic!("{} is in no layer", file.display()));
        // The command line is a crate of its own, which sees only the public interface.
        if LAYERS[layer] == "bin" {
            continue;
        }
        for name in imported_layers(&fs::read_to_string(&file).unwrap(), names.len()) {
            imports += 1;
            if !LAYERS[layer..].contains(&name.as_str()) {
                faults.push(format!("{} imports `crate::{name}`", module.display()));
            }
        }
    }
    assert!(imports > 0 && faults.is_empty(), "{faults:#?}");
}

#[test]
fn an_import_is_found_by_either_way_to_the_root() {
    let code =
        "use crate::algebra::Pool;\n// crate::ffi\nuse super::sibling;\nuse super::super::simplify::Worker;";
    assert_eq!(imported_layers(code, 2), ["algebra", "simplify"].map(String::from).into());
}
