"""The part of the public contract that no model owns: requests, results and errors."""
