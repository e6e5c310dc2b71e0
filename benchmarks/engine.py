"""The analysis methods beside their peers. It needs the `bench` extra: `python benchmarks/engine.py`."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import openturns as ot
import soerp
from timing import long_chain, race, show

from tolstudio import Requirement, analyze
from tolstudio.engine.analysis.monte_carlo import BLOCK, core_count, stream
from tolstudio.files.examples import examples

CLUTCH = examples()["clutch"].load()
CLUTCH_LOOP = examples()["clutch-loop"].load()
CLUTCH_LOOP = CLUTCH_LOOP.replace(requirements=CLUTCH_LOOP.requirements[:1])
CLUTCH_IN_OPENTURNS = "acos((a + c)/(e - c))*180/pi_"


def simulate(project, samples):
    return lambda: analyze(project, methods=["monte_carlo"], samples=samples)


def in_openturns(project, text):
    law = ot.JointDistribution([ot.Normal(d.nominal, d.half_width / 3) for d in project.dimensions])
    return law, ot.SymbolicFunction([d.name for d in project.dimensions], [text])


def monte_carlo(name, project, text, samples):
    law, function = in_openturns(project, text)
    requirement, threads = project.requirements[0], core_count()

    def peer():
        for _ in range(samples // 2**19):
            values = function(law.getSample(2**19))
            moments = values.computeMean(), values.computeStandardDeviation()
            shape = values.computeSkewness(), values.computeKurtosis()
            array = np.asarray(values)
        return moments, shape, (array < requirement.min).sum(), (array > requirement.max).sum()

    def draw(thread):
        rng, out = stream(1, thread), np.empty(BLOCK)
        for _ in range(samples * len(project.dimensions) // BLOCK // threads):
            rng.standard_normal(out=out)

    def bare():
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(draw, range(threads)))

    ours, theirs, floor = race(simulate(project, samples), peer, bare, rounds=3)
    rate = f"{samples / ours / 1e6:.1f} million/s"
    show(f"Monte Carlo, {name}", f"{rate}, {theirs / ours:.1f} × OpenTURNS", "6 ×", theirs > 6 * ours)
    show(f"Monte Carlo, {name}", f"{floor / ours:.0%} of numpy's bare drawing", "60%", floor > 0.6 * ours)


def loop_against_formula():
    loop, explicit = race(simulate(CLUTCH_LOOP, 2**22), simulate(CLUTCH, 2**22))
    show(
        "Monte Carlo, clutch loop",
        f"1/{loop / explicit:.1f} of the formula's speed",
        "1/8",
        loop < 8 * explicit,
    )


def far_tail():
    project = CLUTCH.replace(requirements=[CLUTCH.requirements[0].replace(min=5.8184, max=None)])
    law, function = in_openturns(project, CLUTCH_IN_OPENTURNS)

    def peer():
        event = ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(law)), ot.Less(), 5.8184)
        solver = ot.AbdoRackwitz()
        solver.setStartingPoint(law.getMean())
        form = ot.FORM(solver, event)
        form.run()
        sampling = ot.PostAnalyticalImportanceSampling(form.getResult())
        sampling.setBlockSize(4096)
        sampling.setMaximumOuterSampling(10_000)
        sampling.setMaximumCoefficientOfVariation(0.01)
        sampling.run()
        return 1e6 * sampling.getResult().getProbabilityEstimate()

    def own():
        return analyze(project, methods=["tail"]).requirements[0].figures("tail").ppm_below

    ours, theirs = race(own, peer)
    measured = f"{1000 * ours:.0f} ms, {theirs / ours:.1f} × OpenTURNS ({own():.3f} and {peer():.3f} ppm)"
    show("tail to 1%", measured, "0.5 s and 1 ×", ours < min(0.5, theirs))


def dense(inputs):
    project = long_chain(inputs)
    text = f"sqrt({' + '.join(f'{d.name}^2' for d in project.dimensions)})"
    return project.replace(requirements=[Requirement(name="y", formula=text)])


def second_order():
    small, large = dense(50), dense(200)

    def peer():
        moments = ([d.nominal, (d.half_width / 3) ** 2, 0, 3, 0, 15, 0, 105] for d in small.dimensions)
        return (sum(soerp.uv(each) ** 2 for each in moments) ** 0.5).moments()

    ours, theirs, big = race(
        lambda: analyze(small, methods=["sota"]), peer, lambda: analyze(large, methods=["sota"]), rounds=3
    )
    show("SOTA, 50 inputs", f"{1000 * ours:.0f} ms, {theirs / ours:.0f} × soerp", "1 ×", ours < theirs)
    show("SOTA, 200 inputs", f"{1000 * big:.0f} ms, {big / ours:.1f} × the time of 50", "0.2 s", big < 0.2)


RUN = """
import tolstudio, tolstudio.files.examples as e
found = tolstudio.analyze(e.examples()["clutch"].load(), methods=["monte_carlo"], samples={}).requirements[0]
run = found.figures("monte_carlo")
peak = next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(peak, run.seconds, run.ppm_below, run.errors["ppm_below"], run.ppm_above, run.errors["ppm_above"])
"""


def a_billion():
    small, large = (
        [*map(float, subprocess.check_output([sys.executable, "-c", RUN.format(n)]).split())]
        for n in (10**7, 10**9)
    )
    peak, seconds, below, below_error, above, above_error = large
    show(
        "memory at 10⁹ samples",
        f"{peak / 1024:.0f} MB, {peak / small[0]:.2f} × that at 10⁷",
        "1.1 ×",
        peak < 1.1 * small[0],
    )
    agrees = abs(below - 4406.3) < 3 * below_error and abs(above - 2166.2) < 3 * above_error
    measured = f"{seconds:.0f} s, {below:.1f} ± {below_error:.1f} and {above:.1f} ± {above_error:.1f} ppm"
    show("10⁹ samples of the clutch", measured, "4406.3 and 2166.2", agrees)


def main():
    ot.Log.Show(ot.Log.NONE)
    ot.TBB.SetThreadsNumber(core_count())
    chain = long_chain(20, min=-2.2, max=-1.8)
    terms = "".join(f"{link.sensitivity:+g}*{link.dimension}" for link in chain.requirements[0].chain)
    monte_carlo("clutch", CLUTCH, CLUTCH_IN_OPENTURNS, 2**24)
    monte_carlo("20-part chain", chain, "0" + terms, 2**22)
    loop_against_formula()
    far_tail()
    second_order()
    if sys.platform == "linux":  # it reads the peak memory from /proc
        a_billion()


if __name__ == "__main__":
    main()
