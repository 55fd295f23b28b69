"""NumPy's .npy, MATLAB's .mat and Julia's .jld. Shapes are checked before any data is read."""

import io
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from flint import fmpq, fmpz

from exactbfly.errors import InputError, excerpt, require
from exactbfly.formats.base import Found
from exactbfly.matrices.matrix import check_shape, from_data, objects
from exactbfly.runtime import check_limit

_HDF5 = b"\x89HDF\r\n\x1a\n"
_BASE62 = {c: k for k, c in enumerate(b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz")}
_NUMERIC = {"double", "single", "logical", "sparse", *(f"{u}int{bits}" for u in ("", "u") for bits in (8, 16, 32, 64))}
_PACKED = {
    b"PK\x03\x04": "a zip archive or a spreadsheet",
    b"\x1f\x8b": "compressed",
    b"\xd0\xcf\x11\xe0": "a spreadsheet",
}


@contextmanager
def _damage(kind: str) -> Iterator[None]:
    """The libraries raise many kinds of error on a damaged file."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the {kind} file is damaged ({type(error).__name__}: {str(error)[:80]})") from None


def _found(name: str, kind: str, shape: tuple[int, ...], read: Callable[[], Any]) -> Found:
    def load() -> np.ndarray:
        if len(shape) != 2:
            raise InputError(f"a matrix has 2 dimensions, and this array has {len(shape)}")
        check_shape(*shape)
        with _damage(kind):
            return from_data(read()).entries

    return Found(name, kind, load, ["binary numbers taken exactly"])


def read_binary(data: bytes) -> list[Found] | None:
    """None if the file is none of these."""
    for magic, what in _PACKED.items():
        if data.startswith(magic):
            raise InputError(f"the file is {what}: unpack it, or export the matrix as text")
    if data.startswith(b"\x93NUMPY"):
        with _damage(".npy"):
            return [_npy(data)]
    if _HDF5 in (data[:8], data[512:520]):
        with _damage("HDF5"):
            return _hdf5(data)
    if data[124:128] in (b"\x00\x01IM", b"\x01\x00MI") or _is_mat4(data):
        with _damage(".mat"):
            return _mat(data)
    return None


def _npy(data: bytes) -> Found:
    stream = io.BytesIO(data)
    major, _ = np.lib.format.read_magic(stream)
    shape, _, dtype = (np.lib.format.read_array_header_1_0 if major == 1 else np.lib.format.read_array_header_2_0)(
        stream
    )
    if dtype.kind not in "biufc":
        raise InputError(
            f"the array holds {'pickled objects, which are never loaded' if dtype.hasobject else 'no numbers'}"
        )
    return _found("1", ".npy", shape, lambda: np.load(io.BytesIO(data), allow_pickle=False))


def _is_mat4(data: bytes) -> bool:
    headers = [struct.unpack(order + "5i", data[:20]) for order in "<>"] if len(data) > 20 else []
    return any(
        0 <= kind < 2000 and imaginary in (0, 1) and 0 < length < 100 for kind, _, _, imaginary, length in headers
    )


def _mat(data: bytes) -> list[Found]:
    scipy_io = require("scipy.io", "files")

    def read(name: str) -> Any:
        return scipy_io.loadmat(io.BytesIO(data), variable_names=[name])[name]

    variables = scipy_io.whosmat(io.BytesIO(data))
    return [_found(name, ".mat", shape, partial(read, name)) for name, shape, kind in variables if kind in _NUMERIC]


def _hdf5(data: bytes) -> list[Found]:
    h5py = require("h5py", "files")
    kind = "MATLAB 7.3" if data.startswith(b"MATLAB") else ".jld" if data.startswith(b"Julia") else None
    if kind is None or data.startswith(b"HDF5-based Julia"):
        raise InputError("the file is HDF5, and not from MATLAB or JLD: its order of rows and columns is unknown")
    file, found = h5py.File(io.BytesIO(data)), []
    for name in file:
        if name[0] in "_#" or not isinstance(file.get(name, getlink=True), h5py.HardLink):
            continue
        item = file[name]
        if kind != ".jld" and (
            bytes(item.attrs.get("MATLAB_class", b"")).decode() not in _NUMERIC or "MATLAB_empty" in item.attrs
        ):
            continue
        if "MATLAB_sparse" in item.attrs:
            shape = (int(item.attrs["MATLAB_sparse"]), len(item["jc"]) - 1)
            found.append(_found(name, kind, shape, partial(_sparse, item, shape)))
        elif isinstance(item, h5py.Dataset) and item.ndim == 2:
            found.append(_found(name, kind, item.shape[::-1], partial(_dataset, file, item)))
    return found


def _stored(item: Any) -> np.ndarray:
    if item.external or item.is_virtual:
        raise InputError("the data lies in another file, which is not opened")
    if item.dtype.names and "imag" in item.dtype.names or item.dtype.names == ("re_", "im_"):
        raise InputError("the matrix is complex, and only real entries are supported")
    check_limit("order", item.size**0.5, "the size of a dataset")
    return item[()]


def _sparse(group: Any, shape: tuple[int, int]) -> np.ndarray:
    A = np.zeros(shape)
    if "data" in group:
        columns = np.repeat(np.arange(shape[1]), np.diff(_stored(group["jc"])).astype(np.int64))
        A[_stored(group["ir"])[: len(columns)], columns] = _stored(group["data"])[: len(columns)]
    return A


def _dataset(file: Any, item: Any) -> np.ndarray:
    """Both MATLAB and Julia store by columns, so HDF5 shows the transpose."""
    array = _stored(item).T
    if array.dtype.kind in "biuf":
        return array
    cells = [_stored(file[x]) if array.dtype == object else x for x in array.ravel()]
    element = bytes(item.attrs.get("julia eltype", b"Rational")).decode()
    if not element.split("{")[0].endswith(("Rational", "BigInt")):
        raise InputError(f"the entries are of the Julia type {excerpt(element)}, which is not read")
    return objects([_julia_number(x) for x in cells]).reshape(array.shape)


def _julia_number(x: Any) -> fmpq:
    names = x.dtype.names
    if names is None:
        return fmpq(x.__index__())
    if [name[:3] for name in names] == ["num", "den"]:
        if not (denominator := _julia_number(x[1])):
            raise InputError("an entry has denominator 0")
        return _julia_number(x[0]) / denominator
    (digits,) = x
    check_limit("digits", 1.79 * len(digits), "a number's length")
    return fmpq(-_base62(digits[1:]) if digits.startswith(b"-") else _base62(digits))


def _base62(digits: bytes) -> fmpz:
    if len(digits) == 1:
        return fmpz(_BASE62[digits[0]])
    half = len(digits) // 2
    return _base62(digits[:half]) * fmpz(62) ** (len(digits) - half) + _base62(digits[half:])
