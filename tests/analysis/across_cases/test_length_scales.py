import numpy as np
import pytest
from cross_planes import NODES, SPEED, D, stereo
from helpers import analyse

from wakeline.analysis.across_cases.length_scales import lengths
from wakeline.campaign.schema.generator import Generator

pytestmark = pytest.mark.usefixtures("uncalibrated_models")


def test_lengths_of_huangs_plates():
    plates = [
        {"shape": "disc", "diameter": "20 cm"},
        {
            "shape": "outline",
            "corners": [
                [f"{y} cm", f"{z} cm"] for y, z in ((-10, -10), (10, -10), (10, 10), (-10, 10))
            ],
        },
        {"shape": "outline", "width": "10 cm", "area": "300 cm^2", "perimeter": "80 cm"},
    ]
    generators = [Generator.model_validate(plate) for plate in plates]
    for name, expected in (
        ("equivalent_diameter", [20, 22.6, 19.5]),
        ("mixing_diameter", [20, 20, 15]),
    ):
        found = [100 * g.size * lengths(g.outline)[name] for g in generators]
        assert found == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("scale", ["width", "root_area", "mixing_diameter"])
def test_the_length_that_the_wakes_follow_ranks_first(tmp_path, scale):
    generators, cases = {}, {}
    for name, height in (("a", 1), ("b", 2.5), ("c", 0.5)):
        length = {
            "width": 1,
            "root_area": height**0.5,
            "mixing_diameter": 2 * height / (1 + height),
        }[scale]
        for x in (2, 4, 6, 9):

            def flow(y, z, x=x / length, height=height):
                u = SPEED * (1 - np.exp(-(y**2 + (z / height) ** 2) / 0.3) / (1 + x))
                return u, 0 * u, 0 * u

            cases[name] = stereo(tmp_path, flow, x, z=NODES * height, name=name) | {
                "generator": name
            }
        generators[name] = {"shape": "rectangle", "width": "0.5 m", "height": f"{D * height} m"}
    ranks = analyse(tmp_path, cases, generators=generators).collapse.set_index("length_scale")[
        "collapse_rank"
    ]
    assert ranks[scale] == 1
    assert (ranks["mixing_diameter"] == 1) == (scale == "mixing_diameter")
