import io
import json
import subprocess
import sys
import zipfile

import pytest

from virole.tables.formats import sheets

HEADER = ["id", "D", "H"]
SHEET = "xl/worksheets/sheet1.xml"

# Once started, the reader may take 300 MB more and 20 s of processor time, for all the files together.
CAPPED = """
import json, pathlib, sys
from virole.core.errors import InputError
from virole.tables import read_table
read_table(sys.argv[1])
if sys.platform == "linux":
    import resource
    pages = int(pathlib.Path("/proc/self/statm").read_text().split()[0])
    resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + 300 * 2**20,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
said = {}
for path in sys.argv[2:]:
    try:
        said[pathlib.Path(path).name] = f"{len(read_table(path).rows)} rows"
    except InputError as error:
        said[pathlib.Path(path).name] = str(error)
print(json.dumps(said))
"""


def swollen(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in parts.keys() - {SHEET}:
            archive.writestr(name, parts[name])
        with archive.open(SHEET, "w") as part:
            for _ in range(sheets.MAX_UNPACKED_BYTES // 10**6 + 1):
                part.write(b" " * 10**6)
    return stream.getvalue()


def oversized(files):
    """Each file, with what is to be said of it."""
    rows = [HEADER, ["T1", 10, 9]]
    parts = files.unzipped(files.xlsx(rows))
    filled = (
        '<table:table-cell table:number-columns-repeated="{}" office:value-type="float" office:value="1"/>'
    )
    repeated = '<table:table-row table:number-rows-repeated="{}">' + filled + "</table:table-row>"
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))

    def with_sheet(xml):
        return files.zipped({**parts, SHEET: xml})

    def with_cell(column, row):
        added = f'<row r="{row}"><c r="{column}{row}"><v>1</v></c></row></sheetData>'
        return with_sheet(parts[SHEET].replace(b"</sheetData>", added.encode()))

    return {
        "corner": (with_cell("XFD", 1048576), "cell XFD1048576 is past the limit"),
        "sparse": (with_cell("ALL", 200000), "limit of 5000000 cells"),
        "styled": (
            files.xlsx(rows, lambda b, s: s.write_blank("XFD1048576", None, b.add_format())),
            "1 rows",
        ),
        "merged": (
            with_sheet(
                parts[SHEET].replace(b"</sheetData>", b'</sheetData><mergeCell ref="D1:XFD1048576"/>')
            ),
            "1 rows",
        ),
        "swollen": (swollen(parts), "200 MB once unpacked"),
        "entities": (with_sheet(f'<!DOCTYPE a [<!ENTITY e0 "x">{entities}]><a>&e9;</a>'), "damaged"),
        "nested": (with_sheet("<a>" * 10**6), "damaged"),
        "long-tag": (with_sheet('<a b="' + "x" * 10**7 + '"/>'), "damaged"),
        "sheets": (files.xlsx({f"s{n}": [] for n in range(251)}), "over 250 sheets"),
        "ods-rows": (files.ods([*rows, repeated.format(10**9, 3)]), "past the limit"),
        "ods-columns": (files.ods([*rows, repeated.format(1, 10**9)]), "past the limit"),
        "ods-cells": (files.ods([*rows, repeated.format(190_000, 900)]), "limit of 5000000 cells"),
        "large": (b"x" * (sheets.MAX_FILE_BYTES + 1), "limit of 50 MB"),
        "rows": ("id;D;H\n" + "T;1;1\n" * sheets.MAX_ROWS, "cell A200001 is past the limit"),
        "columns": ("id;D;H" + ";x" * 2000, "past the limit"),
        "line": (";" * 10**7, "line 1 is over the limit"),
        "cell": ("id;D;H\n" + "x" * 40_000, "cell A2 is over 32767 characters"),
    }


def test_files_past_the_limits_are_refused_within_a_cap_on_memory(files):
    cases = oversized(files)
    paths = [files.save(content, name) for name, (content, _) in cases.items()]
    command = [sys.executable, "-c", CAPPED, files.save("D;H\n1;1"), *paths]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    said = json.loads(done.stdout)
    assert {name: said[name] for name, (_, wanted) in cases.items() if wanted not in said[name]} == {}


@pytest.mark.parametrize(
    "row", ["T{n};10;9", "Total {n};10;9", ";10;9", "T1;10;9", "T{n};10;9\n\nTotal;10;9"]
)
def test_the_work_is_linear_in_rows(files, row):
    def calls(count):
        path, counted = "id;D;H\n" + "\n".join(row.format(n=n) for n in range(count)), []
        sys.setprofile(lambda *_: counted.append(None))
        try:
            assert len(files.read(path).rows) == count
        finally:
            sys.setprofile(None)
        return len(counted)

    calls(450)  # fills the caches
    few, more, many = calls(150), calls(300), calls(450)
    assert many - more <= 1.05 * (more - few)
