"""What every layer shares: input checks, rounding, tables of text and safe writing."""
