"""What the handlers of several models use."""
