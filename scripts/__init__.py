"""The programs behind `make openapi`, which write the files that follow from the schemas."""
