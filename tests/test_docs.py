"""The docs' examples run, their links lead somewhere, and their tables match the code."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

import nlcl_core
from harness.servers import ROOT
from nlcl_app.page.lessons import load_lessons
from nlcl_app.settings import SERVER_LIMITS
from nlcl_core import Scenario
from nlcl_core.base.size_limits import DEFAULT_LIMITS
from nlcl_core.formula.vocabulary import FUNCTIONS
from nlcl_core.scenario.links import SCREEN_KEYS
from tests.support import nlcl

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
TEXTS = {name: path.read_text() for name, path in PAGES.items()}


def examples(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", TEXTS[page], re.MULTILINE | re.DOTALL)


def rows(page):
    """Table rows that begin with a name in code font."""
    found = re.findall(r"^\| `([^`]+)` \| (.*) \|$", TEXTS[page], re.MULTILINE)
    return {name: rest.split(" | ") for name, rest in found}


@pytest.mark.parametrize("page", [page for page in PAGES if "```" in TEXTS[page]])
def test_the_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for text in examples(page, "toml"):
        (tmp_path / "example.toml").write_text(text)
        if "[[steps]]" in text:
            assert load_lessons(tmp_path)[-1]["name"] == "example"
        else:
            assert Scenario.load(tmp_path / "example.toml").solve().stopped_at is None
    for line in "".join(examples(page, "sh")).replace("\\\n", "").splitlines():
        if line.startswith("nlcl run"):
            done = nlcl(*shlex.split(line, comments=True)[1:], cwd=tmp_path)
            assert done.returncode == 0, done.stderr
    script = "\n".join(examples(page, "python"))
    subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", script], cwd=tmp_path, check=True
    )


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https://)([^)#]+)", TEXTS[page])
    assert [target for target in targets if not (PAGES[page].parent / target).exists()] == []


def test_every_key_and_default_is_listed():
    table = rows("scenarios.md")
    assert set(SCREEN_KEYS) <= set(table)
    assert Scenario(**{key: table[key][0].strip("`") for key in Scenario().to_dict()}) == Scenario()


def test_every_limit_is_listed():
    table = rows("limits.md")
    for column, limits in enumerate([SERVER_LIMITS, DEFAULT_LIMITS]):
        assert {
            name: float(cells[column].replace(",", "")) for name, cells in table.items()
        } == limits


def test_every_function_name_and_setting_is_listed():
    assert set(FUNCTIONS) <= set(re.findall(r"`(\w+)", TEXTS["formulas.md"]))
    assert set(nlcl_core.__all__) <= set(re.findall(r"\w+", TEXTS["python.md"]))
    settings = re.findall(r'(?:text|number)\("(\w+)"', (ROOT / "nlcl_app/settings.py").read_text())
    assert {f"NLCL_{name}" for name in settings} == {n for n in rows("server.md") if n.isupper()}


def test_the_formulas_shown_are_read_as_stated():
    pairs = re.findall(r"^\| `(.+)` \| `(.+)` \|$", TEXTS["formulas.md"], re.MULTILINE)
    assert len(pairs) > 5
    for typed, plain in pairs:
        one, other = (
            Scenario(v2=text.replace("\\|", "|"), dx=0.05).solve() for text in (typed, plain)
        )
        assert abs(one.density - other.density).max() < 1e-12
