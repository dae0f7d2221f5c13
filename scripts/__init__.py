"""The programs that write the project's generated files."""
