"""Extracts a stream from a compound file ([MS-CFB]), the container of an .xls, with olefile.

A compound file is a small file system. Its streams are chains of sectors, and its file allocation table (FAT) gives the
sector that follows each. Short streams are chains of 64-byte sectors inside one *mini stream*, with a FAT of their own.

In its strict mode olefile refuses harmless flaws too. In its lenient mode, used here, it believes the sizes that a file
states and follows a chain round a circle, so a few damaged bytes could cost gigabytes. Both are checked here.
"""

import io
import struct
from collections.abc import Sequence

import olefile
from olefile.olefile import OleFileError

from pumpspec.messages import msg

_HEADER_BYTES = 512
_BYTES_PER_FAT_ENTRY = 4
# The header states the sizes of a sector and a mini sector as powers of two: 512 or 4096 bytes, and 64.
_SECTOR_SHIFTS = (9, 12)
_MINI_SECTOR_SHIFT = 6


def read_stream(content: bytes, name: str) -> bytes | None:
    """Return the stream with this name, or None if the file has none. Raises `ValueError` if the file is damaged."""
    _check_header(content)
    try:
        # Bytes that are passed bare, if there are few of them, are taken for a file's name.
        with olefile.OleFileIO(io.BytesIO(content)) as container:
            _check_chain(container.first_dir_sector, container.fat)
            if container.get_type(name) != olefile.STGTY_STREAM:
                return None
            return _checked_stream(container, name, len(content))
    # In lenient mode, this means that a sector or a directory entry lies past the end of the file.
    except OleFileError:
        raise _cut_short() from None


def _cut_short() -> ValueError:
    return ValueError(msg("it is cut short"))


def _check_header(content: bytes) -> None:
    """Raise `ValueError` if the header is incomplete, or states sizes that this file cannot have."""
    if len(content) < _HEADER_BYTES:
        raise _cut_short()
    sector_shift, mini_sector_shift = struct.unpack_from("<HH", content, 30)
    has_known_sizes = sector_shift in _SECTOR_SHIFTS and mini_sector_shift == _MINI_SECTOR_SHIFT
    if not (content.startswith(olefile.MAGIC) and has_known_sizes):
        raise ValueError(msg("its header is damaged"))
    # The header lists the first 109 sectors of the FAT. olefile reads the list of the rest for as long as it is told.
    (fat_sectors,) = struct.unpack_from("<I", content, 44)
    (further_list_sectors,) = struct.unpack_from("<I", content, 72)
    sector_bytes = 2**sector_shift
    bytes_covered = fat_sectors * (sector_bytes // _BYTES_PER_FAT_ENTRY) * sector_bytes
    # Twice the file's size leaves room for a FAT with spare sectors.
    if further_list_sectors and bytes_covered > 2 * len(content):
        raise _cut_short()


def _checked_stream(container: olefile.OleFileIO, name: str, file_bytes: int) -> bytes:
    """Return a stream. Raises `ValueError` if its chain, or one that leads to it, is damaged."""
    entry = container.root.kids_dict[name.lower()]
    stated_sizes = [entry.size]
    if entry.is_minifat:
        stated_sizes += [container.root.size, container.num_mini_fat_sectors * container.sector_size]
    if max(stated_sizes) > file_bytes:
        raise _cut_short()
    stream: bytes = container.openstream(name).read()
    if entry.is_minifat:
        _check_chain(container.root.isectStart, container.fat)
        _check_chain(container.first_mini_fat_sector, container.fat)
    _check_chain(entry.isectStart, container.minifat if entry.is_minifat else container.fat)
    if len(stream) < entry.size:
        raise _cut_short()
    return stream


def _check_chain(first_sector: int, fat: Sequence[int]) -> None:
    """Raise `ValueError` if a chain of sectors runs in a circle, or past the end of the file."""
    seen = set()
    sector = first_sector
    # The numbers from `MAXREGSECT` up are marks, such as the end of a chain.
    while sector < olefile.MAXREGSECT:
        if sector in seen:
            raise ValueError(msg("its sectors run in a circle"))
        if sector >= len(fat):
            raise _cut_short()
        seen.add(sector)
        sector = fat[sector]
