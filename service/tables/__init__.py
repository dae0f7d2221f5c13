"""From a user's file to typed columns, and from those to the columns a model asks for."""
