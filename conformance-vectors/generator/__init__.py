"""Generates the RKSV conformance vectors and the example files, without using tillseal."""
