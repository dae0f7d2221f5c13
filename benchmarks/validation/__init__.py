"""One module per model, which prints the tables of figures on the model's page in the docs."""
