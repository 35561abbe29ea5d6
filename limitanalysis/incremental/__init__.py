"""Elastic-plastic analysis from event to event, and reliability built on it."""
