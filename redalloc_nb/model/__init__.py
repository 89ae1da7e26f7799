"""Structures, subsystems, systems and the designs made of them."""
