"""From the body of a submission to work for the queue, refusing all that can be known wrong."""
