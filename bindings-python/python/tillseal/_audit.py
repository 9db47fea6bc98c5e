"""The audit of a whole client."""

import os
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Literal

from . import _cluster, _native
from ._client_report import ClientReport
from ._native import AesKey, Receipt
from ._progress import Progress, watch
from ._sources import Source, StrPath
from ._values import one_or_many
from ._verify import Vouched

if TYPE_CHECKING:
    import distributed


def audit(
    path: StrPath | Iterable[StrPath],
    *more_paths: StrPath,
    keys: Source | AesKey | Iterable[Source | AesKey] | None = None,
    certificates: Vouched | Iterable[Vouched] = (),
    trust_export_certificates: bool = False,
    printed: Source | Receipt | Iterable[Source | Receipt] = (),
    books: Source | None = None,
    since: date | str | None = None,
    until: date | str | None = None,
    special_rate: Decimal | int | str | None = None,
    name: str | None = None,
    out: StrPath | None = None,
    language: Literal["en", "de"] = "en",
    threads: int | None = None,
    client: "distributed.Client | None" = None,
    progress: Progress | bool = True,
) -> ClientReport:
    """Audits all registers of one client, as `tillseal audit` does.

    It releases the GIL and stops on Ctrl-C.

    Args:
        path: What the client has sent: a folder, an archive or a file, or several of them.
        more_paths: More of the same.
        keys: Key files, CSV or XLSX lists of AES keys, or folders of such. You vouch for them.
        certificates: Those of signers or issuers, revocation lists, or folders of such.
        trust_export_certificates: Vouches for the certificates inside the exports.
        printed: Receipts that customers were given: text, photos, scans or PDF, or folders.
        books: A CSV or XLSX with the gross turnover by month, and optionally by register and rate.
        since: The first day that sums and indicators cover. Every receipt is checked regardless.
        until: The last day that they cover.
        special_rate: The VAT rate of the amount "Besonders", in percent.
        name: The client's name. The default is the holder of the certificates.
        out: A folder for `report.html` and `audit.xlsx`.
        language: That of the findings, the indicators and the report.
        threads: How many to use. The default is one for each core, and on a cluster one for each
            register.
        client: A `dask.distributed.Client`, whose workers then check the registers. They must see
            the files under the same paths, and they are sent the keys.
        progress: As for `verify`. On a cluster it moves with each register that is done.

    Returns:
        The report, whatever its verdict.

    Raises:
        FileError: A path that you named cannot be read, or `out` cannot be written.
        FormatError: There is no export, or the keys or the books are unfit.
    """
    paths = [*one_or_many(path), *more_paths]
    if not all(isinstance(one, str | os.PathLike) for one in paths):
        raise TypeError("audit takes paths, since it reads each file more than once")
    plan = _native.ClientPlan(locals())
    with watch(progress, plan.size) as tell:
        if client is not None:
            _cluster.run(plan, client, threads, tell)
        report = ClientReport(plan.finish(client is None, tell))
    if out is not None:
        report.save(out)
    return report
