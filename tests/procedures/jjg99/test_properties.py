from decimal import Decimal

import pytest

from jjg.procedures.jjg99 import tables
from jjg.procedures.jjg99.items.magnetism import magnetism_failed
from tests.procedures.jjg99.judging import (
    GOOD_MAGNETISM,
    around,
    judged,
    mass,
    notes,
    one_weight,
    session,
    standard,
    status,
)

SUSCEPTOMETER = {
    "method": "susceptometer", "north_down_mg": ["-0.119", "-0.121"], "north_up_mg": ["-0.060"],
    "moment_am2": "0.1", "z0_mm": "27.5", "radius_mm": 24, "height_mm": 69, "ambient_ut": 45,
}  # fmt: skip
MAGNETOMETER = {
    "method": "magnetometer", "readings_ut": [-6, 17, 9], "ambient_ut": 5, "distance_mm": 1,
    "radius_mm": 24, "height_mm": 69, "susceptibility": "0.05",
}  # fmt: skip
GEOMETRIC = {
    "method": "geometric", "d1_mm": 48, "d2_mm": 43, "d3_mm": 27, "h_mm": 81, "r1_mm": 7, "r2_mm": 4,
    "r3_mm": 2,
    "l1_mm": 36, "l2_mm": 30, "l3_mm": "1.5", "uncertainty_kg_m3": 100,
}  # fmt: skip
ACOUSTIC = {
    "method": "acoustic", "ratio": "1.75", "empty_ratio": 2, "uncertainty_kg_m3": 5,
    "references": [{"volume_cm3": "118.75", "ratio": "1.7625"}],
}  # fmt: skip
IMMERSED = {
    "liquid_density_kg_m3": "998.201", "air_density_kg_m3": "1.19", "later_air_density_kg_m3": "1.18",
    "u_liquid_density_kg_m3": "0.005", "u_air_density_kg_m3": "0.001", "u_surface_tension_mg": "0.5",
}  # fmt: skip


def item(document, id_):
    return judged(document).find(id_, "W")


@pytest.mark.parametrize(
    ("class_", "nominal", "kind", "needed"),
    [
        ("E1", "1 g", "subsequent", {"density"}),
        ("E1", "500 mg", "initial", {"susceptibility", "polarisation"}),
        ("E2", "1 g", "subsequent", set()),
        ("E2", "1 g", "repaired", {"density", "susceptibility", "polarisation"}),
        ("F1", "1 kg", "initial", {"susceptibility", "polarisation"}),
        ("F2", "1 g", "initial", {"polarisation"}),
        ("M3", "1 kg", "initial", {"polarisation"}),
    ],
)
def test_table_8(class_, nominal, kind, needed):
    document = one_weight(class_, nominal, 0, kind, density={}, magnetism={})
    assert {its.id for its in judged(document).items if its.status == "missing"} == needed


def test_aluminium_is_never_judged_for_magnetism():
    magnetism = GOOD_MAGNETISM | {"polarisation_ut": 999}
    assert (
        judged(one_weight("F1", "5 mg", 0, "initial", material="aluminium", magnetism=magnetism)).verdict
        == "pass"
    )


@pytest.mark.parametrize(
    ("class_", "nominal", "id_", "key", "limit"),
    [
        ("E1", "1 kg", "polarisation", "polarisation_ut", "2.5"),
        ("M3", "1 kg", "polarisation", "polarisation_ut", 2500),
        ("E2", "1 g", "susceptibility", "susceptibility", "0.9"),
        ("E2", "1.5 g", "susceptibility", "susceptibility", "0.18"),
        ("E2", "10 g", "susceptibility", "susceptibility", "0.18"),
        ("E2", "15 g", "susceptibility", "susceptibility", "0.07"),
    ],
)
def test_magnetism_is_judged_by_magnitude_and_a_failure_stops_the_weighing(class_, nominal, id_, key, limit):
    for value, expected in around(limit) + around(-Decimal(limit), -1):
        document = one_weight(class_, nominal, magnetism=GOOD_MAGNETISM | {key: value})
        loaded = session(document)
        assert status(document, id_, "W") == expected
        assert mass(document).status == ("pass" if expected == "pass" else "not-required")
        assert magnetism_failed(loaded.weights[0], loaded.instrument) is (expected == "fail")


def test_susceptometer():
    document = one_weight("E2", kind="initial", magnetism=dict(SUSCEPTOMETER))
    assert item(document, "susceptibility").values["susceptibility"] == pytest.approx(0.00350023, abs=5e-9)
    assert item(document, "polarisation").values["polarisation_ut"] == pytest.approx(0.36484, abs=5e-6)
    assert not notes(document)
    document["weights"][0]["magnetism"] |= {"north_down_mg": ["-0.090"], "north_up_mg": []}
    assert item(document, "susceptibility").values["susceptibility"] == pytest.approx(0.00350023, abs=5e-9)
    assert item(document, "polarisation").key == ("weights", 0, "magnetism", "north_up_mg")
    assert status(document | {"kind": "subsequent"}, "polarisation", "W") == "not-required"


def test_a_strong_field_and_a_large_susceptibility_are_noted():
    magnetism = SUSCEPTOMETER | {"north_down_mg": [-25], "north_up_mg": [-25]}
    assert set(notes(one_weight("F1", magnetism=magnetism))) == {"susceptometer-field", "susceptometer-range"}


@pytest.mark.parametrize(("class_", "expected"), [("F2", 26.2923), ("M1", -0.4606)])
def test_magnetometer(class_, expected):
    found = item(one_weight(class_, magnetism=MAGNETOMETER), "polarisation")
    assert found.values["polarisation_ut"] == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize(
    ("class_", "nominal", "limit", "outwards"),
    [("E1", "1 kg", 7944, -1), ("E1", "1 kg", 8057, 1), ("E2", "70 g", 7750, -1), ("M1", "30 g", 2610, -1)],
)
def test_density_is_inside_table_5_by_its_uncertainty(class_, nominal, limit, outwards):
    for value, expected in around(limit, outwards):
        density = {"method": "stated", "density_kg_m3": value, "uncertainty_kg_m3": 10}
        assert status(one_weight(class_, nominal, density=density), "density", "W") == expected


def test_table_5_follows_formulas_3_and_4_to_a_tenth():
    for nominal_mg in tables.DENSITY_KG_M3:
        for class_ in ("E1", "E2", "F1", "F2", "M1"):
            low, high = tables.density_limits(Decimal(nominal_mg), class_)
            spread = 10**5 * tables.MPE_MG[nominal_mg][class_] / nominal_mg / 6
            assert low is None or abs(low * (1 + spread) / 8000 - 1) < 0.1
            assert high is None or abs(high * (1 - spread) / 8000 - 1) < 0.1


@pytest.mark.parametrize(
    ("class_", "nominal", "material", "density", "expected"),
    [
        ("M3", "1 kg", "aluminium", {"method": "alloy"}, "pass"),
        ("F1", "1 kg", "aluminium", {"method": "alloy"}, "fail"),
        ("E2", "1 kg", "1cr18ni9ti", {"method": "alloy"}, "repeat"),
        ("E2", "1 kg", "stainless", {"method": "alloy"}, "pass"),
        ("F1", "1 kg", "white-cast-iron", {"method": "alloy"}, "repeat"),
        ("F1", "1 kg", "white-cast-iron", {"method": "alloy", "known_alloy": True}, "pass"),
        ("E1", "1 g", "stainless", {"method": "alloy"}, "repeat"),
        ("E1", "500 mg", "stainless", {"method": "alloy"}, "pass"),
        ("M1", "1 kg", "iron", {"method": "alloy", "filler": "lead"}, "missing"),
        ("E1", "1 kg", "stainless", ACOUSTIC, "repeat"),
        ("E2", "1 kg", "stainless", ACOUSTIC, "pass"),
        ("E2", "1 kg", "stainless", ACOUSTIC | {"empty_ratio": "1.7625"}, "repeat"),
        ("F2", "1 kg", "stainless", GEOMETRIC, "repeat"),
        ("M1", "1 kg", "stainless", GEOMETRIC, "pass"),
        ("M1", "1 kg", "stainless", GEOMETRIC | {"uncertainty_kg_m3": 4000}, "repeat"),
        ("M1", "1 kg", "stainless", GEOMETRIC | {"uncertainty_kg_m3": ""}, "missing"),
        ("M1", "1 kg", "stainless", GEOMETRIC | {"l2_mm": ""}, "missing"),
        ("F1", "1 kg", "stainless", {"method": "stated", "density_kg_m3": 7000}, "fail"),
        (
            "F1",
            "1 kg",
            "stainless",
            {"method": "stated", "density_kg_m3": 0, "uncertainty_kg_m3": 1},
            "repeat",
        ),
    ],
)
def test_what_each_method_can_decide(class_, nominal, material, density, expected):
    assert status(one_weight(class_, nominal, material=material, density=density), "density", "W") == expected


@pytest.mark.parametrize(("material", "expected"), [("stainless", 7951.1925), ("jf1", 7950.83475)])
def test_density_is_brought_to_20_degrees(material, expected):
    density = {"method": "stated", "density_kg_m3": 7950, "temperature_c": 23, "uncertainty_kg_m3": 1}
    found = item(one_weight(material=material, density=density), "density")
    assert found.values["density_kg_m3"] == pytest.approx(expected, abs=1e-6)


def true_standard(id_, nominal, true_mg, density):
    correction = true_mg * (1 - Decimal("1.2") / density) / Decimal("0.99985") - nominal * 1000
    keys = {
        "correction_mg": correction,
        "uncertainty_mg": "0.16",
        "density_kg_m3": density,
        "u_density_kg_m3": 1,
    }
    return standard(id_, f"{nominal} g", **keys)


@pytest.mark.parametrize(
    ("method", "second", "in_liquid_mg", "expected", "u"),
    [
        ("two-standards", (874, Decimal("874000.1"), 7950), 420, 7940.4293, 0.06123),
        ("immersed-standard", None, -785, 7949.9045, 0.99477),
        ("immersed-standard", (1000, Decimal("999999.9"), 8010), -940, 7949.9370, 0.98615),
    ],
)
def test_methods_1_and_2_compute_their_uncertainty(method, second, in_liquid_mg, expected, u):
    per_mg = Decimal("0.001") / (1 - Decimal("1.19") / 8000)
    density = IMMERSED | {
        "method": method, "air_standards": ["A"], "liquid_standards": ["L" if second else "A"],
        "test_air_g": per_mg / 2, "standard_air_g": 0, "test_liquid_g": in_liquid_mg * per_mg,
        "standard_liquid_g": 0, "u_in_air_mg": "0.1", "u_in_liquid_mg": "0.5",
    }  # fmt: skip
    document = one_weight("E1", density=density)
    document["standards"].append(true_standard("A", 1000, Decimal("1000000.2"), 8000))
    document["standards"] += [true_standard("L", *second)] if second else []
    values = item(document, "density").values
    assert (values["density_kg_m3"], values["uncertainty_kg_m3"] / 2) == pytest.approx(
        (expected, u), abs=5e-5
    )


def test_method_3_is_missing_without_an_uncertainty_or_what_gives_one():
    density = IMMERSED | {"method": "direct", "test_air_g": "1000.001", "test_liquid_g": "874.572"}
    found = item(one_weight(density=density), "density")
    assert (found.status, found.values["density_kg_m3"]) == ("missing", pytest.approx(7950.0056, abs=5e-5))
    found = item(one_weight(density=density | {"u_in_air_mg": 1, "u_in_liquid_mg": 1}), "density")
    assert (found.status, found.values["uncertainty_kg_m3"]) == ("pass", pytest.approx(2 * 0.12041, abs=1e-5))


@pytest.mark.parametrize(
    ("class_", "nominal", "key", "limit"),
    [("E1", "1 g", "rz_um", "0.5"), ("F2", "50 kg", "ra_um", 1), ("F1", "100 kg", "rz_um", 4)],
)
def test_roughness(class_, nominal, key, limit):
    for value, expected in around(limit):
        assert status(one_weight(class_, nominal, **{key: value}), "roughness", "W") == expected


@pytest.mark.parametrize(("class_", "nominal"), [("E1", "500 mg"), ("M1", "1 kg")])
def test_roughness_has_no_limit_below_a_gram_or_in_class_m(class_, nominal):
    assert status(one_weight(class_, nominal, rz_um=50), "roughness", "W") == "not-required"


def test_class_m_needs_no_case_and_only_m2_and_m3_no_label():
    for class_, absent, expected in (
        ("M2", "pass", "pass"),
        ("M1", "pass", "fail"),
        ("F2", "missing", "fail"),
    ):
        document = one_weight(class_)
        del document["appearance"]["case"]
        assert status(document, "appearance") == absent
        document["appearance"]["case"] = False
        assert status(document, "appearance") == expected
