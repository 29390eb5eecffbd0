"""A member's profile: the published figures, then what the models find."""
