"""Installing the add-in, and checking each link from Excel to Python."""

REINSTALL = (
    "Run Install.cmd again, or in a Python of your own, pip install --force-reinstall. "
    "If this comes back, see whether the antivirus removes files."
)
