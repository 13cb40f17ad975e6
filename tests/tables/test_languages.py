"""The same small shop under the headers of twelve languages."""

from collections import defaultdict
from pathlib import Path

import pytest

import taktik
import taktik_scheduling.tables
from taktik.sheets import folded, weekdays_in, words_in

HEADERS = {
    "en": "Work Order,Operation,Work Centre,Quantity,Setup (min),Time per piece (min),Due date",
    "sap": "AUFNR,VORNR,ARBPL,MGVRG,VGW01 (min),te (min),Liefertermin",
    "de": "Fertigungsauftrag,Vorgang,Arbeitsplatz,Menge,Rüstzeit (min),Stückzeit (min),Liefertermin",
    "fr": "Ordre de fabrication,Opération,Poste de charge,Quantité,Réglage (min),Temps unitaire (min),Échéance",
    "es": "Orden de trabajo,Operación,Centro de trabajo,Cantidad,Preparación (min),Tiempo por pieza (min),Entrega",
    "pt": "Ordem de produção,Operação,Máquina,Qtd,Preparação (min),Tempo por peça (minutos),Data de entrega",
    "it": "Commessa,Operazione,Centro di lavoro,Quantità,Attrezzaggio (minuti),Tempo per pezzo (min),Data di consegna",
    "nl": "Productieorder,Bewerking,Werkplek,Hoeveelheid,Omsteltijd (minuten),Tijd per stuk (min),Leverdatum",
    "pl": "Nr zlecenia,Operacja,Stanowisko,Ilość,Czas przezbrojenia (min),Czas jednostkowy (min),Termin realizacji",
    "tr": "İş Emri No,Operasyon,İş Merkezi,Miktar,Hazırlık Süresi (dk),Birim Süre (dakika),Teslim Tarihi",
    "zh": "工单号,工序,设备名称,数量,换型时间（分钟）,单件工时(分钟),交货日期",
    "ja": "オーダー番号,工程,設備,数量,段取時間(分),単位時間(分),納期",
    "ko": "작업지시번호,공정,설비명,수량,준비시간(분),개당 가공시간(분),납기일",
}
ROWS = "W1,20,mill,10,5,3,2027-01-05\nW1,10,saw,10,15,2,2027-01-05\n"


@pytest.mark.parametrize("language", HEADERS)
def test_plain_headers_need_no_question(files, language):
    shop = taktik.read(files(week=f"{HEADERS[language]}\n{ROWS}"), fields={"start": "2027-01-04"}, strict=True)
    assert [(task.durations, task.setup, task.after) for task in shop.tasks] == [
        ({"mill": 30}, 5, [shop.tasks[1].name]),
        ({"saw": 20}, 15, []),
    ]
    assert (shop.jobs[0].name, shop.jobs[0].due, shop.jobs[0].quantity) == ("W1", "2027-01-05", 10)


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "1,5 Std",
            "1 heure 30 min",
            "1,5 ore",
            "1,5 uur",
            "1 godz 30 min",
            "90 dk",
            "1小时30分钟",
            "1時間30分",
            "1시간 30분",
        ),
        "PT1H30M",
    ],
)
def test_units_in_cells(files, cell):
    shop = taktik.read(files(week=f'task,machine,duration\na,M,"{cell}"\n'), time_unit="minutes")
    assert shop.tasks[0].durations == {"M": 90}


@pytest.mark.parametrize(
    "text",
    [
        "Mon-Thu",
        "Mo bis Do",
        "maandag t/m donderdag",
        "lun à jeu",
        "seg-qui",
        "Pn-Czw",
        "Pzt-Per",
        "周一至周四",
        "月〜木",
        "월~목",
    ],
)
def test_days_are_read_in_one_language_at_a_time(text):
    assert weekdays_in(text) == [0, 1, 2, 3]


def test_days_on_which_languages_differ():
    assert [weekdays_in(text) for text in ("ma-vr", "ma-ve", "ma-do")] == [[0, 1, 2, 3, 4], [1, 2, 3, 4], None]


@pytest.mark.parametrize(
    "cell", ["4 mrt 2027", "4 marca 2027", "4 Mart 2027", "2027年3月4日", "2027. 3. 4.", "04.03.2027"]
)
def test_dates(files, cell):
    assert taktik.read(files(week=f"task,machine,minutes,release\na,M,5,{cell}\n")).tasks[0].release == "2027-03-04"


def test_no_word_stands_for_two_terms():
    terms = defaultdict(set)
    for term, words in words_in(Path(taktik_scheduling.tables.__file__).parent / "words", "words").items():
        for word in words:
            terms[folded(word)].add(term)
    assert len(terms) > 1000 and {word: own for word, own in terms.items() if len(own) > 1} == {}


# The sheets of components, stocks and receipts, and then the headers.
PLANT = {
    "en": "BOM,Inventory,Purchase orders,Parent order,Lot size,Transfer qty,Setter,Batch capacity,Max size,"
    "Hourly rate,Skills,Component,Qty per,On hand",
    "de": "Stückliste,Bestand,Bestellungen,Übergeordneter Auftrag,Losgröße,Weitergabemenge,Einrichter,"
    "Chargenkapazität,Maximale Größe,Stundensatz,Qualifikationen,Komponente,Menge je Stück,Lagerbestand",
    "fr": "Nomenclature,Stocks,Achats,Ordre parent,Taille de lot,Lot de transfert,Régleur,Capacité du four,"
    "Taille max,Taux horaire,Compétences,Composant,Quantité par pièce,Stock disponible",
    "es": "Lista de materiales,Existencias,Compras,Orden padre,Tamaño de lote,Lote de transferencia,Preparador,"
    "Capacidad de carga,Tamaño máximo,Coste por hora,Habilidades,Componente,Cantidad por unidad,Existencias",
    "pt": "Estrutura,Estoque,Compras,Ordem pai,Tamanho do lote,Lote de transferência,Preparador,Capacidade do forno,"
    "Tamanho máximo,Custo por hora,Qualificações,Componente,Quantidade por peça,Estoque",
    "it": "Distinta base,Giacenze,Acquisti,Ordine padre,Dimensione lotto,Lotto di trasferimento,Attrezzista,"
    "Capacità di carico,Dimensione massima,Costo orario,Competenze,Componente,Quantità per pezzo,Giacenza",
    "nl": "Stuklijst,Voorraad,Inkooporders,Hoofdorder,Seriegrootte,Overdrachtshoeveelheid,Insteller,Ovencapaciteit,"
    "Maximale grootte,Uurtarief,Vaardigheden,Component,Aantal per stuk,Voorraad",
    "pl": "Struktura,Zapasy,Zakupy,Zlecenie nadrzędne,Wielkość partii,Partia transportowa,Ustawiacz,Pojemność wsadu,"
    "Maksymalny rozmiar,Stawka godzinowa,Umiejętności,Składnik,Ilość na sztukę,Stan magazynowy",
    "tr": "Ürün ağacı,Stok,Satın alma,Üst sipariş,Parti büyüklüğü,Transfer miktarı,Ayarcı,Fırın kapasitesi,"
    "Maksimum boyut,Saatlik maliyet,Yetkinlikler,Bileşen,Miktar,Eldeki miktar",
    "zh": "物料清单,库存,采购订单,父工单,分批量,转移批量,调机员,装炉容量,最大尺寸,小时费率,技能,子件,用量,库存数量",
    "ja": "部品表,在庫,入荷予定,親オーダー,ロットサイズ,移送数量,段取者,バッチ容量,最大サイズ,時間単価,"
    "スキル,子品目,員数,在庫数",
    "ko": "자재명세서,재고,입고 예정,상위 오더,로트 크기,이송 수량,셋업 담당,배치 용량,최대 크기,임률,"
    "스킬,구성품,소요량,현재고",
}


@pytest.mark.parametrize("language", PLANT)
def test_the_tables_of_a_plant(read, language):
    bom, stocks, purchases, *headers = PLANT[language].split(",")
    parent, lot, transfer, setter, capacity, largest, rate, skills, component, each, stock = headers
    tables = {
        "orders": f"job,product,quantity,{parent},{lot}\nW1,pump,8,,4\nW2,gear,6,W1,\n",
        "routings": f"product,step,machine,min per piece,setup (min),{transfer},{setter}\n"
        "pump,1,A,1,5,2,turner\npump,2,B,1,,,\ngear,1,oven,1,,,\n",
        "machines": f"machine,{capacity},{largest},{rate}\nA,,5,30\nB,,,\noven,9,,\n",
        "people": f"resource,{skills}\nIda,turner\n",
        bom: f"product,{component},{each}\npump,bar,3\n",
        stocks: f"material,{stock}\nbar,7\n",
        purchases: "material,quantity,date\nbar,20,2027-01-05\n",
    }
    shop = read({"fields": {"start": "2027-01-04", "objective": "cost"}}, **tables)
    first, _, second, _, gear = shop.tasks
    assert (first.after, first.size, first.setup_needs, first.consumes) == (["W2.1"], 4, {"turner": 1}, {"bar": 12})
    assert (second.links[0].transfer, gear.size, shop.batching[0].capacity, shop.rates) == (4, 6, 9, {"A": 0.5})
    assert (shop.skills[0].members, shop.materials[0].stock, shop.materials[0].receipts[0].amount) == (["Ida"], 7, 20)
