"""What a report says. Each table and sentence is defined here once, for every format."""
