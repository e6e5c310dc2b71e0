@echo off
rem Adds this folder's program to the present user's Start menu, and makes it open .tolproj files.
set "TOLSTUDIO=%~dp0Tolerance Studio.exe"
set "CLASSES=HKCU\Software\Classes"
reg add "%CLASSES%\.tolproj" /ve /d "ToleranceStudio.Project" /f
reg add "%CLASSES%\ToleranceStudio.Project" /ve /d "Tolerance Studio project" /f
reg add "%CLASSES%\ToleranceStudio.Project\DefaultIcon" /ve /d "%TOLSTUDIO%,0" /f
rem The carets keep the outer quotes from counting, so that cmd sees the path as quoted and leaves an ampersand alone.
reg add "%CLASSES%\ToleranceStudio.Project\shell\open\command" /ve /d ^"\"%TOLSTUDIO%\" \"%%1\"^" /f
powershell -NoProfile -Command "$link = (New-Object -ComObject WScript.Shell).CreateShortcut([Environment]::GetFolderPath('Programs') + '\Tolerance Studio.lnk'); $link.TargetPath = $env:TOLSTUDIO; $link.Save()"
