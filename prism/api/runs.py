"""`store.runs`: past runs."""

import json
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from prism.api.mail import Mail
from prism.api.part import Part
from prism.clock import utc_now
from prism.db.database import reading
from prism.db.runs import RunRecord
from prism.delivery import dispatch
from prism.delivery.mailing import Mailing, mail_summary
from prism.delivery.versions import version_of
from prism.progress import Progress
from prism.reports.folders import publish
from prism.runs.history import briefing_files, find_run, list_runs
from prism.runs.waiting import find_for_readers

if TYPE_CHECKING:
    from prism.runs.archive import StoredRun
    from prism.runs.reproduce import Reproduction
    from prism.runs.updating import Updated


class RunSummary(NamedTuple):
    facts: dict[str, str]
    forecast: pd.DataFrame
    files: dict[str, bytes]


class Runs(Part):
    """Past runs. Each is named by its id, either end of it, or "latest"; "latest@1" is a first version."""

    def list(self, model: str | None = None) -> pd.DataFrame:
        """Past runs, the newest first.

        Parameters:
            model: Only the runs of the model with this name.

        Examples:
            >>> store.runs.list().columns.tolist()
            ['run', 'created', 'model', 'data_through', 'source', 'quick', 'scheduled', 'status', 'version']
        """
        records = list_runs(self.engine, model)
        rows = [
            (r.run_id, r.manifest["created"], r.model, r.quarter, r.source, r.quick, bool(r.slot), r.status)
            for r in records
        ]
        columns = ["run", "created", "model", "data_through", "source", "quick", "scheduled", "status"]
        return pd.DataFrame(rows, columns=columns).assign(version=[r.version for r in records])

    def find(self, run: str = "latest") -> RunRecord:
        """A run's record, with its whole `run_id`, its `status` and its `manifest`.

        Parameters:
            run: Which run.

        Examples:
            >>> store.runs.find().run_id == store.runs.list()["run"][0]
            True
        """
        return find_run(self.engine, run)

    def show(self, run: str = "latest") -> RunSummary:
        """The `facts` of how a run was made, its mean `forecast`, and its briefing's `files`.

        Parameters:
            run: Which run.

        Examples:
            >>> "forecast.csv" in store.runs.show().files
            True
        """
        from prism.runs.archive import load_run

        stored = load_run(self.engine, run)
        record, about = stored.record, stored.record.manifest
        vintages = [series.vintage for series in stored.data.series]
        files = briefing_files(self.engine, record)
        with reading(self.engine) as connection:
            state = version_of(connection, record).state
        facts = {
            "Run": f"{record.run_id}, {record.status}, made {about['created']} by prism {about['version']}",
            "Model": f"{record.model}, sha256 {record.model_sha256[:12]}",
            "Data": f"through {record.data_through}, from the {record.source}"
            + (f", vintages to {max(vintages)}" if vintages else ""),
            "Estimation": f"seed {about['seed']}, {json.dumps(about['settings']['estimation'])}",
            "Started from": about["settings"]["started_from"] or "afresh",
            "Diagnostics": " ".join(about["diagnostics"]["warnings"]) or "passed",
            "Mail": mail_summary(self.engine, files),
            "State": state,
        }
        if (newest := self.find(record.run_id).version) > 1:
            facts["Version"] = (
                f"{record.version} of {newest}, made {record.made.isoformat(timespec='seconds')}"
            )
        if applied := about.get("round"):
            facts["Round"] = " ".join([f"{applied['file']}.", *applied["judgement"], *applied["notes"]])
        return RunSummary(facts, stored.forecast.table(), files)

    def export(self, run: str = "latest", out: str | Path | None = None) -> Path:
        """Writes a run's briefing as published, and its model, observables and draws. Returns the folder.

        Parameters:
            run: Which run.
            out: The folder; by default one named after the run.

        Examples:
            >>> (store.runs.export(out="exported") / "inputs" / "model.mod").exists()
            True
        """
        from prism.runs.archive import exported_files, load_run

        stored = load_run(self.engine, run)
        folder = Path(out or stored.record.name).expanduser()
        publish(exported_files(self.engine, stored), folder)
        return folder

    def reproduce(self, run: str = "latest", progress: Progress | None = None) -> "Reproduction":
        """Makes a run again, and stores nothing. The result has its `forecast`, and the `gaps` to the old.

        Parameters:
            run: Which run.
            progress: Called with a stage and the fraction of it that is done.

        Examples:
            >>> store.runs.reproduce().agrees
            True
        """
        from prism.runs.archive import load_run
        from prism.runs.reproduce import reproduce

        return reproduce(self.engine, load_run(self.engine, run), self.settings.run, progress)

    def revise(
        self,
        run: str,
        round: str | Path,
        out: str | Path | None = None,
        email: bool | None = None,
        send: bool = True,
    ) -> "StoredRun":
        """Makes a new version of a run from a round file, without estimating, and writes its briefing.

        Parameters:
            run, round: Which run, and the file. Its judgement replaces that of the last version.
            out: The folder; by default one under the store's runs.
            email: Whether to mail it; by default only a draft is, if the reviewers were sent the last one.
            send: False leaves that mail waiting in the outbox.

        Examples:
            >>> revised = store.runs.revise("latest", "round.toml")
            >>> revised.record.version, store.fit().judgement.items[0].kind
            (2, 'nowcast')
        """
        from prism.runs.archive import load_run
        from prism.runs.revising import revise

        folder, now = Path(out).expanduser() if out else None, datetime.now().astimezone()
        record = revise(self.engine, self.settings, run, Path(round), folder, email, now)
        if record.manifest["mailed"] and send:
            Mail(self.engine, self.settings).send(record.name)
        return load_run(self.engine, record.name)

    def update(
        self,
        run: str = "latest",
        from_path: str | Path | None = None,
        as_of: str | date | None = None,
        out: str | Path | None = None,
        *,
        fetch: bool = False,
        round: str | Path | None = None,
        email: bool | None = None,
        send: bool = True,
    ) -> "Updated":
        """Makes a new version of a run on newer data, with the same posterior and the same round.

        The result has that `run`, a `sentence` on what changed, and the `impacts` of each release.

        Parameters:
            run: Which run.
            from_path, fetch: Files to ingest first, or whether to download today's data.
            as_of: The data as they stood on this day.
            out: The folder; by default one under the store's runs.
            round: A round file, in place of the run's own.
            email: Whether to mail it; by default only a draft is, if the reviewers were sent the last one.
            send: False leaves that mail waiting in the outbox.

        Examples:
            >>> updated = store.runs.update("latest")
            >>> updated.run.record.version, updated.impacts.columns.tolist()
            (2, ['of', 'variable', 'quarter', 'release', 'value'])
        """
        from prism.runs.request import RunRequest
        from prism.runs.updating import update

        request = RunRequest.of(self.settings, from_path=from_path, as_of=as_of, out=out, fetch=fetch)
        file, now = Path(round) if round else None, datetime.now().astimezone()
        updated = update(self.engine, self.settings, run, request, now, round_file=file, email=email)
        assert updated is not None
        if updated.run.record.manifest["mailed"] and send:
            Mail(self.engine, self.settings).send(updated.run.record.name)
        return updated

    def score(self, run: str = "latest") -> pd.DataFrame:
        """The errors of the forecasts published before a run, with their judgement and without.

        Parameters:
            run: The run whose data are the outcomes.

        Examples:
            >>> store.runs.score().columns.tolist()[:6]
            ['variable', 'horizon', 'n', 'n_judged', 'rmse', 'rmse_without_judgement']
        """
        from prism.runs.archive import load_run
        from prism.runs.published import own_record

        stored = load_run(self.engine, run)
        return own_record(self.engine, stored.record.model, stored.record.source, stored.data).scores

    def release(self, run: str, email: bool | None = None) -> Mailing | None:
        """Approves a draft, or accepts a held run. Returns what became of its mail, if it had any.

        Parameters:
            run: Which run. "latest" is refused if it may be a trial, made while another run waited.
            email: Whether to mail it; by default, it is mailed if it was to be.

        Examples:
            >>> for run in store.runs.list().query("status == 'held'")["run"]:
            ...     store.runs.release(run, email=False)
        """
        record = find_for_readers(self.engine, run)
        email = bool(record.manifest["settings"]["email"]) if email is None else email
        dispatch.release(self.engine, record, self.settings.mail, utc_now(), email)
        return Mail(self.engine, self.settings).send(record.full_name) if email else None
