"""A file for each family of tasks: its form, and what the workbench needs to know of its problems.

`custom.py` shows the parts, and stands in for those that a family leaves out.
"""

PLACE = "studio.web.families.{}"
