"""Generates the conformance vectors and the example files, without using tillseal."""
