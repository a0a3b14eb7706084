"""The README, the tutorial and the examples work as typed."""

import re
import shlex
import sys
from pathlib import Path

import pytest

BLOCK = re.compile(r"(?:`([\w.-]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/python.md", "docs/typing.md"])
def test_a_page_works_as_typed(shell, root, page):
    """A block after "`name`:" is that file. A command in a console block must print the lines under it."""
    commands = 0
    for name, language, text in BLOCK.findall((root / page).read_text()):
        if name:
            Path(name).write_text(text)
        elif language == "python":
            commands += 1
            shell(f"{shlex.quote(sys.executable)} -c {shlex.quote(text)}")
        elif language == "console":
            for command, *lines in (part.splitlines() for part in f"\n{text}".split("\n$ ")[1:]):
                commands += 1
                fails = any(line.startswith(("wrong-limit", "inconclusive")) for line in lines)
                printed = shell(command, int(fails))
                assert all(line in printed for line in lines if line != "..."), f"{command}\n{printed}"
    assert commands > 2


def test_the_numpy_scheme_gets_a_verdict_a_figure_and_tests(shell, root):
    example = shlex.quote(str(root / "python/examples/numpy_scheme.py"))
    assert shell(f"python {example}").splitlines()[-1].startswith("converging")
    assert Path("dam-break.pdf").exists()
    assert "toro/test-1] PASSED" in shell(f"pytest -v -p no:cacheprovider {example}")


def test_a_wrong_scheme_fails_its_tests(shell):
    Path("test_idle.py").write_text(
        "import drmood\ntest = drmood.pytest_cases(lambda problem: problem.initial, 'shallow-water', paths=['toro'])\n"
    )
    assert "2 failed" in shell("pytest test_idle.py", 1)


def test_hdf5_results_are_judged(shell, root):
    example = shlex.quote(str(root / "python/examples/hdf5_result.py"))
    assert shell(f"python {example}").splitlines()[-1].startswith("converging")
