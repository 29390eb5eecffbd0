"""The Eurolens web dashboard and command line. Its modules are not a public interface."""
