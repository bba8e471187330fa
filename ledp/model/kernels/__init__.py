"""The computations behind the central mechanisms."""
