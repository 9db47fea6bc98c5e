"""The cases of the suite; each module fills one file under sicct/."""

from . import commands, network, objects

FILES = {"commands": commands, "network": network, "objects": objects}
