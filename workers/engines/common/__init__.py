"""The pieces that the engines share."""
