"""Options for reading a file of wave data. Each holds over whatever the file says."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from hsmv_sim.formats.quantities.choice import ColumnMap
from hsmv_sim.formats.tables.time_zones import named_zone
from hsmv_sim.formats.tables.timestamps import DateOrder
from hsmv_sim.schema import Table
from hsmv_sim.sea.climate import PeriodKind

MAX_BYTES = 500_000_000


def _known_zone(name: str) -> str:
    named_zone(name)
    return name


class ClimateOptions(Table):
    """The keys of a study or a voyage that say how to read its wave data."""

    map: dict[str, str] = Field(
        {},
        description="The column or variable of each quantity in the wave data, with any unit, as "
        '{hs = "Height in ft", tp = "T"}; "none" passes a quantity over.',
    )
    period: PeriodKind | None = Field(
        None, description="Which period the file holds; te is the energy period."
    )
    directions: Literal["from", "to"] | None = Field(
        None, description="Whether wave directions are those that the waves come from or go to."
    )
    wind_directions: Literal["from", "to"] | None = Field(
        None, description='The same for the wind; "from" if the file does not say.'
    )
    current_directions: Literal["from", "to"] | None = Field(
        None, description='The same for the current; "to" if the file does not say.'
    )
    date_order: DateOrder | None = Field(
        None, description="Order of day, month and year in ambiguous dates such as 03/04/2024."
    )
    time_zone: Annotated[str, AfterValidator(_known_zone)] | None = Field(
        None,
        description='Zone of the times in the wave data, as "Europe/Oslo" or "UTC+1"; UTC if the '
        "file names none.",
    )
    good_flags: tuple[int | str, ...] | None = Field(
        None, description="The values of the file's quality flags that mark good data."
    )
    station: int | None = Field(
        None, ge=1, description="The station to read from a file with several, counted from 1."
    )
    position_deg: tuple[float, float] | None = Field(
        None,
        description="Latitude and longitude at which a grid is read as a climate, or near which a "
        "station is chosen.",
    )

    @property
    def column_map(self) -> ColumnMap:
        return ColumnMap(self.map)
