import pytest

from dwave_nzflow.storage import check_format


@pytest.mark.parametrize("version", [1, 2])
def test_every_version_up_to_the_newest_is_read(version):
    assert check_format({"format": "ours", "version": version}, "ours", 2) == version


@pytest.mark.parametrize("version", [0, 3, "1", 1.5, True, None])
def test_any_other_version_is_refused(version):
    with pytest.raises(ValueError, match="reads versions 1 to 2"):
        check_format({"format": "ours", "version": version}, "ours", 2)
