import json

import pytest

from service.core.errors import UnreadableError
from service.core.text_input import read_json


def saved(name, encoding):
    return json.dumps({"name": name}, ensure_ascii=False, indent=1).encode(encoding)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("終身年金", "cp932"),
        ("ソニー 年金表", "cp932"),
        ("妻", "cp932"),
        ("夫", "cp932"),
        ("Niño Peña", "cp1252"),
        ("Søren Ågård", "cp1252"),
        ("Renée Müller", "cp1252"),
        ("Anne\u2019s £500 annuity", "cp1252"),
        ("Świętosław Łęcki", "cp1250"),
    ],
)
def test_json_in_a_code_page_that_can_be_told(name, encoding):
    assert read_json(saved(name, encoding)) == {"name": name}


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Пенсия", "cp1251"),
        ("Σύνταξη", "cp1253"),
        ("终身年金", "gbk"),
        ("연금", "cp949"),
        ("Bjørn Sæther", "cp1252"),
        ("Renée Müller", "mac_roman"),
        ("Kovač Perić", "cp1250"),
    ],
)
def test_json_in_any_other_names_the_line_and_the_fix(name, encoding):
    with pytest.raises(UnreadableError, match="line 2 is not UTF-8 text; save it as UTF-8"):
        read_json(saved(name, encoding))
