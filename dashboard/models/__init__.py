"""A folder for each model: its page, its charts and its sentences."""
