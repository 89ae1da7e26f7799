"""All that serves only to audit Cașcaval and Leon (2022)."""
