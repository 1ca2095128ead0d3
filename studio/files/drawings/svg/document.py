"""An SVG file as a tree of elements, whatever its encoding and its prefixes."""

import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from studio.core.errors import InputError
from studio.files import limits
from studio.files.drawings.strokes import Tally, too_many
from studio.files.text import decode

_SVG = "http://www.w3.org/2000/svg"
_DECLARATION = re.compile(r"^\s*<\?xml[^>]*\?>")
_ENCODING = re.compile(rb"""^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([^\W\d][\w.-]*);")
_DEFINITION = re.compile(r"""<!ENTITY\s+([\w.-]+)\s+(?:"([^"]*)"|'([^']*)')""")
# Programs that name the first of each pair write the second, which has more letters.
_WIDER = {"shift_jis": "cp932", "shift-jis": "cp932", "windows-31j": "cp932", "x-sjis": "cp932"}
_WIDER |= {"gb2312": "gb18030", "euc-kr": "cp949", "ks_c_5601-1987": "cp949"}


def _text(content: bytes) -> str:
    """A wrong declaration can only spoil names, since every encoding here agrees on ASCII."""
    declared = found[1].decode().lower() if (found := _ENCODING.match(content)) else "utf-8"
    try:
        text, _ = decode(
            content, None if declared.startswith("utf") else _WIDER.get(declared, declared)
        )
    except InputError:
        text, _ = decode(content)
    return _DECLARATION.sub("", text)


def _expanded(text: str) -> str:
    """Illustrator keeps namespaces and styles in entities. One in another stays a mere name."""
    values = {
        name: _ENTITY.sub(r"\1", one or other) for name, one, other in _DEFINITION.findall(text)
    }
    if sum(len(values.get(name, "")) for name in _ENTITY.findall(text)) > limits.DRAWING_BYTES:
        raise too_many("characters in its XML entities", limits.DRAWING_BYTES)
    return _ENTITY.sub(lambda found: values.get(found[1], found[1]).replace('"', "'"), text)


def tree_of(content: bytes) -> Element:
    """SVG's own elements lose their prefix. Attributes keep theirs, apart from `href`."""
    text = _expanded(_text(content))
    prefixes = {"svg", *re.findall(rf"""xmlns:([\w.-]+)\s*=\s*["']{re.escape(_SVG)}["']""", text)}
    builder, parser, opened = TreeBuilder(), expat.ParserCreate(), list[str]()
    elements = Tally("elements", limits.DRAWING_ELEMENTS)

    def start(tag: str, attributes: dict[str, str]) -> None:
        elements.add()
        if len(opened) >= limits.DRAWING_DEPTH:
            raise too_many("groups in one another", limits.DRAWING_DEPTH)
        prefix, _, name = tag.rpartition(":")
        opened.append(name if prefix in prefixes else tag)
        for key in [key for key in attributes if key.endswith(":href")]:
            attributes.setdefault("href", attributes[key])
        builder.start(opened[-1], attributes)

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: builder.end(opened.pop())
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(text, True)
    except (expat.ExpatError, ValueError) as error:
        raise InputError(f"is not valid SVG ({error}). Save it again as plain SVG.") from None
    return builder.close()
