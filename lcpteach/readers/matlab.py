"""MATLAB's .mat: SciPy reads versions 4 to 7, and h5py version 7.3."""

from typing import Any

import numpy as np
from scipy import sparse

from lcpteach.readers.request import BadFile, Request, Shape, check_size

_NUMERIC = ("double", "single", "int", "uint", "logical", "sparse")


def read(request: Request) -> dict[str, Any]:
    """Read the wanted variables, and leave the others alone."""
    from scipy import io

    with request.path.open("rb") as file:
        if io.matlab.matfile_version(file)[0] == 2:
            return _read_hdf5(request)
        variables = {name: (shape, kind) for name, shape, kind in io.whosmat(file)}
        try:
            names = request.choose({name: shape for name, (shape, _) in variables.items()})
        except BadFile as error:
            raise BadFile(f"{error}. If it was saved, the file is cut short") from None
        for name in names:
            shape, kind = variables[name]
            _check_class(name, kind)
            check_size(name, shape, stored=0 if kind == "sparse" else None)
        found = io.loadmat(file, variable_names=names)
    return {name: found[name] for name in names}


def _check_class(name: str, kind: str) -> None:
    if not kind.startswith(_NUMERIC):
        raise BadFile(
            f"{name} has MATLAB class {kind}, not a numeric one. Save M and q as plain matrices"
        )


def _read_hdf5(request: Request) -> dict[str, Any]:
    try:
        import h5py
    except ImportError:
        raise BadFile("MATLAB 7.3 files need h5py. Install it, or save the file with -v7") from None

    with h5py.File(request.path, "r") as file:
        own = (name for name in file if isinstance(file.get(name, getlink=True), h5py.HardLink))
        shapes = {name: _shape(file[name]) for name in own if not name.startswith("#")}
        return {name: _variable(name, file[name]) for name in request.choose(shapes)}


def _shape(node: Any) -> Shape:
    if "MATLAB_sparse" in node.attrs:
        return int(node.attrs["MATLAB_sparse"]), node["jc"].size - 1
    return (0, 0) if node.attrs.get("MATLAB_empty") else getattr(node, "shape", ())[::-1]


def _variable(name: str, node: Any) -> Any:
    kind = node.attrs.get("MATLAB_class", "unknown")
    _check_class(name, kind.decode() if isinstance(kind, bytes) else kind)
    shape = _shape(node)
    if 0 in shape:
        raise BadFile(f"{name} is empty")
    if "MATLAB_sparse" not in node.attrs:
        return _values(name, node).T  # MATLAB stores columns where HDF5 has rows
    check_size(name, shape, stored=node["data"].size if "data" in node else 0)
    if "data" not in node:  # all zeros
        return sparse.csc_array(shape)
    data, rows, starts = (_values(name, node[part]).ravel() for part in ("data", "ir", "jc"))
    return sparse.csc_array((data, rows.astype(np.int64), starts.astype(np.int64)), shape=shape)


def _values(name: str, dataset: Any) -> Any:
    check_size(name, dataset.shape[::-1])
    if dataset.dtype.kind not in "biuf":
        found = "complex numbers" if dataset.dtype.kind in "cV" else "something else"
        raise BadFile(f"{name} must hold real numbers, but it holds {found}")
    if (
        dataset.external
        or dataset.is_virtual
        or (dataset.size and not dataset.id.get_storage_size())
    ):
        raise BadFile(f"the entries of {name} are not stored in this file")
    return dataset[...]
