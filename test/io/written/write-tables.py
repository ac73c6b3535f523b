"""Writes the tables in tables/, as pandas and pyarrow do. The values are invented.

Run it from this folder, with pandas and pyarrow installed.
"""
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

out = Path("tables")
shutil.rmtree(out, ignore_errors=True)
out.mkdir()

genes = ["gA", "gB", "gC", "gD"]
X = np.array([[12, 40, 7, 95], [15, 38, 9, 90], [11, 44, 6, 99],
              [48, 13, 30, 61], [52, 10, 35, 58], [45, 15, 28, 64]])
ids = [f"s{i}" for i in range(1, 7)]
groups = ["ctl"] * 3 + ["case"] * 3
table = pd.DataFrame(X, columns=genes).assign(group=groups)
named = table.set_axis(pd.Index(ids, name="sample"))
vectors = pd.DataFrame({"v": list(X.astype("float32")), "group": groups})
long = named.reset_index().melt(["sample", "group"])
visits = table.assign(patient=[7, 7, 8, 8, 9, 9], visit=[1, 2] * 3).set_index(["patient", "visit"])

forms = {
    "default": table,
    "named-index": named,
    "kept-index": table.set_axis([40, 3, 17, 9, 21, 5]),
    "range-index": table.set_axis(pd.RangeIndex(101, 107, name="sample")),
    "label-index": table.set_index("group"),
    "categorical": table.astype({"group": "category"}),
    "nullable": table.convert_dtypes().astype({"gB": "Float64", "gC": "UInt8"}),
    "float32": table.astype(dict.fromkeys(genes, "float32")),
    "arrays": vectors,
    "lists": vectors.assign(v=X.tolist()),
    "long": long,
}
for name, frame in forms.items():
    frame.to_parquet(out / f"{name}.parquet")
    frame.to_csv(out / f"{name}.csv")
visits.to_parquet(out / "multi-index.parquet")
table.rename(columns={"group": "diet"}).set_index("diet").to_parquet(out / "class-index.parquet")
table.to_csv(out / "no-index.csv", index=False)
table.astype(dict.fromkeys(genes, float)).to_csv(out / "european.csv", sep=";", decimal=",")
vectors.assign(v=[list(row) for row in X.astype(float)]).to_csv(out / "scalars.csv")
with np.printoptions(linewidth=12):
    vectors.to_csv(out / "wrapped.csv")
with np.printoptions(threshold=2, edgeitems=1):
    vectors.to_csv(out / "cut-short.csv")

plain = pa.Table.from_pandas(table).replace_schema_metadata()
pq.write_table(plain, out / "row-groups.parquet", row_group_size=4, compression="gzip")
pq.write_table(plain, out / "pages-v2.parquet", data_page_version="2.0", use_dictionary=False,
               column_encoding={"gA": "DELTA_BINARY_PACKED", "group": "DELTA_BYTE_ARRAY"})
pq.write_to_dataset(pa.Table.from_pandas(named), out / "partitioned", ["group"],
                    basename_template="part-{i}.parquet")
named.drop(columns="group").T.rename_axis("gene").to_parquet(out / "genes.parquet")

# Spark's vectors: dense, and dense and sparse in turn.
vector = pa.struct([("type", pa.int8()), ("size", pa.int32()),
                    ("indices", pa.list_(pa.int32())), ("values", pa.list_(pa.float64()))])
dense = [{"type": 1, "values": row} for row in X.tolist()]
sparse = [{"type": 0, "size": 4, "indices": [0, 1, 2, 3], "values": row} for row in X.tolist()]
for name, rows in {"dense": dense, "mixed": dense[:2] + sparse[2:]}.items():
    pq.write_table(pa.table({"group": groups, "features": pa.array(rows, vector)}),
                   out / f"spark-{name}.parquet")

# Hugging Face's lists of named classes.
tags = {"feature": {"names": ["joy", "fear", "calm"], "_type": "ClassLabel"}, "_type": "Sequence"}
pq.write_table(
    pa.table({"v": X.tolist(), "moods": [[0], [0, 2], [], [1], [2, 1], None]},
             metadata={"huggingface": json.dumps({"info": {"features": {"moods": tags}}})}),
    out / "moods.parquet")

# Nulls at every depth, over many small pages.
rows = range(300)
pq.write_table(
    pa.table({
        "x": [None if i % 7 == 0 else i / 4 for i in rows],
        "v": [None if i % 11 == 0 else [i, None if i % 5 == 0 else i % 3] for i in rows],
        "s": [{"a": i % 2, "b": [i, -i]} for i in rows],
        "m": pa.array([[("p", i % 9)] for i in rows], pa.map_(pa.string(), pa.int8())),
        "label": [None if i == 299 else "ab"[i % 2] for i in rows],
    }),
    out / "nulls.parquet", data_page_size=200, write_batch_size=50, dictionary_pagesize_limit=400,
    write_statistics=False, store_schema=False)

pq.write_table(plain.append_column("blob", pa.array([b"\xff"] * 6)), out / "lz4-column.parquet",
               compression={"blob": "lz4"})
