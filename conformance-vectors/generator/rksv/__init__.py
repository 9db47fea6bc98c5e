"""The RKSV, as its annex describes it."""
