"""The routes. They validate, store, enqueue and answer, and name no model."""
