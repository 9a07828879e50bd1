"""Writing a result's report as one HTML file, and drawing any of its figures separately."""

import base64
import html
import io
import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache, partial
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
from matplotlib.figure import Figure

from hsmv_sim import __version__
from hsmv_sim.api.compare import CompareResult
from hsmv_sim.api.manoeuvre_result import ManoeuvreResult
from hsmv_sim.api.operability_result import OperabilityResult
from hsmv_sim.api.rao import RaoResult
from hsmv_sim.api.resistance import ResistanceResult
from hsmv_sim.api.run_result import RunResult
from hsmv_sim.api.voyage import VoyageResult, stored_voyage
from hsmv_sim.diagnostics import InputError, quiet
from hsmv_sim.formats.safe_output import MAKER, check_output, replacing
from hsmv_sim.formats.toml.loaded_vessel import LoadedVessel, open_vessel
from hsmv_sim.postprocess.subject import Subject
from hsmv_sim.report import vessel_figures
from hsmv_sim.report.anatomy_figure import anatomy
from hsmv_sim.report.canvas import STYLE, Figures
from hsmv_sim.report.comparison_page import comparison_page
from hsmv_sim.report.content import Page, Section, Shown
from hsmv_sim.report.episodes import episodes_of, has_course
from hsmv_sim.report.manoeuvre_figures import manoeuvre_figure
from hsmv_sim.report.phrases import day
from hsmv_sim.report.playback import playback
from hsmv_sim.report.run_figures import run_figures
from hsmv_sim.report.run_page import run_page
from hsmv_sim.report.study_figures import study_figures
from hsmv_sim.report.study_page import study_page
from hsmv_sim.report.terms import first_page_terms, terms_in
from hsmv_sim.report.voyage_figures import voyage_figures
from hsmv_sim.report.voyage_page import voyage_page, with_voyage
from hsmv_sim.schema import spelled_as

SUFFIXES = (".html", ".htm")
PICTURES = (".png", ".svg", ".pdf")


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


@contextmanager
def _page(result: Any, play_from_s: float | None) -> Iterator[Page]:
    if isinstance(result, RunResult):
        with result._opened() as subject:
            page = run_page(result, subject, playback(subject, play_from_s))
            whole = _voyage_in(result, subject)
            yield page if whole is None else with_voyage(page, whole, subject.runs[0].vessel)
    elif isinstance(result, OperabilityResult):
        yield study_page(result)
    elif isinstance(result, VoyageResult):
        yield voyage_page(result)
    elif isinstance(result, CompareResult):
        yield comparison_page(result)
    else:
        raise InputError(
            "A report is made of the result of run, post, compare, operability or voyage."
        )


def _voyage_in(result: RunResult, subject: Subject) -> VoyageResult | None:
    """The voyage of which a stored passage is one sailing."""
    text = subject.runs[0].attributes.get("voyage", "{}") if subject.runs else "{}"
    return None if text == "{}" else stored_voyage(result.file, text, (), ())


@contextmanager
def _figures(result: Any) -> Iterator[Figures]:
    if isinstance(result, RaoResult):
        yield {"rao": ("", lambda: vessel_figures.transfer_functions(result))}
    elif isinstance(result, ResistanceResult):
        yield {"resistance": ("", lambda: vessel_figures.resistance_curve(result))}
    elif isinstance(result, ManoeuvreResult):
        yield {result.test: ("", lambda: manoeuvre_figure(result))}
    elif isinstance(result, LoadedVessel):
        with quiet():
            vessel = open_vessel(result, None)[0]
        drawings = {"hull": anatomy, "body-plan": vessel_figures.body_plan}
        yield {name: ("", partial(d, vessel)) for name, d in drawings.items() if vessel.lines.hulls}
    elif isinstance(result, RunResult):
        with result._opened() as subject:
            whole = _voyage_in(result, subject)
            figures = run_figures(
                result, subject, episodes_of(subject) if has_course(subject) else []
            )
            yield figures | (voyage_figures(whole) if whole else {})
    elif isinstance(result, OperabilityResult):
        yield study_figures(result)
    elif isinstance(result, VoyageResult):
        yield voyage_figures(result)
    else:
        raise InputError(
            "Figures are drawn of the result of run, post, rao, resistance, manoeuvre, "
            "operability or voyage. To draw a vessel, pass the result of `load_vessel`, or give "
            "its file to `hsmv plot`."
        )


def figure_names(result: Any) -> list[str]:
    """List the figures that `plot` can draw of a result or of a loaded vessel."""
    with _figures(result) as figures:
        return list(figures)


def plot(result: Any, name: str | None = None, file: str | Path | None = None) -> Figure:
    """Draw a figure of a result or a loaded vessel, by default the first of `figure_names`.

    file : a .png, .svg or .pdf file to save it in.
    """
    with _styled(), _figures(result) as figures:
        name = spelled_as(name, figures) or next(iter(figures), "")
        if name not in figures:
            raise InputError(f'There is no figure "{name}". There are: {", ".join(figures)}.')
        return drawn(figures[name][1], file)


def drawn(draw: Callable[[], Figure], file: str | Path | None) -> Figure:
    if file is not None:
        check_output(Path(file), PICTURES)
    with _styled():
        figure = draw()
        if file is not None:
            with replacing(Path(file)) as scratch:
                figure.savefig(scratch, dpi=150, metadata={"Creator": MAKER})
    return figure


def write_report(result: Any, file: str | Path, *, play_from_s: float | None = None) -> Path:
    """Write the report of a run, a record, a comparison, a study or a voyage.

    It is one file, which works offline and prints on A4.

    play_from_s : the start of the minute of a run that is played back; by default the worst.
    """
    check_output(Path(file), SUFFIXES)
    with _styled(), _page(result, play_from_s) as page:
        page = replace(page, summary=_filled(page, page.summary))
        page = replace(page, sections=_filled(page, page.sections))
        shown = dict.fromkeys(block.figure for block in page.blocks if isinstance(block, Shown))
        pictures = {name: _as_svg(page.figures[name][1]()) for name in shown}
    with replacing(Path(file)) as scratch:
        scratch.write_text(_as_html(page, pictures), encoding="utf-8", errors="replace")
    return Path(file)


def _filled(page: Page, sections: Sequence[Section]) -> list[Section]:
    """Leave out the blocks and the sections that have nothing to show."""
    filled = (replace(own, blocks=list(filter(page.has, own.blocks))) for own in sections)
    return [section for section in filled if section.blocks]


def _as_html(page: Page, pictures: Mapping[str, str]) -> str:
    """Lay out the page, and end it with the terms that its text and its figures use."""
    render = partial(
        _template().render,
        version=__version__,
        date=day(datetime.now(UTC).astimezone().date()),
        # Every character is escaped, so that no name can end the style sheet's string.
        running_title="".join(f"\\{ord(c):06x}" for c in f"{page.title[:70]}: {page.kind.lower()}"),
    )
    draft = render(page=replace(page, playback=page.playback and {"stretches": ()}), pictures={})
    body = draft.partition("<body>")[2].partition("<script")[0]
    first_terms = first_page_terms(_text_of(body.partition("<nav>")[0]))
    used = " ".join([*map(_text_of, (body, *pictures.values())), *dict(first_terms).values()])
    sections = [*page.sections, Section("Terms", [terms_in(used)])]
    encoded = {name: base64.b64encode(svg.encode()).decode() for name, svg in pictures.items()}
    return render(page=replace(page, sections=sections), pictures=encoded, first_terms=first_terms)


def _text_of(markup: str) -> str:
    return html.unescape(re.sub(r"<style.*?</style>|<[^>]*>", " ", markup, flags=re.DOTALL))


@cache
def _template() -> jinja2.Template:
    loader = jinja2.PackageLoader("hsmv_sim", "report")
    return jinja2.Environment(loader=loader, autoescape=True).get_template("page.html")


def _as_svg(figure: Figure) -> str:
    picture = io.BytesIO()
    figure.savefig(picture, format="svg", dpi=150, metadata={"Date": None, "Creator": None})
    return picture.getvalue().decode()
