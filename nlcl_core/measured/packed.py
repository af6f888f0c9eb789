"""What a file is, by its first bytes: packed, or of a kind that must be converted first."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from typing import Any

from nlcl_core.base import InputError, limit, require_file_size

_PACKERS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_SAVE = '.to_csv("table.csv")'
_FOREIGN = {
    rb"\xd0\xcf\x11\xe0": "an old or locked Excel file. Save it as xlsx or CSV.",
    rb"PAR1": f"a Parquet file. Convert it to CSV with pandas.read_parquet(path){_SAVE}.",
    rb"ARROW1": f"a Feather file. Convert it to CSV with pandas.read_feather(path){_SAVE}.",
    rb"\x89HDF": f"an HDF5 file. Convert it to CSV with pandas.read_hdf(path){_SAVE}, or read "
    "an array with h5py and save it with np.save.",
    rb"MATLAB \d\.\d MAT": 'a MATLAB file. Convert it to CSV with writematrix(A, "table.csv"), or '
    "read an array with scipy.io.loadmat and save it with np.save.",
    rb"(?:\xef\xbb\xbf|\xff\xfe)?\s*<(?:\?xml|!--|[\w:-]+(?:\s[^<>]*)?>\s*<[\w:-]+[\s/])": "an XML "
    f"file. Convert it to CSV with pandas.read_xml(path){_SAVE}, or with SUMO's xml2csv.py.",
}


def unpacked(data: bytes) -> bytes:
    """The file itself, or what gzip, bzip2 or xz packed into it."""
    require_file_size(len(data))
    for start, open_packed in _PACKERS.items():
        if re.match(start, data):
            try:
                with open_packed(io.BytesIO(data)) as file:
                    data = file.read(int(limit("file_bytes")) + 1)
            except (OSError, EOFError, zlib.error, lzma.LZMAError):
                raise InputError("The packed file is damaged or cut short.") from None
            require_file_size(len(data))
    head = data[:2000].replace(b"\0", b"")  # UTF-16 pads its letters
    for start, remedy in _FOREIGN.items():
        if re.match(start, head):
            raise InputError(f"This is {remedy}")
    return data
