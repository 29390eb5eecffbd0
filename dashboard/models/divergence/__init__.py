"""Charts of the divergence indicators and of who is behind them."""
