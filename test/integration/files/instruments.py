"""Writes files with h5py, hdf5storage, tifffile, Pillow, Astropy, pandas and scikit-learn, and prints what each holds."""
import json
import os
import sys

import h5py
import hdf5storage
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse
import skimage.data
import sklearn.datasets
import tifffile
from astropy.io import fits
from PIL import Image, ImageCms, ImageOps

os.chdir(sys.argv[1])
random = np.random.default_rng(2)
cases = []


def expect(name, array, options=None, tolerance=0, **fields):
    array = np.atleast_1d(array.toarray() if scipy.sparse.issparse(array) else array)
    data = np.ascontiguousarray(array, complex if np.iscomplexobj(array) else float).view(float).ravel()
    data = [None if np.isnan(value) else value for value in data.tolist()]
    cases.append(dict(name=name, options=options or {}, shape=array.shape, data=data, tolerance=tolerance, fields=fields))


def refuse(name, message, **options):
    cases.append(dict(name=name, options=options, message=message))


def sample(dtype, *shape):
    dtype = np.dtype(dtype)
    if dtype.kind in "iu":
        return random.integers(max(np.iinfo(dtype).min, -(2**40)), min(np.iinfo(dtype).max, 2**40), shape).astype(dtype)
    values = random.normal(size=shape) + (1j * random.normal(size=shape) if dtype.kind == "c" else 0)
    return (values > 0 if dtype.kind == "b" else values).astype(dtype)


def expect_slices(name, cube, **options):
    expect(name, cube, options)
    expect(name, cube[:, 1], dict(options, slice=[None, 1]))
    expect(name, cube[1::2, -3:, 2:5], dict(options, slice=[[1, None, 2], [-3, None], [2, 5]]))
    expect(name, cube[-1], dict(options, slice=[-1]))


cube, A, C = sample("f8", 5, 7, 6), sample("f8", 4, 3), sample("c16", 2, 3)
S = scipy.sparse.csc_matrix(A * (A > 0))
np.save("cube.npy", cube)
expect_slices("cube.npy", cube)

for version in ["earliest", "latest"]:
    name = f"{version}.h5"
    with h5py.File(name, "w", libver=version, userblock_size=512 if version == "latest" else 0) as file:
        for code in "b1 i1 u1 i2 u2 i4 u4 i8 u8 f2 f4 f8 c8 c16".split():
            for order, word in ["<l", ">b"]:
                file[f"types/{code}{word}"] = array = sample(order + code, 2, 3)
                expect(name, array, dict(variable=f"/types/{code}{word}"))
        file.create_dataset("scan/data", data=cube, chunks=(2, 3, 4), compression="gzip", shuffle=True, fletcher32=True)
        file.create_dataset("lzf", data=cube, compression="lzf")
        file["one"], file["words"] = 2.5, "text"
        file["link"], file["far"] = h5py.SoftLink("/scan/data"), h5py.ExternalLink("other.h5", "/x")
        layout = h5py.VirtualLayout((3,), "f8")
        layout[:] = h5py.VirtualSource("absent.h5", "x", (3,))
        file.create_virtual_dataset("virtual", layout)
        file.create_dataset("vast", (16000, 16000), "f8", chunks=(10, 10))
    expect_slices(name, cube, variable="/scan/data")
    expect(name, cube, dict(variable="scan"))
    expect(name, cube, dict(variable="link"))
    expect(name, 2.5, dict(variable="one"))
    for variable, message in dict(lzf="plug-in", words="text", far="other.h5:/x", virtual="virtual", vast="limit").items():
        refuse(name, message, variable=variable)

cells = np.empty((1, 3), object)
cells[0] = [A, "text", C]
records = np.empty((1, 2), [("v", object)])
records[0, 0]["v"], records[0, 1]["v"] = A, 2 * A
variables = dict(scan=dict(name="text", geometry=dict(angles=A), cube=cube), cells=cells, records=records, empty=np.zeros((0, 0)))
scipy.io.savemat("v7.mat", variables, do_compression=True)
hdf5storage.savemat("v73.mat", variables, store_python_metadata=False)
with h5py.File("v73.mat", "a") as file:
    group = file.create_group("S")
    group.attrs.update(MATLAB_class=np.bytes_("double"), MATLAB_sparse=np.uint64(4))
    group.update(data=S.data, ir=S.indices.astype("u8"), jc=S.indptr.astype("u8"))
expect("v73.mat", S, dict(variable="S"))
for name in ["v7.mat", "v73.mat"]:
    expect_slices(name, cube, variable="scan.cube")
    for variable, array in {"scan.geometry.angles": A, "scan.geometry": A, "cells{1}": A, "cells{3}": C, "records(2).v": 2 * A}.items():
        expect(name, array, dict(variable=variable))
    for variable, message in {"scan.name": "is text", "empty": "empty", "cells": r"cells\{1\}, cells\{3\}", "cells{4}": "no array"}.items():
        refuse(name, message, variable=variable)
variables = dict(A=A, C=C, S=S, Z=S * (1 + 2j), short=sample("i2", 2, 3))
scipy.io.savemat("v4.mat", dict(text="skipped", **variables), format="4")
for variable, array in variables.items():
    expect("v4.mat", array, dict(variable=variable))

stack = sample("u2", 5, 20, 18)
for k, options in enumerate([dict(), dict(byteorder=">", rowsperstrip=3, compression="zlib", predictor=True), dict(tile=(16, 16), bigtiff=True),
                             dict(imagej=True), dict(imagej=True, truncate=True, byteorder=">"), dict(ome=True), dict(metadata=None),
                             dict(truncate=True)]):
    tifffile.imwrite(f"stack{k}.tif", stack, **options)
    expect_slices(f"stack{k}.tif", stack / 65535)
hyper = sample("f4", 2, 3, 2, 6, 5)
for k, options in enumerate([dict(imagej=True), dict(ome=True, metadata=dict(axes="CTZYX")), dict(),
                             dict(metadata=dict(axes="TZCYX", roi=dict(shape=[12, 6, 5]), remark="long " * 300))]):
    tifffile.imwrite(f"hyper{k}.tif", hyper, photometric="minisblack", **options)
    expect(f"hyper{k}.tif", hyper, pageAxes=3)
    expect(f"hyper{k}.tif", hyper[1, :, 0], dict(slice=[1, None, 0]), pageAxes=1)
colours = sample("u1", 2, 6, 5, 3)
tifffile.imwrite("colours.ome.tif", colours, photometric="rgb")
expect("colours.ome.tif", colours / 255, pageAxes=1)
with tifffile.TiffWriter("preview.tif") as file:
    file.write(stack[0, ::2, ::2], subfiletype=1, metadata=None)
    file.write(stack[0], metadata=None)
expect("preview.tif", stack[0] / 65535)
palette, indices = sample("u1", 3, 256), sample("u1", 200, 7)
tifffile.imwrite("palette.tif", indices, colormap=palette.astype("u2") * 257, byteorder=">", rowsperstrip=1)
expect("palette.tif", palette.T[indices] / 255)
bands = sample("u2", 6, 5, 4)
tifffile.imwrite("bands.tif", bands, photometric="minisblack", planarconfig="contig")
expect("bands.tif", bands / 65535, alpha=False)

photo = Image.fromarray(skimage.data.astronaut()[100:143, 200:237])
for mode in ["L", "RGB", "YCbCr"]:
    photo.convert(mode).save(f"jpeg-{mode}.tif", compression="jpeg", strip_size=2000)
    expect(f"jpeg-{mode}.tif", np.asarray(Image.open(f"jpeg-{mode}.tif").convert("L" if mode == "L" else "RGB")) / 255)
for orientation in range(1, 9):
    exif = Image.Exif()
    exif[274] = orientation
    photo.save(f"turned{orientation}.jpg", exif=exif, quality=80)
    expect(f"turned{orientation}.jpg", np.asarray(ImageOps.exif_transpose(Image.open(f"turned{orientation}.jpg"))) / 255)
tables = Image.open("turned1.jpg").quantization
expect("turned1.jpg", np.asarray(Image.open("turned1.jpg")) / 255, jpeg=dict(quantisation=[list(tables[k]) for k in (0, 1, 1)], blockOrigin=[0, 0]))
# Adobe's segment, in place of JFIF's, says that the components are red, green and blue.
plain = open("turned1.jpg", "rb").read()
open("rgb.jpg", "wb").write(plain[:2] + b"\xff\xee\0\x0eAdobe\0d\0\0\0\0\0" + plain[20:])
expect("rgb.jpg", np.asarray(Image.open("rgb.jpg")) / 255)
photo.convert("CMYK").save("inks.jpg", quality=100)
expect("inks.jpg", np.asarray(Image.open("inks.jpg").convert("RGB")) / 255, tolerance=0.02)
profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
open("profile.icc", "wb").write(profile)
for extension in ["jpg", "png", "tif"]:
    photo.save(f"profile.{extension}", icc_profile=profile)

units = [fits.PrimaryHDU(cube)] + [fits.ImageHDU(sample(code, 3, 4), name=code) for code in "u1 i2 u2 i4 u4 i8 u8 f4".split()]
scaled = fits.ImageHDU(np.array([[1, -99, 3]], "i2"), name="scaled")
scaled.header.update(BSCALE=0.5, BZERO=10, BLANK=-99)
table = fits.BinTableHDU.from_columns([fits.Column("x", "D", array=A[0])], name="table")
fits.HDUList(units + [table, fits.CompImageHDU(sample("i2", 8, 8), name="tiles"), scaled]).writeto("sky.fits")
expect_slices("sky.fits", cube, variable="0")
for code in "u1 i2 u2 i4 u4 i8 u8 f4 scaled".split():
    expect("sky.fits", fits.getdata("sky.fits", code), dict(variable=code))
refuse("sky.fits", "FITS table", variable="table")
refuse("sky.fits", "funpack", variable="tiles")

labels = np.array([1, -1, 1, 0.5])
features = np.array([[0.5, 0, 2], [0, 0, 0], [0, -1.25, 0], [3, 4, 5e-7]])
for name, is_zero_based in [("zero.svm", True), ("one.txt", False)]:
    sklearn.datasets.dump_svmlight_file(features, labels, name, zero_based=is_zero_based, comment="made", query_id=[1, 1, 2, 2])
    expect(name, features)
    expect(name, labels, dict(variable="b"))

values = A.round(6)
frame = pd.DataFrame(values, columns=["a", "b b", "c"], index=list("uvwx"))
holes = frame.copy()
holes.iloc[0], holes.iloc[2] = np.nan, np.nan
for engine in ["openpyxl", "xlsxwriter"]:
    name = f"{engine}.xlsx"
    with pd.ExcelWriter(name, engine=engine) as book:
        frame.to_excel(book, sheet_name="Run 1")
        frame.to_excel(book, sheet_name="moved", index=False, startrow=2, startcol=1)
        holes.to_excel(book, sheet_name="holes")
        frame.set_axis(pd.date_range("2024-01-01", periods=4)).to_excel(book, sheet_name="dates")
    expect(name, values, dict(variable="Run 1"), columnNames=["a", "b b", "c"], rowNames=list("uvwx"))
    expect(name, values, dict(variable="moved"), columnNames=["a", "b b", "c"])
    expect(name, holes.values, dict(variable="holes", missing=True))
    expect(name, values, dict(variable="dates"), rowNames=[f"2024-01-0{day}" for day in range(1, 5)])
    refuse(name, "Run 1, moved")
spectra = pd.DataFrame(values, columns=[400.5, 410.5, 420.5], index=pd.Index(list("uvwx"), name="sample"))
for k, (table, index) in enumerate([(pd.DataFrame(values), True), (pd.DataFrame(values), False), (frame, True), (spectra, True),
                                    (spectra.reset_index(drop=True), True), (pd.Series(values[:, 0]), True), (frame["a"], True),
                                    (pd.Series(values[:, 0], list("uvwx")), True), (holes, True), (holes, False), (holes["a"], False)]):
    for extension, spelling in dict(csv={}, txt=dict(sep=";", decimal=",", encoding="utf-16")).items():
        table.to_csv(f"pandas{k}.{extension}", index=index, **spelling)
        expect(f"pandas{k}.{extension}", table.values.reshape(4, -1), dict(missing=k > 7, **(dict(decimal=",") if k == 10 and spelling else {})))

json.dump(cases, sys.stdout)
