"""Measures speed and memory as ratios from one run: python tests/benchmarks/run.py [--peer PYTHON] [NAME...]

PYTHON is the interpreter of an environment that has HyRAM+. Without it, the ratios against it are left out.
The ratios against the release need git, which exports that commit to a temporary folder.
"""

import argparse
import io
import json
import math
import os
import platform
import random
import subprocess
import sys
import tempfile
import timeit
import zipfile
from functools import cache, partial
from pathlib import Path

import numpy as np
import pint

import virole

HERE = Path(__file__).parent
T001A = {"diameter": "43.2 m", "height": "15.325 m"}
VIROLE = (sys.executable, "-m", "virole")
RELEASE = "994b6a8"


def best(*jobs, repeat=9):
    """The shortest time of each job, taken in turn so that they share the machine's mood."""
    return np.min([[timeit.timeit(job, number=1) for job in jobs] for _ in range(repeat)], axis=0)


# A child's peak memory starts from its parent's, so a small process stands between.
METER = """
import resource, subprocess, sys, time
start = time.perf_counter()
code = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(code, time.perf_counter() - start, used.ru_maxrss, used.ru_utime + used.ru_stime)
"""


def process(*command, **variables):
    """The seconds, the peak megabytes and the processor's seconds of a command."""
    meter, environment = [sys.executable, "-c", METER, *map(str, command)], os.environ | variables
    code, seconds, peak, processor = map(float, subprocess.check_output(meter, env=environment).split())
    assert code == 0 or (code == 1 and "audit" in command), command
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3), processor


def places(count, near, far):
    generator = np.random.default_rng(0)
    reach, bearing = generator.uniform(near, far, count), generator.uniform(0, 2 * np.pi, count)
    return np.column_stack([reach * np.cos(bearing), reach * np.sin(bearing), np.full(count, 1.5)])


def peer_time(peer, job, points, folder):
    np.save(folder / "points.npy", points)
    return json.loads(subprocess.check_output([peer, HERE / "peer.py", job, folder / "points.npy"]))


def bare_numpy(diameter, height):
    pressure = np.where(height / diameter <= 1, 50663.0, 101325.0)
    energy = pressure * (np.pi / 4 * diameter**2 * height) / (1.314 - 1)
    scale = np.cbrt(energy * (1 - 0.6) / 4.69e6)
    return [reading * scale for reading in (44, 22, 10.1, 8.9, 7.6, 6.1)]


def tanks(peer, folder):
    generator = np.random.default_rng(0)
    diameter, height = generator.uniform(3, 70, 10**6), generator.uniform(5, 22, 10**6)
    sizes = {"diameter": pint.Quantity(diameter, "m"), "height": pint.Quantity(height, "m")}

    def ours():
        return [zone.distance_m for zone in virole.calc("tank-explosion", **sizes).zones]

    assert np.allclose(ours(), bare_numpy(diameter, height))
    traced, bare = best(ours, lambda: bare_numpy(diameter, height), repeat=25)
    yield "A million tanks, time over bare numpy", traced / bare, "<=", 1.5


def blast(peer, folder):
    if peer:
        points = places(10**6, 5, 500)
        (ours,) = best(lambda: virole.calc("tank-explosion", **T001A, at=points).points.si)
        yield (
            "Overpressure at a million points, speed over HyRAM+",
            peer_time(peer, "blast", points, folder) / ours,
            ">=",
            1.5,
        )


def jet(peer, folder):
    if peer:
        points, example = places(10**4, 5, 200), virole.methods()["jet-fire"].example
        (ours,) = best(lambda: virole.calc("jet-fire", **example, at=points, thresholds=[]).points.si)
        yield (
            "Jet-fire flux at 10 000 points, speed over HyRAM+",
            peer_time(peer, "flame", points, folder) / ours,
            ">=",
            2,
        )


def cloud(peer, folder):
    flows = iter(np.linspace(5, 6, 100))  # a new flow each time, since the last solutions are kept

    def case(method, **inputs):
        return lambda: virole.calc(method, mass_flow=f"{next(flows)} kg/s", **inputs)

    hydrogen_chloride = {"product": "hydrogen-chloride", "duration": "10 min"}
    flash, toxic, chain = best(
        case("flash-fire", product="propane", storage="liquefied"),
        case("toxic-cloud", storage="liquefied", **hydrogen_chloride),
        case("toxic-cloud", hypotheses="britter-mcquaid", **hydrogen_chloride),
    )
    yield "A flash fire in both weathers, time over a tenth of a second", flash / 0.1, "<=", 1.5
    yield "A toxic cloud in both weathers, time over a tenth of a second", toxic / 0.1, "<=", 1.5
    yield "That toxic cloud, time over the Britter-McQuaid chain", toxic / chain, "<=", 3


def start(peer, folder):
    if peer:
        command = (*VIROLE, "calc", "tank-explosion", *(f"{name}={value}" for name, value in T001A.items()))
        ours, theirs = np.min(
            [(process(*command)[0], process(peer, "-c", "import hyram")[0]) for _ in range(7)], axis=0
        )
        yield "Cold `virole calc`, time over `import hyram`", ours / theirs, "<=", 1 / 3


def growth(title, small, large):
    (short, light, _), (long, heavy, _) = process(*small), process(*large)
    yield f"{title}, time", long / short, "<=", 12
    yield f"{title}, peak memory", heavy / light, "<=", 10


def rows(peer, folder):
    """A tenth of the rows claim distances for part of the volume."""
    for count in (1000, 10_000):
        draw, lines = random.Random(0), ["id,diameter (m),height (m),50 mbar,140 mbar,200 mbar"]
        for index in range(count):
            diameter, height = round(draw.uniform(3, 70), 1), round(draw.uniform(5, 22), 1)
            share = draw.uniform(0.3, 0.8) if index % 10 == 0 else 1
            claims = np.array(bare_numpy(diameter, height))[[1, 2, 4]] * share ** (1 / 3)
            lines.append(
                ",".join([f"T{index}", str(diameter), str(height), *(f"{claim:.1f}" for claim in claims)])
            )
        (folder / f"{count}.csv").write_text("\n".join(lines))
    for job in ("run", "audit"):
        commands = ((*VIROLE, job, folder / f"{count}.csv", "--format", "json") for count in (1000, 10_000))
        yield from growth(f"`{job}`, 10 000 rows over 1 000", *commands)


def study(peer, folder):
    for count in (20, 200):
        (folder / f"{count}.toml").write_text(depot(count))
    commands = (
        (*VIROLE, "run", folder / f"{count}.toml", "--out", folder / f"out-{count}") for count in (20, 200)
    )
    yield from growth("A study with all its files, 200 tanks over 20", *commands)


def depot(count):
    """Tanks of different sizes and products on a grid, four to a bund, with every phenomenon of each."""
    draw, side = random.Random(0), math.ceil(math.sqrt(count / 4))
    edge = 130 * side
    parts = [
        f"format = 1\n[ground]\norigin = {{ latitude = 46, longitude = 3 }}\nboundary = [[-90, -90], [{edge}, -90], [{edge}, {edge}], [-90, {edge}]]"
    ]
    for bund in range(count // 4):
        x, y, product = 130 * (bund % side), 130 * (bund // side), draw.choice(["gasoline", "diesel"])
        parts.append(
            f'[[bund]]\nid = "C{bund}"\nposition = [{x}, {y}]\nlength = "{draw.uniform(95, 110):.1f} m"\nwidth = "95 m"\nvapour_pressure = "400 mbar"'
        )
        for corner in range(4):
            parts.append(
                f'[[tank]]\nid = "T{bund}-{corner}"\nposition = [{x - 23 + 46 * (corner % 2)}, {y - 23 + 46 * (corner // 2)}]\n'
                f'diameter = "{draw.uniform(12, 40):.1f} m"\nheight = "{draw.uniform(9, 18):.1f} m"\nproduct = "{product}"\nroof = "fixed"\n'
                'roof_rise = "1 m"\nroof_thickness = "6 mm"\nrupture_overpressure = "40 mbar"\nroof_fails_first = true\nliquid_mass = "800 t"'
            )
    return "\n".join(parts)


def occupancy(peer, folder):
    """Houses scattered round one depot."""
    for count in (200, 2000):
        houses = (
            f'[[occupancy]]\nid = "H{index}"\nkind = "public"\nposition = [{x + 20:.1f}, {y + 20:.1f}]\npersons = 3'
            for index, (x, y, _) in enumerate(places(count, 160, 400))
        )
        (folder / f"houses-{count}.toml").write_text("\n".join([depot(4), *houses]))
    commands = ((*VIROLE, "run", folder / f"houses-{n}.toml", "--format", "json") for n in (200, 2000))
    yield from growth("`run`, 2 000 occupancy features over 200", *commands)


@cache
def released(folder):
    """The release's files, laid out as installed and compiled."""
    root = folder / "released"
    archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE], cwd=HERE.parents[1])
    zipfile.ZipFile(io.BytesIO(archive)).extractall(root)
    for package in ("validation", "derivations"):
        (root / package).rename(root / "src/virole" / package)
    subprocess.run([sys.executable, "-m", "compileall", "-q", root / "src"], check=True)
    return root


def speed_up(title, before, after, target):
    """Both are what `process` gives."""
    times = f"{before[0]:.3g} s, now {after[0]:.3g} s; processor {before[2]:.3g} s, now {after[2]:.3g} s"
    return f"{title}, speed over the release ({times})", before[0] / after[0], ">=", target


def around(release, *todays):
    """The release runs once, and each of today's jobs twice before and twice after: the machine's speed drifts."""
    early = [[job() for job in todays] for _ in range(2)]
    before = release()
    return before, *np.mean([*early, *([job() for job in todays] for _ in range(2))], axis=0)


def job_of(folder, *arguments, **variables):
    """A job. Each run has a new folder wherever "NEW" stands."""

    def fresh(each):
        return tempfile.mkdtemp(dir=folder) if each == "NEW" else each

    return lambda: process(*VIROLE, *map(fresh, arguments), **{k: fresh(v) for k, v in variables.items()})


def then_and_now(folder, *arguments):
    source = str(released(folder) / "src")
    return around(job_of(folder, *arguments, PYTHONPATH=source), job_of(folder, *arguments))


def pool_audit(peer, folder):
    """Circles and rectangles in turn, which claim 60 to 85 % of their distances."""
    draw, levels = random.Random(0), ("3 kW/m2", "5 kW/m2", "8 kW/m2")
    lines = [",".join(["id,method,product,diameter (m),length (m),width (m)", *levels])]
    for index in range(30):
        ranges = {"length": (30, 90), "width": (15, 30)} if index % 2 else {"diameter": (10, 60)}
        sizes = {name: f"{draw.uniform(*ends):.1f}" for name, ends in ranges.items()}
        result = virole.calc("pool-fire", product="gasoline", **{n: f"{v} m" for n, v in sizes.items()})
        share, given = draw.uniform(0.6, 0.85), (sizes.get(n, "") for n in ("diameter", "length", "width"))
        claims = (f"{share * result.zone(level).distance_m:.0f}" for level in levels)
        lines.append(",".join([f"P{index}", "pool-fire", "gasoline", *given, *claims]))
    (folder / "pools.csv").write_text("\n".join(lines))
    times = then_and_now(folder, "audit", folder / "pools.csv", "--format", "json")
    yield speed_up("Audit of 30 pool fires that differ", *times, 10)


def site(peer, folder):
    arguments = ("site", released(folder) / "docs/examples/depot.toml", "--out", "NEW")
    job_of(folder, *arguments)()  # fills the cache
    before, cold, warm = around(
        job_of(folder, *arguments, PYTHONPATH=str(released(folder) / "src")),
        job_of(folder, *arguments, VIROLE_CACHE="NEW"),
        job_of(folder, *arguments),
    )
    yield speed_up("Site of the depot, cold cache", before, cold, 5)
    yield speed_up("Site of the depot, warm cache", before, warm, 5)


def study_files(peer, folder):
    (folder / "200.toml").write_text(depot(200))
    studies = {"The depot": released(folder) / "docs/examples/depot.toml", "200 tanks": folder / "200.toml"}
    for title, path in studies.items():
        yield speed_up(f"{title} with all files", *then_and_now(folder, "run", path, "--out", "NEW"), 2)


BUND = """
import sys, time, virole
virole.calc("pool-fire", product="gasoline", diameter="10 m")
start, used = time.perf_counter(), time.process_time()
virole.calc("pool-fire", product="gasoline", outline=sys.argv[1])
print(time.perf_counter() - start, 0, time.process_time() - used)
"""


def one_bund(outline, **variables):
    printed = subprocess.check_output([sys.executable, "-c", BUND, outline], env=os.environ | variables)
    return [float(each) for each in printed.split()]


def bund(peer, folder):
    turns = np.arange(100) * 2 * np.pi / 100
    radii = {"five lobes": 40 + 12 * np.cos(5 * turns), "fifty spikes": np.tile([45, 30], 50)}
    for title, radius in radii.items():
        corners = zip(radius * np.cos(turns), radius * np.sin(turns), strict=True)
        outline = "; ".join(f"{x:.2f} {y:.2f}" for x, y in corners) + " m"
        source = str(released(folder) / "src")
        times = around(partial(one_bund, outline, PYTHONPATH=source), partial(one_bund, outline))
        yield speed_up(f"A bund of 100 corners in {title}", *times, 10)


def flux_map(peer, folder):
    script = (
        "import numpy as np, virole; x, y = np.meshgrid(*[np.linspace(-200, 200, 1000)] * 2);"
        "at = np.column_stack([x.ravel(), y.ravel(), np.full(x.size, 1.5)]);"
        "r = virole.calc('pool-fire', **virole.methods()['pool-fire'].example, at=at);"
        "raise SystemExit(0 if np.nanmax(r.points.si) > 0 else 3)"
    )
    yield "A million-point flux map, peak MB", process(sys.executable, "-c", script)[1], "<=", 500


def main():
    jobs = (tanks, blast, jet, cloud, start, rows, study, occupancy, flux_map)
    benchmarks = {job.__name__: job for job in (*jobs, pool_audit, site, study_files, bund)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", metavar="PYTHON")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(benchmarks))
    arguments = parser.parse_args()
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, numpy {np.__version__}\n"
    )
    print("| Measure | Found | Target | Met |\n|---|--:|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["VIROLE_CACHE"] = str(Path(folder, "cache"))
        for name in arguments.names or benchmarks:
            for title, found, sense, target in benchmarks[name](arguments.peer, Path(folder)):
                met = found <= target if sense == "<=" else found >= target
                print(
                    f"| {title} | {found:.3g} | {'≤' if sense == '<=' else '≥'} {target:.3g} | {'yes' if met else 'no'} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
