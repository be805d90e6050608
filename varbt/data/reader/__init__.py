"""Read files as vendors export them and as spreadsheets save them again.

    bytes     containers                    fetch, unpack, enforce the limits
    text      text, workbook                decode; or take a workbook's sheet
    table     separators, grid, extent,     cut into cells; find the data among titles and
              header, body, table           notes; name the columns
    columns   names, behaviour, columns,    choose dates, keys and values
              picks, plan
    dates     calendars, dates,             one format for a whole column
              date_cells, iso_dates,
              numeric_dates
    numbers   numbers, values               one decimal mark and one unit for a whole column
    series    groups, rows, series, files   divide, sort, drop gaps, name

Structure is found from a sample of rows; every row that is used is then checked against it.
All vocabulary is in `words`.
"""

from varbt.data.reader.files import read_series
from varbt.data.reader.hints import Hints
from varbt.data.reader.weights import read_weights

__all__ = ["Hints", "read_series", "read_weights"]
