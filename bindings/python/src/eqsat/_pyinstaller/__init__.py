"""Leads PyInstaller to the package's hook, through the entry point in pyproject.toml."""

import os


def hook_folders() -> list[str]:
    return [os.path.dirname(__file__)]
