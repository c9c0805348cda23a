"""The certificates of priceability: payments, or a proof that there are none."""
