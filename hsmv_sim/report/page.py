"""Writing a result's report as one HTML file, and drawing any of its figures separately."""

import base64
import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
from matplotlib.figure import Figure

from hsmv_sim import __version__
from hsmv_sim.api.manoeuvre_result import ManoeuvreResult
from hsmv_sim.api.operability_result import OperabilityResult
from hsmv_sim.api.rao import RaoResult
from hsmv_sim.api.resistance import ResistanceResult
from hsmv_sim.api.run_result import RunResult
from hsmv_sim.api.voyage import VoyageResult, stored_voyage
from hsmv_sim.diagnostics import InputError, quiet
from hsmv_sim.formats.safe_output import MAKER, check_output, replacing
from hsmv_sim.formats.toml.loaded_vessel import LoadedVessel, open_vessel
from hsmv_sim.report import vessel_figures
from hsmv_sim.report.anatomy_figure import anatomy
from hsmv_sim.report.canvas import STYLE, Figures
from hsmv_sim.report.content import Page
from hsmv_sim.report.manoeuvre_figures import manoeuvre_figure
from hsmv_sim.report.playback import playback
from hsmv_sim.report.run_page import run_page
from hsmv_sim.report.study_page import study_page
from hsmv_sim.report.voyage_page import voyage_page
from hsmv_sim.schema import spelled_as

SUFFIXES = (".html", ".htm")
PICTURES = (".png", ".svg", ".pdf")


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


@contextmanager
def _page(result: Any, playing: bool = False, play_from_s: float | None = None) -> Iterator[Page]:
    if isinstance(result, RunResult):
        with result._opened() as subject:
            page = run_page(result, subject)
            if subject.runs and (text := subject.runs[0].attributes.get("voyage", "{}")) != "{}":
                whole = voyage_page(stored_voyage(result.file, text, (), ()))
                page = replace(
                    page, figures=page.figures | whole.figures, tables=[*page.tables, *whole.tables]
                )
            yield replace(page, playback=playback(subject, play_from_s)) if playing else page
    elif isinstance(result, OperabilityResult):
        yield study_page(result)
    elif isinstance(result, VoyageResult):
        yield voyage_page(result)
    else:
        raise InputError("A report is made of the result of run, post, operability or voyage.")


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
    elif isinstance(result, RunResult | OperabilityResult | VoyageResult):
        with _page(result) as page:
            yield page.figures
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
    """Write the report of a run, a record, a study or a voyage, as one file that works offline.

    play_from_s : the start of the minute of a run that is played back; by default the worst.
    """
    check_output(Path(file), SUFFIXES)
    with _styled(), _page(result, True, play_from_s) as page:
        pictures = [(caption, _encoded(draw())) for caption, draw in page.figures.values()]
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("hsmv_sim", "report"), autoescape=True
    )
    text = templates.get_template("page.html").render(
        page=page, pictures=pictures, version=__version__
    )
    with replacing(Path(file)) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace")
    return Path(file)


def _encoded(figure: Figure) -> str:
    picture = io.BytesIO()
    figure.savefig(picture, format="svg", metadata={"Date": None, "Creator": None})
    return base64.b64encode(picture.getvalue()).decode()
