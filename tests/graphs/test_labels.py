import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledp.errors import InputError
from ledp.graphs.labels import find_node, public_order


@pytest.mark.parametrize(
    "labels",
    [
        [-(2**63), -3, 0, 7, 10, 2**63 - 1],
        ["9", str(2**63)],
        ["-0", "0", "+7", "007", "7", "10"],
        ["10", "9", "Z", "a", "é"],
    ],
)
@given(st.randoms())
def test_the_order_depends_on_the_labels_alone(labels, random):
    names = random.sample(list(map(str, labels)), len(labels))
    ordered, places = public_order(names)
    assert ordered == labels
    assert [str(ordered[place]) for place in places] == names


def test_a_typed_label_is_found_or_a_near_one_offered():
    assert find_node([5, 70], "70") == 1
    assert find_node(["007", "7"], " 7") == 1
    with pytest.raises(InputError, match="the nearest is 70"):
        find_node([5, 70, 900], "69")
    with pytest.raises(InputError, match="Did you mean 'Valjean'"):
        find_node(["Javert", "Valjean"], "valjen")
