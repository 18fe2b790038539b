import pytest

from bbs import Model

POINTS = {
    "A": ("1/2", "1/3", "3/5", "4/7", "2/7", "5/11", "6/5"),
    "B": ("1/4", "1/10", "1/5", "1/6", "-1/8", "1/7"),
    "C": ("1/4", "1/8", "1/4", "1/4", "1/8", "1/16"),
    "D": ("-1/2", "1/3", 2, "-3/4", "1/5", "3/2", "-1/2"),
    "all zero": (),
    "identity": (1,),
    "no G22 or G11": ("1/2",),
    "no G22": (2, 0, 0, "1/3"),
    "no G11": ("1/2", 0, "1/3"),
    "no chi": (0, "1/2", "1/2", "-1/2", "-1/2", 0),
    "null vector": (0, 0, "1/2", "-1/2"),
    "zero weight": ("-1/2", 0, "-1/2"),
    "Ramond wins": (0, 0, 0, 2, "1/2", 2),
}


@pytest.fixture(params=POINTS)
def model(request):
    return Model(*POINTS[request.param])


@pytest.fixture
def at():
    return lambda name: Model(*POINTS[name])
