"""PyInstaller cannot find the commands, since they are imported by name."""

from PyInstaller.utils.hooks import collect_submodules

hiddenimports = collect_submodules("cijie.cli.commands")
