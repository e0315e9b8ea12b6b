//! Compiles the driver of the C ABI, which is written in C so that the header checks its calls.

fn main() {
    println!("cargo::rerun-if-changed=../tests/hardening/c");
    println!("cargo::rerun-if-changed=../include/eqsat.h");
    let parts = ["calls", "choices", "graph_calls", "results", "settings"];
    let files = parts.map(|part| format!("../tests/hardening/c/{part}.c"));
    cc::Build::new().include("../include").files(files).compile("calls");
}
