//! What an audit finds in INSIKA's records.

use crate::report::{catalogue, phrases};

catalogue! {
    EMPTY = "format.empty", Error, Blind, Each, "TIM 3.4, 3.5"
        says "There is no transaction and no report in it, so nothing is proven."
            "Es steht keine Buchung und kein Tagesabschluss darin; daher ist nichts nachgewiesen."
        advises "Export again, and check the period that was chosen." "Exportieren Sie erneut und prüfen Sie den gewählten Zeitraum.";
    IMPLAUSIBLE = "format.implausible", Warning, Blind, Runs, "TIM 3.4.1"
        says "An unsigned value in VAT class {class} is one that a card refuses, so it was probably changed after signing."
            "Ein unsignierter Wert in der USt-Klasse {class} wird von einer Karte abgelehnt; er wurde daher vermutlich nach dem Signieren geändert."
        advises "Rely on the turnover and the rate, which are signed, and ask how the value came about."
            "Verlassen Sie sich auf Umsatz und Steuersatz, die signiert sind, und fragen Sie, wie der Wert zustande kam.";
    CURRENCY = "format.currency", Warning, Blind, Habit, "TIM 2.6.11"
        says "The booking does not name the euro as its currency, but this report shows all amounts as EUR."
            "Die Buchung nennt nicht den Euro als Währung; dieser Bericht zeigt aber alle Beträge als EUR."
        advises "The currency is not signed. A card books in one currency only, which its status shows."
            "Die Währung ist nicht signiert. Eine Karte bucht nur in einer Währung, die ihr Status zeigt.";
    PIN = "format.pin", Note, Blind, Habit, "TIM 3.5.4"
        says "The activation holds the card's transport PIN in the clear."
            "Die Aktivierung enthält die Transport-PIN der Karte im Klartext."
        advises "It is not signed, so an export may leave it out. It is of no use once the card is activated."
            "Sie ist nicht signiert; ein Export darf sie daher weglassen. Nach der Aktivierung ist sie ohne Nutzen.";

    INVALID = "signature.invalid", Error, Blind, Runs, "TIM 7.1, 7.2"
        says "The signature does not verify with the key of {card}. The record was changed after signing, or signed with another key."
            "Die Signatur passt nicht zum Schlüssel von {card}. Der Datensatz wurde nach dem Signieren verändert oder mit einem anderen Schlüssel signiert."
        advises "Compare the record with the printed receipt and with the till's own journal."
            "Vergleichen Sie den Datensatz mit dem gedruckten Beleg und mit dem Journal der Kasse.";
    WRONG_KEY = "signature.wrong_key", Error, Blind, Habit, "TIM 7.1, 7.2"
        says "No signature verifies with the certificate {card} (SHA-256 {fingerprint}). Either another key made them, or every record was changed."
            "Keine Signatur passt zum Zertifikat {card} (SHA-256 {fingerprint}). Entweder stammen sie von einem anderen Schlüssel, oder jeder Datensatz wurde verändert."
        advises "Compare the certificate with the one that the card's issuer has published."
            "Vergleichen Sie das Zertifikat mit dem, das der Herausgeber der Karte veröffentlicht hat.";
    ITEMS = "signature.items", Error, Blind, Runs, "TIM 2.6.9, 2.6.10"
        says "The items are not those that were signed." "Die Positionen sind nicht die, die signiert wurden."
        advises "Do not rely on the items. The record's own amounts are not affected."
            "Verlassen Sie sich nicht auf die Positionen. Die Beträge des Datensatzes selbst sind nicht betroffen.";
    NO_ITEMS = "signature.no_items", Warning, Blind, Habit, "TIM 9.1"
        says "A hash of items is signed, but the items are not given, so they were not checked."
            "Ein Hashwert von Positionen ist signiert, aber die Positionen fehlen und wurden daher nicht geprüft."
        advises "If you need to know what was sold, ask for an export with the items."
            "Wenn Sie wissen müssen, was verkauft wurde, fordern Sie einen Export mit den Positionen an.";

    KEY_MISSING = "key.missing", Unchecked, Blind, Habit, "TIM 7.6"
        says "The signature was not checked: there is no certificate for the card {card}."
            "Die Signatur wurde nicht geprüft: Zur Karte {card} liegt kein Zertifikat vor."
        advises "Get it from the card or from its issuer, and pass it."
            "Besorgen Sie es von der Karte oder von ihrem Herausgeber und übergeben Sie es.";
    UNVOUCHED = "key.unvouched", Unchecked, Blind, Habit, "TIM 7.6"
        says "The certificate {card} (SHA-256 {fingerprint}) comes only from the export. The signatures were checked with it, but whoever made the export could have made it too."
            "Das Zertifikat {card} (SHA-256 {fingerprint}) stammt nur aus dem Export. Die Signaturen wurden damit geprüft, aber wer den Export erstellt hat, könnte auch das Zertifikat erstellt haben."
        advises "Pass the card's certificate or its issuer's. If you have compared the fingerprint, you can vouch for the one in the export."
            "Übergeben Sie das Zertifikat der Karte oder das ihres Ausstellers. Haben Sie den Fingerabdruck verglichen, können Sie das im Export bestätigen.";

    TAXPAYER = "certificate.taxpayer", Error, Blind, Habit, "TIM 2.6.6, 2.6.7"
        says "The certificate is made out to {name}, not to the card {card}."
            "Das Zertifikat lautet auf {name}, nicht auf die Karte {card}."
        advises "A card's certificate names its taxpayer id and its number. Ask the issuer whose card this is."
            "Das Zertifikat einer Karte nennt ihre Steuerpflichtigen-ID und ihre Nummer. Fragen Sie den Herausgeber, wessen Karte das ist.";
    FORGED = "certificate.forged", Error, Blind, Habit, "TIM 7.6"
        says "The certificate {card} names the issuer {issuer}, but the key that you vouched for did not sign it."
            "Das Zertifikat {card} nennt den Aussteller {issuer}, wurde aber nicht mit dem von Ihnen bestätigten Schlüssel signiert."
        advises "Ask the issuer whether it made this certificate, and check that you passed the right issuer."
            "Fragen Sie den Aussteller, ob dieses Zertifikat von ihm stammt, und prüfen Sie, ob Sie den richtigen Aussteller übergeben haben.";
    UNUSABLE = "certificate.unusable", Warning, Blind, Habit, "TIM 7.6"
        says "The certificate in timParams, at line {line}, was not used."
            "Das Zertifikat in timParams, in Zeile {line}, wurde nicht verwendet."
        advises "Have the till export the certificate as the card gives it, in base64."
            "Die Kasse sollte das Zertifikat so exportieren, wie die Karte es liefert, in Base64.";
    VALIDITY = "certificate.validity", Note, Blind, Habit, "TIM 7.6"
        says "The record is dated {date}, but the certificate {card} is valid from {from} to {until}."
            "Der Datensatz trägt das Datum {date}, das Zertifikat {card} gilt aber von {from} bis {until}."
        advises "The signature still shows which card made it. Check the till's clock, and ask whether the certificate was renewed."
            "Die Signatur zeigt dennoch, von welcher Karte er stammt. Prüfen Sie die Uhr der Kasse und fragen Sie, ob das Zertifikat erneuert wurde.";
    UNOFFICIAL = "certificate.unofficial", Note, Blind, Habit, "TIM 7.6"
        says "The certificate {card} is self-signed or for tests: its issuer is {issuer}."
            "Das Zertifikat {card} ist selbstsigniert oder für Tests bestimmt: Sein Aussteller ist {issuer}."
        advises "Real turnover needs a card from an issuer that the tax office accepts."
            "Echte Umsätze brauchen die Karte eines Herausgebers, den das Finanzamt anerkennt.";

    EXCERPT = "start.excerpt", Note, Blind, Each, "TIM 2.6.14"
        says "The records of {card} do not begin with the card's first."
            "Die Datensätze von {card} beginnen nicht mit dem ersten der Karte."
        advises "To check the earlier ones too, check their export and this one as a sequence."
            "Um auch die früheren zu prüfen, prüfen Sie deren Export und diesen als Folge.";

    GAP = "sequence.gap", Error, Blind, Each, "TIM 2.6.14"
        says "Transactions that the card signed are missing." "Es fehlen Buchungen, die die Karte signiert hat."
        advises "Ask for the missing records. The card's monthly sums still hold their turnover."
            "Fordern Sie die fehlenden Datensätze an. Die Monatssummen der Karte enthalten ihren Umsatz weiterhin.";
    REPORT_GAP = "sequence.report_gap", Error, Blind, Each, "TIM 2.6.14"
        says "Reports that the card signed are missing." "Es fehlen Tagesabschlüsse, die die Karte signiert hat."
        advises "Ask for the missing reports." "Fordern Sie die fehlenden Tagesabschlüsse an.";
    REPEAT = "sequence.repeat", Error, Blind, Runs, "TIM 2.6.14"
        says "The number {number} came before, and a card gives each number once. The sums leave this record out."
            "Die Nummer {number} kam schon vor, und eine Karte vergibt jede Nummer nur einmal. Die Summen lassen diesen Datensatz aus."
        advises "Compare the two records. If they are equal, the export holds one twice, or its parts overlap."
            "Vergleichen Sie beide Datensätze. Sind sie gleich, enthält der Export einen doppelt, oder seine Teile überschneiden sich.";
    OVERLAP = "sequence.overlap", Note, Blind, Each, "TIM 2.6.14"
        says "The file {file} repeats {count} of the records unchanged, from {first} to {last}. They count once."
            "Die Datei {file} wiederholt {count} der Datensätze unverändert, von {first} bis {last}. Sie zählen einmal."
        advises "Nothing needs doing. Backups overlap, and an excerpt begins with a report so that its sums can be checked alone."
            "Es ist nichts zu tun. Sicherungen überschneiden sich, und ein Auszug beginnt mit einem Tagesabschluss, damit sich seine Summen auch allein prüfen lassen.";
    REWRITTEN = "chain.rewritten", Error, Blind, Each, "TIM 2.6.14"
        says "The history was rewritten: {old} and {new} cover the same numbers, but differ from {record} on, about {time}. Where they differ, the first has {old_count} of the records, with a turnover of {old_cents}, and the second has {new_count}, with {new_cents}."
            "Die Aufzeichnungen wurden umgeschrieben: {old} und {new} decken dieselben Nummern ab, unterscheiden sich aber ab {record}, etwa am {time}. Wo sie abweichen, hat die erste Datei {old_count} der Datensätze mit einem Umsatz von {old_cents} und die zweite {new_count} mit {new_cents}."
        advises "A card gives out each number once. Keep both files, check each alone to rule out damage, and have the difference explained."
            "Eine Karte vergibt jede Nummer einmal. Bewahren Sie beide Dateien auf, prüfen Sie jede einzeln, um eine Beschädigung auszuschließen, und lassen Sie den Unterschied erklären.";
    MISSING_PART = "chain.missing_part", Unchecked, Blind, Each, "TIM 2.6.14"
        says "A part is missing: the records after {after} and before {before}."
            "Ein Teil fehlt: die Datensätze nach {after} und vor {before}."
        advises "Get the export for that time, and check all parts together. If the till has none, records were removed."
            "Besorgen Sie den Export für diese Zeit und prüfen Sie alle Teile gemeinsam. Hat die Kasse keinen, wurden Datensätze entfernt.";
    ORDER = "sequence.order", Error, Blind, Habit, "TIM 2.6.14"
        says "This record stands after one that the card signed later."
            "Dieser Datensatz steht nach einem, den die Karte später signiert hat."
        advises "Export the records in the order in which they were signed. If there are several files, check their order."
            "Exportieren Sie die Datensätze in der Reihenfolge, in der sie signiert wurden. Prüfen Sie bei mehreren Dateien deren Reihenfolge.";
    DOUBTFUL_ORDER = "sequence.doubtful_order", Unchecked, Blind, Habit, "TIM 3.5"
        says "The report does not count the signed hashes that stand right before it. Either it was moved, or this card counts bookings only."
            "Der Tagesabschluss zählt die signierten Hashwerte nicht, die unmittelbar vor ihm stehen. Entweder wurde er verschoben, oder diese Karte zählt nur Buchungen."
        advises "No turnover is affected. To find out, have the card sign a hash and then a report."
            "Kein Umsatz ist betroffen. Zur Klärung lassen Sie die Karte einen Hashwert und dann einen Tagesabschluss signieren.";
    FOREIGN = "sequence.foreign", Error, Blind, Habit, "TIM 2.6.6, 2.6.7"
        says "The record is from the card {card}, but the export is that of {expected}."
            "Der Datensatz stammt von der Karte {card}, der Export ist aber der von {expected}."
        advises "Export each card on its own." "Exportieren Sie jede Karte für sich.";
    CARDS = "sequence.cards", Warning, Blind, Each, "TIM 2.6.7"
        says "Here begin the records of a further card, {card}. Nothing links one card's records to another's."
            "Hier beginnen die Datensätze einer weiteren Karte, {card}. Nichts verbindet die Datensätze einer Karte mit denen einer anderen."
        advises "If the card was replaced, the old one's records should end with its deactivation."
            "Wurde die Karte ersetzt, sollten die Datensätze der alten mit ihrer Deaktivierung enden.";
    LIFE_CYCLE = "sequence.life_cycle", Error, Blind, Habit, "TIM 5.3"
        says "The card cannot have signed this record in its state." "Die Karte kann diesen Datensatz in ihrem Zustand nicht signiert haben."
        advises "The key may be in use outside the card. Tell the card's issuer."
            "Der Schlüssel wird womöglich außerhalb der Karte verwendet. Verständigen Sie den Herausgeber der Karte.";
    TIME = "sequence.time", Warning, Blind, Runs, "TIM 2.6.15, 2.6.16"
        says "The record is dated {time}, before the previous one of {previous}."
            "Der Datensatz trägt die Zeit {time}, vor der des vorigen, {previous}."
        advises "The time comes from the till. Ask whether its clock was changed."
            "Die Zeit stammt von der Kasse. Fragen Sie, ob ihre Uhr verstellt wurde.";
    FUTURE = "period.future", Warning, Blind, Habit, "TIM 2.6.15"
        says "The record is dated {time}, which lies in the future." "Der Datensatz trägt die Zeit {time}, die in der Zukunft liegt."
        advises "Check the till's clock, and that of this computer." "Prüfen Sie die Uhr der Kasse und die dieses Computers.";

    TOTALS = "totals.mismatch", Error, Blind, Each, "TIM 8.2"
        says "The report does not agree with the bookings before it." "Der Tagesabschluss stimmt nicht mit den Buchungen davor überein."
        advises "A sound card cannot sign both. Have the card's sums read, and tell its issuer."
            "Eine intakte Karte kann nicht beides signieren. Lassen Sie die Summen der Karte auslesen und verständigen Sie ihren Herausgeber.";
    NEGATIVE = "totals.negative", Error, Blind, Each, "TIM 8.2.1"
        says "The negative turnover of the bookings, which is not signed, is not what the card counted."
            "Der Negativumsatz der Buchungen, der nicht signiert ist, ist nicht der, den die Karte gezählt hat."
        advises "A return or a cancellation since the previous report was hidden or added afterwards. Compare the items."
            "Eine Rücknahme oder ein Storno seit dem vorigen Tagesabschluss wurde nachträglich verborgen oder hinzugefügt. Vergleichen Sie die Positionen.";
    OVERFLOW = "totals.overflow", Unchecked, Blind, Habit, "TIM 2.6.13"
        says "The card's store for {sum} has overflowed, so that sum was not compared."
            "Der Speicher der Karte für {sum} ist übergelaufen; diese Summe wurde daher nicht verglichen."
        advises "Look for bookings with absurd amounts, and have the card replaced."
            "Suchen Sie nach Buchungen mit unsinnigen Beträgen und lassen Sie die Karte ersetzen.";
    UNCOMPARED = "totals.not_compared", Note, Blind, Each, "TIM 8.2"
        says "The report's sums were not compared, since neither the report before it nor booking 1 is present."
            "Die Summen des Tagesabschlusses wurden nicht verglichen, weil weder der Tagesabschluss davor noch Buchung 1 vorliegt."
        advises "Its sums run over the card's whole life. Later reports are compared with it."
            "Seine Summen umfassen die ganze Laufzeit der Karte. Spätere Tagesabschlüsse werden mit ihm verglichen.";
    RATE_CHANGED = "totals.rate_changed", Note, Blind, Habit, "TIM 8.2.1"
        says "The card has noted that the rate of {sum} changed within a month."
            "Die Karte hat vermerkt, dass sich der Steuersatz für {sum} innerhalb eines Monats geändert hat."
        advises "The law changes a rate at the turn of a month. Check the rates in the bookings."
            "Das Gesetz ändert einen Steuersatz zum Monatswechsel. Prüfen Sie die Steuersätze in den Buchungen.";
}

phrases! {
    BECAUSE "{reason}" "{reason}";
    GONE "A turnover of {gone} is gone." "Ein Umsatz von {gone} ist verschwunden.";
    OF_TRANSACTIONS "The numbers are those of transactions." "Die Nummern sind die von Transaktionen.";
    OF_REPORTS "The numbers are those of daily reports." "Die Nummern sind die von Tagesabschlüssen.";
    UNSIGNED_VAT "The VAT is given as {found}, but the signed turnover and rate make it {expected}."
        "Die Umsatzsteuer ist mit {found} angegeben; aus signiertem Umsatz und Steuersatz folgt aber {expected}.";
    UNSIGNED_NEGATIVE "The negative turnover, {found}, does not go with the signed turnover and agency turnover."
        "Der Negativumsatz, {found}, passt nicht zum signierten Umsatz und Agenturumsatz.";
    CURRENCY_CODE "It gives the code {found}." "Sie nennt den Code {found}.";

    RENAMED "It was signed for that card, but now names {found}." "Er wurde für diese Karte signiert, nennt aber jetzt {found}.";
    OTHER_KEY "It fits another certificate, with the SHA-256 {fingerprint}." "Sie passt zu einem anderen Zertifikat, mit dem SHA-256 {fingerprint}.";
    OTHER_HASH "Their hash differs from the signed one." "Ihr Hashwert weicht vom signierten ab.";
    NO_HASH "The report signs no items at all." "Der Tagesabschluss signiert gar keine Positionen.";
    AT_HAND "At hand: {known}." "Vorhanden: {known}.";
    ISSUER_UNSUPPORTED "Its issuer signed it with an algorithm that tillseal does not support."
        "Sein Aussteller hat es mit einem Verfahren signiert, das tillseal nicht unterstützt.";
    IN_PARAMS "That is the card in timParams, at line {line}." "Das ist die Karte in timParams, in Zeile {line}.";
    UNREADABLE "It cannot be read." "Es ist nicht lesbar.";
    NO_TIM_KEY "Its key is on neither P-192 nor P-256." "Sein Schlüssel liegt weder auf P-192 noch auf P-256.";
    IMPOSTOR "It has the name of one that you vouched for, but another key."
        "Es hat den Namen eines von Ihnen bestätigten, aber einen anderen Schlüssel.";

    FROM_TRANSACTION "Transactions up to no. {transaction} were not checked." "Buchungen bis Nr. {transaction} wurden nicht geprüft.";
    FROM_REPORT "Reports up to no. {report} were not checked." "Tagesabschlüsse bis Nr. {report} wurden nicht geprüft.";
    ONE_MISSING "No. {first} belongs before this record." "Nr. {first} gehört vor diesen Datensatz.";
    MANY_MISSING "No. {first} to {last}, {count} in all, belong before this record."
        "Nr. {first} bis {last}, insgesamt {count}, gehören vor diesen Datensatz.";
    HELD "By the card's sums in report {report}, the missing turnover is {turnover}."
        "Nach den Summen der Karte im Tagesabschluss {report} beträgt der fehlende Umsatz {turnover}.";
    HELD_TOGETHER "By the card's sums in report {report}, the {gaps} gaps since the report before it together held a turnover of {turnover}."
        "Nach den Summen der Karte im Tagesabschluss {report} enthielten die {gaps} Lücken seit dem Tagesabschluss davor zusammen einen Umsatz von {turnover}.";
    HELD_NEGATIVE "That is after {negative} of returns and cancellations." "Darin sind {negative} an Rücknahmen und Stornos abgezogen.";
    HELD_ASIDE "Beside that, {delivery} of delivery notes and {training} of training are missing."
        "Daneben fehlen {delivery} an Lieferscheinen und {training} an Training.";
    HELD_UNKNOWN "Their turnover is unknown without sound records up to the reports on either side."
        "Ihr Umsatz ist ohne einwandfreie Datensätze bis zu den Tagesabschlüssen auf beiden Seiten unbekannt.";
    AFTER_TRANSACTION "The transactions had already reached no. {reached}." "Die Buchungen waren bereits bei Nr. {reached}.";
    AFTER_REPORT "The reports had already reached no. {reached}." "Die Tagesabschlüsse waren bereits bei Nr. {reached}.";
    DEACTIVATED "It was deactivated with report {report}." "Sie wurde mit dem Tagesabschluss {report} deaktiviert.";
    NOT_ACTIVATED "The report says that it was not yet activated." "Laut Tagesabschluss war sie noch nicht aktiviert.";

    SUM_DIFFERS "For {sum} the card gives {found}; the bookings lead to {expected}."
        "Für {sum} nennt die Karte {found}; die Buchungen führen zu {expected}.";
    COUNT_DIFFERS "For {sum} the card counts {found} bookings; the records lead to {expected}."
        "Für {sum} zählt die Karte {found} Buchungen; die Datensätze führen zu {expected}.";
    MORE_DIFFER "In all, {sums} figures differ." "Insgesamt weichen {sums} Werte ab.";
}
