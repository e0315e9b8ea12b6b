"""Runs each Python example of the README and the manual, as a doctest if it has prompts."""

import re

import pytest
from support import CHECKOUT, output_of

EXAMPLES = {
    f"{page.relative_to(CHECKOUT)}:{text.count(chr(10), 0, block.start()) + 1}": block[2]
    for page in sorted([*CHECKOUT.glob("README.md"), *CHECKOUT.glob("docs/**/*.md")])
    for text in [page.read_text(encoding="utf-8")]
    for block in re.finditer(r"^( *)```(?:python|pycon)\n(.*?)^\1```", text, re.M | re.S)
}


def test_the_examples_are_found():
    assert any(place.startswith("docs/python.md:") for place in EXAMPLES)


@pytest.mark.parametrize("place", EXAMPLES)
def test_example(place, tmp_path):
    source = EXAMPLES[place]
    if source.lstrip().startswith(">>>"):
        (tmp_path / "example.txt").write_text(source, encoding="utf-8")
        assert output_of("import doctest; doctest.testfile('example.txt', False)", cwd=tmp_path) == ""
    else:
        output_of(source, cwd=tmp_path)
