"""Reads a model file, statement by statement."""

import copy
import re
from collections.abc import Callable, Mapping
from functools import cache, partial
from itertools import pairwise

from prism import limits
from prism.errors import ModelFileError
from prism.models.boundaries import terminal_levels
from prism.models.calibration import calibrate
from prism.models.language import constraints, declarations, equations, experiments, policy, stochastics
from prism.models.language.commands import COMMANDS, DETERMINISTIC, FILE, KEYWORDS, STOCHASTIC
from prism.models.language.estimation_command import settle_estimation
from prism.models.language.external_functions import read_external_function
from prism.models.language.matlab.flow import Flow
from prism.models.language.matlab.lines import assigned
from prism.models.language.matlab.reader import MatlabReader
from prism.models.language.matlab.side_files import SideFiles
from prism.models.language.matlab.workspace import Workspace
from prism.models.language.model_file import Assignment, Command, ModelFile, Option, Refusal, stderr_name
from prism.models.language.options import judge, refuse, with_standing
from prism.models.language.rewriting import rewrite
from prism.models.language.source import NAME, Source, Span
from prism.models.language.steady_file import read_steady_state_model, settle_steady_state
from prism.models.steady_state import find_steady_state

# The readers of what commands.py calls obeyed. A command that only has options needs none: see file.command.
_BLOCKS: dict[str, Callable[[ModelFile, dict[str, str], list[Span]], None]] = {
    "model": equations.read_model,
    "steady_state_model": read_steady_state_model,
    "initval": equations.read_initval,
    "shocks": stochastics.read_shocks,
    "shock_groups": stochastics.read_shock_groups,
    "conditional_forecast_paths": stochastics.read_conditions,
    "estimated_params": stochastics.read_estimated_params,
    "estimated_params_init": stochastics.read_estimated_params_init,
    "estimated_params_bounds": stochastics.read_estimated_params_bounds,
    "observation_trends": stochastics.read_observation_trends,
    "occbin_constraints": constraints.read_constraints,
    "optim_weights": policy.read_optim_weights,
    "osr_params_bounds": policy.read_osr_bounds,
}
_COMMANDS: dict[str, Callable[[ModelFile, Command, Span], None]] = {  # with all that follows the keyword
    "planner_objective": policy.read_objective,
    **dict.fromkeys(policy.PLANNERS, policy.read_planner),
    "osr_params": policy.read_osr_params,
    "osr": policy.read_osr,
}
_REFUSED = re.compile(
    rf"^[ \t]*({'|'.join(name for name, rule in COMMANDS.items() if FILE in rule.stops)})\b(?![ \t]*=)",
    re.MULTILINE,
)
_BARE = ("planner_objective",)  # an expression follows, so a bracket opens no options
_SET_VALUES = ("shocks", "initval")  # blocks that are passed over after the first solving command
# Dynare reads these once, before any MATLAB runs, so no `if` or `for` around them counts.
_STRUCTURE = declarations.KEYWORDS | {
    "model", "steady_state_model", "external_function", "planner_objective", "ramsey_model",
    "ramsey_constraints", "occbin_constraints",
}  # fmt: skip


def parse_model(
    source: Source,
    file_name: str,
    steady_code: str | None = None,
    *,
    side: SideFiles | None = None,
    overrides: Mapping[str, float] | None = None,
    strict: bool = True,
) -> ModelFile:
    """`steady_code` is the MATLAB function that Dynare would call for the steady state.

    The `overrides` are values that MATLAB's lines are to see in place of the file's own.
    """
    file, rest = ModelFile(strict=strict), source.whole()
    reader = _Reader(Workspace(file, side or SideFiles(), overrides or {}), file_name, steady_code)
    # Looked for first, because what leads up to it may make no sense without it.
    if refused := _REFUSED.search(source.text):
        refuse(file, COMMANDS[refused[1]], f"'{refused[1]}'", source.place(refused.start(1)))
    file.instruments = policy.instruments_named(source.text)
    while rest:
        rest = reader.read_next(rest.stripped())
    vcov = re.search(r"^[ \t]*vcov\s*=", source.text, re.MULTILINE)
    if vcov and not any(line.name.startswith("stderr_") for line in file.calibration):
        raise source.whole().error("Dynare++'s 'vcov' is not supported. Use a shocks block.", vcov.start())
    settle_estimation(file, reader.workspace.side)
    experiments.note_unused_shocks(file)
    return reader.finished(file)


def check_model(file: ModelFile, file_name: str) -> None:
    if not file.equations:
        raise ModelFileError(f"{file_name} has no equations. Put them between `model;` and `end;`.")
    if len(file.variables) > limits.VARIABLES:
        raise ModelFileError(
            f"{file_name} has more than {limits.VARIABLES} variables. Make the model smaller."
        )
    used = {symbol.name for symbol in file.graph.symbols_in(e.residual for e in file.equations)}
    if unused := [name for name in file.variables if name not in used]:
        raise ModelFileError(
            f"{file_name}: no equation uses {', '.join(unused)}. Add the equation, remove it from var, or "
            "give --nostrict."
        )
    if len(file.equations) != len(file.variables):
        raise ModelFileError(
            f"{file.equations[0].place}: the model has {len(file.equations)} equations for "
            f"{len(file.variables)} variables. Write one equation for each name in var."
        )


class _Reader:
    def __init__(self, workspace: Workspace, file_name: str, steady_code: str | None) -> None:
        self.file, self.workspace = workspace.file, workspace
        self._file_name, self._steady_code = file_name, steady_code
        self._flow = Flow(MatlabReader(workspace), self._is_dynares)
        self._read: set[int] = set()  # where the statements start that a loop must not repeat
        self.file.matlab = workspace

    def finished(self, file: ModelFile) -> ModelFile:
        file.matlab = None
        settle_steady_state(self.workspace, file, self._file_name, self._steady_code)
        rewrite(file, self.workspace.overrides)
        check_model(file, self._file_name)
        return file

    def read_next(self, rest: Span) -> Span:
        """As in Dynare, a line that starts with neither a keyword nor a declared name is MATLAB."""
        if empty := rest.match(";"):
            return rest.after(empty)
        if not self._is_dynares(rest) or (word := rest.match(NAME)) is None:
            return self._flow.read_line(rest)
        if rest.match(rf"{NAME}\s*[=.]"):
            return self._assign(word[0], rest)
        statement, rest = _next_statement(rest)
        return self._obey(word[0].lower(), statement, statement.after(word), rest)

    def _is_dynares(self, rest: Span) -> bool:
        start = rest.match(rf"({NAME})\s*([=.]?)")
        return bool(start and (start[1] in self.file.kinds if start[2] else start[1].lower() in KEYWORDS))

    def _obey(self, keyword: str, statement: Span, arguments: Span, rest: Span) -> Span:
        file, rule = self.file, COMMANDS[keyword]
        if keyword == "verbatim":
            return self._verbatim(statement, rest)
        bare = keyword in (*_BARE, *declarations.KEYWORDS)
        given, surplus = ({}, arguments) if bare else arguments.options()
        words = [word for word in surplus.words if word.lower() in KEYWORDS and word not in file.kinds]
        if not bare and (words or "=" in surplus.text or (rule.block and surplus)):
            raise statement.error(f"the ';' after '{keyword}' is missing. Add it.")
        body, rest = _block(statement, rest) if rule.block else ([], rest)
        repeated = statement.start in self._read and keyword not in _SET_VALUES
        if repeated or (self._flow.passed_over and keyword not in _STRUCTURE):
            return rest
        self._read.add(statement.start)
        matters = (rule.status == "obeyed" or rule.solving) and keyword not in (*_STRUCTURE, "steady")
        if matters and not file.solved:
            self._flow.require_known(statement)
        if keyword in declarations.KEYWORDS:
            declarations.read_declaration(file, keyword, arguments)
            return rest
        options = {key.lower(): Option(value, statement.place) for key, value in given.items()}
        options = with_standing(file, keyword, options)
        command = Command(keyword, options, surplus.words, statement.place, rule.solving)
        judge(file, command)
        experiments.record_step(file, command, statement, body)
        if file.solved and keyword in _SET_VALUES:
            lines = [line for line, after in pairwise([*body, statement]) if not after.match("periods")]
            sized = [word for line in lines if line.match("var|corr") for word in line.words]
            file.set_later(
                [stderr_name(name) for name in sized if name in file.shocks + file.variables], command.place
            )
        elif keyword in _BLOCKS:
            _BLOCKS[keyword](file, given, body)
        elif not rule.block:
            if keyword in _COMMANDS:
                _COMMANDS[keyword](file, command, arguments)
            self._command(command, arguments)
        file.commands.append(command)
        return rest

    def _assign(self, name: str, rest: Span) -> Span:
        file = self.file
        if prior := rest.match(rf"{NAME}\s*\.\s*(prior|options|subsamples)\b"):
            raise rest.error(f"'{name}.{prior[1]}' is not supported. State the prior in estimated_params.")
        if file.solved:
            if not self._flow.passed_over:
                file.set_later([name], rest.place)
            return self._flow.read_line(rest)
        statement, rest = _next_statement(rest)
        if self._flow.passed_over:
            return rest
        self._flow.require_known(statement)
        formula = assigned(statement)[1]
        if file.kinds[name] != "parameter" or formula is None:
            raise statement.error(f"'{name}' is not a parameter. Give its value in an initval block.")
        file.assign(Assignment(name, equations.read_number(file, formula), statement.place))
        self.workspace.values.pop(name, None)
        return rest

    def _command(self, command: Command, arguments: Span) -> None:
        file, keyword = self.file, command.name
        if keyword == "external_function":
            read_external_function(file, command, self.workspace.side)
        if keyword == "load_params_and_steady_state":
            equations.read_saved_values(file, arguments, self.workspace.side)
        if keyword == "estimation" and not file.command(keyword):
            file.estimation, file.set_before_estimation = command.options, dict(file.later)
        if keyword in STOCHASTIC and not file.command(*STOCHASTIC):
            file.loglinear = command.options.get("loglinear")
            if "order" not in command.options and not file.linear:
                text = "Dynare's order is 2 by default. Results are first order, or second with --order 2."
                file.refusals.append(Refusal(f"{command.place}: {text}"))
        if keyword in ("steady", "check") and not file.solved:
            self._find_steady_state(command)
        if command.solving and not file.solved:
            file.solved, file.unchecked = True, "nocheck" in with_standing(file, "steady", {})
            self.workspace.steady = None
            if (endval := file.command("endval")) and keyword not in DETERMINISTIC:
                raise ModelFileError(
                    f"{endval.place}: 'endval' before '{keyword}' is not supported. Use initval alone."
                )

    def _find_steady_state(self, command: Command) -> None:
        """Only if a later line asks for one of its values."""
        file, workspace = self.file, self.workspace
        written = [line.name for line in file.steady_state + file.steady_guess if line.name in file.kinds]
        computed = [*file.variables, *written]
        file.unknown |= dict.fromkeys(computed, command.place)
        file.unchecked, workspace.from_steady = "nocheck" in with_standing(file, "steady", {}), set(computed)
        so_far = copy.copy(file)
        vars(so_far).update(
            {key: copy.copy(x) for key, x in vars(file).items() if isinstance(x, list | dict | set)}
        )
        workspace.steady = cache(partial(self._steady_values, so_far))

    def _steady_values(self, so_far: ModelFile) -> dict[str, float]:
        self.file.computed_by_matlab = True
        file, overrides = self.finished(so_far), self.workspace.overrides
        values = find_steady_state(file, calibrate(file, overrides) | terminal_levels(file, overrides))
        return {name: values[name] for name in so_far.declared}

    def _verbatim(self, opening: Span, rest: Span) -> Span:
        while rest:
            if end := rest.match(r"end\s*;"):
                return rest.after(end)
            rest = self._flow.read_line(rest)
        raise opening.error("this block is never closed. Add `end;`.")


def _next_statement(rest: Span) -> tuple[Span, Span]:
    statement = next(rest.split(";"))
    if statement.end == rest.end:
        raise statement.error("this statement does not end. Add a ';'.")
    return statement, Span(rest.source, statement.end + 1, rest.end)


def _block(opening: Span, rest: Span) -> tuple[list[Span], Span]:
    body: list[Span] = []
    while rest:
        statement, rest = _next_statement(rest)
        if statement.match(r"end\s*$"):
            return body, rest
        if statement.match(r"end\s"):
            raise statement.error("the ';' after `end` is missing. Add it.")
        if statement.text.split()[-1:] == ["end"]:
            raise statement.error("the ';' before `end` is missing. Add it.")
        if statement.match(rf"({'|'.join(_BLOCKS)})\s*(\([^()]*\))?\s*$"):
            break
        if statement:
            body.append(statement)
    raise opening.error("this block is never closed. Add `end;`.")
