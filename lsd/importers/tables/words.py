"""What agencies call the lines around the sectors. A word only proposes a reading: the sums decide."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

_MATCHES_NOTHING = r"(?!)"


@dataclass(frozen=True)
class Vocabulary:
    """The words for one kind of line, as regular expressions. Call it with a line's labels to test them.

    One of the labels has to hold `pattern` or be one of the `codes`, and none may hold `unless`. Labels are
    compared in lower case, with spaces for underscores.

    Codes are those of the national accounts, such as P1 for output. A sector may have the same code, so pass
    `by_code=False` unless the line is known not to be a sector.
    """

    pattern: str
    unless: str = _MATCHES_NOTHING
    codes: str = _MATCHES_NOTHING

    def __call__(self, labels: Iterable[str], *, by_code: bool = True) -> bool:
        texts = [unicodedata.normalize("NFKC", text).casefold().replace("_", " ").strip() for text in labels]
        for text in texts:
            if re.search(self.pattern, text) or (by_code and re.fullmatch(self.codes, text)):
                return not any(re.search(self.unless, other) for other in texts)
        return False


_TAXES = r"\btax(es|ation)?\b|subsid|\bdut(y|ies)\b|impuesto|imposto|derecho|steuer|impôt|\btxs\b|税"
_INTERMEDIATE = r"interm|vorleist|mezispot|\b(iiuse|tii|tiu)\b|\bttl int\b|中间|中間|内生部門|중간|промежуточ"
_EXPORTS = r"\bexp(o|ort\w*)?\b|ausfuhr|uitvoer|vývoz|izvoz|出口|輸出|수출|экспорт"
_SPENDING = (
    rf"{_EXPORTS}|househ|hogares|ménages|haushalt|consum(?!er)|konsum|\bfina(l|is)|capital formation|invest|inventor|"
    r"valuables|\b(hfce|pfce|gfce|ggfc|gfcf|npish|invnt|tfuse)\b|最终|最終|消费|消費|资本形成|資本形成|최종"
)
# "Crop production" is a sector, so a label for output may hold nothing else but these.
_BESIDE_OUTPUT = (
    r"(?:\W|\d|\b(?:[a-z]\d*|total\w*|gross|domestic|industry|commodity|products?|value|of|at|basic|producers?|"
    r"purchasers?|current|market(?= price)|prices?|[bp]p|valor|brut[ao]?|de|da|la|precios?|b[aá]sicos?|prix|base|"
    r"zu|herstellungspreisen|interna)\b)*"
)

is_total = Vocabulary(
    r"\b(sub-?)?(totals?|totale?s?|totaal|totalt|sum|summe|suma|soma|insgesamt|zusammen|gesamte?|ensemble|razem|"
    r"celkem|ukupno|összesen|jumlah|yhteensä|итого|всего|ttl int)\b|合计|小计|总使用|(合|小|総|部門|需要|出|入)計$|합계",
    codes=r"t[us]|ts ?bp|tfu|tiu|tii|tva",
)
is_output = Vocabulary(
    rf"^{_BESIDE_OUTPUT}(outputs?|production|producci[oó]n|produção|produzione|produktion(swert)?|produkce|"
    rf"produkcja|proizvodnja|выпуск|total inputs?|total outlays?){_BESIDE_OUTPUT}$|"
    r"总产出|总投入|總產出|生産額|총산출|총투입",
    unless=_INTERMEDIATE,
    codes=r"p\.?1|go|ti|vbp|out",
)
# Supply is output and imports together.
is_supply = Vocabulary(
    r"\bsupply\b|\bresources\b|oferta|aufkommen|zdroje|ponuda|总供给|総供給|총공급", codes="ts ?(bp)?"
)
# What the sectors buy from each other, as opposed to final demand.
is_intermediate = Vocabulary(_INTERMEDIATE, unless=r"\bfinal")
is_imports = Vocabulary(
    r"\bimp(o|ort\w*)?\b|einfuhr|invoer|dovoz|uvoz|进口|流入|輸入|移入|수입|импорт",
    unless=rf"{_EXPORTS}|{_TAXES}",
    codes=r"im|p\.?7\d?",
)
# A line that says that it is to be subtracted, such as 'Less: subsidies'.
is_deducted = Vocabulary(r"^\W*(less|minus|menos|moins)\b|\(-\)|控除|^减")
is_value_added = Vocabulary(
    r"value.added|^(gva|valu|va|tva|b\.?1g)\b|valor (agregado|añadido|adicionado)|valeur ajoutée|valore aggiunto|"
    r"wertschöpfung|toegevoegde waarde|přidaná hodnota|增加值|付加価値|부가가치|добавленная стоимость",
    unless=_TAXES,
)
# The parts of value added, such as wages and surplus, and taxes.
is_income = Vocabulary(
    rf"{_TAXES}|compensation|wages|salar|surplus|remunera|excedente|fixed capital$|^(labou?r|capital|lab|cap)$|"
    r"劳动者报酬|雇用者所得",
    codes=r"d1|d\d\d ?[xm] ?d?\d\d|b2\w*[gn]|p51c",
)
# The parts of final demand, such as households, investment and exports.
is_spending = Vocabulary(_SPENDING, unless=r"fixed capital$", codes=r"p\.?[356]\w*( .*)?|tfu|ex")
# Final demand as a whole.
is_demand = Vocabulary(r"demand|final use|nachfrage", unless=_INTERMEDIATE)
# The accounts that a social accounting matrix has beside its sectors.
is_institution = Vocabulary(
    r"^(households?|hh\w{0,3}|government|gov|firms|enterprises|factors?|savings?\b.*|rest of (the )?world|row)$|"
    r"^(\w+ )?(labou?r|capital)$|^(labou?r|households?) ?[-:(\d]|^(f-?lab|f-?cap|hhd)"
)


def is_primary_input(labels: Sequence[str]) -> bool:
    """Whether the line is value added or a part of it: a cost that no sector supplies."""
    return is_value_added(labels) or is_income(labels)


def is_account(labels: Sequence[str], *, by_code: bool = False) -> bool:
    """Whether the line is of a kind that tables have both as a row and as a column, and that is no sector."""
    kinds = (is_total, is_output, is_imports, is_value_added, is_income)
    return any(is_of_kind(labels, by_code=by_code) for is_of_kind in kinds)


def is_non_sector(labels: Sequence[str], *, by_code: bool = False) -> bool:
    """Whether the line sounds like anything other than a sector."""
    kinds = (is_account, is_intermediate, is_spending, is_demand)
    return any(is_of_kind(labels, by_code=by_code) for is_of_kind in kinds)
