"""Columns in Arrow's memory format."""

import importlib
from typing import TYPE_CHECKING, Any, cast

from . import _pickles
from ._native import Columns

if TYPE_CHECKING:
    import pandas
    import polars


def _need(module: str, packages: str) -> Any:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        hint = f"This needs {module}: pip install {packages}"
        raise ModuleNotFoundError(hint, name=module) from error


class Table:
    """Receipts or findings, for pandas, Polars, DuckDB and whatever else reads an Arrow stream.

    Amounts are integer cents. It can be pickled.
    """

    def __init__(self, columns: Columns) -> None:
        self._columns = columns

    @property
    def columns(self) -> list[str]:
        """The names of its columns."""
        return self._columns.names

    def to_arrow(self) -> Any:
        """A `pyarrow.Table` that shares this one's memory."""
        return _need("pyarrow", "pyarrow").table(self)

    def to_pandas(self) -> "pandas.DataFrame":
        """A frame whose columns stay in Arrow's memory, so that a gap turns none into floats."""
        frames, arrow = (_need(module, "pandas pyarrow") for module in ("pandas", "pyarrow"))

        def dtype(kind: Any) -> Any:
            # pandas can resample only its own type of time.
            return None if arrow.types.is_timestamp(kind) else frames.ArrowDtype(kind)

        return cast("pandas.DataFrame", arrow.table(self).to_pandas(types_mapper=dtype))

    def to_polars(self) -> "polars.DataFrame":
        """A Polars frame. It needs no pyarrow."""
        return cast("polars.DataFrame", _need("polars", "polars").DataFrame(self))

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._columns.stream()

    def __len__(self) -> int:
        return self._columns.rows

    def __repr__(self) -> str:
        return f"<Table of {len(self):,} rows: {', '.join(self.columns)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _pickles.table, (_pickles.TABLE_VERSION, len(self), self._columns.store())
