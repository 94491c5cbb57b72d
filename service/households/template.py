"""A spreadsheet to start from, with three households that run as they stand."""

# Japanese is written with full-width signs.
# ruff: noqa: RUF001

import csv
import io
from itertools import zip_longest

from service.page.catalogue import Language

# A kind of column, its English and its Japanese.
_SHARED_FIRST = (("id", "ID", "世帯ID"), ("country", "Country", "国"))
_PERSONAL = (
    ("name", "Name", "氏名"),
    ("sex", "Sex", "性別"),
    ("age", "Age", "年齢"),
    ("birth_date", "Birth date", "生年月日"),
    ("basic_pension", "State pension (yearly)", "老齢基礎年金（年額）"),
    ("employee_pension", "Earnings-related pension (yearly)", "老齢厚生年金（年額）"),
    ("claimed_at", "Already claimed at", "受給を始めた年齢"),
    ("pay", "Pay (yearly)", "給与（年額）"),
    ("pay_until", "Pay until age", "退職年齢"),
    ("company_pension", "Company pension (yearly)", "企業年金（年額）"),
    ("company_pension_from", "Company pension from age", "企業年金の開始年齢"),
    ("pension_pot", "Pension pot", "確定拠出年金"),
)
_SHARED_LAST = (
    ("cash", "Cash", "預貯金"),
    ("taxable", "Investments", "課税口座"),
    ("tax_free", "Tax-free", "NISA"),
    ("stock_share", "Share in stocks", "株式の割合"),
    ("living_cost", "Living cost (monthly)", "生活費（月額）"),
    ("flexible_share", "Flexible share", "節約できる割合"),
    ("risk", "Risk tolerance", "リスク許容度"),
    ("note", "Notes", "備考"),
)
_GROUPS = ((0, _SHARED_FIRST), (0, _PERSONAL), (1, _PERSONAL), (0, _SHARED_LAST))
_COLUMNS = [
    (kind, person, english, japanese)
    for person, group in _GROUPS
    for kind, english, japanese in group
]
# Each household's cells under those four groups of headings. Empty ones at the end are left out.
_EXAMPLES: dict[Language, tuple[tuple[str, str, str, str], ...]] = {
    "en": (
        (
            "Example 1|UK",
            "|male|66|1960-09-15|£12,548|||||||£200,000",
            "|female|63|1963-05-10|£11,000|||£18,000|65|||£60,000",
            "£20,000|£30,000|£60,000|40%|£2,700|10%|medium",
        ),
        (
            "Example 2|US",
            "|female|63|1963-03-10|$28,000|||$42,000|65|||$400,000",
            "",
            "$40,000|$60,000||50%|$3,400|15%|low|The state pension is 12 times the PIA",
        ),
        (
            "Example 3|Japan",
            "|male|65||¥830,000|¥1,200,000",
            "|female|63||¥800,000|¥150,000",
            "¥12,000,000|¥5,000,000|¥3,000,000|30%|¥230,000|10%|medium",
        ),
    ),
    "ja": (
        (
            "例1|日本",
            "|男|65||83万|120万",
            "|女|63||80万|15万||100万|65",
            "1200万|500万|300万|30%|23万|10%|中",
        ),
        (
            "例2|日本",
            "|女|64|1962-06-15|78万|60万||||40万|65|500万",
            "",
            "1500万|||20%|16万||低",
        ),
        (
            "例3|日本",
            "|男|68||84万|110万|65",
            "|女|64||80万",
            "1800万||200万||22万|10%|中|受給中の年金は、現在の額（税引き前）",
        ),
    ),
}


def usual_heading(kind: str, person: int, language: Language) -> str:
    for own, whose, english, japanese in _COLUMNS:
        if (own, whose) == (kind, person):
            if language == "ja":
                return "配偶者の" * person + japanese
            return f"Partner's {english.lower()}" if person else english
    return kind


def template_csv(language: Language) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(usual_heading(kind, person, language) for kind, person, *_ in _COLUMNS)
    for example in _EXAMPLES[language]:
        groups = zip(example, _GROUPS, strict=True)
        writer.writerow(
            cell
            for cells, (_, group) in groups
            for cell, _ in zip_longest(cells.split("|"), group, fillvalue="")
        )
    return text.getvalue().encode("utf-8-sig")
