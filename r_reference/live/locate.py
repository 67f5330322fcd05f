"""Find Rscript, also where the Windows and macOS installers put it without adding to the PATH."""

from __future__ import annotations

import os
import re
import shutil
import sys
from pathlib import Path

HOW_TO_POINT = "give --rscript FILE, or set R_HOME to the folder that R.home() prints in R"
MACOS = ("/Library/Frameworks/R.framework/Resources/bin", "/opt/homebrew/bin", "/usr/local/bin")
_WINDOWS = {  # an environment variable, and the folder under it that holds versions of R
    "ProgramFiles": "R",
    "ProgramW6432": "R",
    "ProgramFiles(x86)": "R",
    "LOCALAPPDATA": "Programs/R",
    "USERPROFILE": "Documents/R",
}


def _registered() -> list[Path]:
    """List the folders that the Windows installer recorded."""
    found: list[Path] = []
    if sys.platform == "win32":
        import winreg

        for root in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            try:
                with winreg.OpenKey(root, r"SOFTWARE\R-core\R") as key:
                    folder, _ = winreg.QueryValueEx(key, "InstallPath")
                    found.append(Path(folder))
            except OSError:
                continue
    return found


def _version_of(home: Path) -> list[int]:
    """Read the version from the name of a folder such as R-4.2.2."""
    return [int(number) for number in re.findall(r"\d+", home.name)]


def _installed() -> list[Path]:
    """List the folders that may hold Rscript: registered ones, then the usual, newest R first."""
    homes: list[Path] = []
    for variable, folder in _WINDOWS.items():
        if variable in os.environ:
            homes += Path(os.environ[variable], folder).glob("R-*")
    homes.sort(key=_version_of, reverse=True)
    folders = [home / "bin" for home in (*_registered(), *homes)]
    if sys.platform == "darwin":
        folders += map(Path, MACOS)
    return folders


def find_rscript() -> str | None:
    """Find the Rscript of R_HOME, else the one on the PATH, else an installed one."""
    folders: list[Path | None] = []
    if os.environ.get("R_HOME"):
        folders.append(Path(os.environ["R_HOME"], "bin"))
    folders.append(None)  # for which shutil.which searches the PATH
    folders += _installed()
    for folder in folders:
        for name in ("Rscript", "Rscript.exe"):
            found = shutil.which(name, path=folder)
            if found:
                return found
    return None
