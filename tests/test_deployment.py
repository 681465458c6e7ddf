"""The files and pages that describe an installation must not drift from the code."""

import re
import shlex
import tomllib

import pytest
import typer
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from prism.cli.main import app
from prism.settings import Section, Settings
from tests.conftest import ROOT


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_every_dependency_is_pinned_within_its_range():
    lines = [line for line in text("constraints.txt").splitlines() if not line.startswith("#")]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", line) for line in lines)
    pins = {canonicalize_name(name): version for name, version in (line.split("==") for line in lines)}
    project = tomllib.loads(text("pyproject.toml"))["project"]
    groups = project["dependencies"], *project["optional-dependencies"].values()
    for wanted in (Requirement(line) for group in groups for line in group):
        if wanted.name != project["name"]:
            assert pins[canonicalize_name(wanted.name)] in wanted.specifier


def test_every_setting_is_documented():
    parts = dict(
        re.findall(r"^## ([^\n]+)(.*?)(?=^## |\Z)", text("docs/settings.md"), re.MULTILINE | re.DOTALL)
    )
    for name, value in Settings():
        if isinstance(value, Section):
            assert [key for key, _ in value if f"`{key}`" not in parts[f"`[{name}]`"]] == []
        else:
            assert f"`{name}`" in parts["The store"]


@pytest.mark.parametrize("page", ["docs/settings.md", "docs/operations.md"])
def test_the_examples_of_settings_are_valid(page):
    for example in re.findall(r"```toml\n(.*?)```", text(page), re.DOTALL):
        Settings(**tomllib.loads(example))


def test_the_manual_and_the_image_name_real_commands_and_flags():
    quoted = re.findall(r"(?:`|^)prism ([a-z][^`#\n]*)(?=`|#|$)", text("docs/operations.md"), re.MULTILINE)
    in_image = [
        " ".join(re.findall(r'"([^"]+)"', w)) for w in re.findall(r"CMD \[(.*)\]", text("Dockerfile"))
    ]
    assert len(quoted) > 20 and len(in_image) == 2
    for line in [*quoted, *(line.removeprefix("prism ") for line in in_image)]:
        command, words = typer.main.get_command(app), shlex.split(line)
        while hasattr(command, "commands") and words:
            command = command.commands[words.pop(0)]
        flags = {flag for option in command.params for flag in (*option.opts, *option.secondary_opts)}
        assert {word for word in words if word.startswith("--")} <= flags, line
