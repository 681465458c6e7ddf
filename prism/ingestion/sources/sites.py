"""The sites that prism calls: how it introduces itself to each, and what to change when one says no."""

from dataclasses import dataclass

from requests.utils import default_user_agent

from prism.settings import SourceSettings
from prism.version import VERSION


@dataclass(frozen=True)
class Site:
    name: str  # as the store records it
    key: str  # in the table sources.user_agents
    addresses: str  # the settings that lead to it
    accept: str = "*/*"  # the formats to ask for

    def user_agent(self, sources: SourceSettings) -> str:
        if chosen := getattr(sources.user_agents, self.key):
            return str(chosen)
        if self.key == "fred":  # it is reported to leave other names waiting until they time out
            return default_user_agent()
        return f"prism-dsge/{VERSION}" + (f" ({sources.contact})" if sources.contact else "")

    def advice(self, status: int) -> str:
        if status != 403:
            return f"Check {self.addresses} under [sources]."
        contact = "" if self.key == "fred" else "set contact to your mail address, or "
        return (
            f"Under [sources], check {self.addresses}. If that is right, the site or your proxy refuses this "
            f"client: {contact}try another user_agents.{self.key}."
        )


BEA = Site("BEA", "bea", "bea_url")
BLS_FILES = Site("BLS", "bls", "bls_url")
BLS_API = Site("BLS", "bls", "bls_api_url")
H15 = Site("the Federal Reserve Board", "board", "h15_url")
FRBUS = Site(H15.name, "board", "frbus_url")
SPF = Site("the Philadelphia Fed", "philadelphia", "spf_url")
REAL_TIME = Site(SPF.name, "philadelphia", "realtime_url")
FRED = Site("FRED", "fred", "fred_csv_url")
FRED_API = Site("FRED", "fred", "fred_api_url and the key")
ALFRED = Site("ALFRED", "fred", "alfred_csv_url")
FRED_MD = Site("the St. Louis Fed", "fred", "fred_md_url")
