"""Reading what a form sends, into memory alone. A limit stops the reading as soon as it is passed."""

from __future__ import annotations

from collections.abc import AsyncIterator
from urllib.parse import parse_qsl

from attrs import define, field, frozen
from python_multipart import MultipartParser
from python_multipart.multipart import parse_options_header

from virole.core.errors import InputError, quoted
from virole.core.text import tr
from virole.data.files import MAX_TOML_BYTES, over_limit
from virole.tables.formats.sheets import MAX_FILE_BYTES

MAX_FILES = 200
MAX_TOTAL_BYTES = 200_000_000
MAX_FIELD_BYTES = 2_000_000

TOO_MUCH = tr("the limit is {n} files and {size} MB in all.").format(n=MAX_FILES, size=MAX_TOTAL_BYTES / 1e6)
_DAMAGED = tr("the form is too long or did not arrive whole. Send it again.")
_LONGEST_NAME = 255


@frozen
class Upload:
    """``name`` is a relative path with forward slashes. It is only ever a key, never a place on the disk."""

    name: str
    content: bytes = field(repr=False)


@frozen
class Form:
    fields: dict[str, str] = field(factory=dict)
    files: list[Upload] = field(factory=list)

    def __getitem__(self, name: str) -> str:
        return self.fields.get(name, "").strip()


async def read_form(content_type: str, stream: AsyncIterator[bytes]) -> Form:
    """Files come in a multipart form, and fields in a plain one."""
    kind, options = parse_options_header(content_type)
    if kind != b"multipart/form-data":
        body = bytearray()
        async for chunk in stream:
            body += chunk
            if len(body) > MAX_FIELD_BYTES:
                raise InputError(_DAMAGED)
        return Form(dict(parse_qsl(body.decode(errors="replace"), keep_blank_values=True)))
    parts, total, boundary = _Parts(), 0, options.get(b"boundary", b"")
    try:
        parser = parts.parser(boundary)
        async for chunk in stream:
            # A browser starts with the boundary. From its version 0.0.37, the parser would skip all that comes before.
            due = (b"--" + boundary)[total:]
            if chunk[: len(due)] != due[: len(chunk)]:
                raise InputError(_DAMAGED)
            if (total := total + len(chunk)) > MAX_TOTAL_BYTES or len(parts.files) > MAX_FILES:
                raise InputError(TOO_MUCH)
            parser.write(chunk)
    except ValueError as error:
        raise error if isinstance(error, InputError) else InputError(_DAMAGED) from None
    if not parts.ended:
        raise InputError(_DAMAGED)
    return Form(files=parts.files)


@define
class _Parts:
    files: list[Upload] = field(factory=list)
    ended: bool = False
    _header: bytearray = field(factory=bytearray)
    _name: str = ""
    _content: bytearray = field(factory=bytearray)

    def parser(self, boundary: bytes) -> MultipartParser:
        return MultipartParser(
            boundary,
            {
                "on_header_value": lambda data, start, end: self._header.extend(data[start:end]),
                "on_header_end": self._end_header,
                "on_part_data": self._add,
                "on_part_end": self._end_part,
                "on_end": lambda: setattr(self, "ended", True),
            },
        )

    def _end_header(self) -> None:
        if written := parse_options_header(bytes(self._header))[1].get(b"filename"):
            self._name = _file_name(written.decode(errors="replace"))
        self._header.clear()

    def _add(self, data: bytes, start: int, end: int) -> None:
        self._content += data[start:end]
        limit = MAX_TOML_BYTES if self._name.lower().endswith(".toml") else MAX_FILE_BYTES
        if len(self._content) > limit:
            raise over_limit(limit).at(self._name)

    def _end_part(self) -> None:
        if self._name:
            self.files.append(Upload(self._name, bytes(self._content)))
        self._name, self._content = "", bytearray()


def _file_name(written: str) -> str:
    name = written.replace("\\", "/")
    is_relative = not {"", ".", ".."} & set(name.split("/")) and name[1:2] != ":"
    if not is_relative or len(name) > _LONGEST_NAME or any(c < " " for c in name):
        text = tr("{name} cannot be the name of a file.")
        raise InputError(text.format(name=quoted(written)))
    return name
