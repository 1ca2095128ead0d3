"""The strokes of a DXF file's model space. ezdxf reads the file, and we evaluate its curves."""
