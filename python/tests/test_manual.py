"""The manual and the examples work as typed."""

import re
import shlex
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = ["README.md", "python/README.md", *(f"docs/{page.name}" for page in sorted(ROOT.glob("docs/*.md")))]
BLOCK = re.compile(r"(?:`([\w.-]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


def blocks(page):
    return BLOCK.findall((ROOT / page).read_text())


@pytest.mark.parametrize(
    "page", [page for page in PAGES if {"python", "console"} & {kind for _, kind, _ in blocks(page)}]
)
def test_a_page_works_as_typed(shell, page):
    """A block after "`name`:" is that file. A command in a console block must print the lines under it."""
    for folder in ("tests", "examples"):
        Path(folder).symlink_to(ROOT / folder)
    for name, language, text in blocks(page):
        if name:
            Path(name).write_text(text)
        elif language == "python":
            shell(f"{shlex.quote(sys.executable)} -c {shlex.quote(text)}")
        elif language == "console":
            for command, *lines in (part.splitlines() for part in f"\n{text}".split("\n$ ")[1:]):
                fails = any(line.startswith(("wrong-limit", "inconclusive", "failed", "0 passed")) for line in lines)
                # The budget is a time, and this test must not depend on the machine's speed.
                command += " --budget 1e4" if command.startswith("drmood probe") else ""
                printed = shell(command, int(fails))
                assert all(line in printed for line in lines if line != "..."), f"{command}\n{printed}"


def test_the_commands_that_are_not_run_name_what_exists():
    """Those in `sh` blocks build the project, take hours or need PyClaw. Any other belongs in a console block."""
    lines = [line for page in PAGES for _, kind, text in blocks(page) if kind == "sh" for line in text.splitlines()]
    assert [line for line in lines if line.startswith("drmood")] == ["drmood verify examples/pyclaw --allow-commands"]
    folders = {"test": "tests", "bench": "benches", "example": "examples"}
    for line in lines:
        targets = [f"{folders[kind]}/{name}" for kind, name in re.findall(r"--(test|bench|example) (\w+)", line)]
        for path in targets + re.findall(r"\b(?:tests|examples|fuzz/corpus)/[\w/.]+", line):
            assert (ROOT / path).exists() or (ROOT / f"{path}.rs").exists(), line


def test_the_solver_of_the_tutorial_is_that_of_the_example():
    assert ("solver.py", "python", (ROOT / "examples/solver.py").read_text()) in blocks("docs/tutorial.md")


def test_the_rust_of_the_readme_is_that_of_the_example():
    (text,) = [text for _, kind, text in blocks("README.md") if kind == "rust"]
    example = (ROOT / "examples/judged.rs").read_text()
    assert text[text.index("    let case") : text.index("    Ok(())")] in example


@pytest.mark.parametrize("page", PAGES)
def test_each_link_leads_to_a_file_and_a_heading(page):
    prose = BLOCK.sub("", (ROOT / page).read_text())
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = (ROOT / page).parent / path if path else ROOT / page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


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
