"""From a request to its result. No model is named."""
