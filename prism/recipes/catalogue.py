"""Finding a model's recipe."""

from collections.abc import Sequence
from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from prism import defaults
from prism.errors import DataError, suggest
from prism.models.model import Model
from prism.recipes import library
from prism.recipes.python_recipe import is_python, recipe_class
from prism.recipes.recipe import Recipe
from prism.recipes.toml_parsing import parse_recipe
from prism.recipes.toml_recipe import TomlRecipe
from prism.text_files import read_toml_text


@cache
def library_recipes() -> dict[str, type[Recipe]]:
    names = (module.name for module in iter_modules(library.__path__))
    return {name.replace("_", "-"): import_module(f"{library.__name__}.{name}").RECIPE for name in names}


def recipe_for(model: Model, named: str | Path | None = None) -> Recipe:
    """The one that is `named`, a library name or a file; or else the one that the model file names."""
    name, known = str(named or model.recipe or ""), library_recipes()
    if not name:
        kind = next((k for k in known.values() if k.recognises(model.observables)), known[defaults.RECIPE])
        return kind(columns_of(model), model, declared=False)
    if name in known:
        return known[name](columns_of(model), model)
    path = (Path() if named else model.folder or Path()) / Path(name).expanduser()
    return file_recipe(model, _text_of(path), path)


def recipe_alone(named: str | Path) -> Recipe:
    """Without a model: of every observable that it can make."""
    if kind := library_recipes().get(str(named)):
        return kind(list(kind.KNOWN))
    return file_recipe(None, _text_of(path := Path(named).expanduser()), path)


def file_recipe(model: Model | None, text: str, path: Path) -> Recipe:
    """A recipe in Python is run here."""
    if is_python(path):
        kind = recipe_class(text, path)
        return kind(columns_of(model) if model else list(kind.KNOWN), model, text=text, path=path)
    if model:
        return toml_recipe(model, text, path)
    table = parse_recipe(text, str(path))
    return TomlRecipe(list(table.observables), text=text, path=path, table=table)


def _text_of(path: Path) -> str:
    if not path.is_file():
        hint = suggest(path.name, library_recipes())
        raise DataError(f"There is no recipe at {path}. Give a TOML or Python file, or a name. {hint}")
    return read_toml_text(path, DataError)


def toml_recipe(model: Model, text: str, path: Path) -> TomlRecipe:
    return TomlRecipe(columns_of(model), model, text=text, path=path, table=parse_recipe(text, str(path)))


def default_recipe(observables: Sequence[str] | None = None) -> Recipe:
    """For the US data when there is no model: by default, of every observable that it can make."""
    kind = library_recipes()[defaults.RECIPE]
    return kind(list(kind.KNOWN) if observables is None else observables)


def columns_of(model: Model) -> list[str]:
    return [model.file.logs.get(name, name) for name in model.observables]


def undeclared_note(recipe: Recipe) -> str | None:
    if recipe.declared or recipe.model is None:
        return None
    pooled = "pooled with a VAR" if recipe.publication.weights else "its own, and is not pooled"
    return (
        f"Note: {recipe.model.name} names no recipe, so its observables' names gave it the recipe "
        f"{recipe.name}. Its forecast is {pooled}. To choose, add a line to its file: "
        "`// prism: recipe = NAME`, with a recipe's name or file."
    )
