"""The words of shops, in English, German, French and Spanish, and what their phrases mean in a header."""

import re

from taktik.sheets import Vocabulary, folded

_SYNONYMS = {
    "order": "auftrag commande ordre pedido orden bestellung",
    "work order": "wo mo po so fa workorder",
    "job": "travail trabajo",
    "project": "projekt projet proyecto",
    "lot": "batch los charge lote",
    "product": "part item article sku variant recipe routing route "
    "produkt artikel teil erzeugnis produit producto articulo "
    "gamme",
    "piece": "pc pcs each ea stuck stk pieza",
    "unit": "uom einheit unite unidad unitaire unitario",
    "task": "operation op oper opr activity aufgabe vorgang arbeitsgang ag avo tatigkeit aktivitat tache activite "
    "tarea operacion actividad",
    "step": "stage schritt stufe etape paso etapa",
    "sequence": "seq position pos reihenfolge folge secuencia",
    "machine": "mach mc equipment workstation station processor line maschine anlage linie poste equipement ligne "
    "maquina equipo estacion linea puesto",
    "centre": "center ctr zentrum centro",
    "work centre": "wc workcentre workcenter arbeitsplatz",
    "group": "pool gruppe groupe grupo",
    "work": "arbeit",
    "resource": "res ressource recurso",
    "person": "worker operator employee staff crew people personnel technician mitarbeiter bediener werker personal "
    "operateur ouvrier operario operador trabajador empleado",
    "tool": "tooling fixture jig mould mold werkzeug outil moule herramienta molde",
    "need": "needed bedarf benotigt benotigte besoin necesidad",
    "eligible": "possible allowed compatible capable candidate qualified option mogliche posible",
    "alternative": "alternate alt backup alternativa",
    "duration": "dur length dauer duree duracion",
    "process": "processing proc run running execution exec cycle machining operating service burst bearbeitung lauf "
    "fertigung zyklus traitement fabrication usinage proceso procesamiento fabricacion ejecucion ciclo",
    "process time": "pt pj pij",
    "quantity": "qty menge stuckzahl quantite qte cantidad cant",
    "size": "grosse taille tamano",
    "setup": "changeover rust rusten umrust umrusten reglage changement preparacion cambio",
    "family": "familie famille familia",
    "type": "kind category class typ art kategorie categorie tipo categoria",
    "after": "predecessor pred preds precedence precedent prerequisite dependency dependence dep depends preceded "
    "preceding follows folgt requires vorganger predecesseur anteriorite anterieur anterieure antecedent predecesor "
    "predecesora precedente precedencia dependencia",
    "before": "successor succ precedes followed nachfolger successeur sucesor sucesora",
    "previous": "prev prior vorherige anterior",
    "next": "following nachste suivant suivante siguiente",
    "wait": "waiting queue warte attente espera",
    "cooling": "drying curing resting liege trocken trocknung abkuhl sechage refroidissement secado enfriamiento",
    "base": "basis",
    "cavity": "kavitat empreinte cavidad",
    "efficiency": "leistungsgrad nutzungsgrad wirkungsgrad effizienz rendement efficacite eficiencia rendimiento",
    "revision": "rev version",
    "lag": "delay offset abstand decalage",
    "max": "maximum maximal maximale maxima maximo",
    "pausable": "interruptible preemptive preemptable preemptible splittable unterbrechbar interrumpible",
    "release": "released ready arrival rj freigabe ankunft arrivee lancement liberacion llegada lanzamiento",
    "available": "availability avail verfugbar disponible disponibilite disponibilidad",
    "earliest": "fruhester fruhestens fruheste",
    "latest": "spatester spatestens spateste",
    "due": "dj dd delivery promised promise ship liefer lieferung fallig falligkeit echeance livraison entrega "
    "vencimiento",
    "deadline": "frist limite plazo",
    "weight": "wj gewicht gewichtung poids peso",
    "priority": "prio importance urgency prioritat priorite prioridad",
    "date": "datum termin fecha",
    "start": "begin started beginn anfang debut inicio comienzo",
    "end": "finish finished completion stop ende fin",
    "from": "von ab desde",
    "to": "until till bis nach hasta vers",
    "for": "applies fur pour para",
    "capacity": "cap kapazitat capacite capacidad",
    "speed": "geschwindigkeit vitesse velocidad",
    "consumed": "consumable verbraucht consomme consumido",
    "amount": "demand usage demanda",
    "actual": "ist reel reelle real",
    "pinned": "pin locked frozen fixiert fige fijado",
    "shift": "calendar schicht kalender calendrier turno calendario",
    "break": "lunch pause descanso",
    "holiday": "feiertag ferie festivo",
    "weekday": "wochentag",
    "customer": "client kunde cliente",
    "colour": "color farbe couleur",
    "description": "desc descr text beschreibung benennung designation descripcion",
    "note": "remark comment info bemerkung notiz kommentar remarque commentaire nota comentario observacion reason",
    "cost": "price kosten preis cout prix costo coste precio eur usd profit revenue value wert",
    "status": "state zustand statut etat estado",
}
_MOMENTS = {
    "release": "release, order release, job release, task release, earliest, earliest start, available, available "
    "from, "
    "start after, not before, start not before",
    "due": "due, order due, job due, task due, need, need by, requested, target, customer due, due to, delai",
    "deadline": "deadline, order deadline, job deadline, task deadline, hard deadline, latest end, must end",
    "start": "start, shift start, task start, job start, order start, break start",
    "end": "end, shift end, task end, job end, order end, break end",
    "from": "from, open, closed from",
    "to": "to, close, closed to",
    "actual_start": "actual start",
    "actual_end": "actual end",
    "pinned_start": "pinned start, fixed start, must start",
    "planned_start": "old plan start",
}
_SUBJECTS = ("", "task", "job", "order", "process", "task process", "job process", "work", "machine", "labour")
_TIMES = [f"{subject} {noun}" for subject in _SUBJECTS for noun in ("time", "duration", "time duration")]
_PER_PIECE = [f"{time} {piece}" for time in _TIMES for piece in ("piece", "unit", "per product")]
_PER_LOT = [f"{time} {lot}" for time in _TIMES for lot in ("lot", "total", "fixed", "per order")]
_KINDS = (
    "family",
    "product",
    "job",
    "task",
    "order",
    "type",
    "colour",
    "product family",
    "setup family",
    "material",
    "job type",
    "product type",
    "step",
)

_PHRASES = {
    "job": "job, order, work order, job order, customer order, shop order, process order, project, of, of number",
    "lot": "lot, lot order",
    "product": "product, job type, product type",
    "task": "task, work task, process task, work, task type",
    "process": "process",
    "step": "step, sequence, task sequence, task order, task step, step order, work step, process step, step sequence, "
    "process sequence, product step, product sequence, job step, job sequence, sequence order",
    "name": "name",
    "id": "id, number, id number, row, serial number, unique id",
    "label": "label",
    "description": "description, task description",
    "machine": "machine, work machine",
    "machines": "eligible machine, eligible work centre, machine set, eligible resource",
    "alternative": "alternative machine, alternative work centre, alternative, alternative resource",
    "centre": "work centre, centre, machine group, machine type, resource group, machine centre, work centre group, "
    "machine of lot",
    "resource": "resource",
    "person": "person",
    "needs": "need, assigned to, resource need, person need, tool, tool need, task need, assigned, assignee",
    "lot_time": ",".join(_PER_LOT),
    "unit_time": ",".join(_PER_PIECE),
    "duration": ",".join([*_TIMES, "time need", "time step", "effort", "effort time"]),
    "rate": "piece rate time, unit rate time, product rate time, quantity rate time, rate time, speed rate time",
    "unit": "unit, unit measure",
    "quantity": "quantity, order quantity, work order quantity, job quantity, lot quantity, lot size, order size, "
    "piece, "
    "count piece, quantity piece, product quantity, quantity unit, total quantity, volume",
    "base_quantity": "base quantity",
    "cavities": "cavity, cavity count, piece per process",
    "revision": "revision, product revision, product alternative",
    "setup": "setup, setup time, setup duration, set up, set up time, change over, change over time, machine setup "
    "time, "
    "setup time lot",
    "machine_setup": "setup by machine",
    "family": "family, setup family, product family, setup group, setup type, product group, job family, task family",
    "after": "after, after task, previous, previous task, previous step, after job, after step",
    "before": "before, before task, next, next task, next step, before job",
    "wait": "wait, wait time, minimum wait, minimum wait time, wait before, wait time before",
    "max_wait": "max wait, max wait time",
    "lag": "lag, lag time, minimum lag, minimum lag time",
    "max_lag": "max lag, max lag time",
    "link": "link, link type, after type, relation, relation type, relationship, relationship type",
    "cleaning": "cleaning, cleaning time",
    "move": "move time, transfer time, transport time, travel time, cooling time",
    "wait_after": "wait after, wait time after",
    "pausable": "pausable, can break",
    "weight": "weight, job weight, order weight, priority weight, tardiness weight, penalty, tardiness penalty",
    "priority": "priority, job priority, order priority, task priority, priority level",
    "rank": "rank, priority rank",
    **{
        meaning: ",".join(
            f"{phrase} {noun}" for phrase in text.split(",") for noun in ("", "date", "time", "date time")
        )
        for meaning, text in _MOMENTS.items()
    },
    "from_kind": ",".join(f"from {kind}" for kind in _KINDS) + ", previous family, previous product, previous job",
    "to_kind": ",".join(f"to {kind}" for kind in _KINDS) + ", next family, next product, next job",
    "date": "date, holiday, holiday date",
    "days": "weekday",
    "for": "for, for to, for machine, machine resource",
    "calendar": "shift, shift pattern, shift model",
    "break": "break, break time",
    "capacity": "capacity, max unit, max capacity, resource capacity, unit available, quantity available, headcount",
    "count": "count, machine count, work centre count, parallel machine, machine quantity, resource count, person "
    "count",
    "speed": "speed, speed factor, machine speed",
    "efficiency": "efficiency, oee, factor",
    "consumed": "consumed",
    "amount": "amount, quantity need, amount need, unit need",
    "mode": "mode",
    "entry": "entry",
    "pinned_machine": "pinned machine, fixed machine",
    "pinned_mode": "pinned mode",
    "pinned_frozen": "pinned freeze",
    "planned_mode": "old plan mode",
    "planned_machine": "old plan machine",
    "actual_machine": "actual machine",
    "actual_mode": "actual mode",
    "level": "outline level, level",
    "outline": "wbs, outline number, psp",
    "summary": "summary",
    "likely": "most likely, most likely time, most likely duration",
    "group": "customer, type, colour, material, phase, group, department, area, location, site, plant, team, owner",
    "derived": "total, sum, minimum, max, mean, average",
    "ordered": "order date, created, created date",
}
_NEUTRAL = (
    "per planned scheduled estimated estimate est expected standard normal nominal required assigned production "
    "manufacturing sales purchase immediate immediat inmediata direct list used at on by is plan soll prevu"
)
_ASIDES = (
    "note cost status slack float complete percent % optimistic pessimistic crash kg lb unnamed critical milestone"
)
_TIMED = (
    "duration",
    "lot_time",
    "unit_time",
    "setup",
    "wait",
    "max_wait",
    "wait_after",
    "lag",
    "max_lag",
    "move",
    "cleaning",
    *_MOMENTS,
)

VOCABULARY = Vocabulary(_PHRASES, _SYNONYMS, _NEUTRAL, _ASIDES, _TIMED)

_SHEET_NAMES = {
    "setups": "setup|set up|change ?over|rust|reglage|changement|cambio|preparacion",
    "breaks": "break|holiday|downtime|down time|maintenance|repair|closure|closed|shutdown|leave|absence|vacation|"
    "unavail|outage|feiertag|urlaub|wartung|stillstand|pause|ferie|conge|arret|festivo|feriado|parada|mantenimiento",
    "shifts": "shift|schicht|working (time|hour)|opening|horaire|turno|horario",
    "notes": "note|read ?me|instruction|legend|about|hinweis|notiz|remarque|nota",
    "sequences": "sequence|machine order|reihenfolge|route|routing",
    "machines": "machine|work ?cent|station|equipment|maschine|arbeitspl|poste|maquina",
    "resources": "res+ource|operator|worker|staff|people|crew|tool|mitarbeiter|personal|operateur|recurso|operario",
    "tasks": "task|operation|activit|step|aufgabe|vorgang|arbeitsg|tache|tarea|operacion|actividad",
    "orders": "order|job|auftr|commande|pedido|orden",
}


def sheet_named(name: str) -> str | None:
    """What the name of a sheet says that it holds."""
    words = re.sub(r"[\W_]+", " ", folded(name)).replace("rue", "ru")
    return next((kind for kind, pattern in _SHEET_NAMES.items() if re.search(pattern, words)), None)
