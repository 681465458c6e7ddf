"""The outbox knows a briefing by its PDF, so one that is mailed again, even from a copy, goes once."""

import hashlib
import re
from collections.abc import Mapping

from prism.db.runs import RunRecord

PDF = "briefing.pdf"


def mail_key(files: Mapping[str, bytes]) -> str:
    return f"briefing {hashlib.sha256(files[PDF]).hexdigest()}"


def version_key(run: RunRecord) -> str:
    """The `mail_key` of this version's own briefing."""
    return f"briefing {run.manifest.get('files', {}).get(PDF)}"


def draft_key(key: str) -> str:
    """It is not the briefing's own: a reviewer who is also a recipient gets both."""
    return f"draft of {key}"


def briefing_of(key: str) -> str | None:
    """The `mail_key` within that of a draft or a correction. An alert has none."""
    return found[1] if (found := re.match(r"(?:draft of )?(briefing \w+)", key)) else None


def is_draft(key: str) -> bool:
    return key.startswith(draft_key(""))
