from itertools import combinations

import pytest

from designing import material
from fibrelab.web.pages.class_chart import WIDTH, class_chart


@pytest.mark.parametrize("count", [3, 8, 20])
def test_labels_of_like_mixes_keep_clear_of_each_other(count):
    mixes = {n: material(name=f"C30/37-SF{n}", f_R1=7.4 + n / 100, f_R3=8.3) for n in range(count)}
    labels = [each.label for each in class_chart(mixes).points]
    assert all(each.width / 2 <= each.x <= WIDTH - each.width / 2 for each in labels)
    for one, other in combinations(labels, 2):
        assert abs(one.y - other.y) >= 13 or abs(one.x - other.x) >= (one.width + other.width) / 2
