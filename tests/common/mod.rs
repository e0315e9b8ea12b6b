//! Support that several test programs share.

use std::io::Write;
use std::path::{Path, PathBuf};

/// The path of a file among the public data sets beside the checkout.
///
/// Where they are absent this says that the test is skipped and returns `None`, or fails if `CI` is `true`.
pub fn shared(path: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(path);
    if path.exists() {
        return Some(path);
    }
    assert!(std::env::var("CI").as_deref() != Ok("true"), "{} is missing", path.display());
    // The test harness hides `eprintln!` in a test that passes.
    writeln!(std::io::stderr(), "skipped: {} is missing", path.display()).unwrap();
    None
}
