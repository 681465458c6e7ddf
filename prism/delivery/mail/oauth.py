"""An access token for the mail server, from Microsoft 365 or Google. No error quotes a secret."""

import re
from urllib.parse import urlsplit

from prism.delivery.mail.credentials import MailError, read_secret
from prism.settings import MailSettings

_GOOGLE_URL = "https://oauth2.googleapis.com/token"
_MICROSOFT_URL = "https://login.microsoftonline.{cloud}/{tenant}/oauth2/v2.0/token"
_MICROSOFT_SCOPE = "https://outlook.office365.{cloud}/.default"
_GOVERNMENT_HOSTS = (".office365.us", ".microsoftonline.us")
_CLIENT = "Check mail.client_id, and that mail.client_secret is the secret's value and has not expired."
_ADVICE = {
    "invalid_client": _CLIENT,
    "unauthorized_client": "Check mail.client_id, and that the application is registered for this account.",
    "invalid_grant": "The refresh token has expired or was revoked. Get a new one for mail.refresh_token.",
    "invalid_request": "Check mail.tenant, mail.client_id and mail.token_url.",
    "invalid_scope": "Check that mail.oauth names the right provider, and mail.scope the right cloud.",
}


def token_request(settings: MailSettings) -> tuple[str, dict[str, str]]:
    """The address and the form. It finds what is missing without the network."""
    form = {"client_id": settings.client_id or "", "client_secret": read_secret(settings, "client_secret")}
    if settings.oauth == "microsoft":
        hosts = settings.host, urlsplit(settings.token_url or "").hostname
        cloud = "us" if any(str(host).lower().endswith(_GOVERNMENT_HOSTS) for host in hosts) else "com"
        usual_url = _MICROSOFT_URL.format(cloud=cloud, tenant=settings.tenant)
        scope = settings.scope or _MICROSOFT_SCOPE.format(cloud=cloud)
        form |= {"grant_type": "client_credentials", "scope": scope}
    else:
        usual_url = _GOOGLE_URL
        form |= {"grant_type": "refresh_token", "refresh_token": read_secret(settings, "refresh_token")}
    needs_tenant = settings.oauth == "microsoft" and not settings.token_url
    for name, value in (form | ({"tenant": settings.tenant or ""} if needs_tenant else {})).items():
        if not value:
            raise MailError(
                f"Signing in with OAuth needs a {name}. Set mail.{name}, or PRISM_MAIL__{name.upper()}."
            )
    url = settings.token_url or usual_url
    parts = urlsplit(url)
    if parts.scheme != "https" and parts.hostname not in ("localhost", "127.0.0.1"):
        raise MailError("The client secret is never sent unencrypted. Begin mail.token_url with https://.")
    return url, form


def access_token(settings: MailSettings) -> str:
    """A new one for each connection, so none is ever kept."""
    import requests  # slow to import, and most mail does without it

    url, form = token_request(settings)
    service = f"The sign-in service {urlsplit(url).hostname}"
    try:
        # A redirect would carry the secret to an address that nobody chose.
        reply = requests.post(url, data=form, timeout=settings.timeout, allow_redirects=False)
    except requests.exceptions.SSLError:
        raise MailError(
            f"{service} failed the TLS check. Set REQUESTS_CA_BUNDLE to your network's certificates."
        ) from None
    except (OSError, ValueError):
        raise MailError(
            f"{service} cannot be reached. Check the network, HTTPS_PROXY and mail.token_url."
        ) from None
    try:
        answer = dict(reply.json())
    except (ValueError, TypeError):
        answer = {}
    token = answer.get("access_token")
    if reply.status_code == 200 and isinstance(token, str) and re.fullmatch(r"[!-~]+", token):
        return token
    # Of its own words only the codes are passed on: a description can echo what was sent.
    if (error := str(answer.get("error"))) in _ADVICE:
        codes = [error, *re.findall(r"AADSTS\d+", str(answer.get("error_description")))[:1]]
        raise MailError(f"{service} refused to give a token ({', '.join(codes)}). {_ADVICE[error]}")
    raise MailError(
        f"{service} answered {reply.status_code} with no token. Try again later, or check mail.tenant and "
        "mail.token_url."
    )
