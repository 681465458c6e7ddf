"""A user's recipe in Python: a file whose RECIPE is a subclass of Recipe."""

import hashlib
import inspect
import sys
import traceback
from functools import cache
from pathlib import Path
from types import ModuleType

from prism.errors import DataError, listed
from prism.recipes.recipe import Recipe

SUFFIX = ".py"


def is_python(name: str | Path) -> bool:
    return Path(name).suffix.lower() == SUFFIX


@cache
def recipe_class(text: str, path: Path) -> type[Recipe]:
    """Runs the text, and not the file: a stored run has only the first."""
    module = ModuleType(f"prism_recipe_{hashlib.sha256(text.encode()).hexdigest()[:12]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # a dataclass looks for its module there
    try:
        exec(compile(text, str(path), "exec"), vars(module))
    except Exception as error:
        lines = [at.lineno for at in traceback.extract_tb(error.__traceback__) if at.filename == str(path)]
        line, cause = (error.lineno, error.msg) if isinstance(error, SyntaxError) else (lines[-1], error)
        raise DataError(f"{path}, line {line}: {type(error).__name__}: {cause}. Correct that line.") from None
    kind = vars(module).get("RECIPE")
    if not (isinstance(kind, type) and issubclass(kind, Recipe)):
        raise DataError(
            f"{path} names no recipe. Define a subclass of prism.recipes.recipe.Recipe, and end the file "
            "with RECIPE = YourClass."
        )
    if inspect.isabstract(kind):
        lacking = listed([f"`{name}`" for name in sorted(kind.__abstractmethods__)])
        raise DataError(f"{path}: {kind.__name__} lacks {lacking}. Define what is missing.")
    return kind
