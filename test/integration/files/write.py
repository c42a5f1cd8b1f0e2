"""Writes files with NumPy, SciPy, scikit-image, Pillow and segyio, and prints what each should be read as."""
import gzip
import json
import os
import shutil
import sys

import numpy as np
import scipy.io
import scipy.sparse
import segyio
import skimage.data
import skimage.io
import tifffile
from PIL import Image

os.chdir(sys.argv[1])
random = np.random.default_rng(1)
cases = []


def expect(name, array, **extra):
    array = np.atleast_1d(array.toarray() if scipy.sparse.issparse(array) else array)
    data = np.ascontiguousarray(array, complex if np.iscomplexobj(array) else float).view(float)
    cases.append(dict(name=name, shape=array.shape, data=data.ravel().tolist(), **extra))


def sample(dtype, shape):
    dtype = np.dtype(dtype)
    if dtype.kind in "iu":
        limits = np.iinfo(dtype)
        return random.integers(max(limits.min, -(2**53) + 1), min(limits.max, 2**53 - 1), shape).astype(dtype)
    values = random.normal(size=shape) + (1j * random.normal(size=shape) if dtype.kind == "c" else 0)
    return (values > 0 if dtype.kind == "b" else values).astype(dtype)


for code in "b1 i1 u1 i2 u2 i4 u4 i8 u8 f2 f4 f8 f16 c8 c16 c32".split():
    for order, layout in [("<", "C"), (">", "C"), ("<", "F"), (">", "F")]:
        array = np.asarray(sample(order + code, (2, 3, 4)), order=layout)
        name = f"{code}-{ord(order)}-{layout}.npy"
        np.save(name, array)
        expect(name, array)
for version in [2, 3]:
    with open(f"v{version}.npy", "wb") as file:
        np.lib.format.write_array(file, np.array(2.5), (version, 0))
    expect(f"v{version}.npy", 2.5)

A, C = sample("f8", (4, 6)), sample("c16", (4, 4))
S = A * (A > 0)
for save in [np.savez, np.savez_compressed]:
    save(save.__name__, A=A, C=C)
    expect(f"{save.__name__}.npz", C, variable="C")
for layout in ["csr", "csc", "coo", "bsr", "dia"]:
    for kind, matrix in [("real", S), ("complex", np.triu(C))]:
        scipy.sparse.save_npz(f"{layout}-{kind}", scipy.sparse.coo_matrix(matrix).asformat(layout))
        expect(f"{layout}-{kind}.npz", matrix)

np.savetxt("plain.txt", A, header="made by NumPy")
expect("plain.txt", A)

for symmetry, matrix in [("general", S), ("symmetric", (C + C.T).real), ("skew-symmetric", (C - C.T).real),
                         ("hermitian", C + C.conj().T), ("general", C), ("general", sample("i4", (3, 2)))]:
    for stored in [matrix, scipy.sparse.coo_matrix(matrix)]:
        name = f"m{len(cases)}-{symmetry}.mtx"
        scipy.io.mmwrite(name, stored, symmetry=symmetry, precision=17)
        expect(name, matrix)
scipy.io.mmwrite("pattern.mtx", scipy.sparse.coo_matrix(S), field="pattern")
with open("pattern.mtx", "rb") as plain, gzip.open("pattern.mtx.gz", "wb") as packed:
    shutil.copyfileobj(plain, packed)
expect("pattern.mtx.gz", S != 0)

variables = dict(A=A, C=C, S=scipy.sparse.csc_matrix(S), Z=scipy.sparse.csc_matrix(np.triu(C)), mask=A > 0,
                 L=scipy.sparse.csc_matrix(A > 0), cube=sample("i2", (2, 3, 4)), one=sample("f4", (1, 1)))
for compressed in [False, True]:
    scipy.io.savemat(f"{compressed}.mat", dict(text="skipped", **variables), do_compression=compressed)
    for variable, value in variables.items():
        expect(f"{compressed}.mat", value, variable=variable)

for depth, dtype in [(8, "u1"), (16, "u2"), (32, "f4"), (64, "f8")]:
    white = 2**depth - 1 if depth < 32 else 1
    for shape in [(21, 19), (21, 19, 3), (21, 19, 4)]:
        picture = sample(dtype, shape)
        for extension in ["tif", "png"] if depth == 8 or (depth, len(shape)) == (16, 2) else ["tif"]:
            name = f"p{depth}-{shape[-1]}.{extension}"
            skimage.io.imsave(name, picture, check_contrast=False)
            expect(name, picture.astype(float) / white, depth=depth)
picture = sample("u2", (3, 37, 21))
for options in [dict(compression="zlib", predictor=True, byteorder=">"), dict(tile=(16, 16), bigtiff=True),
                dict(compression="zlib", rowsperstrip=5)]:
    name = f"t{len(cases)}.tif"
    tifffile.imwrite(name, picture, photometric="rgb", planarconfig="separate", **options)
    expect(name, np.moveaxis(picture, 0, 2) / 65535)
old = os.path.join(skimage.data.data_dir, "multipage_rgb.tif")
expect(shutil.copy(old, "old.tif"), np.moveaxis(tifffile.imread(old), 1, 3))
photo = Image.fromarray(skimage.data.astronaut()[::4, ::4])
for compression, predictor in [("tiff_lzw", 1), ("tiff_lzw", 2), ("packbits", 1)]:
    photo.save(f"{compression}{predictor}.tif", compression=compression, tiffinfo={317: predictor} if predictor > 1 else {})
    expect(f"{compression}{predictor}.tif", np.asarray(photo) / 255)
Image.fromarray(A.astype("f4")).save("planes.tif", compression="tiff_lzw", tiffinfo={317: 3})
expect("planes.tif", A.astype("f4"))
for extension in ["png", "tif"]:
    for mode, plain in [("P", "RGB"), ("1", "L")]:
        reduced = photo.resize((13, 11)).convert(mode)
        reduced.save(f"{mode}.{extension}")
        expect(f"{mode}.{extension}", np.asarray(reduced.convert(plain)) / 255)
for mode, progressive in [("L", False), ("RGB", True)]:
    photo.convert(mode).save(f"{mode}.jpg", progressive=progressive, subsampling=0)
    expect(f"{mode}.jpg", skimage.io.imread(f"{mode}.jpg") / 255)

for code, dtype in [(1, "f4"), (5, "f4"), (3, "i2")]:
    segyio.tools.from_array2D(f"{code}.sgy", sample(dtype, (5, 30)), format=code)
    with segyio.open(f"{code}.sgy", ignore_geometry=True) as file:
        expect(f"{code}.sgy", file.trace.raw[:])

json.dump(cases, sys.stdout)
