import pytest

import taktik


@pytest.fixture
def read(tmp_path):
    def read_text(text, **settings):
        (tmp_path / "instance").write_text(text)
        return taktik.read(tmp_path / "instance", **settings)

    return read_text


@pytest.mark.parametrize(
    "text",
    ["2\n3\n5 6 7", "2\n3\n5\n6\n7\n", "2\n3\n5 6\n7\n", "p p_cmax 3 2\n5 6 7 0", "p p_cmax 3 2\n5\n6\n7\n0\n"],
)
def test_layouts_give_the_same_instance(read, text):
    instance = read(text)
    assert instance.machines == 2
    assert [(item.name, item.size) for item in instance.items] == [("I1", 5), ("I2", 6), ("I3", 7)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2\n4\n5 6 7", "line 3: the file ends before size 4 of 4.*pcmax"),
        ("2\n4\n5\n6\n7\n", "line 5: the file ends before size 4 of 4.*pcmax"),
        ("p p_cmax 3 2\n5 6 7", "ends before the closing 0"),
        ("p p_cmax 3 2\n5 6 7 8 0", "a 0 must follow"),
        ("2\n2\n5 6 7", "more data follows"),
        ("0\n2\n5 6", "at least one machine"),
        ("2\n3\n5 -6 7", "line 3: a size must be"),
        ("3\n2\n5 6\n7 8\n", "cut short.*matrix"),
    ],
)
def test_damaged_file_gets_its_own_format_s_error(read, text, message):
    with pytest.raises(taktik.InputError, match=message):
        read(text)


@pytest.mark.parametrize("text", ["2\n3\n1 2 3\n4 5 6\n", "3\n1\n4\n5\n6\n"])
def test_matrix_of_times_is_left_to_scheduling(read, text):
    assert read(text).problem == "scheduling"


def test_one_machine_or_one_task_needs_the_format_named(read):
    with pytest.raises(taktik.InputError, match="--format"):
        read("1\n3\n5 6 7\n")
    assert read("1\n3\n5 6 7\n", format="pcmax").machines == 1
