"""The cases of the suite; each module fills one file under rksv/."""
