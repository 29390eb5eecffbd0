"""What a chart is: marks that hold data, units and colour roles. Nothing here draws."""
