"""What the six models say at a glance, of the union and of each country."""
