"""When a network works: its modules and decision diagrams, apart from what its members are."""
