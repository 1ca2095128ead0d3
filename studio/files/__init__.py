"""Reading what users write: problem and mechanism files, tables and formulas."""
