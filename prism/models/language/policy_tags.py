"""The tags on the policy rule, which the lower bound and scenarios rely on."""

import re
from dataclasses import replace

from prism.errors import ModelFileError, suggest
from prism.models.language.model_file import Equation, ModelFile
from prism.models.language.source import NAME


def complete_policy_tags(file: ModelFile) -> None:
    """Checks the equation tagged role='policy_rule', and adds the tags that follow from it."""
    rules = [i for i, equation in enumerate(file.equations) if equation.tags.get("role") == "policy_rule"]
    if len(rules) > 1:
        raise ModelFileError(
            f"{file.equations[rules[1]].place}: a second equation is tagged role='policy_rule'. Tag only one."
        )
    for index in rules:
        rule = file.equations[index]
        file.equations[index] = replace(rule, tags=_completed(file, rule))


def _completed(file: ModelFile, rule: Equation) -> dict[str, str]:
    tags = dict(rule.tags)
    current = [symbol.name for symbol in file.graph.symbols_in([rule.residual]) if symbol.lead == 0]
    own = [name for name in current if name in file.variables]
    choices = {"instrument": own, "shock": file.shocks}
    for tag in ("instrument", "rate", "shock", "inflation", "gap"):
        if tag in tags and tags[tag] not in (known := choices.get(tag, file.variables)):
            raise ModelFileError(
                f"{rule.place}: the policy rule's {tag} cannot be '{tags[tag]}'. {suggest(tags[tag], known)}"
            )
    if "instrument" not in tags:
        left = set(re.findall(NAME, rule.text.partition("=")[0])) & set(own)
        if len(left) != 1 and tags.get("rate") not in own:
            raise ModelFileError(
                f"{rule.place}: it is not clear which variable the policy rule sets. Name it in the tag, "
                "as in [role='policy_rule', instrument='r']."
            )
        tags["instrument"] = tags["rate"] if tags.get("rate") in own else left.pop()
    if len(shocks := [name for name in current if name in file.shocks]) == 1:
        tags.setdefault("shock", shocks[0])
    return tags
