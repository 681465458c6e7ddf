"""The manual is short, leads nowhere dead, and names only what the code has."""

import re
import tomllib

import pytest
from markdown.extensions.toc import slugify

from prism.settings import Settings
from scripts import reference
from tests.commands import unknown_words
from tests.conftest import ROOT
from tests.manual.pages import DOCS, FENCED, PAGES, blocks, lines, name, text

GENERATED = [DOCS / "reference" / f"{page}.md" for page in ("commands", "settings", "api", "dynare-commands")]
WRITTEN = [page for page in PAGES if page not in GENERATED and page.name != "README.md"]
SOURCE_FOLDERS = ("prism", "tests", "benchmarks", "scripts", "docs", ".ci")
TEXT_SUFFIXES = ("", ".py", ".md", ".mod", ".inc", ".toml", ".j2", ".typ", ".js", ".yml", ".yaml", ".ipynb")


def test_the_generated_pages_are_current():
    stale = [name(page) for page, content in reference.pages().items() if text(page) != content]
    assert not stale, "Run `make docs`, and commit what it changes."


def leads_somewhere(path, anchor):
    if not (anchor and path.is_file()):
        return path.exists()
    headings = re.findall(r"^#+ (.+)", FENCED.sub("", text(path)), re.MULTILINE)
    return anchor in {slugify(heading, "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_no_link_is_dead(page):
    links = re.findall(
        r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", re.sub("`[^`]*`", "", FENCED.sub("", text(page)))
    )
    assert [
        link for link in links if not leads_somewhere(page.parent / (link[0] or page.name), link[1])
    ] == []


def test_no_file_mentions_a_page_that_is_gone():
    files = [*ROOT.iterdir(), *(path for folder in SOURCE_FOLDERS for path in (ROOT / folder).rglob("*"))]
    mentions = {
        (name(path), *mention)
        for path in files
        if path.is_file() and path.suffix in TEXT_SUFFIXES
        for mention in re.findall(
            r"(?<![\w/.-])(docs/[\w/-]+\.\w+)#?([\w-]*)", path.read_text("utf-8", "replace")
        )
    }
    assert len(mentions) > 20
    assert sorted(one for one in mentions if not leads_somewhere(ROOT / one[1], one[2])) == []


@pytest.mark.parametrize("page", [ROOT / "README.md", *WRITTEN], ids=name)
def test_the_commands_flags_and_source_files_named_exist(page):
    spans = re.findall(r"`([^`]+)`", FENCED.sub("", text(page)))
    commands = [each.partition(" #")[0] for each in (*spans, *lines(page, "sh", "console"))]
    wrong = [each for each in commands if each.startswith("prism ") and unknown_words(each.split()[1:])]
    paths = re.findall(
        r"(?<![\w/.-])(?:prism|tests|benchmarks|scripts)/[\w/-]+\.(?:py|mod|inc|csv)", text(page)
    )
    assert wrong + [path for path in paths if not (ROOT / path).exists()] == []


@pytest.mark.parametrize("page", ["reference/settings.md", "guides/production.md"])
def test_the_examples_of_settings_are_valid(page):
    for example in blocks(DOCS / page, "toml"):
        Settings(**tomllib.loads(example))
