"""Scripts that run other people's libraries, in the environment of `requirements.txt`."""
