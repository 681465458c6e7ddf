"""The quarterly briefing: which sections it has, and the files that it becomes."""

from dataclasses import replace
from pathlib import Path
from string import ascii_uppercase

from prism.forecasts.results import JUDGEMENT
from prism.recipes.dataset import HEADLINE_VARIABLES
from prism.recipes.fallbacks import indicators_of
from prism.recipes.references import CBO_GAP
from prism.reports.blocks import Document, Section
from prism.reports.charts.decompositions import Causes
from prism.reports.content import BriefingContent
from prism.reports.exports import csv_tables, workbook_sheets
from prism.reports.formats.explorer import write_explorer
from prism.reports.formats.mail_body import write_mail_body
from prism.reports.formats.pages import Paper, write_pages
from prism.reports.formats.spreadsheets import write_csv, write_workbook
from prism.reports.paths import variable_paths
from prism.reports.sections.changes import changes_section, previous_lines
from prism.reports.sections.checks import checks_section
from prism.reports.sections.data_notes import data_section
from prism.reports.sections.drivers import drivers_section
from prism.reports.sections.judgement import alternatives_section, commentary_section, judgement_section
from prism.reports.sections.notices import notices
from prism.reports.sections.nowcast import nowcast_section
from prism.reports.sections.others import others_section
from prism.reports.sections.outlook import outlook_section, quarterly_section
from prism.reports.sections.own_record import own_record_section
from prism.reports.sections.policy import rules_section, slack_section
from prism.reports.sections.prescriptions import prescriptions_section
from prism.reports.sections.projections import projections_section
from prism.reports.sections.risks import risks_section
from prism.reports.sections.sources import sources_section
from prism.reports.sections.structure import equations_section, trends_section
from prism.reports.sections.summary import summary_section
from prism.reports.sections.track_record import track_record_section
from prism.reports.settled import Estimates, estimates_sections
from prism.reports.wording import long_date
from prism.version import VERSION


def write_briefing(content: BriefingContent, folder: Path, paper: Paper = "a4") -> None:
    """Writes the page, the PDF, the explorer, the workbook, the CSV files and the mail into a folder."""
    document = briefing_document(content)
    write_document(document, folder, paper)
    if content.levers:
        write_explorer(content, content.levers, document, folder)
    write_workbook(workbook_sheets(content, document), folder / "briefing.xlsx", content.issued)
    for name, table in csv_tables(content).items():
        write_csv(table, folder / name)


def write_document(document: Document, folder: Path, paper: Paper = "a4") -> None:
    """Writes any document as briefing.html, briefing.pdf and the folder mail/."""
    write_pages(document, folder, paper)
    write_mail_body(document, folder / "mail")


def briefing_document(content: BriefingContent) -> Document:
    data = content.data
    paths = variable_paths(data.reported, content.forecast)
    headline, others = (
        paths[: data.headline],
        [p for p in paths[data.headline :] if not p.variable.driver],
    )
    causes = Causes(content.decomposition, [p.variable.name for p in paths if p.variable.driver])
    lines = previous_lines(content.previous)
    quarters, pooled = paths[0].quarterly.index, content.pooled
    nowcast_used = pooled or content.signals.nowcast is not None
    forecaster = "production" if pooled else "dsge_nowcast" if nowcast_used else "dsge"
    kind = "A pooled" if pooled else "A model's"
    judged = "the staff's judgement" if JUDGEMENT[0] in content.decomposition.labels else "no judgement"
    judgement = content.round.baseline.judgement if content.round else None
    estimates = Estimates(
        content.posterior, content.prior_densities, content.responses, content.shock_labels, data.reported
    )
    return Document(
        title=content.title,
        subtitle="" if content.model_title in content.title else content.model_title,
        facts=(
            ("Issued", long_date(content.issued)),
            ("Data through", str(data.last_quarter)),
            *([("Data as of", long_date(data.as_of))] if data.as_of else []),
            ("Forecast", f"{quarters[0]} to {quarters[-1]}"),
        ),
        notices=notices(data, content.posterior, content.quick, content.checks),
        sections=(
            summary_section(content, headline, causes),
            commentary_section(content.round),
            outlook_section(headline, data.recessions, lines, content.posterior.is_calibration),
            projections_section(paths, content.longer_run, content.stance),
            risks_section(
                content.risks,
                assumed=bool(judgement and judgement.plan.restrictions),
                slump=content.slump_chance,
            ),
            judgement_section(content.round, headline),
            alternatives_section(content.alternatives, headline),
            changes_section(content.previous, headline),
            nowcast_section(content.nowcast, nowcast_used, indicators_of(data)),
            sources_section(content.sources, headline, indicators_of(data)),
            drivers_section(headline, causes, others),
            trends_section(content.trends, data.last_quarter),
            equations_section(content.equations),
            prescriptions_section(content.prescriptions),
            rules_section(content.rules, headline[:HEADLINE_VARIABLES]),
            slack_section(content.slack, data.last_quarter, data.references.get(CBO_GAP)),
            track_record_section(
                content.track_record, headline, forecaster, content.signals.lacks_indicators, data.abroad
            ),
            own_record_section(content.own_record, headline),
            *_appendix(
                quarterly_section(headline, content.forecast.notes),
                others_section(others, causes, data.recessions, lines, content.posterior.is_calibration),
                *(content.settled or estimates_sections(estimates)),
                checks_section(content.checks, content.assumed),
                data_section(data),
            ),
        ),
        explorer=content.levers is not None,
        footer=f"{kind} forecast, with {judged} added. Run {content.run_id}, prism {VERSION}.",
    )


def _appendix(*sections: Section) -> list[Section]:
    """Lettered, and starting on a new page."""
    lettered = zip(ascii_uppercase, (section for section in sections if section.blocks), strict=False)
    return [
        replace(
            section, title=f"Appendix {letter}. {section.title}", new_page=letter == "A" or section.new_page
        )
        for letter, section in lettered
    ]
