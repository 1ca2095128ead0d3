"""Designs that are only numbers. It stands in for the parts that another family leaves out."""
