# Moves a bash script to an empty folder, $work, in which $CARGO builds quickly: . install-sandbox.sh RELEASE_DIR
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# The builds share the dependencies of the release build. They get a copy, since Cargo gives the library one path
# whichever source it is from, and would later take the one built from git for the checkout's.
unset RUSTC_WORKSPACE_WRAPPER
export CARGO_TARGET_DIR=$work/target
mkdir -p target/release
cp -pR "$1"/{.fingerprint,build,deps} target/release
rm -rf target/release/.fingerprint/eqsat-*

# These are tests of packaging, so the project's crates are not optimised, which takes most of their build time.
cat >cargo <<WRAPPER
#!/bin/sh
exec "$(command -v "${CARGO:-cargo}")" --config profile.release.package.eqsat.opt-level=0 \\
    --config profile.release.package.eqsat-engine.opt-level=0 "\$@"
WRAPPER
chmod +x cargo
export CARGO=$work/cargo
