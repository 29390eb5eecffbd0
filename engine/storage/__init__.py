"""Where results and compiled kernels are kept on disk."""
