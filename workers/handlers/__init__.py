"""A package for each model, which turns a request into engine calls and those into an outcome."""
