"""How a command gives up."""


class CommandError(Exception):
    """Ends the command with one line, which names the cause and the cure."""
