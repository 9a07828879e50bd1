"""The manual's commands and examples work as they stand, and its links lead somewhere."""

import json
import re
import runpy
import shlex

import pytest
from cases import ROOT
from hull_samples import wigley_mesh, write_stl
from typer.testing import CliRunner

from hsmv_sim.cli.main import app

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
RUNS = re.compile(r"^(hsmv |import )", re.MULTILINE)


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def has_examples(page):
    return any(kind in ("sh", "python") and RUNS.search(text) for kind, text in blocks(page))


@pytest.mark.parametrize("page", [*filter(has_examples, PAGES)], ids=lambda page: page.stem)
def test_a_pages_examples_run_in_an_empty_folder(page, tmp_path, monkeypatch):
    """A block that begins with a file's name is that file. A page's Python blocks share names."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")  # workers start only where an example asks
    write_stl(tmp_path / "hull.stl", 10_000 * wigley_mesh())  # the reader's own
    names = {"__name__": "manual"}
    for kind, text in blocks(page):
        if named := re.match(r"# (\S+\.(toml|csv))\n", text):
            (tmp_path / named[1]).write_text(text, encoding="utf-8")
        elif kind == "python":
            exec(text, names)
        for line in text.splitlines() if kind == "sh" else ():
            if line.startswith("hsmv "):
                words = shlex.split(line, comments=True)[1:]
                done = CliRunner().invoke(app, words)
                assert done.exit_code == 0, f"{line}\n{done.output}"
                for flag in {"-o", "--report", "--export"} & set(words):
                    assert (tmp_path / words[words.index(flag) + 1]).stat().st_size


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text(encoding="utf-8")), re.M)
    return {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in PAGES:
        text = BLOCK.sub("", page.read_text(encoding="utf-8"))
        for path, anchor in re.findall(r"\]\((?!http)([\w./-]*)#?([\w-]*)\)", text):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def test_the_reference_and_the_schemas_are_those_of_the_code():
    made = runpy.run_path(str(ROOT / "docs/make_keys.py"))
    assert made["page"]() == (ROOT / "docs/keys.md").read_text(encoding="utf-8")

    def keys(schema):
        tables = {"": schema, **schema["$defs"]}
        return {name: list(table["properties"]) for name, table in tables.items()}

    for name, model in made["FILES"].items():
        stored = json.loads((ROOT / f"docs/schemas/{name}.json").read_text(encoding="utf-8"))
        assert keys(stored) == keys(made["schema"](model))
