"""The parts of `service.tables.files.reading`. Only they use Arrow, which is slow to import.

Bytes are unpacked and decoded, and each format gives a grid of cells. The layout finds the table in
the grid, and then each column is typed. Work on every cell is left to Arrow and NumPy, which let
other threads run meanwhile.
"""
