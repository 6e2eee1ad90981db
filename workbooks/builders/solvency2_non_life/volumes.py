"""Premiums and reserves: by segment on the Inputs sheet, or by region on a sheet of their own."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from workbooks.builders.kit import Area, Block, Book, Fixed, Format, Formula, Sheet, Table
from workbooks.builders.solvency2_non_life import example
from workbooks.builders.solvency2_non_life.common import HEALTH, LINES, NAMES, amounts
from xlcopula.core.family import NON_NEGATIVE, REAL
from xlcopula.core.solvency.lines import Line

#: Annex III.
REGIONS = (
    "Northern Europe",
    "Western Europe",
    "Eastern Europe",
    "Southern Europe",
    "Central and Western Asia",
    "Eastern Asia",
    "South and South-Eastern Asia",
    "Oceania",
    "Northern Africa",
    "Southern Africa",
    "Northern America excluding the USA",
    "Caribbean and Central America",
    "Eastern South America",
    "Northern, southern and western South America",
    "North-east USA",
    "South-east USA",
    "Mid-west USA",
    "Western USA",
)
#: Each one's defined name, its header and its range: SII_PREMIUM_VOLUME's four, then the reserve.
MEASURES = (
    ("Premium", "Premium earned in the next 12 months", NON_NEGATIVE),
    ("Premium_last", "Premium earned in the last 12 months", NON_NEGATIVE),
    ("Future_existing", "Later premium of existing contracts", NON_NEGATIVE),
    ("Future_new", "Later premium of new contracts", NON_NEGATIVE),
    ("Reserve", "Best estimate of outstanding claims", REAL),
)
BOTH = "both"


@dataclass(frozen=True)
class Volumes:
    #: An area per measure, with a row per segment.
    by_segment: Sequence[Area]
    by_region: Sequence[Area]
    #: Where each segment is entered: Inputs, Regions, both or nowhere.
    source: Area
    regional_premium: Area


def fill(inputs: Sheet, regions: Sheet, book: Book) -> Volumes:
    inputs.heading("Premiums and reserves by segment, net of reinsurance")
    table = inputs.table(len(LINES))
    table.column(
        "Segment",
        Fixed(f"Health: {line}" if line in LINES[HEALTH] else line.value for line in LINES),
    )
    by_segment = [
        table.column(header, amounts(None, allowed), name) for name, header, allowed in MEASURES
    ]
    inputs.note(
        "A blank is 0. Enter a segment here or on Regions, not on both. Later premium is the "
        "present value of what is earned after the next 12 months, as Art. 116(3) counts it: "
        "apply any weight for multi-year contracts first."
    )

    regions.note(
        "For a segment that is entered here, leave its row on Inputs blank. Each region takes the "
        "larger of its own two years."
    )
    regions.note(
        "A negative reserve counts as 0 in DIV, but keeps its sign in the segment's reserve."
    )
    examples = {"Premium": example.PREMIUMS, "Reserve": example.RESERVES}
    by_region = []
    for name, header, allowed in MEASURES:
        cells = amounts(_grid(examples.get(name, {})), allowed)
        grid = _table(regions, header).columns(REGIONS, cells, f"Region_{name.lower()}", header)
        by_region.append(grid)

    sources = (
        f'=IF({_any(at, by_region)},IF({_any(at, by_segment)},"{BOTH}","{regions.name}"),'
        f'IF({_any(at, by_segment)},"{inputs.name}",""))'
        for at in range(len(LINES))
    )
    source = table.column("Entered on", Formula(sources))
    inputs.highlight(source, f'{source[0].relative}="{BOTH}"')
    book.require(
        f'COUNTIF({source},"{BOTH}")=0',
        f"Volumes ({source.place})",
        "a segment is entered both on Inputs and on Regions; clear it on one of them",
    )
    volume = Block(f"=SII_PREMIUM_VOLUME({','.join(map(str, by_region[:-1]))})", Format.AMOUNT)
    title = "Premium volume by region"
    regional_premium = _table(regions, title).columns(REGIONS, volume, subject=title)
    return Volumes(by_segment, by_region, source, regional_premium)


def _table(sheet: Sheet, heading: str) -> Table:
    sheet.heading(heading)
    table = sheet.table(len(LINES))
    table.column("Segment", Fixed(NAMES))
    return table


def _grid(values: Mapping[Line, Sequence[float]]) -> Iterator[float | None]:
    for line in LINES:
        row = dict(enumerate(values.get(line, ()), REGIONS.index(example.FIRST_REGION)))
        yield from map(row.get, range(len(REGIONS)))


def _any(at: int, measures: Sequence[Area]) -> str:
    """Whether a segment has any amount other than 0, even one typed as text."""
    counts = (f'SUMPRODUCT(({each[at]}<>"")*({each[at]}<>0))' for each in measures)
    return f"{'+'.join(counts)}>0"
