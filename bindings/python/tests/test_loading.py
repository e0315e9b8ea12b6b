"""Finding the library, and saying why it cannot be used."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import output_of, run_python

import eqsat
from eqsat import _abi, _library

NAME = _library.file_name(sys.platform)


def import_error(**settings):
    done = run_python("import eqsat", **settings)
    assert done.returncode == 1
    message = done.stderr.partition("ImportError: ")[2]
    assert f"eqsat {eqsat.__version__} needs its shared library with ABI {_library.ABI_VERSION}" in message
    return message


def compile_library(path, source):
    subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", path], input=source, text=True, check=True)
    return str(path)


def test_names_on_each_platform():
    names = [_library.file_name(platform) for platform in ("linux", "freebsd14", "darwin", "win32")]
    assert names == ["libeqsat.so", "libeqsat.so", "libeqsat.dylib", "eqsat.dll"]


def test_a_missing_library_is_named(tmp_path):
    assert f"{tmp_path / NAME}: no such file" in import_error(EQSAT_LIBRARY=str(tmp_path / NAME))


def test_a_frozen_application_is_not_told_to_reinstall(tmp_path):
    done = run_python("import sys; sys.frozen = True; import eqsat", EQSAT_LIBRARY=str(tmp_path / NAME))
    assert f"{tmp_path / NAME}: no such file\nThis application is frozen" in done.stderr


def test_a_file_that_is_no_library_is_named(tmp_path):
    (tmp_path / NAME).write_text("text")
    assert str(tmp_path / NAME) in import_error(EQSAT_LIBRARY=str(tmp_path / NAME))
    assert "not an eqsat library" in import_error(
        EQSAT_LIBRARY=compile_library(tmp_path / NAME, "int other;")
    )


@pytest.mark.parametrize(
    ("abi", "reason"), [(99, "with ABI 99"), (_library.ABI_VERSION, "which lacks eqsat_")]
)
def test_a_mismatch_gives_both_versions(tmp_path, abi, reason):
    source = (
        f'int eqsat_abi_version(void) {{ return {abi}; }} char *eqsat_version(void) {{ return "7.8.9"; }}'
    )
    message = import_error(EQSAT_LIBRARY=compile_library(tmp_path / NAME, source))
    assert f"{tmp_path / NAME}: version 7.8.9" in message
    assert reason in message


def test_the_working_directory_is_never_searched(tmp_path):
    installed = shutil.copytree(Path(eqsat.__file__).parent, tmp_path / "site/eqsat")
    (tmp_path / NAME).symlink_to(_abi.library.path)
    settings = {"cwd": tmp_path, "PYTHONPATH": str(installed.parent), "LD_LIBRARY_PATH": "."}
    assert f"{installed / NAME}: no such file" in import_error(EQSAT_LIBRARY="", **settings)
    assert "not an absolute path" in import_error(EQSAT_LIBRARY=NAME, **settings)
    (tmp_path / NAME).rename(installed / NAME)
    assert output_of("import eqsat; print(eqsat.simplify('(+ 1 2)'))", EQSAT_LIBRARY="", **settings) == "3\n"


def test_only_the_standard_library_is_imported():
    source = """
        import sys
        before = set(sys.modules)
        import eqsat, eqsat.math
        print({name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
    """
    assert output_of(source) == "{'eqsat'}\n"
