"""The kinds that are scripts: `rksv.register`, which runs on a journal here, and both journals."""

import shutil
from contextlib import chdir
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import tillseal
from tillseal import insika, rksv

KEY_ID = "U:ATU12345678-K1"
KEY = bytes.fromhex("30310201010420" + "02" * 32 + "a00a06082a8648ce3d030107")


class Signer:
    def __init__(self):
        self.key, self.signs = rksv.SoftwareSigner(KEY), True

    def identity(self):
        return rksv.SignerIdentity(self.key.identity().key)

    def sign(self, payload):
        if not self.signs:
            raise ConnectionError("unplugged")
        return self.key.sign(payload)


def register(given, _):
    signer, journal, results = Signer(), None, []

    def book():
        nonlocal journal
        if step["request"] == "start":
            device = rksv.NewDevice(signer, key_id=KEY_ID)
            journal = rksv.Journal.create(Path(folder, "till"), "KASSE-1", device, clock=now)
            return journal.receipt()
        options = {name: step[name] for name in ("receipt_id", "clock", "clock_limit_days")}
        if step["request"] == "cancellation":
            options["cancels_payout"] = step["cancels_payout"]
        cents = [int(one) for one in step["amounts"]]
        amounts = [rksv.Amounts.from_cents(*cents)] if any(cents) else []
        return getattr(journal, step["request"])(*amounts, **options)

    def now():
        return datetime.fromtimestamp(step["now"], UTC)

    def describe(receipt):
        number, time = receipt.fields.receipt_id, f"{receipt.fields.time:%Y-%m-%dT%H:%M:%S}"
        return {"number": number, "time": time, "signed": receipt.signature is not None}

    with TemporaryDirectory() as folder:
        for step in given["steps"]:
            signer.signs = step["signs"]
            try:
                results.append([describe(receipt) for receipt in book().receipts])
            except tillseal.Error as error:
                results.append(error.code)
        with journal:
            return {"results": results, "total_cents": str(journal.status().total_cents)}


class Rksv:
    EXPORT, KEYS = "dep-export.json", "cryptographicMaterialContainer.json"

    def __init__(self):
        self.device = rksv.NewDevice(Signer(), key_id=KEY_ID)

    def create(self, at):
        return rksv.Journal.create(at, "KASSE-1", self.device)

    def open(self, at):
        journal = rksv.Journal.open(at)
        journal.attach_signer(KEY_ID, self.device.signer)
        return journal

    def restore(self, at, to, later=None):
        files = [Path(later, self.EXPORT)] if later else []
        return rksv.Journal.restore(at, to, later=files, no_later_receipts=not files)[0]

    def import_(self, at, to):
        export, keys = Path(at, self.EXPORT), Path(at, self.KEYS)
        return rksv.Journal.import_(to, export, self.device, keys=keys)[0]

    def sell(self, journal, name):
        return journal.sale(rksv.Amounts(normal="1.00"), request_id=name)

    def number(self, booked):
        return booked.receipt.fields.receipt_id

    def verify(self, export):
        return tillseal.verify(Path(export, self.EXPORT), keys=Path(export, self.KEYS))


class Insika:
    def __init__(self):
        self.card = insika.EmulatedTim(life_cycle="activated")

    def create(self, at):
        return insika.TimJournal.create(at, self.card)

    def open(self, at):
        return insika.TimJournal.open(at, self.card)

    def restore(self, at, to):
        return insika.TimJournal.restore(at, to, self.card)

    def sell(self, journal, name):
        sale = insika.Sale("Anna", [insika.Item(name, insika.Price("1.00", "standard", 19))])
        return journal.sign(sale, request_id=name).record

    def number(self, record):
        return str(record.sequence)

    def verify(self, export):
        return tillseal.verify(export, certificates=self.card.certificate)


def on_files(step):
    """Tells whether the step was one that needs no journal."""
    at = Path(step["at"])
    match step["do"]:
        case "copy":
            (shutil.copytree if at.is_dir() else shutil.copyfile)(at, step["to"])
        case "rename":
            at.rename(step["to"])
        case "link":
            Path(step["to"]).hardlink_to(at)
        case "delete":
            (shutil.rmtree if at.is_dir() else Path.unlink)(at)
        case "damage":
            content, find = at.read_bytes(), bytes.fromhex(step["find"])
            assert find in content, "the journal does not hold the bytes to damage"
            at.write_bytes(content.replace(find, find[:-1] + bytes([find[-1] ^ 1])))
        case _:
            return False
    return True


def export(till, journal, to):
    lack = None
    try:
        journal.export(to)
    except tillseal.JournalError as error:
        if (lack := error.code) != "journal.export_incomplete":
            raise
    report = till.verify(to)
    return f"{lack or report.verdict} {report.receipts}"


def take(till, journals, step):
    """None stands for "ok"."""
    at, to = step["at"], step.get("to")

    def journal():
        return journals.get(at) or journals.setdefault(at, till.open(at))

    match step["do"]:
        case "create":
            journals[at] = till.create(at)
        case "close":
            journals.pop(at).close()
        case "restore":
            till.restore(at, to, *filter(None, [step.get("later")])).close()
        case "import":
            till.import_(at, to).close()
        case "sell":
            return till.number(till.sell(journal(), step["id"]))
        case "closing":
            return till.number(journal().closing())
        case "look_up":
            found = journal().look_up(step["id"])
            return "none" if found is None else till.number(found)
        case "export":
            return export(till, journal(), to)
        case "adopt" | "hand_over":
            getattr(journal(), step["do"])()
        case "backup":
            journal().backup(to)
        case "add_software_key":
            journal().add_device(rksv.NewDevice(key_id="U:ATU12345678-K2"))
        case unknown:
            raise ValueError(f"unknown step {unknown}")
    return None


def play(till, steps):
    journals, series, results = {}, {}, []
    with TemporaryDirectory() as folder, chdir(folder):
        for step in steps:
            Path(step.get("to", step["at"])).parent.mkdir(exist_ok=True)
            try:
                result = (not on_files(step) and take(till, journals, step)) or "ok"
            except tillseal.Error as error:
                result = error.code
            name, _, number = result.rpartition("-")
            if name:
                result = f"S{series.setdefault(name, len(series) + 1)}-{number}"
            results.append(result)
        for journal in journals.values():
            journal.close()
    return {"results": results}


KINDS = {
    "rksv.register": register,
    "rksv.journal": lambda given, _: play(Rksv(), given["steps"]),
    "insika.journal": lambda given, _: play(Insika(), given["steps"]),
}
