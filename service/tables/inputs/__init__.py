"""One module per model, whose `prepare(request, table)` checks the data and returns its arrays.

The API calls `prepare` to refuse bad data at submission, and the worker calls it again to run.
"""
