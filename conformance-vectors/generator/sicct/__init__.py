"""SICCT, as version 1.21 describes it."""
