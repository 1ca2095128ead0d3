"""The properties of each element: its attributes, overruled by style sheets and by its own style."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2

Style = dict[str, str]
INHERITED = (
    "fill",
    "stroke",
    "fill-opacity",
    "stroke-opacity",
    "stroke-width",
    "visibility",
    "font-size",
)
_CLEAR = re.compile(
    r"none|transparent|#[\da-f]{3}0|#[\da-f]{6}00|\w+\((?:(?:[^,]+,){3}|[^/]+/)\s*0*\.?0+%?\s*\)"
)
_ZERO = re.compile(r"[+-]?(?:0+\.?0*|\.0+)(?:[a-z]+|%)?")


def _declarations(source: Any) -> list[tuple[bool, str, str]]:
    """Whether each is important, its name and its value."""
    found = [
        (one.important, one.lower_name, [token for token in one.value if token.type != "comment"])
        for one in tinycss2.parse_declaration_list(source)
        if one.type == "declaration"
    ]
    return [
        (important, name, tinycss2.serialize(value).strip()) for important, name, value in found
    ]


def _rules(rules: Iterable[Any]) -> Iterator[Any]:
    """Those that hold on any screen."""
    for rule in rules:
        if rule.type == "qualified-rule":
            yield rule
        elif rule.type == "at-rule" and rule.lower_at_keyword == "media" and rule.content:
            media = {word.strip() for word in tinycss2.serialize(rule.prelude).lower().split(",")}
            if media & {"", "all", "screen"}:
                yield from _rules(tinycss2.parse_rule_list(rule.content))


class Styles:
    def __init__(self, root: Element) -> None:
        matcher = cssselect2.Matcher()
        sheets = [tinycss2.parse_stylesheet(sheet.text or "") for sheet in root.iter("style")]
        for rule in (rule for sheet in sheets for rule in _rules(sheet)):
            with suppress(cssselect2.SelectorError):  # a browser skips such a rule too
                selectors = cssselect2.compile_selector_list(rule.prelude)
                declarations = _declarations(rule.content)
                for selector in selectors:
                    if not selector.pseudo_element:
                        matcher.add_selector(selector, declarations)
        wrapped = cssselect2.ElementWrapper.from_xml_root(root).iter_subtree() if sheets else ()
        self.matcher = matcher
        self.wrappers = {wrapper.etree_element: wrapper for wrapper in wrapped}

    def declared(self, element: Element) -> Style:
        """What CSS says of an element."""
        matches = self.matcher.match(self.wrappers[element]) if self.wrappers else ()
        found = [declaration for match in matches for declaration in match[-1]]
        found += _declarations(element.get("style", ""))
        return {name: value for _, name, value in sorted(found, key=lambda one: one[0])}


def word(style: Style, name: str, usual: str = "") -> str:
    return style.get(name, "").strip().lower() or usual


def is_zero(style: Style, name: str) -> bool:
    return bool(_ZERO.fullmatch(word(style, name)))


def has_fill(style: Style) -> bool:
    return not (_CLEAR.fullmatch(word(style, "fill", "black")) or is_zero(style, "fill-opacity"))


def has_stroke(style: Style) -> bool:
    is_faint = is_zero(style, "stroke-opacity") or is_zero(style, "stroke-width")
    return not (is_faint or _CLEAR.fullmatch(word(style, "stroke", "none")))
