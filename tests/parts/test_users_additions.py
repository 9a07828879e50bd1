"""Users' own forces, controllers and parts, against closed forms and the built-in parts."""

import math
import re
import threading
from typing import NamedTuple

import numba
import numpy as np
import powered
import pytest
from cases import ROOT, all_but, complex_rao, peaks, resolved, wigley, write_run, write_toml
from cushion_samples import SHORT_SEA, SPEED_KN, ses_a
from distributed import LocalCluster
from foil_samples import SPEED_H, craft_h
from pytest import approx
from study_samples import BOAT, ROLL, study_file
from voyage_samples import buoy as buoy_weather
from voyage_samples import voyage_file

import hsmv_sim
from hsmv_sim import Command, InputError, Output, Part, State
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.formats.stored.run_reader import open_run

BUOY = wigley("none", 10)  # Buoyancy alone acts on it, so it is a mass on a spring.
HEAVE_ALONE = {"restrain": all_but("heave"), "nonlinear": False, "duration_s": 20}
BEAM_SEA = {"hs_m": 0.5, "tp_s": 5, "heading_deg": 90}


def run(folder, vessel, forces=(), controllers=(), parts=(), name="run", **keys):
    file = write_run(folder, vessel, name, **{"criteria": [], **keys})
    additions = {"forces": forces, "controllers": controllers, "parts": parts}
    return hsmv_sim.run(file, file.with_suffix(".h5"), **additions)


@pytest.fixture(scope="module")
def buoy():
    """Return the buoy's mass and its stiffness in heave."""
    vessel = resolved(BUOY)
    return vessel.mass, vessel.density * GRAVITY * vessel.buoyancy.waterplane_area


def shaking(t, position, velocity):
    return np.array([0.0, 0.0, 1e4 * math.sin(2 * t) - 1e5 * velocity[2], 0.0, 0.0, 0.0])


@pytest.mark.parametrize("force", [shaking, numba.njit(shaking)], ids=["python", "numba"])
def test_a_force_drives_and_damps_a_mass_on_a_spring(tmp_path, buoy, force):
    result = run(tmp_path, BUOY, [force], **HEAVE_ALONE | {"duration_s": 40})
    time, (mass, stiffness) = result.history("time"), buoy
    steady = (1e4 * np.exp(2j * time) / (stiffness - 4 * mass + 2e5j)).imag
    late = time > 25
    assert result.history("motion/heave")[late] == approx(steady[late], abs=2e-4 * steady.max())
    applied = 1e4 * np.sin(2 * time) - 1e5 * result.history("motion/velocity/heave")
    assert result.history("parts/force 1/force_z") == approx(applied, abs=0.1)
    assert result.to_xarray()["parts.force 1.moment_x"].units == "N m"


def test_a_stiff_spring_of_the_users_shortens_the_step(tmp_path, buoy):
    spring = lambda t, x, v: [0, 0, -999 * buoy[1] * x[2], 0, 0, 0]  # noqa: E731
    keys = HEAVE_ALONE | {"duration_s": 0.5, "initial": {"heave_m": 0.01}}
    result = run(tmp_path, BUOY, [spring], **keys)
    expected = 0.01 * np.cos(math.sqrt(1000 * buoy[1] / buoy[0]) * result.history("time"))
    assert result.history("motion/heave") == approx(expected, abs=2e-5)


def test_dry_friction_takes_as_much_from_each_cycle_as_coulomb_has_it(tmp_path, buoy):
    friction = lambda t, x, v: [0, 0, -2e3 * np.sign(v[2]), 0, 0, 0]  # noqa: E731
    period = 2 * math.pi * math.sqrt(buoy[0] / buoy[1])
    keys = {"duration_s": 3.2 * period, "initial": {"heave_m": 0.2}, "time_step_s": period / 200}
    heave = run(tmp_path, BUOY, [friction], **HEAVE_ALONE | keys).history("motion/heave")
    assert 0.2 - heave[600] == approx(3 * 4 * 2e3 / buoy[1], rel=0.01)


def test_a_force_is_not_undone_by_the_fit_to_a_decay_test(tmp_path):
    damper = lambda t, x, v: [0, 0, 0, -1e5 * v[3], 0, 0]  # noqa: E731
    keys = {"sea": BEAM_SEA, "duration_s": 100}
    bare, damped = (run(tmp_path, BOAT, own, **keys) for own in ([], [damper]))
    assert damped.history("motion/roll").std() < 0.9 * bare.history("motion/roll").std()


class Mine(ZeroDivisionError):
    """A kind of exception that the package handles when it is its own."""


def fails_late(t, *_):
    if t > 3:
        raise Mine("my words")
    return None if len(_) == 1 else np.zeros(6)


@pytest.mark.parametrize("kind", ["forces", "controllers"])
def test_an_exception_reaches_the_caller_with_the_time_and_leaves_no_file(tmp_path, kind):
    with pytest.raises(Mine, match="my words") as caught:
        run(tmp_path, BUOY, **{kind: [fails_late]}, **HEAVE_ALONE)
    assert re.search(r"fails_late raised this at t = 3\.\d+ s", caught.value.__notes__[0])
    assert caught.traceback[-1].name == "fails_late"
    assert {file.suffix for file in tmp_path.iterdir()} == {".toml"}


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ([0, 0, 1], r"shape \(3,\)"),
        (np.zeros((6, 1)), r"shape \(6, 1\)"),
        (1.0, r"shape \(\)"),
        (None, "None"),
        (["0"] * 6, "real numbers"),
        ([0, 0, 1j, 0, 0, 0], "real numbers"),
        ([0, 0, math.nan, 0, 0, 0], "NaN"),
        ([0, 0, 0, 0, math.inf, 0], "infinity"),
    ],
)
def test_a_force_that_is_not_six_finite_numbers_is_named_with_the_time(tmp_path, value, words):
    def mooring(t, x, v):
        return value if t >= 2 else np.zeros(6)

    with pytest.raises(InputError, match=rf"At t = 2[.\d]* s the force mooring .*{words}"):
        run(tmp_path, BUOY, [mooring], **HEAVE_ALONE)


class Absorber(NamedTuple):
    mass: float
    stiffness: float
    damping: float
    breaks_at: float = math.inf
    index: int = 0


class SprungMass(Part):
    """A mass that hangs from the centre of gravity. It also records a wave and a command."""

    name, channels = "sprung mass", 1
    states = (State("stretch"), State("velocity"))
    outputs = (Output("stretch", "m"), Output("wave", "m"), Output("asked"))
    commands = (Command("setting"),)

    def __init__(self, *numbers, **named):
        self.parameters = Absorber(*numbers, **named)

    def transfer(self, waves):
        return hsmv_sim.elevation_transfer(waves, np.zeros(1), np.zeros(1))

    @staticmethod
    def kernel(p, body, own):
        stretching = own.states[1] - body.heave_rate
        pull = p.stiffness * own.states[0] + p.damping * stretching
        own.rates[0], own.rates[1] = stretching, -pull / p.mass
        body.force[2] += pull if body.time < p.breaks_at else math.nan
        own.outputs[p.index], own.outputs[1] = own.states[0], own.channels[0]
        own.outputs[2] = 0.0 if math.isnan(own.commands[0]) else own.commands[0]


def test_a_part_is_a_vibration_absorber_in_the_linear_model_and_in_a_run(tmp_path, buoy):
    """Den Hartog's (1956) two masses, where the wave moves the foot of the buoy's spring."""
    (mass, stiffness), omega = buoy, 2.5
    part, spring = SprungMass(8e3, 6e4, 1e4), 6e4 + 1e4j * omega
    carried = 8e3 * spring / (spring - 8e3 * omega**2)
    expected = (stiffness - mass * omega**2) / (stiffness - (mass + carried) * omega**2)
    vessel, length = write_toml(tmp_path / "a.toml", BUOY), 2 * math.pi * GRAVITY / omega**2
    bare, fitted = (
        complex_rao(hsmv_sim.rao(vessel, 0, 90, length, restrain=all_but("heave"), parts=own))[0, 2]
        for own in ([], [part])
    )
    assert fitted / bare == approx(expected, rel=1e-5)

    sea = {"spectrum": "regular", "height_m": 0.2, "period_s": 2 * math.pi / omega}
    keys = HEAVE_ALONE | {"sea": sea | {"heading_deg": 90}, "duration_s": 20 * sea["period_s"]}
    result = run(tmp_path, BUOY, parts=[part], **keys)
    assert result.history("motion/heave").std() * math.sqrt(2) == approx(
        0.1 * abs(fitted), rel=5e-3
    )
    assert result.history("parts/sprung mass/wave") == approx(result.history("wave/elevation"))


def test_a_parts_nan_and_its_index_out_of_range_are_named_with_the_time(tmp_path):
    with pytest.raises(InputError, match=r"part 'sprung mass' .*NaN.* at t = 5[.\d]* s"):
        run(tmp_path, BUOY, parts=[SprungMass(8e3, 6e4, 1e4, breaks_at=5)], **HEAVE_ALONE)
    with pytest.raises(IndexError) as caught:
        run(tmp_path, BUOY, parts=[SprungMass(8e3, 6e4, 1e4, index=3)], **HEAVE_ALONE)
    assert "'sprung mass' raised this at t = 0 s" in caught.value.__notes__[0]


def with_attributes(**attributes):
    part = SprungMass(8e3, 6e4, 1e4)
    vars(part).update(attributes)
    return part


@pytest.mark.parametrize(
    ("additions", "words"),
    [
        ({"forces": [3]}, "not a function"),
        ({"forces": [lambda t, x: 0]}, r"f\(t, position, velocity\)"),
        ({"controllers": [shaking]}, r"f\(t, signals\)"),
        ({"parts": [SprungMass]}, "not an instance"),
        (
            {"parts": [with_attributes(transfer=lambda waves: np.full((len(waves), 1), np.nan))]},
            "NaN",
        ),
        ({"parts": [Part()]}, "has no `name`"),
        ({"parts": [with_attributes(), with_attributes()]}, "two are named"),
        ({"parts": [with_attributes(name=" a")]}, "no space at either end"),
        ({"parts": [with_attributes(states=["x"])]}, "list of hsmv_sim.State"),
        ({"parts": [with_attributes(parameters={"k": 1})]}, "named tuple"),
        ({"parts": [with_attributes(channels=2)]}, r"shape \(2, 1\)"),
        ({"parts": [with_attributes(kernel=lambda p, body, own: p.lenght)]}, "(?s)compile.*lenght"),
    ],
)
def test_an_addition_of_the_wrong_form_is_refused_before_the_work(tmp_path, additions, words):
    with pytest.raises(InputError, match=words):
        run(tmp_path, BUOY, **additions, **HEAVE_ALONE)


def test_a_command_is_held_between_samples(tmp_path):
    times = []

    def clock(t, signals):
        times.append(t)
        assert signals["parts/sprung mass/stretch"] == 0
        return {"parts/sprung mass/setting": t}

    clock.sample_rate_hz = 3
    result = run(tmp_path, BUOY, (), [clock], [with_attributes()], **HEAVE_ALONE)
    assert times == approx(np.arange(61) / 3)
    held = np.floor(3 * result.history("time") + 1e-6) / 3
    assert result.history("parts/sprung mass/asked") == approx(held, abs=1e-5)


def test_a_quick_controller_moves_flaps_as_the_same_gains_in_the_vessel_file_do(tmp_path):
    def control(t, signals):
        def rise(group, ahead):
            return signals[f"{group}/heave"] - ahead * math.radians(signals[f"{group}/pitch"])

        places = {"fore": 12.5, "aft": -12.5}
        return {
            f"foils/{name}/flap": -3 * rise("motion", x) - 10 * rise("motion/velocity", x)
            for name, x in places.items()
        }

    control.sample_rate_hz = 500
    tables = craft_h(gains={"heave_per_m": -3, "heave_rate_per_m_s": -10})
    other = craft_h(gains={"heave_per_m": -1, "heave_rate_per_m_s": -1})
    sea = {"spectrum": "regular", "height_m": 0.5, "period_s": 7}
    keys = {"speed_kn": SPEED_H / KNOT, "sea": sea, "duration_s": 10, "time_step_s": 0.002}
    built_in, own = run(tmp_path, tables, **keys), run(tmp_path, other, (), [control], **keys)
    for name in ("foils/fore/flap", "motion/heave"):
        expected = built_in.history(name)
        assert own.history(name) == approx(expected, abs=0.01 * np.abs(expected).max())


def test_a_controller_opens_the_louvres_of_a_cushion_that_has_no_control(tmp_path):
    keys = {"speed_kn": SPEED_KN, "sea": SHORT_SEA, "duration_s": 2}
    calm_area = 50 / (0.61 * math.sqrt(2 * 4022 / 1.23))

    def vent(t, signals):
        return {"cushion/louvre_area": 1.2 * calm_area} if t >= 1 else None

    result = run(tmp_path, ses_a(), (), [vent], **keys)
    time, area = result.history("time"), result.history("cushion/louvre_area")
    assert area[time < 1] == approx(calm_area)
    assert area[time > 1.15] == approx(1.2 * calm_area, rel=1e-4)


def test_a_commanded_power_gives_the_speed_of_that_power(tmp_path):
    """The speeds are close, since the hull's coefficients stay those of the first."""
    first, second = (powered.calm_power(speed) / 1e3 for speed in (8.0, 8.3))
    vessel = powered.launch(engine={"power_kw": 2 * first})
    throttle = lambda t, signals: {"propulsion/power": second}  # noqa: E731
    result = run(tmp_path, vessel, (), [throttle], power_kw=first, duration_s=200)
    assert result.history("propulsion/speed")[[0, -1]] == approx([8.0, 8.3], rel=2e-3)
    assert result.propulsion["power_kw"] == approx(second, rel=1e-6)
    with pytest.raises(InputError, match=r"the speed is held\. Give power_kw"):
        run(tmp_path, vessel, (), [throttle], speed_kn=10, duration_s=5)


@pytest.mark.parametrize(
    ("returned", "words"),
    [
        ({"foils/for/flap": 1}, "lacks. Try 'foils/fore/flap'"),
        ({"foils/fore/flap": math.nan}, "NaN"),
        ({"foils/fore/flap": [1, 2]}, "one finite number"),
        (3.0, "must return a mapping"),
    ],
)
def test_a_bad_command_is_named_with_the_time(tmp_path, returned, words):
    def pilot(t, signals):
        return returned if t >= 0.5 else {}

    tables = craft_h(gains={"heave_per_m": -3, "heave_rate_per_m_s": -10})
    with pytest.raises(InputError, match=rf"At t = 0\.5 s the controller pilot .*{words}"):
        run(tmp_path, tables, (), [pilot], speed_kn=SPEED_H / KNOT, duration_s=1)


def test_a_stored_run_is_judged_without_its_additions_but_not_repeated_or_pooled(tmp_path):
    keys = {"sea": BEAM_SEA, "duration_s": 20}
    first = run(tmp_path, BOAT, parts=[with_attributes()], **keys)
    stored = hsmv_sim.post(first.file).to_dict()["parts"]["sprung mass/stretch"]
    assert stored["rms"] == approx(first.history("parts/sprung mass/stretch").std(), rel=1e-6)
    with pytest.raises(InputError, match="made with the part 'sprung mass'"):
        hsmv_sim.run(first.file, tmp_path / "again.h5")
    again = hsmv_sim.run(first.file, tmp_path / "again.h5", parts=[with_attributes()])
    assert np.array_equal(again.history("motion/heave"), first.history("motion/heave"))
    other = run(tmp_path, BOAT, parts=[SprungMass(9e3, 6e4, 1e4)], name="b", seed=2, **keys)
    with pytest.raises(InputError, match=r"differ in .*sprung mass"):
        hsmv_sim.post([first.file, other.file])


@pytest.fixture(scope="module")
def manual():
    """Return the names that the examples of the manual define, without running them."""
    page = (ROOT / "docs/parts.md").read_text(encoding="utf-8")
    blocks, names = re.findall(r"^```python\n(.*?)^```", page, re.M | re.S), {"__name__": "manual"}
    assert len(next(block for block in blocks if "hsmv_sim.Part" in block).splitlines()) <= 40
    for block in blocks[:-1]:
        exec(re.split(r"^(bare|heeled|steadied|roll) = ", block, flags=re.M)[0], names)
    return names


def test_the_manuals_part_and_controller_give_the_same_limits_on_any_workers(tmp_path, manual):
    keys = {"climate": None, "tp_s": [5], "headings_deg": [90], "speeds_kn": [11], "seeds": 1}
    file = study_file(tmp_path, manual["boat"], limit=[ROLL], domain="auto", **keys)
    additions = {"parts": [manual["TunedMass"](1500, 1.5, 0.15, 2.0)]}
    additions["controllers"] = [manual["RollPid"](0.5, 0.02, 3.0)]

    def limits(**arguments):
        found = hsmv_sim.operability(file, tmp_path / "study.h5", **arguments)
        return [case["limiting_hs_m"][0] for case in found.cases]

    bare, here = limits(jobs=1), limits(jobs=1, **additions)
    assert here[0] > 1.3 * bare[0]
    assert additions["controllers"][0].total == 0
    local = {"dashboard_address": None, "host": "127.0.0.1", "threads_per_worker": 1}
    with LocalCluster(n_workers=1, **local) as cluster:
        assert limits(scheduler=cluster.scheduler_address, **additions) == here
    with pytest.raises(InputError, match="made with the controller RollPid"):
        hsmv_sim.post(tmp_path / "study.h5", limits=[ROLL | {"max": 1}])


def test_an_exception_on_a_worker_reaches_the_caller(tmp_path):
    class Tripped(ZeroDivisionError):
        def __init__(self, breaker, amperes):
            super().__init__(f"{breaker} tripped at {amperes} A")

    def brittle(t, signals):
        if t >= 3:
            raise Tripped("main", 60)

    file = study_file(tmp_path, climate=None, tp_s=[5], headings_deg=[90, 180], domain="auto")
    with pytest.raises(Tripped, match="main tripped at 60 A") as caught:
        hsmv_sim.operability(file, tmp_path / "study.h5", controllers=[brittle], jobs=2)
    assert "brittle raised this at t = 3 s" in caught.value.__notes__[0]


def test_a_study_by_the_linear_model_alone_refuses_what_that_model_lacks(tmp_path):
    with pytest.raises(InputError, match="cannot include the force shaking"):
        hsmv_sim.operability(study_file(tmp_path), tmp_path / "study.h5", forces=[shaking])


def test_a_voyage_feels_a_force_that_the_linear_model_cannot_see(tmp_path):
    def hammer(t, position, velocity):
        return [0, 0, 2e5 * math.sin(3 * t), 0, 0, 0]

    keys = buoy_weather(tmp_path, [0.3] * 4) | {
        "criteria": [],
        "limit": [{"quantity": "acc_z", "max": 1.0}],
        "speeds_kn": [],
    }
    file = voyage_file(tmp_path, ((50.0, 0.0), (50.02, 0.0)), **keys)
    verdicts = [
        hsmv_sim.voyage(file, tmp_path / "voyage.h5", forces=own, jobs=1).verdict
        for own in ([], [hammer])
    ]
    assert verdicts == ["pass", "fail"]


def test_a_calm_voyage_with_a_controller_is_judged(tmp_path):
    file = voyage_file(tmp_path, ((50.0, 0.0), (50.02, 0.0)), criteria=[], limit=[ROLL])
    found = hsmv_sim.voyage(file, tmp_path / "v.h5", controllers=[lambda t, signals: None], jobs=1)
    assert found.verdict == "pass"


def test_a_fender_far_stiffer_than_the_step_throws_a_mass_back_at_the_speed_it_came(tmp_path, buoy):
    """The contact lasts π sqrt(m / k) = 9 ms, and the peak force is v sqrt(k m)."""
    stiffness = 1e10

    def fender(t, x, v):
        return [0, 0, -stiffness * min(x[2] + 0.05, 0), 0, 0, 0]

    keys = HEAVE_ALONE | {"duration_s": 10, "initial": {"heave_m": 0.1}}
    coarse = run(tmp_path, BUOY, [fender], **keys)
    heave, velocity = (coarse.history(f"motion/{name}heave") for name in ("", "velocity/"))
    energy = (buoy[1] * heave**2 + buoy[0] * velocity**2)[heave > -0.05]
    assert energy == approx(buoy[1] * 0.1**2, rel=0.03)
    assert any("between two samples" in text for text in coarse.warnings)
    with open_run(coarse.file) as stored:
        assert any(
            "peak between" in d.text and "acc_z" in d.quantities for d in stored.record.doubts
        )

    fender.max_step_s = 5e-4
    fine = run(tmp_path, BUOY, [fender], **keys | {"duration_s": 2})
    speed = math.sqrt(buoy[1] / buoy[0] * (0.1**2 - 0.05**2))
    peak = fine.history("parts/force 1/force_z").max()
    assert peak == approx(speed * math.sqrt(stiffness * buoy[0]), rel=0.01)
    assert not any("between two samples" in text for text in fine.warnings)


class Friction(Part):
    """It has no parameters, and sets the force where it should add to it."""

    name = "friction"

    def kernel(p, body, own):
        body.force[2] = -2e3 * np.sign(body.heave_rate)


def test_a_part_with_dry_friction_keeps_a_usual_step_and_coulombs_decay(tmp_path, buoy):
    period = 2 * math.pi * math.sqrt(buoy[0] / buoy[1])
    keys = HEAVE_ALONE | {"duration_s": 3.2 * period, "initial": {"heave_m": 0.2}}
    result = run(tmp_path, BUOY, parts=[Friction()], **keys)
    assert result.history("time")[1] > period / 100
    third = peaks(result.history("motion/heave"))[1][2]
    assert 0.2 - third == approx(3 * 4 * 2e3 / buoy[1], rel=0.02)


class WeakDamper(Part):
    """It is very strong in the smallest rolls, and gives next to nothing in real ones."""

    name = "weak damper"

    @staticmethod
    def kernel(p, body, own):
        body.force[3] -= min(max(1e6 * body.roll_rate, -1e2), 1e2)


def test_a_voyage_does_not_trust_the_linear_form_of_a_part_that_saturates(tmp_path):
    sea = {"hs_m": 0.4, "tp_s": 4, "from_deg": 90}
    keys = {"leg": [sea], "criteria": [], "limit": [ROLL], "simulate": 0, "speeds_kn": []}
    file = voyage_file(tmp_path, ((50.0, 0.0), (50.02, 0.0)), **keys)
    bare, fitted = (
        hsmv_sim.voyage(file, tmp_path / "v.h5", parts=own, jobs=1) for own in ([], [WeakDamper()])
    )
    assert (bare.verdict, fitted.verdict) == ("fail", "fail")


def test_a_transfer_function_with_a_wave_height_warns_that_a_part_stays_linear(tmp_path):
    found = hsmv_sim.rao(BUOY, 0, 90, [30], height_m=1, parts=[WeakDamper()])
    assert any("'weak damper' as in the smallest waves" in text for text in found.warnings)


def test_runs_whose_controllers_differ_only_in_their_gains_are_not_pooled(tmp_path):
    class Gain:
        def __init__(self, gain):
            self.gain = gain

        def __call__(self, t, signals):
            return {}

    def closure(gain):
        return lambda t, signals: {} if gain else None

    keys = {"sea": BEAM_SEA | {"components": 30}, "restrain": all_but("heave"), "duration_s": 5}
    for make in (Gain, closure):
        first, same, other = (
            run(
                tmp_path,
                BOAT | {"name": "boat"},
                (),
                [make(gain)],
                name=f"run{seed}",
                seed=seed,
                **keys,
            )
            for seed, gain in ((1, 1.0), (2, 1.0), (3, 2.0))
        )
        assert hsmv_sim.post([first, same]).simulated_s == approx(10, rel=0.02)
        with pytest.raises(InputError, match="differ in the controller"):
            hsmv_sim.post([first, other])


def test_a_controller_that_runs_out_of_data_raises_its_own_stop_iteration(tmp_path):
    replayed = iter([{}] * 5)
    with pytest.raises(StopIteration):
        run(tmp_path, BUOY, (), [lambda t, signals: next(replayed)], **HEAVE_ALONE)


def test_a_study_names_a_controller_that_cannot_be_copied(tmp_path):
    lock, file = threading.Lock(), study_file(tmp_path, domain="auto")

    def guarded(t, signals):
        with lock:
            return {}

    with pytest.raises(InputError, match="copy of the controller guarded"):
        hsmv_sim.operability(file, tmp_path / "study.h5", controllers=[guarded])
