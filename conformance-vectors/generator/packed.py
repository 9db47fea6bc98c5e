"""A zip archive that is compared by what it holds, since versions of zlib pack differently."""

import io
import zipfile
from dataclasses import dataclass


@dataclass(frozen=True)
class Packed:
    members: dict[str, str]

    def pack(self) -> bytes:
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            for name, text in self.members.items():
                member = zipfile.ZipInfo(name, (2026, 1, 12, 9, 0, 0))
                archive.writestr(member, text, zipfile.ZIP_DEFLATED, 9)
        return file.getvalue()

    def is_in(self, data: bytes) -> bool:
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                found = {name: archive.read(name) for name in archive.namelist()}
        except zipfile.BadZipFile:
            return False
        return found == {name: text.encode() for name, text in self.members.items()}
