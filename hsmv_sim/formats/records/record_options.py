"""Options for reading a measured acceleration record, for what its file leaves open."""

from typing import Literal

from pydantic import Field

from hsmv_sim.schema import Table

Axis = Literal["x", "y", "z", "-x", "-y", "-z"]


class RecordOptions(Table):
    """How to read a record. Each field is also a flag: `sample_rate_hz` is `--sample-rate-hz`."""

    unit: Literal["m/s2", "g", "mg", "cm/s2", "ft/s2"] | None = Field(
        None, description="Unit of the accelerations"
    )
    sample_rate_hz: float | None = Field(
        None, ge=0.01, le=1e6, description="Sample rate; the rows' time stamps are then ignored"
    )
    time_column: str | None = Field(
        None, description="Heading, or number from 1, of the time column"
    )
    time_unit: Literal["s", "ms", "us", "ns", "min", "day"] | None = Field(
        None, description="Unit of a time given as a number"
    )
    columns: tuple[str, ...] | None = Field(
        None,
        min_length=1,
        max_length=3,
        description="Headings, or numbers from 1, of the accelerations: x,y,z or z alone",
    )
    up_axis: Axis | None = Field(
        None, description="The sensor's axis that points up; by default found from gravity"
    )
    bow_axis: Axis | None = Field(
        None, description="The sensor's axis nearest to the bow; by default x"
    )
    gravity_file: str | None = Field(
        None,
        description="File of the gravity that the logger subtracted; by default Gravity.csv beside "
        "the record",
    )
    good_flags: tuple[int | str, ...] | None = Field(
        None, description="The values of a column of flags or of status that mark a good row"
    )
