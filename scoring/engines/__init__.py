"""Recording -> rest periods, or sleep and wake per epoch."""
