"""Rules of thumb, and the QUBO."""
