<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-tolstudio-project">
    <comment>Tolerance Studio project</comment>
    <sub-class-of type="application/json"/>
    <icon name="tolstudio"/>
    <glob pattern="*.tolproj"/>
  </mime-type>
</mime-info>
