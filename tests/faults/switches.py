"""Writes many mutants into one tree, each behind a switch, so that one build serves them all."""

import json
import re
import subprocess
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

# `MUTANT` turns one on. With `REACHED`, each test instead lists the mutants whose functions it calls.
SWITCH = """
#[doc(hidden)]
#[inline(always)]
pub fn mutant(number: usize) -> bool {
    use std::io::Write;
    use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
    static STATES: [AtomicU8; 4096] = [const { AtomicU8::new(0) }; 4096];
    #[cold]
    fn first(number: usize) -> bool {
        if let Ok(path) = std::env::var("REACHED") {
            let mut file = std::fs::OpenOptions::new().append(true).create(true).open(path).unwrap();
            file.write_all(format!("{number}\\n").as_bytes()).unwrap();
        }
        let is_on = std::env::var("MUTANT") == Ok(number.to_string());
        STATES[number].store(1 + u8::from(is_on), Relaxed);
        is_on
    }
    match STATES[number].load(Relaxed) {
        1 => false,
        2 => true,
        _ => first(number),
    }
}
"""
SIGNATURE = re.compile(r"^ *(pub(\([\w :]+\))? )?fn ", re.MULTILINE)


@dataclass(frozen=True)
class Mutant:
    """`body` and `span` are offsets in its file: of its function's block, and of the text that it replaces."""

    number: int
    name: str
    file: str
    body: tuple[int, int]
    span: tuple[int, int]
    replacement: str


def offsets(text: str, span: dict[str, dict[str, int]]) -> tuple[int, int]:
    lines = text.splitlines(keepends=True)
    start, end = (sum(map(len, lines[: span[key]["line"] - 1])) + span[key]["column"] - 1 for key in ("start", "end"))
    return start, end


def switchable(root: Path, number: int, listed: dict[str, Any]) -> Mutant | None:
    """There is none in a constant, or in a function whose two bodies would return different types."""
    function, text = listed["function"], (root / listed["file"]).read_text()
    if function is None or "impl" in function["return_type"]:
        return None
    start, end = offsets(text, function["span"])
    signature = SIGNATURE.search(text, text.rfind("\n", 0, start) + 1, end)
    if signature is None:
        return None
    body = (text.index("{", signature.end()), end)
    return Mutant(number, listed["name"], listed["file"], body, offsets(text, listed["span"]), listed["replacement"])


def write(root: Path, copy: Path, files: set[str], mutants: list[Mutant]) -> None:
    """Writes these files of the tree to its copy, with the mutants that lie in them."""
    for file in files:
        text, crate = (root / file).read_text(), "crate" if file.startswith("oracle") else "drmood_oracle"
        own = sorted((mutant for mutant in mutants if mutant.file == file), key=lambda mutant: -mutant.body[0])
        for (start, end), group in groupby(own, key=lambda mutant: mutant.body):
            arms = "".join(
                f"if {crate}::mutant({mutant.number}) // from {mutant.number}\n"
                f"{text[start : mutant.span[0]]}{mutant.replacement}{text[mutant.span[1] : end]}"
                f" // to {mutant.number}\nelse "
                for mutant in group
            )
            text = f"{text[:start]}{{\n{arms}{text[start:end]} }}{text[end:]}"
        (copy / file).write_text(text)
    (copy / "oracle/src/lib.rs").write_text((root / "oracle/src/lib.rs").read_text() + SWITCH)


def broken(copy: Path) -> set[int]:
    """The numbers of the mutants that the compiler finds an error in."""
    command = ["cargo", "check", "--lib", "--message-format=json"]
    run = subprocess.run(command, cwd=copy, check=False, capture_output=True, text=True)
    messages = [json.loads(line).get("message") for line in run.stdout.splitlines()]
    found = set()
    for span in (span for said in messages if said and said["level"] == "error" for span in said["spans"]):
        if (copy / span["file_name"]).is_relative_to(copy):
            before = (copy / span["file_name"]).read_text().splitlines()[: span["line_start"] - 1]
            marks = re.findall(r"// (from|to) (\d+)$", "\n".join(before), re.MULTILINE)
            found |= {int(number) for word, number in marks[-1:] if word == "from"}
    if run.returncode and not found:
        raise SystemExit("\n".join(said["rendered"] for said in messages if said and said["level"] == "error"))
    return found


def build_in(root: Path, copy: Path, mutants: list[Mutant], count: int) -> list[Mutant]:
    """Writes the first so many of the mutants that compile, and gives them."""
    files = {mutant.file for mutant in mutants}
    write(root, copy, files, mutants)
    while numbers := broken(copy):
        mutants = [mutant for mutant in mutants if mutant.number not in numbers]
        write(root, copy, files, mutants)
    write(root, copy, files, mutants[:count])
    return mutants[:count]
