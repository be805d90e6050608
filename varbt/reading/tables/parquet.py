"""From a Parquet file to a grid. Its footer is held against the limits before any is decoded."""

import io

from varbt.core.errors import InputError
from varbt.reading.tables.column_grid import ColumnGrid
from varbt.reading.tables.data_frames import frame_grid
from varbt.reading.tables.known_names import KnownNames
from varbt.reading.tables.size_limits import check_cells, check_rows, check_size


def read_parquet(content: bytes, file: str, known: KnownNames) -> ColumnGrid:
    """The columns with their stored types, after the index that pandas may have saved."""
    try:
        from pyarrow import parquet
    except ImportError:
        raise InputError.of("file.needs-pyarrow", file=file) from None
    try:
        footer = parquet.read_metadata(io.BytesIO(content))
        groups = [footer.row_group(i) for i in range(footer.num_row_groups)]
        chunks = [group.column(i) for group in groups for i in range(group.num_columns)]
        check_rows(max(footer.num_rows, sum(group.num_rows for group in groups)), file)
        check_cells(sum(chunk.num_values for chunk in chunks), file)
        check_size(sum(chunk.total_uncompressed_size for chunk in chunks), file)
        # A long text that is stored once must not be copied for every row.
        texts = {chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"}
        table = parquet.ParquetFile(io.BytesIO(content), read_dictionary=texts).read()
        frame = table.to_pandas(date_as_object=False)
    except InputError:
        raise
    except Exception as error:  # pyarrow and pandas' metadata fail in many ways.
        reason = str(error).partition("\n")[0][:200]
        raise InputError.of("file.bad-parquet", file=file, reason=reason) from None
    return frame_grid(frame, file, known)
