"""Certificates: finding the evidence, and the stand-alone checker that follows it."""
