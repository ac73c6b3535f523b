"""Writes the workbooks, HDF5 files and JPEG pictures in this folder. All values are invented.

Needs pandas, openpyxl, XlsxWriter, anndata, h5py, SciPy and Pillow. The tests do not run it.
"""
import os
from datetime import datetime

import anndata
import h5py
import numpy as np
import openpyxl
import pandas as pd
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from PIL import Image
from scipy import sparse

os.chdir(os.path.dirname(os.path.abspath(__file__)))
table = pd.read_csv("../cases/the-table.csv")
genes = ["gA", "gB", "gC", "gD"]
gene_ids = ["ENSG1", "ENSG2", "ENSG3", "ENSG4"]
counts = table[genes].to_numpy()
rows = [list(table.columns), *table.values.tolist()]


def write_with_pandas():
    table.to_excel("pandas-openpyxl.xlsx", engine="openpyxl")
    table.to_excel("pandas-xlsxwriter.xlsx", engine="xlsxwriter", index=False, startrow=2, startcol=1)
    nested = table.assign(patient=["p1", "p1", "p2", "p2", "p3", "p3"])
    nested.set_index(["patient", "sample"]).to_excel("pandas-two-indices.xlsx")
    tiers = table.set_index("sample")
    tiers.columns = pd.MultiIndex.from_arrays([["counts"] * 4 + ["facts"], tiers.columns])
    tiers.to_excel("pandas-two-headers.xlsx")
    turned = table.set_index(["group", "sample"]).T.rename_axis("gene")
    turned.to_excel("pandas-turned.xlsx")


def write_with_openpyxl():
    book = openpyxl.Workbook()
    book.active.append([1, 2])
    book.active.append([3, 4])
    book.active.sheet_state = "veryHidden"
    sheet = book.create_sheet("Data")
    for row in [["Counts of May"], [], ["sample", "Genes", None, None, None, "group"]]:
        sheet.append(row)
    for row in [[None, *genes], *rows[1:], ["Sum", *[f"=SUM({c}5:{c}10)" for c in "BCDE"]]]:
        sheet.append(row)
    for cells in ["A1:F1", "A3:A4", "B3:E3", "F3:F4", "A13:F13"]:
        sheet.merge_cells(cells)
    sheet["A13"] = "Counted twice"
    sheet["XFD3"] = "x"
    book.active = 1
    book.save("openpyxl-report.xlsx")

    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    for i, row in enumerate(rows):
        book.active.append([datetime(2020, 3, i) if i else "id", *row[1:]])
    book.save("openpyxl-1904.xlsx")


def write_with_xlsxwriter():
    with xlsxwriter.Workbook("xlsxwriter-table.xlsx") as book:
        sheet = book.add_worksheet()
        columns = [{"header": name, "total_function": "sum"} for name in rows[0]]
        sheet.add_table("B2:G9", {"data": rows[1:], "columns": columns, "total_row": True})
        sheet.write_rich_string("G3", "c", book.add_format({"bold": True}), "tl")
        sheet.write_formula("C3", "=3*4", None, 12)
    with xlsxwriter.Workbook("xlsxwriter-formulas.xlsx", {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for i, row in enumerate(rows):
            sheet.write_row(i, 0, [*row, f"=B{i + 1}*2" if i else "twice"])


def write_anndata():
    obs = pd.DataFrame({"cell_type": table.group.values}, index=table["sample"].values)
    var = pd.DataFrame(index=genes)
    anndata.AnnData(counts.astype(float), obs, var).write_h5ad("dense.h5ad")
    anndata.AnnData(sparse.csc_matrix(counts), obs, var).write_h5ad("csc.h5ad", compression="lzf")

    anndata.settings.allow_write_nullable_strings = True
    obs = obs.assign(
        batch=list("xyxyxy"),
        region=pd.Categorical(["NA", "EU", None, "NA", "EU", "EU"]),
        dose=pd.array([1, 2, None, 1, 2, 2], dtype="Int64"),
        sick=pd.array([False, False, None, True, True, True], dtype="boolean"),
        tube=pd.array(["t1", "t2", "t3", None, "t5", "té"], dtype="string"),
    )
    cells = anndata.AnnData(sparse.csr_matrix(counts), obs, var.assign(gene_ids=gene_ids))
    cells.raw = cells.copy()
    cells = cells[:, :3].copy()
    cells.layers["halves"] = counts[:, :3] / 2
    cells.obsm["X_pca"] = counts[:, :2].astype("float32")
    cells.write_h5ad("layers.h5ad", compression="gzip")


def write_sparse(group, matrix):
    for name in ["data", "indices", "indptr"]:
        group[name] = getattr(matrix, name)


def write_older_anndata():
    codes, categories = np.array([1, 1, 1, 0, 0, 0], "i1"), ["case", "ctl"]
    with h5py.File("anndata-0.7.h5ad", "w") as file:
        file["X"] = counts.astype(">f4")
        for frame, index, columns in [("obs", list(table["sample"]), ["cell_type"]), ("var", genes, [])]:
            file[f"{frame}/index"] = index
            file[frame].attrs.update({"_index": "index", "column-order": columns})
        file["obs/__categories/cell_type"] = categories
        file["obs/cell_type"] = codes
        file["obs/cell_type"].attrs["categories"] = file["obs/__categories/cell_type"].ref
    with h5py.File("anndata-0.6.h5ad", "w") as file:
        write_sparse(file.create_group("X"), sparse.csr_matrix(counts))
        file["X"].attrs.update({"h5sparse_format": "csr", "h5sparse_shape": counts.shape})
        file["obs"] = np.array(list(zip(table["sample"], codes)), [("index", "S2"), ("cell_type", "i1")])
        file["var"] = np.array([(gene,) for gene in genes], [("index", "S2")])
        file["uns/cell_type_categories"] = np.array(categories, "S")


def write_cell_ranger():
    def write_counts(group, values, lists):
        write_sparse(group, sparse.csr_matrix(values))
        group["shape"] = values.T.shape
        for name, words in {"barcodes": list(table["sample"]), **lists}.items():
            group[name] = np.array(words, "S")

    with h5py.File("cell-ranger-2.h5", "w") as file:
        for genome, values in [("hg19", counts), ("mm10", 2 * counts)]:
            write_counts(file.create_group(genome), values, {"genes": gene_ids, "gene_names": genes})
    with h5py.File("cell-ranger-3.h5", "w") as file:
        # The antibody has the name of a gene.
        lists = {
            "features/id": ["gB", *gene_ids],
            "features/name": ["gB", *genes],
            "features/feature_type": ["Antibody Capture"] + ["Gene Expression"] * 4,
        }
        write_counts(file.create_group("matrix"), np.c_[np.full(6, 1000), counts], lists)


def write_unreadable():
    with h5py.File("other.h5", "w") as file:
        file["values"] = counts
    with h5py.File("outside.h5ad", "w") as file:
        file.create_dataset("X", (2, 2), "u1", external=[("test/io/cases/the-table.csv", 0, 4)])
        file.create_group("obs")
        file.create_group("var")


def write_pictures():
    """Restart markers change no pixel, so each picture has a twin without them."""
    y, x = np.mgrid[:37, :53]
    colours = Image.fromarray(np.dstack([4 * x, 6 * y, x * y % 200]).astype("u1"))
    for name, picture in [("colour", colours), ("grey", colours.convert("L"))]:
        picture.save(f"{name}.jpg")
        picture.save(f"{name}-restarts.jpg", restart_marker_blocks=8)
        picture.save(f"{name}-progressive-restarts.jpg", restart_marker_blocks=8, progressive=True)


write_with_pandas()
write_with_openpyxl()
write_with_xlsxwriter()
write_anndata()
write_older_anndata()
write_cell_ranger()
write_unreadable()
write_pictures()
