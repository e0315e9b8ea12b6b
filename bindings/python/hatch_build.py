"""Builds the shared library into the wheel, puts its Rust source into the sdist, and gives both licenses."""

from __future__ import annotations

import json
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface

# Hatch loads this file by its path, so its folder is not searched for modules.
sys.path.insert(0, os.path.dirname(__file__))

from notices import STANDARD_LIBRARY, Component, joint_license, notices, read_crate

SDIST_WORKSPACE = "rust"
LICENSE, NOTICES = "LICENSE", "THIRD-PARTY-NOTICES"
# Nothing that only the command line needs is part of the library.
LIBRARY_PACKAGE = ("--locked", "--package=eqsat", "--no-default-features")
LIBRARY_SUFFIXES = (".so", ".dylib", ".dll")
# The oldest macOS that Rust builds for, unless MACOSX_DEPLOYMENT_TARGET names another.
OLDEST_MACOS = {"arm64": "11.0", "x86_64": "10.12"}


def find_workspace(root: Path) -> Path:
    workspace = root / SDIST_WORKSPACE if (root / SDIST_WORKSPACE).is_dir() else root.parent.parent
    if not (workspace / "Cargo.toml").is_file():
        raise SystemExit(
            f"{workspace} has no Cargo.toml. Build from a whole checkout of eqsat, or its sdist."
        )
    return workspace


def cargo(workspace: Path, *arguments: str) -> str:
    program = shutil.which(os.environ.get("CARGO", "cargo"))
    if program is None:
        raise SystemExit(
            "Building eqsat needs Rust, but `cargo` is not on the PATH. Install Rust, or a wheel."
        )
    done = subprocess.run(
        [program, *arguments], cwd=workspace, stdout=subprocess.PIPE, encoding="utf-8", check=False
    )
    if done.returncode:
        raise SystemExit(f"`cargo {arguments[0]}` failed in {workspace}; its messages are above.")
    return done.stdout


def build_library(workspace: Path) -> Path:
    """Builds the shared library alone, with no static one."""
    # `build-wheel` chooses a linker. Unlike Cargo's own setting, this one does not rebuild the dependencies.
    linker = os.environ.get("EQSAT_LINKER")
    output = cargo(
        workspace,
        *("rustc", *LIBRARY_PACKAGE, "--release", "--lib", "--crate-type=cdylib"),
        "--message-format=json-render-diagnostics",
        *(("--", f"-Clinker={linker}") if linker else ()),
    )
    messages = [json.loads(line) for line in output.split("\n") if line.startswith("{")]
    files = [
        Path(name)
        for message in messages
        if message["reason"] == "compiler-artifact" and message["target"]["name"] == "eqsat"
        for name in message["filenames"]
    ]
    return next(file for file in files if file.suffix in LIBRARY_SUFFIXES)


def source_files(workspace: Path) -> list[Path]:
    """What the library is built from, and each file that a manifest of the workspace insists on."""
    files = [workspace / name for name in ("Cargo.lock", "cbindgen.toml", "LICENSE", "README.md")]
    files += [*(workspace / "src").rglob("*"), *(workspace / "engine" / "src").rglob("*")]
    for package in json.loads(cargo(workspace, "metadata", "--no-deps", "--format-version=1"))["packages"]:
        files += [
            Path(package["manifest_path"]),
            *(Path(target["src_path"]) for target in package["targets"]),
        ]
    return sorted({file for file in files if file.is_file()})


def linked_crates(workspace: Path) -> list[Component]:
    """The crates of others that the library contains on this platform."""
    # `cargo metadata` alone would also list what the tests and the command line turn on.
    tree = cargo(workspace, "tree", *LIBRARY_PACKAGE, "--edges=normal,no-proc-macro", "--prefix=none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    host = cargo(workspace, "--version", "--verbose").partition("host: ")[2].split()[0]
    platform_filter = f"--filter-platform={os.environ.get('CARGO_BUILD_TARGET') or host}"
    metadata = json.loads(cargo(workspace, "metadata", "--locked", "--format-version=1", platform_filter))
    return [
        read_crate(package)
        for package in metadata["packages"]
        if (package["name"], f"v{package['version']}") in linked
        and package["id"] not in metadata["workspace_members"]
    ]


def write_licenses(root: Path) -> str:
    """Writes the license files beside pyproject.toml, as PEP 639 demands, and gives their SPDX expression."""
    workspace = find_workspace(root)
    components = [STANDARD_LIBRARY, *linked_crates(workspace)]
    shutil.copyfile(workspace / LICENSE, root / LICENSE)
    (root / NOTICES).write_text(notices(components), encoding="utf-8")
    return joint_license(["MIT", *(component.license for component in components)])


def platform_tag() -> str:
    if sys.platform != "darwin":
        return sysconfig.get_platform().replace("-", "_").replace(".", "_")
    # Python's own platform may be universal2, while Cargo builds for one processor.
    machine = platform.machine()
    major, minor, *_ = f"{os.environ.get('MACOSX_DEPLOYMENT_TARGET') or OLDEST_MACOS[machine]}.0".split(".")
    return f"macosx_{major}_{minor if major == '10' else 0}_{machine}"


class LicenseHook(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        metadata["license"] = write_licenses(Path(self.root).resolve())
        metadata["license-files"] = [LICENSE, NOTICES]


class LibraryHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root).resolve()
        workspace = find_workspace(root)
        if self.target_name == "sdist":
            for file in source_files(workspace):
                build_data["force_include"][str(file)] = (
                    f"{SDIST_WORKSPACE}/{file.relative_to(workspace).as_posix()}"
                )
            return
        if workspace.parent == root:
            # An sdist brings its metadata and notices, but those are for the platform that made it.
            write_licenses(root)
        library = build_library(workspace)
        # An editable install loads it from the checkout's target directory.
        if version != "editable":
            build_data["force_include"][str(library)] = f"eqsat/{library.name}"
            build_data.update(pure_python=False, tag=f"py3-none-{platform_tag()}")
