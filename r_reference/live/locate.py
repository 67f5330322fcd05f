"""Find Rscript, also where the Windows and macOS installers put it without adding to the PATH."""

from __future__ import annotations

import os
import re
import shutil
import sys
from pathlib import Path

HOW_TO_POINT = "give --rscript FILE, or set R_HOME to the folder that R.home() prints in R"
MACOS = ("/Library/Frameworks/R.framework/Resources/bin", "/opt/homebrew/bin", "/usr/local/bin")
_WINDOWS = {"ProgramFiles": "R", "ProgramW6432": "R", "ProgramFiles(x86)": "R"}
_WINDOWS |= {"LOCALAPPDATA": "Programs/R", "USERPROFILE": "Documents/R"}


def _registered() -> list[Path]:
    """The folders that the Windows installer recorded."""
    found: list[Path] = []
    if sys.platform == "win32":
        import winreg

        for root in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            try:
                with winreg.OpenKey(root, r"SOFTWARE\R-core\R") as key:
                    found.append(Path(winreg.QueryValueEx(key, "InstallPath")[0]))
            except OSError:
                continue
    return found


def _installed() -> list[Path]:
    """The folders that may hold Rscript, newest R first."""
    homes = [
        home
        for variable, folder in _WINDOWS.items()
        if variable in os.environ
        for home in Path(os.environ[variable], folder).glob("R-*")
    ]
    homes.sort(key=lambda home: list(map(int, re.findall(r"\d+", home.name))), reverse=True)
    folders = [home / "bin" for home in (*_registered(), *homes)]
    if sys.platform == "darwin":
        folders += map(Path, MACOS)
    return folders


def find_rscript() -> str | None:
    """The Rscript of R_HOME, else the one on the PATH, else an installed one."""
    home = os.environ.get("R_HOME")
    for folder in (*([Path(home, "bin")] if home else []), None, *_installed()):
        for name in ("Rscript", "Rscript.exe"):
            if found := shutil.which(name, path=folder):
                return found
    return None
