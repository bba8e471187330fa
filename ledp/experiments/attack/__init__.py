"""An attacker who tries to learn one edge."""
