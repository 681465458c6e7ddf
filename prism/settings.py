"""Settings, from `PRISM_*` variables, then ./prism.toml, then prism.toml in PRISM_HOME."""

import os
import tomllib
from pathlib import Path
from typing import Any

from platformdirs import user_data_path
from pydantic import BaseModel, ConfigDict, Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, PydanticBaseSettingsSource, SettingsConfigDict, SettingsError

from prism.errors import PrismError


class Section(BaseModel):
    """A table of prism.toml. A misspelt key is an error, not a silent default."""

    model_config = ConfigDict(extra="forbid", frozen=True)


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="PRISM_", env_nested_delimiter="__", env_ignore_empty=True)

    home: Path = Field(default_factory=lambda: user_data_path("prism"))
    database_url: SecretStr | None = None

    @property
    def store_url(self) -> str:
        if self.database_url is not None:
            return self.database_url.get_secret_value()
        return f"sqlite:///{self.home / 'prism.db'}"

    @classmethod
    def settings_customise_sources(
        cls,
        settings_cls: type[BaseSettings],
        init_settings: PydanticBaseSettingsSource,
        env_settings: PydanticBaseSettingsSource,
        dotenv_settings: PydanticBaseSettingsSource,
        file_secret_settings: PydanticBaseSettingsSource,
    ) -> tuple[PydanticBaseSettingsSource, ...]:
        # The files' values arrive as arguments, and the environment outranks them.
        return env_settings, init_settings


def load_settings() -> Settings:
    local = _read(Path("prism.toml"))
    home = Path(os.environ.get("PRISM_HOME") or str(local.get("home", user_data_path("prism")))).expanduser()
    values = _read(home / "prism.toml")
    for key, value in local.items():
        both_tables = isinstance(value, dict) and isinstance(values.get(key), dict)
        values[key] = values[key] | value if both_tables else value
    try:
        settings = Settings(**values)
    except ValidationError as error:
        # The offending values are left out: one may be a password.
        problems = "; ".join(f"{'.'.join(map(str, e['loc']))}: {e['msg']}" for e in error.errors())
        raise PrismError(f"Bad setting ({problems}). Correct prism.toml or the PRISM_* variable.") from None
    except SettingsError as error:
        raise PrismError(f"Bad setting ({error}). Correct the PRISM_* variable.") from None
    return settings.model_copy(update={"home": home.resolve()})


def _read(path: Path) -> dict[str, Any]:
    if not path.is_file():
        return {}
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError, OSError) as error:
        raise PrismError(f"Cannot read {path}: {error}. Correct it, and save it as UTF-8 TOML.") from None
