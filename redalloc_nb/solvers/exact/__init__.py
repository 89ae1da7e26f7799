"""The methods that prove their answer."""
