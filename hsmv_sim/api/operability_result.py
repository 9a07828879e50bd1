"""The result of an operability study."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from hsmv_sim.api.operability_tables import sheets
from hsmv_sim.arrays import Array
from hsmv_sim.assess.verdict import Verdict
from hsmv_sim.assess.wording import cause
from hsmv_sim.diagnostics import with_ranges
from hsmv_sim.display import Card, Displayed, counted
from hsmv_sim.formats.safe_output import check_output
from hsmv_sim.formats.stored.store import Source, claim
from hsmv_sim.formats.stored.study_file import StoredStudy, write_study
from hsmv_sim.formats.tables.spreadsheet import write_csv, write_workbook
from hsmv_sim.formats.toml.study_spec import StudySpec
from hsmv_sim.operability_study.allowed import peak_ratio
from hsmv_sim.operability_study.limits import steepest
from hsmv_sim.operability_study.permit import Permit
from hsmv_sim.operability_study.standing import comfort_summary, variant_summary
from hsmv_sim.sea.climate import Climate
from hsmv_sim.sea.spectra import peak_over


@dataclass(frozen=True, eq=False, repr=False)
class OperabilityResult(Displayed):
    """A study's limiting wave heights and operability. The headline is its first variant's."""

    file: Path | None  # the absolute path of the stored study; None for a study in memory
    stored: bool  # False if there is no file, or if it holds the study by other criteria
    _study: StoredStudy
    _source: Source

    @cached_property
    def _summaries(self) -> list[tuple[dict[str, Any], Verdict]]:
        return [variant_summary(self._study, n) for n in range(len(self._study.names))]

    @cached_property
    def variants(self) -> list[dict[str, Any]]:
        """Each variant's name, cases, shares of the time, permit, windows, caveats and verdict."""
        found: list[dict[str, Any]] = []
        for n, (own, _) in enumerate(self._summaries):
            permit, comfort = Permit(self._study, n), comfort_summary(self._study, n)
            added = {"permit": permit.rows, "permit_scope": permit.scope(), "comfort": comfort}
            found.append(own | added)
        for own in found if self._study.climate else ():
            pair = own["operability_percent"], found[0]["operability_percent"]
            own["change_points"] = None if None in pair else pair[0] - pair[1]
        return found

    @property
    def operability_percent(self) -> float | None:
        """The operable share of the time, at the best speed for each sea.

        It is None if the study has no climate, or if nothing can be judged.
        """
        return self.variants[0]["operability_percent"]

    @property
    def caveats(self) -> tuple[str, ...]:
        """Sentences that qualify the operability; none if it stands as it is."""
        return tuple(self.variants[0]["caveats"])

    @property
    def verdict(self) -> Verdict:
        """The verdict on the whole study, which passes only if every variant does."""
        if not self._study.spec.variant:
            return self._summaries[0][1]
        return sum((verdict.within(own["name"]) for own, verdict in self._summaries), Verdict())

    @property
    def cases(self) -> list[dict[str, Any]]:
        """The first variant's limiting wave heights at each speed and heading."""
        return list(self.variants[0]["cases"])

    @property
    def permit(self) -> list[dict[str, Any]]:
        """The first variant's highest speed against wave height, in the worst sea of each."""
        return list(self.variants[0]["permit"])

    @property
    def permit_scope(self) -> dict[str, Any]:
        """What that permit covers, its caveats, and the limit of each speed."""
        return dict(self.variants[0]["permit_scope"])

    @property
    def windows(self) -> dict[str, Any] | None:
        """The first variant's weather windows and waiting times; None without `window_h`."""
        return self.variants[0]["windows"]

    @property
    def steepest_hs_m(self) -> Array:
        """The highest significant wave height that can exist at each period."""
        return steepest(self._study.periods * peak_ratio(self._study), self._study.spec.depth_m)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._study.warnings)

    @property
    def notes(self) -> tuple[str, ...]:
        return with_ranges(self._study.notes)

    def to_dict(self) -> dict[str, Any]:
        """The result in JSON types, as `--json` prints it."""
        study = self._study
        steep = study.climate and steep_share(study.climate, study.spec, study.period_kind)
        return {
            "file": self.file and str(self.file),
            "stored": self.stored,
            "domain": study.spec.domain,
            "period": study.period_kind,
            "too_steep_percent": 100 * (study.left_out + (1 - study.left_out) * (steep or 0.0)),
            "steepest_hs_m": self.steepest_hs_m.tolist(),
            "complete": study.is_complete,
            **self.variants[0],
            **self.verdict.to_dict(),
            "variants": self.variants if study.spec.variant else [],
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }

    def export(self, file: str | Path) -> None:
        """Write the limiting wave heights to a .csv, or with the permit and windows to an .xlsx."""
        check_output(Path(file), (".csv", ".xlsx"))
        if Path(file).suffix.lower() == ".csv":
            write_csv(Path(file), sheets(self.variants)["limits"])
        else:
            write_workbook(Path(file), sheets(self.variants))

    def save(self, file: str | Path) -> Path:
        """Store the study, and return the path. Only a result of the same input is replaced."""
        place = claim(Path(file), "study", self._source)
        write_study(place, self._study)
        return place.stored

    def _card(self) -> Card:
        first, percent = self.variants[0], self.operability_percent
        found = f"limiting wave heights of {counted(len(self.cases), 'case')}"
        found = found if percent is None else f"operable {percent:.1f} % of the time"
        columns = {"speed, kn": "speed_kn", "heading, deg": "heading_deg"}
        columns |= {"lowest limiting Hs, m": "lowest_hs_m", "governed by": "lowest_governing"}
        columns |= {} if percent is None else {"operability, %": "operability_percent"}
        listed = [own | {"lowest_governing": cause(own["lowest_governing"])} for own in self.cases]
        if len(self.variants) > 1:
            columns = {"variant": "name", "verdict": "verdict"}
            columns |= {"operability, %": "operability_percent", "change, points": "change_points"}
            listed = self.variants
        rows = [[own.get(key) for key in columns.values()] for own in listed]
        reasons = [*self.verdict.reasons, *(t for t in self.caveats if t not in first["reasons"])]
        return Card(f"{first['name']}: {found}", list(columns), rows, self.verdict.status, reasons)


def steep_share(climate: Climate, spec: StudySpec, kind: str, factor: float = 1.0) -> float:
    """The fraction of a climate that is over `factor` times the steepest sea of its period."""
    known = np.isfinite(climate.period)
    tops = steepest(climate.period[known] * peak_over(kind, spec.peak_enhancement), spec.depth_m)
    return float(climate.probability[known] @ (climate.hs[known] > factor * tops))
