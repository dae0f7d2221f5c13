"""The Celery pools, the lease and the limits, webhooks, and compiling."""
