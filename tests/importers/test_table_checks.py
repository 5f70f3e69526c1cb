"""A reading stands only if the table's sums confirm it, and every cure that a refusal offers works."""

import numpy as np
import pytest
from pytest import approx

from lsd.files.disk import File
from lsd.importers.tables import Reading, candidates, only, table_sheets
from lsd.importers.tables.economy import read_economy
from lsd.importers.tables.groups import parse_group, proposed
from lsd.model import Model
from lsd.support.errors import ModelError
from tests.files.sheets import as_csv, as_ods, as_xlsb, as_xlsx
from tests.importers.agencies import written
from tests.importers.test_table_faults import run_import, suggestions
from tests.importers.test_tables import NAMES, OUTPUT, QUIRKS, imported, outputs, rates, table
from tests.models import problems_of

TABLES = 300
# Nothing but floating-point error may part a reading from the truth.
EXACT = 1e-12


def csv(text):
    """A file of this text, without its indentation."""
    return File("t.csv", "\n".join(line.strip() for line in text.strip().splitlines()).encode())


def economy_of(rows):
    reading = Reading(flows=True)
    return read_economy(only(candidates(table_sheets(as_csv(rows), [])), reading), reading)


def test_balanced_tables_are_read_exactly_or_refused():
    refused = 0
    for seed in range(TABLES):
        truth = written(seed)
        try:
            economy = economy_of(truth.rows)
        except ModelError:
            refused += 1
            continue
        assert economy.rates == approx(truth.flows / truth.output, rel=EXACT), seed
        assert economy.demand == approx(truth.output - truth.flows.sum(axis=1), rel=EXACT), seed
    assert refused <= TABLES / 50, f"{refused} of {TABLES} tables were refused"


def test_a_mistyped_flow_is_refused():
    for seed in range(TABLES // 3):
        truth = written(seed)
        sector = seed % len(truth.output)
        truth.rows[truth.first_row + sector][truth.first_column] = int(truth.output[sector] // 5 + 400)
        assert "do not add up" in problems_of(economy_of, truth.rows), seed


def test_a_table_without_totals_is_read_with_a_warning():
    findings = economy_of([["", "A", "B", "Households"], ["A", 10, 40, 50], ["B", 20, 30, 150]]).findings
    assert findings.confirmed == []
    assert findings.warnings == ["no total confirms this reading."]


# Each is laid out as its agency does it, with made-up figures. Outputs are 100, 200 and 50.
LAYOUTS = {
    "China": """
        投入产出表,,,,,,,,,,,,,,,,
        ,,,中间使用,,,,最终使用,,,,,,进口,其他,总产出
        ,,,农产品,煤炭,电力,中间使用合计,农村居民,城镇居民,居民消费合计,存货,出口,最终使用合计,,,
        ,,代码,01,02,03,TIU,FU101,FU102,THC,FU202,EX,TFU,IM,ERR,GO
        中间投入,农产品,01,10,40,5,55,20,35,55,4,10,69,31,7,100
        ,煤炭,02,20,30,10,60,70,90,160,-9,45,196,47,-9,200
        ,电力,03,5,10,5,20,11,14,25,0,15,40,18,8,50
        ,中间投入合计,TII,35,80,20,135
        增加值,劳动者报酬,VA001,40,70,10
        ,营业盈余,VA004,25,50,20
        ,增加值合计,TVA,65,120,30
        总投入,,TI,100,200,50""",
    "India": """
        S.No.,Commodity,1,2,3,IIUSE,PFCE,GFCE,CIS,EXP,Less IMP,TFUSE,TOTAL
        1,Paddy,10,40,5,55,50,9,-4,10,20,45,100
        2,Coal,20,30,10,60,140,15,5,30,50,140,200
        3,Trade,5,10,5,20,22,3,0,17,12,30,50
        ,Total input,35,80,20
        ,NIT,5,12,3
        ,GVA,60,108,27
        ,Total output,100,200,50""",
    "Japan": """
        ,,01,06,11,70,72,78,79,81,82,83,84,85,87,88,97
        ,,農林漁業,鉱業,飲食料品,内生部門計,民間消費支出,国内最終需要計,国内需要合計,輸出計,最終需要計,需要合計,（控除）輸入,（控除）関税,（控除）輸入計,最終需要部門計,国内生産額
        01,農林漁業,10,40,5,55,55,55,110,10,65,120,-15,-5,-20,45,100
        06,鉱業,20,30,10,60,160,160,220,30,190,250,-42,-8,-50,140,200
        11,飲食料品,5,10,5,20,35,35,55,15,50,70,-13,-7,-20,30,50
        70,内生部門計,35,80,20,135,250,250,385,55,305,440,-70,-20,-90,215,350
        91,雇用者所得,65,120,30,215
        96,粗付加価値部門計,65,120,30,215
        97,国内生産額,100,200,50,350""",
    "the OECD's domestic and imported rows": """
        ,D01T02,D05T06,D21,HFCE,EXPO,IMPO
        DOM_01T02,10,40,5,35,10,0
        DOM_05T06,20,30,10,110,30,0
        DOM_21,5,10,5,25,5,0
        IMP_01T02,3,4,1,12,0,-20
        IMP_05T06,9,20,2,19,0,-50
        IMP_21,3,6,7,4,0,-20
        TXS_INT_FNL,5,10,4,9,0,0
        VALU,45,80,16,0,0,0
        OUTPUT,100,200,50,0,0,0""",
    "the OECD's site": """
        To: (sector in column),"D01T02: Agriculture, forestry",D03: Fishing,D05: Mining,HFCE: Households,IMPO: Imports
        From: (sector in row),,,,,
        "TTL_01T02: Agriculture, forestry",10,40,5,65,-20
        TTL_03: Fishing,20,30,10,190,-50
        TTL_05: Mining,5,10,5,30,..
        VALU: Value added at basic prices,65,120,30,..,..
        OUTPUT: Output at basic prices,100,200,50,..,..""",
    "the United States": """
        ,Commodities/Industries,111CA,211,42,,F010,F050,,
        IOCode,Name,Farms,Oil and gas,Wholesale trade,Total Intermediate,PCE,Imports,Total Final Uses,Total Commodity Output
        111CA,Farms,10,40,...,50,60,-20,40,90
        211,Oil and gas,20,30,10,60,200,-45,155,215
        42,Wholesale trade,5,10,5,20,25,...,25,45
        Used,"Scrap, used and secondhand goods",2,...,4,6,9,-15,-6,...
        ,Total Intermediate,37,80,19,...,...,...,...,...
        V001,Compensation of employees,40,70,11,...,...,...,...,...
        V003,Gross operating surplus,23,50,20,...,...,...,...,...
        ,Total Value Added,63,120,31,...,...,...,214,...
        ,Total Industry Output,100,200,50,...,...,...,...,350""",
    "Eurostat's template": """
        ,,Products,Crops,Ores,Trade,Total,Households,Exports,Final uses,Total use at basic prices
        ,Code,,A01,B,G46,TOTAL,P3_S14,P6,TFINU,TU
        No,Code,Products,1,2,3,4,5,6,7,8
        1,CPA_A01,Products of agriculture,10,40,5,55,55,10,65,120
        2,CPA_B,Mining and quarrying,20,30,10,60,160,30,190,250
        3,CPA_G46,Wholesale services,5,10,5,20,25,20,45,65
        4,CPA_TOTAL,Total,35,80,20,135,240,60,300,435
        5,B1G,Value added at basic prices,65,120,30
        6,P1,Output at basic prices,100,200,50
        7,P7_EU,Imports cif intra EU,12,20,9
        8,P7_XEU,Imports cif extra EU,8,30,6
        9,P7,Imports cif,20,50,15
        10,SUPBP,Supply at basic prices,120,250,65""",
    "a language with no known word": """
        ,Vilja,Kivi,Kauppa,Kokku,Pered,Välja,Sisse,Kõik
        Vilja,10,40,5,55,55,10,20,100
        Kivi,20,30,10,60,160,30,50,200
        Kauppa,5,10,5,20,25,20,15,50
        Kokku,35,80,20
        Lisandväärtus,65,120,30
        Kõik,100,200,50""",
    "a subtotal among the sectors": """
        ,Grain,Coal,Goods,Shops,Households,Total
        Grain,10,40,50,5,45,100
        Coal,20,30,50,10,140,200
        Goods,30,70,100,15,185,300
        Shops,5,10,15,5,30,50""",
    "pages that repeat their labels": """
        No,Name,Grain,Coal,No,Name,Shops,Households,Total,No
        1,Grain,10,40,1,Grain,5,45,100,1
        2,Coal,20,30,2,Coal,10,140,200,2
        No,Name,Grain,Coal,No,Name,Shops,Households,Total,No
        3,Shops,5,10,3,Shops,5,30,50,3""",
    "banners": """
        ,,Total intermediate use,,,Final demand,
        ,,1,2,3,Households,Total
        Total intermediate inputs,1,10,40,5,45,100
        ,2,20,30,10,140,200
        ,3,5,10,5,30,50""",
    "a region joined to its sector above": """
        ,,S_grain,N_grain,N_coal,N_HFCE,S_HFCE,Output
        N,grain,5,10,40,40,5,100
        ,coal,10,20,30,100,40,200
        S,grain,5,5,10,9,21,50""",
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_agencys_layout_is_read_and_confirmed(name):
    model = imported(csv(LAYOUTS[name]))
    assert outputs(model) == approx([100, 200, 50]) and rates(model)[:, 1] == approx([0.2, 0.15, 0.05])
    assert "Confirmed" in model.description


@pytest.mark.parametrize("write", [as_ods, as_xlsb])
def test_ods_and_xlsb_workbooks_are_read(write):
    assert outputs(imported(write(table()))) == approx(OUTPUT)


def test_a_download_with_one_row_for_each_cell():
    """Sorted by code, with the column before the row, a flag, and two years."""
    square = [line.strip().split(",") for line in LAYOUTS["Eurostat's template"].strip().splitlines()]
    column_codes = square[1][3:]
    cells = []
    for _, row_code, _, *values in square[3:]:
        cells += [(code, row_code, int(value)) for code, value in zip(column_codes, values, strict=False)]
    rows = [["freq", "induse", "prod_na", "TIME_PERIOD", "OBS_VALUE", "OBS_FLAG"]]
    for column_code, row_code, value in sorted(cells):
        flag = "p" if value > 99 else ""
        rows.append(["A", column_code, row_code, 2020, value, flag])
        rows.append(["A", column_code, row_code, 2021, 2 * value, flag])
    assert "add --sheet 2021 --range" in problems_of(imported, as_csv(rows))
    model = imported(as_csv(rows), "2021")
    assert outputs(model) == approx([200, 400, 100]) and rates(model)[0, 1] == approx(0.2)


def test_mistakes_in_a_long_table_name_its_own_rows():
    start = "from,to,value\nA,A,1\nA,B,2\nB,A,3\nA,Households,9\nB,Households,9\n"
    assert "row 7: A to B was already given in row 3" in problems_of(imported, csv(start + "a,B.,5"))
    assert "cell C7: 'many' is not a number" in problems_of(imported, csv(start + "B,B,many"))


def test_in_a_list_of_rates_every_name_is_a_sector():
    model = imported(
        csv("supplier,consumer,rate\nWater,Power,0.05\nPower,Rice,0.2\nWater,Rice,2.5"), flows=False
    )
    assert model.names == ("Water", "Power", "Rice") and rates(model)[0, 2] == 2.5


BALANCED = ",Grain,Steel,Households,Total\nGrain,10,40,50,100\nSteel,20,30,150,200\n"
# The table, the options given, what the refusal says, and how many cures it has.
REFUSED = {
    "a typo": (BALANCED.replace("150", "105"), "--flows", "Steel comes to 155, not 200", 2),
    "another output": (BALANCED + "Output,100,260", "--flows", "Steel comes to 200, not 260", 2),
    "other value added": (BALANCED + "Value added,70,190", "--flows", "Steel comes to 260, not 200", 2),
    "a typo and a negative": (BALANCED.replace("40", "-4"), "--flows", "cell C2: it is negative", 1),
    "flows as rates": (BALANCED, "", "flows, not rates", 1),
    "rates as flows": (",A,B\nA,0.1,0.2\nB,0,0.3", "--flows", "flows need final demand", 1),
    "an inverse as flows": (",A,B\nA,1.25,0.33\nB,0.26,1.12", "--flows", "Leontief inverse", 1),
    "I - A": (",A,B\nA,0.9,-0.2\nB,-0.1,0.7", "", "I − A", 0),
    "turned": (",A,B,Value added\nA,10,20,70\nB,40,30,130\nHouseholds,50,150", "--flows", "in its place", 1),
    "no decimal mark": (
        ";A;B;Demand\nA;1,200;4,000;5,500\nB;2,000;3,000;9,500",
        "--flows",
        "decimal mark",
        2,
    ),
    "other names": (
        "No,,Ore,Mill,Demand\n,,1,2\n1,Oats,1,4,5\n2,Flour,2,3,15",
        "--flows",
        "serial numbers",
        1,
    ),
    "unmatched names": (
        ",D,Mill,A,Pit,B,Demand\nA,1,1,1,1,1,9\nOre,1,1,1,1,1,9\nFlour,1,1,1,1,1,9\nB,1,1,1,1,1,9\nD,1,1,1,1,1,9",
        "--flows",
        "no column matches 'Ore' and 'Flour'",
        1,
    ),
    "other products": (
        ",A,B,Mills,Banks,Demand\nA,5,0,4,0,55\nB,4,0,3,1,25\nOats,2,0,1,1,7\nOre,0,3,2,2,5\nFlour,6,1,5,8,18",
        "--flows",
        "no column matches 'Oats', 'Ore' and 'Flour'",
        1,
    ),
    "a wrong sum of rates": (
        ",A,B\nA,0.100,0.200\nB,0.050,0.301\nTotal,0.150,0.701",
        "",
        "B comes to 0.501",
        1,
    ),
    "merged rates": (",A,B\nA,0.1,0.2\nB,0,0.3", "--group G=A", "only flows can be merged", 0),
    "two tables": (f"{BALANCED}\n,A,B\nA,0.1,-0.2\nB,0.1,0.3", "--flows", "2 blocks", 2),
}


@pytest.mark.parametrize("name", REFUSED)
def test_every_suggested_option_works(name, tmp_path):
    text, options, says, cure_count = REFUSED[name]
    (tmp_path / "t.csv").write_text(text)
    paths = (tmp_path / "t.csv", tmp_path / "m.json")
    message = run_import(*paths, *options.split())
    advice = list(suggestions(message, options.split()))
    assert says in message and len(advice) == cure_count, message
    assert "--" not in message.splitlines()[0]
    for cured in advice:
        assert isinstance(run_import(*paths, *cured), Model), cured


def test_rounding_is_tolerated_with_a_note():
    model = imported(csv(BALANCED.replace("150", "149")))
    assert outputs(model) == approx([100, 200])
    assert "within rounding (at most 1, for Steel)" in model.description


def test_value_added_alone_shows_that_a_column_is_subtracted():
    model = imported(csv(",A,B,Households,Abroad\nA,10,40,70,20\nB,20,30,200,50\nValue added,70,130"))
    assert outputs(model) == approx([100, 200])


def test_a_withheld_figure_is_zero_only_if_a_total_proves_it():
    assert outputs(imported(csv(BALANCED.replace("10,40,50", "x,40,60")))) == approx([100, 200])
    assert "cell B2: 'x' is not a number" in problems_of(imported, csv(BALANCED.replace("10,40", "x,40")))
    assert "cell C2: ':' is not a number" in problems_of(imported, csv(",A,B\nA,0.1,:\nB,0,0.3"), flows=False)


def test_a_row_of_imports_that_could_mean_two_things_is_pointed_out():
    file = csv(BALANCED + "Value added,50,100\nImports,20,30")
    assert "final demand is D2:D3,-B5:C5" in imported(file).description
    assert outputs(imported(file, demand_range="D2:D3,-B5:C5")) == approx([80, 170])


def test_a_sector_may_sound_like_a_total():
    model = imported(
        csv(",Grain,Total energy,Steel,Demand\nGrain,1,2,3,40\nTotal energy,4,1,1,50\nSteel,2,2,7,60")
    )
    assert outputs(model) == approx([46, 56, 71])


def test_a_long_table_of_codes_alone():
    """Japan's: 700 sums the sectors, 721 is consumption, 911 is wages and 970 is output."""
    square = {"011": [10, 40, 50, 50, 100], "061": [20, 30, 50, 150, 200], "700": [30, 70, 100, 200, 300]}
    square |= {"911": [70, 130, 200], "970": [100, 200, 300]}
    columns = ("011", "061", "700", "721", "970")
    rows = [
        [column, row, value] for row in square for column, value in zip(columns, square[row], strict=False)
    ]
    model = imported(as_csv([["列コード", "行コード", "生産者価格"], *sorted(rows, reverse=True)]))
    assert outputs(model) == approx([100, 200]) and rates(model)[0, 1] == approx(0.2)


def test_a_row_without_a_column_is_named():
    model = imported(csv(",Grain,Steel,Demand\nGrain,1,4,5\nScrap,1,1,1\nSteel,2,3,15"))
    assert model.names == ("Grain", "Steel") and "Check: no column matches 'Scrap'" in model.description


def test_many_cells_with_one_fault_are_one_message():
    for cell in (-1, "=A1"):
        rows = [["", *NAMES], *([name, *[cell] * 3, 0.1] for name in NAMES)]
        message = problems_of(imported, as_xlsx(T=rows), flows=False)
        assert "cell B2" in message and "11 more cells" in message and len(message.splitlines()) <= 2


def test_a_formula_that_was_never_calculated_is_no_final_demand():
    rows = [["", "A", "B", "Households", "Exports"], ["A", 1, 4, 5, "=1+1"], ["B", 2, 3, 15, "=2+2"]]
    for file in (as_xlsx(T=rows), as_csv(rows)):
        assert "never calculated" in problems_of(imported, file)


def test_merging_conserves_output():
    truth = written(3, size=18)
    whole = imported(as_csv(truth.rows))
    groups = (
        parse_group(f"First={whole.names[0]}..{whole.names[4]}"),
        parse_group(f"Last={whole.names[-1]}"),
    )
    model = imported(as_csv(truth.rows), groups=groups)
    assert model.names == ("First", "Last", "Rest")
    assert outputs(model) == approx([truth.output[:5].sum(), truth.output[-1], truth.output[5:-1].sum()])
    assert rates(model)[0, 2] == approx(truth.flows[:5, 5:-1].sum() / truth.output[5:-1].sum())


def test_groups_by_code_or_by_sound(tmp_path):
    (tmp_path / "t.xlsx").write_bytes(QUIRKS["two header rows"].data)
    arguments = (tmp_path / "t.xlsx", tmp_path / "m.json", "--flows", "--group")
    model = run_import(*arguments, "Energy=05|Power", "--group", "Food", "--rest", "")
    assert model.names == ("Energy", "Food", "Other services") and outputs(model) == approx([900, 2200, 5000])
    assert "Food merges 1 sector: Farming" in model.description
    assert "Did you mean 'Power'?" in run_import(*arguments, "Energy=Powr")
    assert "Power is in both A and B" in run_import(*arguments, "A=Power", "--group", "B=35")
    assert proposed("Water", ["Water transport", "Sewerage", "Water supply"]) == ["Sewerage", "Water supply"]


def test_rates_come_back_from_their_inverse():
    truth = np.array([[0.1, 0, 0.3], [0.2, 0.05, 0], [0, 0.4, 0.1]])
    inverse = np.linalg.inv(np.eye(3) - truth)
    rows = [["", "A", "B", "C"], ["A", *inverse[0]], ["B", *inverse[1]], ["C", *inverse[2]]]
    assert rates(imported(as_csv(rows), flows=False, inverse=True)) == approx(truth, abs=EXACT)
