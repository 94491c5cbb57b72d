"""Life tables whose values are known exactly, and the ONS table that Dagpunar used."""

from python_calamine import CalamineWorkbook


def inline(deaths, first_age=0):
    return {"first_age": first_age, "death_probabilities": list(deaths)}


def de_moivre(limit):
    """Lifetimes are uniform up to `limit`, so life expectancy is half of what is left."""
    return inline(1 / (limit - age) for age in range(limit))


def ons_2013_15(official_data):
    """By sex, the columns mx, qx, lx, dx and ex for ages 0 to 100, read apart from the product."""
    book = CalamineWorkbook.from_path(official_data / "uk" / "nltuk1315reg.xls")
    rows = book.get_sheet_by_name("2013-15").to_python(skip_empty_area=False)[7:108]
    names = ("mx", "qx", "lx", "dx", "ex")
    return {
        sex: {name: [row[first + place] for row in rows] for place, name in enumerate(names)}
        for sex, first in (("male", 1), ("female", 7))
    }
