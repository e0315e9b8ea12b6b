"""Gives the package's doctests its public names."""

from typing import Any

import pytest

import eqsat


@pytest.fixture(autouse=True)
def _public_names(doctest_namespace: dict[str, Any]) -> None:
    doctest_namespace.update({name: getattr(eqsat, name) for name in eqsat.__all__})
