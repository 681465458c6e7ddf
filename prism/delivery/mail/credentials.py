"""The secrets with which mail signs in."""

from typing import Literal

from prism.errors import PrismError
from prism.settings import MailSettings

Secret = Literal["password", "client_secret", "refresh_token"]
SECRETS: tuple[Secret, ...] = ("password", "client_secret", "refresh_token")


class MailError(PrismError):
    """Nothing can be sent for now."""


def read_secret(settings: MailSettings, name: Secret) -> str:
    """The setting, or else its file. Read for each connection, so that a changed file needs no restart."""
    if (given := getattr(settings, name)) is not None:
        return str(given.get_secret_value())
    if (path := getattr(settings, f"{name}_file")) is None:
        return ""
    try:
        return str(path.read_text(encoding="utf-8-sig")).rstrip("\r\n")
    except (OSError, UnicodeDecodeError):
        # The path is left out, in case the secret itself was put there.
        raise MailError(f"Cannot read mail.{name}_file. Check its path and permissions.") from None
