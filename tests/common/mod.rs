//! Support that several test programs share.

use std::io::Write;
use std::path::{Path, PathBuf};

/// The path of a file among the public data sets beside the checkout.
///
/// Where they are absent this says that they are skipped and returns `None`, or fails if `CI` is `true`.
pub fn shared(path: &str) -> Option<PathBuf> {
    // The tests of several packages share this file.
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    let checkout = package.ancestors().find(|folder| folder.join("Cargo.lock").exists()).unwrap_or(package);
    let path = checkout.join("../shared").join(path);
    if path.exists() {
        return Some(path);
    }
    skip(&format!("{} is missing", path.display()));
    None
}

/// Says why a test is skipped, or fails if `CI` is `true`.
pub fn skip(reason: &str) {
    assert!(std::env::var("CI").as_deref() != Ok("true"), "{reason}");
    // The test harness hides `eprintln!` in a test that passes.
    std::io::stderr().write_all(format!("skipped: {reason}\n").as_bytes()).unwrap();
}
