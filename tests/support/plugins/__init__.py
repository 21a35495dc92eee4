"""Backends as a third party would write them."""
