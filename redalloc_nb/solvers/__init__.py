"""Methods that pick one option for each subsystem."""
