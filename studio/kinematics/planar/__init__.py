"""Planar linkages: a drawing becomes a plan, and compiled kernels walk the plan."""
