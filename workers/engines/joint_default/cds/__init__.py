"""The checks against CDS spreads of the paper's section 5."""
