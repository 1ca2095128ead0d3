"""A file for each family of tasks: its kinds of `Design`, and how its designs start another search.

`custom.py` shows the parts, and stands in for those that a family leaves out.
"""

PLACE = "studio.studies.families.{}"
