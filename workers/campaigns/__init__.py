"""Batches and studies: each fit becomes a row, and the rows become a result. No model is named."""
