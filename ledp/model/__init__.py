"""What protocols are written with."""
