"""Several SigMF files as one: archives, plain or compressed, and collections.

Nothing is unpacked to disk. The samples are read where they lie.
"""

import bz2
import contextlib
import gzip
import hashlib
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import Any

from ..sigmf import ARCHIVE, COLLECTION, DATA, META
from ..text import MAX_SETTINGS_BYTES, decode, parse_json_object, read_text, unknown_name
from . import sigmf_pair
from .sigmf_pair import Dataset
from .stored import Request, Stored

KINDS = ("SigMF archive", "SigMF collection")
_COMPRESSIONS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b\x08": gzip.open,
    b"\xfd7zXZ\0": lzma.open,
    b"BZh91AY&SY": bz2.open,
}
_ZIP = b"PK\3\4"
# What damage raises. A zip file that is encrypted, or oddly compressed, raises a RuntimeError.
_DAMAGE = (
    tarfile.TarError,
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    lzma.LZMAError,
    zlib.error,
    EOFError,
    RuntimeError,
)


def recognises(path: Path, head: bytes) -> bool:
    """By the suffix, or as any tar or compressed file."""
    is_packed = head.startswith((*_COMPRESSIONS, _ZIP)) or head[257:262] == b"ustar"
    return is_packed or path.suffix.lower() in (ARCHIVE, COLLECTION)


def _choose(names: Sequence[str], request: Request) -> str:
    """One of the recordings `names`, which the user may give without its folder."""
    short = [PurePosixPath(name).name for name in names]
    shown = short if len(set(short)) == len(short) else list(names)
    if not names:
        raise ValueError("it holds no SigMF recording; unpack it, and name the file of samples")
    if request.part is None:
        if len(names) > 1:
            raise ValueError(
                f"it holds {len(names)} recordings; choose one with --recording: "
                + ", ".join(shown[:20])
            )
        return names[0]
    wanted = request.part.removesuffix(META).removesuffix(DATA)
    if wanted not in (*shown, *names):
        raise unknown_name("recording", wanted, shown)
    return wanted if wanted in names else names[shown.index(wanted)]


@contextlib.contextmanager
def _unpacking(opener: Callable[..., Any], *arguments: Any) -> Iterator[Any]:
    try:
        with opener(*arguments) as file:
            yield file
    except _DAMAGE as error:
        raise ValueError(f"the archive is damaged or cut short: {error}") from None


def _zip_members(path: Path) -> dict[str, Dataset]:
    @contextlib.contextmanager
    def open_member(name: str) -> Iterator[Any]:
        with _unpacking(zipfile.ZipFile, path) as archive, archive.open(name) as file:
            yield file

    def dataset(member: zipfile.ZipInfo) -> Dataset:
        return Dataset(path, lambda: open_member(member.filename), 0, member.file_size)

    with _unpacking(zipfile.ZipFile, path) as archive:
        return {member.filename: dataset(member) for member in archive.infolist()}


def _tar_members(path: Path, head: bytes) -> dict[str, Dataset]:
    plain = next((how for mark, how in _COMPRESSIONS.items() if head.startswith(mark)), open)

    def opener() -> Any:
        return _unpacking(plain, path, "rb")

    with opener() as file:
        if file.read(262)[257:] != b"ustar" and ARCHIVE not in path.name.lower():
            return {}
        file.seek(0)
        with tarfile.open(fileobj=file, mode="r:") as archive:
            return {
                member.name: Dataset(path, opener, member.offset_data, member.size)
                for member in archive
                if member.isreg() and not member.issparse()
            }


def _read_archive(path: Path, request: Request) -> Stored:
    with open(path, "rb") as file:
        head = file.read(16)
    members = _zip_members(path) if head.startswith(_ZIP) else _tar_members(path, head)
    names = [
        name.removesuffix(META)
        for name in members
        if name.endswith(META) and not PurePosixPath(name).name.startswith("._")  # macOS's own
    ]
    name = _choose(names, request)
    if name + DATA not in members:
        raise ValueError(f"it holds no plain data file for {name}{META}")
    meta = members[name + META]
    with meta.opener() as file:
        file.seek(meta.offset)
        text = decode(file.read(min(meta.size, MAX_SETTINGS_BYTES)), name + META, legacy=True)
    stored = sigmf_pair.describe(
        parse_json_object(text, name + META), members[name + DATA], request
    )
    stored.kind = KINDS[0]
    return stored


def _read_collection(path: Path, request: Request) -> Stored:
    collection = parse_json_object(read_text(path, legacy=True), path.name).get("collection")
    streams = collection.get("core:streams") if isinstance(collection, dict) else None
    if not isinstance(streams, list) or not streams:
        raise ValueError("there are no core:streams in its collection object")
    hashes = {}
    for stream in streams:  # an object, or before SigMF 1.2 a pair
        pair = [stream.get("name"), stream.get("hash")] if isinstance(stream, dict) else stream
        if not isinstance(pair, list) or len(pair) != 2 or not isinstance(pair[0], str):
            raise ValueError("each of its core:streams needs a name and a hash")
        hashes[pair[0].removesuffix(META)] = pair[1]
    name = _choose(list(hashes), request)
    meta = path.parent / (name + META)
    stored = sigmf_pair.read(meta, request)
    if request.checksum and hashes[name]:
        if hashlib.sha512(meta.read_bytes()).hexdigest() != str(hashes[name]).lower():
            raise ValueError(
                f"{meta.name} does not match its hash, so it was changed; "
                "--ignore-checksum reads it anyway"
            )
    stored.kind = KINDS[1]
    stored.facts["paths"].append(path)
    return stored


def read(path: Path, request: Request) -> Stored:
    """The one recording in an archive or collection, or the one that the request names."""
    is_collection = path.suffix.lower() == COLLECTION
    try:
        return (_read_collection if is_collection else _read_archive)(path, request)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
