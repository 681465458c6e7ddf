"""Taking secrets out of text that we did not write, such as a library's error."""

import re
from collections.abc import Iterator
from contextlib import suppress
from urllib.parse import quote, unquote

from pydantic import BaseModel, SecretStr

from prism.delivery.mail.credentials import SECRETS, MailError, read_secret
from prism.settings import Settings

_PASSWORD_IN_URL = re.compile(r"(://[^/\s:@]*:|[?&](?:password|api_key)=)((?<=:)[^\s/]+(?=@)|(?<==)[^\s&]+)")


def redact(text: str, settings: Settings) -> str:
    secrets = set(_secrets(settings))
    secrets |= {found[2] for secret in secrets for found in _PASSWORD_IN_URL.finditer(secret)}
    for name in SECRETS:
        with suppress(MailError):
            secrets.add(read_secret(settings.mail, name))
    spellings = {form for secret in secrets for form in (secret, quote(secret, safe=""), unquote(secret))}
    for secret in sorted(filter(None, spellings), key=len, reverse=True):
        text = text.replace(secret, "***")
    return _PASSWORD_IN_URL.sub(r"\1***", text)


def _secrets(section: BaseModel) -> Iterator[str]:
    for _, value in section:
        if isinstance(value, SecretStr):
            yield value.get_secret_value()
        elif isinstance(value, BaseModel):
            yield from _secrets(value)
