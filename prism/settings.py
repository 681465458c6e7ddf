"""Settings, from `PRISM_*` variables, then ./prism.toml, then prism.toml in PRISM_HOME."""

import json
import math
import os
import re
from contextlib import suppress
from datetime import date, time
from pathlib import Path
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo

from platformdirs import user_data_path
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, SecretStr, ValidationError
from pydantic_settings import (
    BaseSettings,
    NoDecode,
    PydanticBaseSettingsSource,
    SettingsConfigDict,
    SettingsError,
)

from prism import defaults
from prism.errors import PrismError
from prism.text_files import parse_toml, read_toml_text


class Section(BaseModel):
    """A table of prism.toml. A misspelt key is an error, not a silent default."""

    model_config = ConfigDict(extra="forbid", frozen=True)


def check_address(address: str) -> str:
    pattern = r"[\w!#$%&'*+/=^`{|}~.-]+@[\w-]+(\.[\w-]+)*"
    if len(address) > 254 or not re.fullmatch(pattern, address, re.ASCII):
        raise ValueError("write one bare mail address, such as name@example.org")
    return address


def _check_web_address(url: str) -> str:
    if not re.fullmatch(r"https?://[^\s/\[\]]+(/\S*)?", url):
        raise ValueError("write an address that starts with https:// or http://")
    return url


def _as_list(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    return json.loads(value) if value.startswith("[") else re.findall(r"[^,;\s]+", value)


def _as_sources(value: Any) -> Any:
    """The name of an OECD dataflow has commas."""
    if isinstance(value, str) and not value.startswith("["):
        return re.findall(r"[^,;\s=]+=[^\s/;=]+/[^,;\s]*|[^,;\s]+", value)
    return _as_list(value)


Address = Annotated[str, AfterValidator(check_address)]
WebAddress = Annotated[str, AfterValidator(_check_web_address)]
Addresses = Annotated[tuple[Address, ...], NoDecode, BeforeValidator(_as_list)]
Text = Annotated[str, BeforeValidator(str)]  # from a notebook, it may come as a path or a quarter
UserPath = Annotated[Path, AfterValidator(Path.expanduser)]


class RunSettings(Section):
    """What scheduled runs do, and the defaults of `prism run`."""

    model: Text = Field(
        default_factory=lambda: defaults.MODEL, description="A library name, or the path of a `.mod` file."
    )
    recipe: Text | None = Field(
        default=None,
        description="A library recipe, or a TOML or Python file, in place of the one that the model file "
        "names. It goes with `model`, and is not used when `--model` names another.",
    )
    seed: int = Field(default=1, ge=0, description="One seed gives one result.")
    quick: bool = Field(default=False, description="Few draws, for a first look. It can miss a mode.")
    sampler: str | None = Field(
        default=None,
        description="`metropolis`, `nuts` or `smc`. The default, `auto`, chooses by the model's size.",
    )
    effective_draws: int | None = Field(
        default=None,
        ge=1,
        description="How many to aim for; by default the model file's number, or 1,000. A run with under 400 "
        "for any parameter is held.",
    )
    workers: int | None = Field(
        default=None, ge=1, description="Cores to use; by default all. It does not change the result."
    )
    cluster: str | None = Field(
        default=None, description="The address of a Dask scheduler. It does not change the result."
    )
    scale_pandemic: bool = Field(
        default=True,
        description="Estimate larger shocks for 2020-21, so that those quarters do not decide the "
        "parameters.",
    )
    stand_ins: bool = Field(
        default=False,
        description="Use stated approximations for a missing natural rate, GDP price index or surveys.",
    )
    structural: bool = Field(
        default=False, description="Publish the model's own forecast, and not the production forecast."
    )
    with_survey: bool = Field(
        default=False, description="Draw the production forecast towards the latest SPF."
    )
    extra_variables: Annotated[tuple[str, ...], NoDecode, BeforeValidator(_as_list)] = Field(
        default=(),
        description="Stored series to forecast too, by a regression on the model's variables. Write "
        "`growth(ID)` or `level(ID)` to say in which form.",
    )
    alternatives: Annotated[tuple[str, ...] | None, NoDecode, BeforeValidator(_as_list)] = Field(
        default=None,
        description="The example scenarios that a briefing prints if its round has none. By default they "
        "are the recipe's, and `[]` prints none.",
    )
    accepted_checks: Annotated[tuple[str, ...], NoDecode, BeforeValidator(_as_list)] = Field(
        default=(),
        description="Names from `prism model check`. A scheduled run that fails only these is not held.",
    )
    title: str | None = Field(
        default=None, description="The briefing's title, and the start of the mail's subject."
    )
    round: UserPath | None = Field(
        default=None, description="The file of the staff's judgement and commentary."
    )


class MailSettings(Section):
    """The mail server, and who is written to."""

    host: str | None = Field(default=None, description="The SMTP server.")
    port: int | None = Field(
        default=None, ge=1, le=65535, description="By default 587, 465 or 25, to suit `security`."
    )
    security: Literal["starttls", "tls", "none"] = Field(
        default="starttls",
        description="`starttls`, `tls`, or `none` for a local relay. A login is refused with `none`.",
    )
    ca_file: UserPath | None = Field(
        default=None,
        description="A PEM file of the authorities to trust in place of the system's. Checking cannot be "
        "switched off.",
    )
    username: str | None = Field(default=None, description="The account to sign in to.")
    password: SecretStr | None = Field(default=None, description="Set it as `PRISM_MAIL__PASSWORD`.")
    password_file: UserPath | None = Field(
        default=None,
        description="A file that holds only the password. It is read at each connection, if `password` is "
        "not set.",
    )
    oauth: Literal["microsoft", "google"] | None = Field(
        default=None, description="`microsoft` or `google`, to sign in with OAuth in place of a password."
    )
    tenant: str | None = Field(default=None, pattern=r"^[\w.-]+$", description="The Microsoft 365 tenant.")
    client_id: str | None = Field(default=None, description="The OAuth application's id.")
    client_secret: SecretStr | None = Field(default=None, description="The OAuth application's secret.")
    client_secret_file: UserPath | None = Field(
        default=None, description="A file that holds only that secret."
    )
    refresh_token: SecretStr | None = Field(
        default=None, description="The account's refresh token, for Google."
    )
    refresh_token_file: UserPath | None = Field(
        default=None, description="A file that holds only that token."
    )
    token_url: WebAddress | None = Field(
        default=None, description="Where to ask for a token, in place of the provider's usual address."
    )
    scope: str | None = Field(
        default=None,
        description="Microsoft's OAuth scope. By default it is `https://outlook.office365.com/.default`, or "
        "`https://outlook.office365.us/.default` if `host` or `token_url` is in the US government's cloud.",
    )
    sender: Address | None = Field(default=None, description="A bare address.")
    sender_name: str = Field(default="PRISM", description="The name shown beside it.")
    recipients: Addresses = Field(
        default=(),
        description="Who gets briefings. They see each other's addresses. Without any, scheduled briefings "
        "are only written.",
    )
    operators: Addresses = Field(default=(), description="Who is told of failures.")
    reviewers: Addresses = Field(default=(), description="Who gets drafts; by default the operators.")
    timeout: float = Field(default=60, gt=0, description="Seconds to wait for each reply.")


WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def _as_update_rules(given: Any) -> Any:
    if given is False or str(given).strip().lower() in ("off", "false", "never"):
        return ()
    return rules if isinstance(rules := _as_list(given), list | tuple) else [rules]


def _update_rule(given: Any) -> str | date | float:
    text = str(given).strip().lower()
    if text in (*WEEKDAYS, "weekly"):
        return "friday" if text == "weekly" else text
    with suppress(ValueError):
        return date.fromisoformat(text)
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise ValueError('write "weekly", a weekday, a date such as 2027-01-26, or a threshold such as 0.2')


UpdateRule = Annotated[str | date | float, BeforeValidator(_update_rule)]


class ScheduleSettings(Section):
    """When the scheduler works, and what it reads."""

    timezone: ZoneInfo = Field(
        default_factory=lambda: ZoneInfo("America/New_York"),
        description="That of `ingest_at`, and of the dates on vintages and briefings.",
    )
    ingest_at: time = Field(
        default=time(9, 30),
        description="The first pass from this time fetches the day's data. GDP and prices come out at 08:30.",
    )
    every_minutes: float = Field(
        default=60,
        gt=0,
        le=1440,
        description="Between passes. With cron, set it to cron's interval, because the health check relies "
        "on it.",
    )
    folder: UserPath | None = Field(
        default=None, description="Read this folder at every pass, in place of the live sources."
    )
    settle_minutes: float = Field(
        default=10,
        ge=0,
        le=10_080,
        description="How long a text file in `folder` must stay unchanged if it ends without a line break. "
        "0 takes every file as whole.",
    )
    catch_up_quarters: int = Field(
        default=4, ge=0, description="How many missed quarters before the newest are made up after downtime."
    )
    approval: bool = Field(
        default=False, description="Whether every briefing is a draft until it is released."
    )
    review_days: float = Field(
        default=3, ge=0, le=365, description="How long a draft may wait before the operators are told."
    )
    updates: Annotated[tuple[UpdateRule, ...], NoDecode, BeforeValidator(_as_update_rules)] = Field(
        default=(),
        description="When to mail a one-page update between quarters: `weekly`, which is on Fridays; a "
        "weekday; a date; or a number, for whenever the forecast moves by more than that many points. A list "
        "may mix them. By default there are none.",
    )


def _fred_key_from_environment() -> SecretStr | None:
    key = os.environ.get("FRED_API_KEY", "").strip()
    return SecretStr(key) if key else None


Header = Annotated[str, Field(pattern=r"^[!-~][ -~]*$")]
Route = Literal["publishers", "fred"]


class UserAgents(Section):
    """The User-Agent header for each publisher, in place of prism's own."""

    bea: Header | None = Field(default=None, description="For the Bureau of Economic Analysis.")
    bls: Header | None = Field(default=None, description="For the Bureau of Labor Statistics.")
    board: Header | None = Field(default=None, description="For the Federal Reserve Board.")
    philadelphia: Header | None = Field(default=None, description="For the Philadelphia Fed.")
    fred: Header | None = Field(default=None, description="For the St. Louis Fed.")
    sdmx: Header | None = Field(default=None, description="For the agencies that are called by SDMX.")


class SourceSettings(Section):
    """Where downloads come from. Change an address if its publisher moves the files."""

    routes: Annotated[tuple[Route, ...], NoDecode, BeforeValidator(_as_list)] = Field(
        default=(),
        description="`publishers`, `fred` or both, in the order to try. By default both, with FRED first if "
        "it has a key or another address. Beside such a mirror, publishers are called only if "
        "they are named here or their own addresses are set.",
    )
    contact: Address | None = Field(
        default=None,
        description="A mail address that is shown to the publishers. Without it, BLS's API is used and not "
        "its files.",
    )
    user_agents: UserAgents = Field(default_factory=UserAgents)
    bea_url: WebAddress = Field(
        default="https://apps.bea.gov/national/Release/TXT",
        description="The folder of BEA's national accounts.",
    )
    bls_url: WebAddress = Field(
        default="https://download.bls.gov/pub/time.series", description="The folder of BLS's files."
    )
    bls_api_url: WebAddress = Field(
        default="https://api.bls.gov/publicAPI/v1/timeseries/data/", description="BLS's API."
    )
    bls_api_key: SecretStr | None = Field(
        default=None,
        description="With a key, BLS allows 500 requests a day, and not 25 for all who share an address. Set "
        "it as `PRISM_SOURCES__BLS_API_KEY`.",
    )
    h15_url: WebAddress = Field(
        default="https://www.federalreserve.gov/releases/h15/data/FRB_h15_xml.zip",
        description="The Board's H.15 interest rates: the release's archive, or a CSV package.",
    )
    alfred_csv_url: WebAddress = Field(
        default="https://alfred.stlouisfed.org/graph/alfredgraph.csv",
        description="ALFRED's past vintages, without a key.",
    )
    realtime_url: WebAddress = Field(
        default="https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/real-time-data/data-files/xlsx",
        description="The folder of the Philadelphia Fed's real-time data set.",
    )
    fred_csv_url: WebAddress = Field(
        default="https://fred.stlouisfed.org/graph/fredgraph.csv", description="FRED, without a key."
    )
    fred_api_url: WebAddress = Field(default="https://api.stlouisfed.org/fred", description="FRED's API.")
    fred_api_key: SecretStr | None = Field(
        default_factory=_fred_key_from_environment,
        description="With a key, FRED's API is used. By default it is the variable `FRED_API_KEY`.",
    )
    spf_url: WebAddress = Field(
        default="https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/survey-of-professional-forecasters",
        description="The folder of the Survey of Professional Forecasters.",
    )
    frbus_url: WebAddress = Field(
        default="https://www.federalreserve.gov/econres/files/data_only_package.zip",
        description="The Board's FRB/US data, for expected inflation.",
    )
    fred_md_url: WebAddress = Field(
        default="https://www.stlouisfed.org/-/media/project/frbstl/stlouisfed/research/fred-md",
        description="The folder of FRED-MD and FRED-QD.",
    )
    nowcast_series: bool = Field(
        default=True, description="Also fetch the indicators, the drivers' series and the SPF's forecasts."
    )
    extra_series: Annotated[tuple[str, ...], NoDecode, BeforeValidator(_as_sources)] = Field(
        default=(),
        description="More series to fetch and store: FRED's ids, or `NAME=AGENCY:FLOW/KEY` for one by SDMX.",
    )
    sdmx_urls: dict[str, WebAddress] = Field(
        default_factory=dict,
        description="By agency, the address of its SDMX service, if it has moved or is not a known one.",
    )
    proxy: SecretStr | None = Field(
        default=None, description="It may hold a password. By default `HTTPS_PROXY` is used."
    )
    timeout: float = Field(default=30, gt=0, le=3600, description="Seconds to wait for each reply.")
    retries: int = Field(default=3, ge=0, le=10, description="For each request.")
    backoff: float = Field(
        default=2, ge=0, description="Seconds before the first retry. It doubles with each."
    )
    requests_per_minute: float = Field(default=100, ge=1, description="To each source.")

    @property
    def route_order(self) -> tuple[Route, ...]:
        """Whoever has set up FRED, with a key or a mirror, gets the data from there."""
        fred_first = self.fred_api_key or self._mirrors_fred()
        return tuple(dict.fromkeys(self.routes)) or (
            ("fred", "publishers") if fred_first else ("publishers", "fred")
        )

    def may_call(self, address: str) -> bool:
        """Beside a mirror of FRED, another address is called only if it is set too, or `routes` asks."""
        return "publishers" in self.routes or self._is_changed(address) or not self._mirrors_fred()

    def _mirrors_fred(self) -> bool:
        return self._is_changed("fred_csv_url") or self._is_changed("fred_api_url")

    def _is_changed(self, name: str) -> bool:
        return bool(getattr(self, name) != type(self).model_fields[name].default)


class Settings(BaseSettings):
    """Where the store is. These keys come before any table."""

    model_config = SettingsConfigDict(env_prefix="PRISM_", env_nested_delimiter="__", env_ignore_empty=True)

    home: Path = Field(
        default_factory=lambda: user_data_path("prism"),
        description="Holds the SQLite store, briefings under `runs/`, and checkpoints. By default it is the "
        "user's data folder, such as `~/.local/share/prism`.",
    )
    database_url: SecretStr | None = Field(
        default=None,
        description="`sqlite:///PATH` or `postgresql://USER:PASSWORD@HOST/DATABASE`; by default `prism.db` "
        "in `home`. PostgreSQL needs the `postgres` extra, and also takes its password from "
        "`PGPASSWORD` or `~/.pgpass`.",
    )
    sources: SourceSettings = Field(default_factory=SourceSettings)
    run: RunSettings = Field(default_factory=RunSettings)
    mail: MailSettings = Field(default_factory=MailSettings)
    schedule: ScheduleSettings = Field(default_factory=ScheduleSettings)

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
    return parse_toml(read_toml_text(path, PrismError), path, PrismError)
