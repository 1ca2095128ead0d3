"""Changes that keep a file's comments."""

import re
import tomllib

from hypothesis import given
from hypothesis import strategies as st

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
