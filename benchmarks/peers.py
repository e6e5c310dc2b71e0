"""The clutch, and a project as OpenTURNS takes it."""

import openturns as ot

from tolstudio.files.examples import examples

CLUTCH = examples()["clutch"].load()
CLUTCH_IN_OPENTURNS = "acos((a + c)/(e - c))*180/pi_"

ot.Log.Show(ot.Log.NONE)


def in_openturns(project, text):
    law = ot.JointDistribution([ot.Normal(d.nominal, d.half_width / 3) for d in project.dimensions])
    return law, ot.SymbolicFunction([d.name for d in project.dimensions], [text])
