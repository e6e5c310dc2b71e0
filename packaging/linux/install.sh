#!/bin/sh
# Adds this folder's program to the present user's menu, and makes it open .tolproj files.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/mime/packages" "$data/icons/hicolor/scalable/apps"
cp "$here/tolstudio.svg" "$data/icons/hicolor/scalable/apps/"
cp "$here/tolstudio.xml" "$data/mime/packages/"
{
    grep -v '^Exec=' "$here/tolstudio.desktop"
    printf 'Exec="%s/tolstudio" %%f\n' "$here"
} >"$data/applications/tolstudio.desktop"
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
echo "Tolerance Studio is in the menu. If you move this folder, run this again."
