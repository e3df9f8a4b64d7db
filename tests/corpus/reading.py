"""Reading a file's bytes as a job's task does, without Spark."""

import io
import tarfile
import zipfile

import openpyxl
import pyarrow as pa
import xlsxwriter
import xlwt

from cijie.corpus.documents import Source
from cijie.corpus.kept import common_schema, conformed
from cijie.corpus.options import ReadOptions
from cijie.corpus.reader import read_file
from cijie.corpus.records import RECORD_SCHEMA
from cijie.corpus.sniffing import sniff
from cijie.files.compression import ExpansionLimit


def source_of(name, content, options):
    kind = sniff(lambda start, length: content[start : start + length], len(content), name, options)
    expansion_limit = ExpansionLimit(name, len(content), options.max_expansion)
    return Source(
        name,
        name,
        kind.format,
        kind.encoding,
        kind.options(options),
        expansion_limit=expansion_limit,
        columns=kind.columns,
    )


def read(name, content, **options):
    """The batches, and the findings."""
    content = content.encode() if isinstance(content, str) else content
    source = source_of(name, content, ReadOptions(**options))
    return list(read_file(io.BytesIO(content), source)), source.findings


def records(name, content, **options):
    return [row for batch in read(name, content, **options)[0] for row in batch.to_pylist()]


def documents(name, content, **options):
    return [(row["id"], row["title"], row["text"]) for row in records(name, content, **options)]


def texts(name, content, **options):
    return [row["text"] for row in records(name, content, **options)]


def kept(name, content, *columns, **options):
    """The kept columns, in their final types."""
    batches, findings = read(name, content, keep_columns=columns, **options)
    table = pa.concat_tables(
        (pa.table(each).select(range(len(RECORD_SCHEMA), each.num_columns)) for each in batches),
        promote_options="default",
    )
    return pa.table(
        {each.name: conformed(table[each.name].combine_chunks(), each) for each in common_schema(findings.kept)}
    )


def uuid_column(value):
    """pyarrow has that type from version 18."""
    return pa.array([value.bytes], pa.uuid()) if hasattr(pa, "uuid") else pa.array([str(value)])


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def tarred(members, form=tarfile.PAX_FORMAT):
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w", format=form) as archive:
        for name, data in members.items():
            member, data = tarfile.TarInfo(name), data.encode() if isinstance(data, str) else data
            member.size, member.type = len(data or b""), tarfile.SYMTYPE if data is None else tarfile.REGTYPE
            archive.addfile(member, io.BytesIO(data))
    return content.getvalue()


def arrow(table, new=pa.ipc.new_stream, rows=1000):
    with new(content := io.BytesIO(), table.schema) as writer:
        writer.write_table(table, rows)
    return content.getvalue()


def subrip(texts):
    return "".join(f"{at}\n00:00:01,000 --> 00:00:02,000\n{text}\n\n" for at, text in enumerate(texts, 1))


def html_table(rows):
    return "<table>" + "".join("<tr>" + "".join(f"<td>{cell}" for cell in row) for row in rows) + "</table>"


def excel(kind, sheets, merged=(), hidden=()):
    """A workbook as xlsx, strict or xls. A cell is a value, or a value and its number format or that format's id."""
    content = io.BytesIO()
    book = xlwt.Workbook() if kind == "xls" else xlsxwriter.Workbook(content)
    for title, rows in sheets.items():
        sheet = book.add_sheet(title, True) if kind == "xls" else book.add_worksheet(title)
        for top, left, bottom, right in merged:
            sheet.merge(top, bottom, left, right) if kind == "xls" else sheet.merge_range(top, left, bottom, right, "")
        for at, row in enumerate(rows):
            for column, cell in ((column, cell) for column, cell in enumerate(row) if cell is not None):
                value, code = cell if isinstance(cell, tuple) else (cell, None)
                if kind != "xls":
                    sheet.write(at, column, value, code and book.add_format({"num_format": code}))
                    continue
                if isinstance(code, int):
                    book._Workbook__styles._num_formats[f"built in {code}"], code = code, f"built in {code}"
                value = xlwt.Formula(value[1:]) if str(value).startswith("=") else value
                sheet.write(at, column, value, *[xlwt.easyxf(num_format_str=code)] if code else [])
        if title in hidden:
            setattr(sheet, "visibility" if kind == "xls" else "hidden", 1)
    book.save(content) if kind == "xls" else book.close()
    return strict(content.getvalue()) if kind == "strict" else content.getvalue()


def strict(content):
    with zipfile.ZipFile(io.BytesIO(content)) as usual:
        parts = {name: usual.read(name).decode() for name in usual.namelist()}
    for own in ("spreadsheetml", "officeDocument"):
        old, new = f"schemas.openxmlformats.org/{own}/2006/", f"purl.oclc.org/ooxml/{own}/"
        parts = {name: text.replace(old, new) for name, text in parts.items()}
    return zipped(parts)


def workbook(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def wet(*pages):
    def record(kind, text, number):
        headers = f"WARC-Type: {kind}\r\nWARC-Record-ID: <urn:{number}>\r\nWARC-Target-URI: http://example.com/{number}"
        return f"WARC/1.0\r\n{headers}\r\nContent-Length: {len(text.encode())}\r\n\r\n{text}\r\n\r\n".encode()

    return [record("warcinfo", "isPartOf: x", 0), *(record("conversion", *each[::-1]) for each in enumerate(pages, 1))]
