"""The audit."""

from collections.abc import Iterable
from typing import Literal, TypeAlias

from . import _native
from ._native import AesKey, AuditState, Certificate, PublicKey, Receipt
from ._progress import Progress, watch
from ._report import Report
from ._sources import Source, prepare

Vouched: TypeAlias = Source | Certificate | PublicKey


def verify(
    source: Source | Receipt,
    *later_parts: Source | Receipt,
    keys: Source | Iterable[Source] | None = None,
    certificates: Vouched | Iterable[Vouched] = (),
    aes_key: Source | AesKey | Iterable[Source | AesKey] | None = None,
    revocation_lists: Source | Iterable[Source] = (),
    trust_export_certificates: bool = False,
    rules: Literal["law", "bmf"] = "law",
    printed: Source | Receipt | Iterable[Source | Receipt] = (),
    state: AuditState | None = None,
    needs_state: bool = False,
    table: bool = False,
    language: Literal["en", "de"] = "en",
    threads: int | None = None,
    progress: Progress | bool = True,
) -> Report:
    """Audits an RKSV export, loose RKSV receipts, or INSIKA's XML.

    Each file is a path, bytes or a file object, and is recognised by its content. It may be packed
    with gzip or zip, or be a picture of QR codes. The audit releases the GIL and stops on Ctrl-C.

    Args:
        source: What to check.
        later_parts: Further parts of the same export, in any order. They give one report.
        keys: The ministry's key file, or several. By passing a key you vouch for it.
        certificates: Those of signers or issuers, as PEM, DER or base64.
        aes_key: A file with an AES key, or several. Of all that are given, one that fits is used.
        revocation_lists: Files with issuers' lists of revoked certificates (CRL).
        trust_export_certificates: Vouches for the certificates inside the export.
        rules: `bmf` predicts the verdict of the ministry's verifier.
        printed: Receipts that customers were given, each of which must be in the export.
        state: Where the audit of the earlier parts ended.
        needs_state: Gives the report its `state`.
        table: Gives the report its `receipt_table`.
        language: That of the findings and of the report's text.
        threads: How many to use. The default is one for each core.
        progress: Whether a long audit draws a bar on a terminal or in a notebook. A function gets
            the bytes read and their total, if known, up to ten times a second and at the end; an
            exception from it ends the audit.

    Returns:
        The report, whatever its verdict.

    Raises:
        FileError: A file cannot be read.
        FormatError: No file holds receipts, or one passes a limit.
    """
    if isinstance(source, list | tuple):
        raise TypeError(
            "verify takes one export. For its parts call verify(*parts), "
            "and for several exports call it once for each."
        )
    parts = [prepare(part) for part in (source, *later_parts)]
    sizes = [part.size for part in parts]
    with watch(progress, None if None in sizes else sum(filter(None, sizes))) as tell:
        return _native.audit(parts, tell, locals())
