"""Changes that keep a file's comments."""

import copy
import json
import re
import tomllib
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from studio import InputError
from studio.files.editing import edited

TEXT = """# The head.
Task = "path"  # which kind

# About the target.
[target]
points = [
  [0, 0],  # home
  [1, 2],
  [3, 1],  # away
]

# The wall.
[[space]]
box = [[0, 1], [2, 3]]

# The floor.
[[space]]  # low
circle = [0, 0, 1]

# The limits.
[constraints]
max_error = 1  # enough
"""
CONTENT = tomllib.loads(TEXT)
NUMBERS = st.integers(-9, 9) | st.floats(-9, 9)
VALUES = (
    NUMBERS
    | st.text('a"#\n[]', max_size=4)
    | st.lists(st.lists(NUMBERS, min_size=2, max_size=2), max_size=6)
)
TABLES = st.dictionaries(st.sampled_from(["points", "box", "max_error", "M N"]), VALUES, min_size=1)
CHANGES = st.dictionaries(
    st.sampled_from(["target", "space", "constraints", "new"]),
    st.none() | VALUES | TABLES | st.lists(TABLES, min_size=2, max_size=3),
)


def comments(text):
    return re.findall(r"# [\w .]+$", text, re.MULTILINE)


@given(CHANGES)
def test_the_text_holds_the_new_content(changes):
    wanted = {key: value for key, value in (CONTENT | changes).items() if value is not None}
    assert tomllib.loads(edited(TEXT, changes)) == wanted


def test_only_what_changed_is_rewritten():
    changes = {
        "task": "motion",
        "target": {"points": [[0, 0], [1, 5], [3, 1]]},
        "constraints": {"max_error": 2},
    }
    wanted = (
        TEXT.replace('"path"', '"motion"')
        .replace("[1, 2]", "[1, 5]")
        .replace("error = 1", "error = 2")
    )
    assert edited(TEXT, changes) == wanted


def test_comments_stay_with_their_own_tables():
    target = {"points": [[0, 0], [3, 1]], "closed": True}
    text = edited(TEXT, {"target": target, "space": CONTENT["space"][1:], "unit": "mm"})
    assert comments(text) == [comment for comment in comments(TEXT) if comment != "# The wall."]
    assert "closed = true\n\n# The floor.\n[[space]]  # low\n" in text
    assert "\n\n# The limits.\n[constraints]" in edited(
        TEXT, {"space": [*CONTENT["space"], {"box": 1}]}
    )


def test_a_given_length_goes_among_the_dotted_keys():
    text = 'task = "path"\ngiven.input_pivot = [50, 170]  # the motor\nlinkage = "six-bar"\n'
    given = {"input_pivot": [50, 170], "lengths": {"A B": 40}}
    assert edited(text, {"given": given}) == text.replace(
        "linkage", 'given.lengths = { "A B" = 40 }\nlinkage'
    )


def test_an_inline_table_stays_inline():
    text = "given = { input_pivot = [5, 7] }  # fixed\n"
    assert edited(text, {"given": {"input_pivot": [5, 7], "lengths": {"crank": 4}}}) == (
        "given = { input_pivot = [5, 7], lengths = { crank = 4 } }  # fixed\n"
    )


def test_a_lone_table_keeps_its_comments_when_another_joins_it():
    text = edited("[space]  # the wall\nbox = 1  # low\n", {"space": [{"box": 1}, {"box": 2}]})
    assert text == "[[space]]  # the wall\nbox = 1  # low\n\n[[space]]\nbox = 2\n"


def test_a_key_that_is_removed_leaves_the_comments_above_it():
    text = "[limits]\n# old = 1\nnew = 2\nother = 3\n"
    assert edited(text, {"limits": {"other": 3}}) == text.replace("new = 2\n", "")


def test_what_toml_cannot_hold_is_refused():
    with pytest.raises(InputError, match="can't be written"):
        edited(TEXT, {"target": {"points": [[0, None]]}})


KEYS = "a", "b", "given", "A B", "x.y", "é", '"', "0"
LEAVES = (
    0,
    1,
    True,
    False,
    -2.5,
    1e-9,
    "",
    "a # b",
    "x\n\n\n[y]\n# z\n",
    "'\\\"",
    "\x1b\x7f",
    [],
    {},
)


def any_value(random, depth):
    kind = random.randrange(6) if depth else 0
    if kind < 2:
        return copy.deepcopy(random.choice(LEAVES))
    if kind == 2:
        return [any_value(random, depth - 1) for _ in range(random.randrange(6))]
    if kind == 3:
        return [any_table(random, depth - 1) for _ in range(random.randrange(1, 4))]
    return any_table(random, depth - 1)


def any_table(random, depth):
    return {key: any_value(random, depth) for key in random.sample(KEYS, random.randrange(5))}


def as_value(random, value):
    if isinstance(value, dict):
        return "{" + ", ".join(as_pairs(random, [], value)) + "}"
    if isinstance(value, list):
        gap = random.choice([", ", ",\n", ",  # note\n  "])
        return (
            "["
            + gap.join(as_value(random, inner) for inner in value)
            + random.choice(["", gap] if value else [""])
            + "]"
        )
    if isinstance(value, str) and "\n" in value and random.random() < 0.5:
        return f"'''{value}'''"
    return json.dumps(value).replace("\x7f", "\\u007f")


def as_key(random, keys):
    words = (key if key.isascii() and key.isalnum() else json.dumps(key) for key in keys)
    return random.choice([".", " . "]).join(words)


def as_pairs(random, keys, table):
    pairs = []
    for key, value in table.items():
        if isinstance(value, dict) and value and random.random() < 0.6:
            pairs += as_pairs(random, [*keys, key], value)
        else:
            pairs.append(f"{as_key(random, [*keys, key])} = {as_value(random, value)}")
    random.shuffle(pairs)
    return pairs


def as_blocks(random, keys, table, heading):
    """Its text, in blocks whose order doesn't matter, in a mix of every form that TOML has."""
    own, blocks = {}, []
    for key, value in table.items():
        name, is_inline = as_key(random, [*keys, key]), random.random() < 0.4
        if isinstance(value, dict) and not is_inline:
            blocks += as_blocks(random, [*keys, key], value, f"[{name}]")
        elif (
            value
            and isinstance(value, list)
            and all(isinstance(v, dict) for v in value)
            and not is_inline
        ):
            entries = (as_blocks(random, [*keys, key], entry, f"[[ {name} ]]") for entry in value)
            blocks.append("".join(block for entry in entries for block in entry))
        else:
            own[key] = value
    lines = [heading, *as_pairs(random, [], own)]
    random.shuffle(blocks)
    if keys and blocks and not (own or heading.startswith("[[")):
        return blocks
    return [
        "".join(
            random.choice(["", "\n", "# [above]\n", "  "])
            + line
            + random.choice(["\n", " # 'after\n"])
            for line in lines
        ),
        *blocks,
    ]


def changed(random, value, depth):
    if not isinstance(value, dict | list) or random.random() < 0.15:
        return any_value(random, depth) if random.random() < 0.5 else value
    if isinstance(value, dict):
        kept = {k: changed(random, v, 1) for k, v in value.items() if random.random() < 0.8}
        return kept | (any_table(random, 1) if random.random() < 0.4 else {})
    entries = [changed(random, entry, 1) for entry in value if random.random() < 0.8]
    for _ in range(random.choice([0, 0, 1, 2])):
        entries.insert(random.randint(0, len(entries)), any_table(random, 1))
    return entries


@pytest.mark.parametrize(
    "seeds", [range(250), pytest.param(range(250, 2000), marks=pytest.mark.slow)], ids=str
)
def test_after_any_edits_of_any_text_it_holds_exactly_what_was_meant(seeds):
    for seed in seeds:
        random = Random(seed)
        content = any_table(random, 3)
        text = "".join(as_blocks(random, [], content, "")) + "# the end"
        for _ in range(3):
            changes = {key: changed(random, content.get(key), 2) for key in random.sample(KEYS, 3)}
            wanted = {key: value for key, value in (content | changes).items() if value is not None}
            text = edited(text, changes)
            content = tomllib.loads(text)
            assert exactly(content) == exactly(wanted) and "# the end" in text, seed


def exactly(value):
    """True is not 1."""
    if isinstance(value, dict):
        return {key: exactly(inner) for key, inner in value.items()}
    return list(map(exactly, value)) if isinstance(value, list) else repr(value)
