"""The Excel add-in.

`addin` builds chron_xl.xlam, and `setup` installs and checks it. The add-in starts `server`, and
calls `udfs` for a formula and `bridge` for a button, whose logic is in `buttons`. Installed
add-ins hold those three modules' names, so they stay where they are.
"""
