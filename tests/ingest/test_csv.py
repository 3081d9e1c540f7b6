import pytest
from ingest.reading import cell_at, doubts, grids, read

ROWS = ["Call|Units|Chief", "House|2 engines, 1 ladder|1", "Café|1 engine"]
COMMAS = 'Call,Units,Chief\nHouse,"2 engines, 1 ladder",1\nCafé,1 engine,\n'
SEMICOLONS = "Call;Units;Chief\nHouse;2 engines, 1 ladder;1,0\nCafé;1 engine\n"


@pytest.mark.parametrize("name", ["cards.csv", "cards.txt", "-"])
@pytest.mark.parametrize(
    "text",
    [
        COMMAS,
        SEMICOLONS,
        f"sep=;\n{SEMICOLONS}",
        COMMAS.replace("\n", "\r\n\r\n"),
        COMMAS.replace("\n", "\r"),
        'Call, Units, Chief\nHouse, "2 engines, 1 ladder", 1\nCafé, 1 engine, \n',
        SEMICOLONS.replace(";", "\t"),
    ],
)
def test_separators(text, name):
    document = read(text, name)
    assert (grids(document), document.notices) == ([ROWS], [])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    document = read(COMMAS.encode(encoding), "cards.csv")
    assert grids(document) == [ROWS]
    assert ['"Café"' in notice.message for notice in document.notices] == [True] * (encoding == "cp1252")


def test_rows_keep_their_numbers():
    document = read('Guide\n\nCall,Units\n"House\nfire",E1\n,\nCar,E2', "cards.csv")
    place = cell_at(document, 5, 1).place
    assert grids(document) == [["Guide", "Call|Units", "House\nfire|E1", "Car|E2"]]
    assert (place.row, place.col, place.line) == (6, 2, 7)


def test_an_open_quote_does_not_swallow_the_rows_below():
    document = read('Call,Units\nHouse,"2 engines\nCar,1 engine\n', "cards.csv")
    assert grids(document)[0][-1] == "Car|1 engine"
    assert doubts(document) == [("uncertain-layout", 2)]


@pytest.mark.parametrize(
    "text", ["Call,Units,Mode\nHouse,2 engines, 1 ladder,Hot\nCar,E1,Cold", "Call,Units\nHouse,E1, L1\nCar,E1"]
)
def test_an_unquoted_comma_is_reported(text):
    assert doubts(read(text, "cards.csv")) == [("uncertain-layout", 2)]
