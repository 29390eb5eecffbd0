"""The Overview: what the models say at a glance, of the union and of each member."""
