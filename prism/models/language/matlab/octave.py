"""Runs a piece of a user's MATLAB in Octave, and brings back its variables."""

import json
import shutil
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from prism import limits
from prism.errors import ModelFileError
from prism.models.language.matlab.values import UnreadError, Value

FLAG = "--octave (in Python, octave=True)"
# Files call on Dynare's own helpers, such as csolve. OCTAVE_PATH can name any other place.
_DYNARE = ("/usr/lib/dynare/matlab", "/usr/local/lib/dynare/matlab", "/opt/homebrew/lib/dynare/matlab")

_SCRIPT = r"""1;
function set_param_value(name, value)
  global M_; assert(any(strcmp(name, M_.param_names)), ['there is no parameter ' name]);
  M_.params(strcmp(name, M_.param_names)) = value; assignin('base', name, value);
end
function value = get_param_by_name(name)
  global M_; value = M_.params(strcmp(name, M_.param_names));
end
function text = prism_json(v)
  text = 'null';
  if ischar(v) && rows(v) <= 1
    text = ['"' sprintf('\\u%04x', double(v))(1:6 * numel(v)) '"'];
  elseif (isnumeric(v) || islogical(v)) && isreal(v) && ismatrix(v) && numel(v) <= 1e6
    numbers = regexprep(sprintf('%.17g,', full(v))(1:end - 1), {'Inf', 'NA'}, {'Infinity', 'NaN'});
    text = sprintf('{"rows":%d,"%s":[%s]}', rows(v), {'numbers', 'truths'}{1 + islogical(v)}, numbers);
  elseif iscell(v) && isvector(v)
    text = ['[' strjoin(cellfun(@prism_json, v(:)', 'UniformOutput', false), ',') ']'];
  elseif isstruct(v) && isscalar(v)
    pairs = cellfun(@(f) [prism_json(f) ':' prism_json(v.(f))], fieldnames(v)', 'UniformOutput', false);
    text = ['{"fields":{' strjoin(pairs, ',') '}}'];
  end
end
warning('off', 'all');
PATHS
global M_ options_ oo_
try
  source(CODE);
  prism_found = struct();
  for prism_name = setdiff(who(), {'ans', 'prism_found'})(:)'
    prism_found.(prism_name{1}) = eval(prism_name{1});
  end
catch prism_error
  prism_found = prism_error.message;
end
prism_file = fopen(RESULT, 'w'); fputs(prism_file, prism_json(prism_found)); fclose(prism_file);
"""


def literal(value: Value | None) -> str:
    if isinstance(value, str):
        return "'" + value.replace("'", "''").replace("\n", " ") + "'"
    if isinstance(value, list):
        return "{" + "; ".join(map(literal, value)) + "}"
    if isinstance(value, dict):
        return "struct(" + ", ".join(f"{literal(k)}, {{{literal(v)}}}" for k, v in value.items()) + ")"
    if value is None:
        return "[]"
    text = "[" + "; ".join(", ".join(map(repr, row)) for row in value.astype(float).tolist()) + "]"
    return f"logical({text})" if value.dtype == np.bool_ else text


def assignments(values: Mapping[str, Value]) -> str:
    return "".join(f"{name} = {literal(value)};\n" for name, value in values.items())


def run_octave(code: str, folders: Sequence[Path], files: Mapping[str, str] | None = None) -> dict[str, Any]:
    """Every variable afterwards, as JSON. It runs in the first of the `folders`, and can call the `files`."""
    if (program := shutil.which("octave-cli") or shutil.which("octave")) is None:
        raise ModelFileError("--octave needs GNU Octave, which is not on the PATH. Install it.")
    dynare = [Path(p, part) for p in _DYNARE for part in ("", "missing/stats") if Path(p, part).is_dir()]
    with tempfile.TemporaryDirectory() as scratch:
        script, lines, result = (Path(scratch, f"prism_{name}") for name in ("run.m", "lines.m", "result"))
        paths = [f"addpath({literal(str(path))});" for path in (scratch, *folders)]
        paths += [f"addpath({literal(str(path))}, '-end');" for path in dynare]
        text = _SCRIPT.replace("CODE", literal(str(lines))).replace("RESULT", literal(str(result)))
        written = {script.name: text.replace("PATHS", "".join(paths)), lines.name: f"1;\n{code}\n"}
        for name, content in (written | dict(files or {})).items():
            Path(scratch, name).write_text(content, encoding="utf-8")
        try:
            done = subprocess.run(
                [program, "--quiet", "--no-window-system", "--no-history", str(script)],
                cwd=folders[0] if folders else scratch,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=limits.OCTAVE_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise UnreadError(f"Octave did not finish in {limits.OCTAVE_SECONDS} seconds") from None
        except OSError as error:
            raise ModelFileError(
                f"{program} cannot be started ({error.strerror}). Install it again."
            ) from None
        stopped = done.stderr.decode(errors="replace")[-300:] or "it stopped early"
        found = json.loads(result.read_text()) if result.exists() else stopped
    if isinstance(found, str):
        raise UnreadError(f'Octave says "{" ".join(found.split())[:300]}"')
    return found["fields"]
