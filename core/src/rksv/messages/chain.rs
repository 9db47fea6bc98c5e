//! Faults in how receipts follow each other: the start, the chain and the counter.

use crate::report::{catalogue, phrases};

catalogue! {
    START_MISSING = "start.missing", Unchecked, Fails, Each, "RKSV Anlage Z 4"
        says "The export is an excerpt: its first receipt is not a start receipt, and is chained to {found}, not to the register id ({expected}). What came before was not checked."
            "Der Export ist ein Auszug: Sein erster Beleg ist kein Startbeleg und ist mit {found} verkettet, nicht mit der Kassen-ID ({expected}). Was davor liegt, wurde nicht geprüft."
        advises "Check it together with the earlier parts, or go on from the state that their check saved. Command line: --series, --state."
            "Prüfen Sie ihn gemeinsam mit den früheren Teilen oder setzen Sie beim Stand fort, den deren Prüfung gespeichert hat. Kommandozeile: --series, --state.";
    START_UNSIGNED = "start.unsigned", Error, Fails, Each, "RKSV Anlage Z 4, 6"
        says "The start receipt must be signed, but was made during an outage."
            "Der Startbeleg muss signiert sein, wurde aber während eines Ausfalls erstellt."
        advises "A register may start only with a working signing device. Start it anew under a new register id."
            "Eine Kasse darf nur mit funktionierender Signaturerstellungseinheit in Betrieb gehen. Starten Sie sie unter einer neuen Kassen-ID neu.";
    START_NOT_NULL = "start.not_null", Error, Fails, Each, "RKSV Anlage Z 4"
        says "The start receipt must be a null receipt, with five zero amounts and a real counter."
            "Der Startbeleg muss ein Nullbeleg sein, mit fünf Nullbeträgen und einem echten Umsatzzähler."
        advises "Have the register make a start receipt before its first booking."
            "Die Kasse muss vor der ersten Buchung einen Startbeleg erstellen.";
    START_CHAIN = "start.chain", Error, Fails, Each, "RKSV Anlage Z 4"
        says "The start receipt's chain value is {found}; it must be {expected}, the first 8 bytes of the SHA-256 digest of the register id {register}."
            "Der Verkettungswert des Startbelegs ist {found}; er muss {expected} sein, die ersten 8 Bytes des SHA-256-Hashwerts der Kassen-ID {register}."
        advises "Have the register hash its id exactly as the receipt carries it, in UTF-8."
            "Die Kasse muss ihre ID genau so hashen, wie sie am Beleg steht, in UTF-8.";
    EARLIER_PART = "start.earlier_part", Warning, Blind, Each, "RKSV Anlage Z 4"
        says "This export continues a saved state whose receipts were invalid or not fully checked. The verdict covers this export alone."
            "Dieser Export setzt einen gespeicherten Stand fort, dessen Belege ungültig oder nicht vollständig geprüft waren. Das Ergebnis gilt nur für diesen Export."
        advises "See the reports on the earlier parts." "Beachten Sie die Berichte zu den früheren Teilen.";

    BROKEN = "chain.broken", Error, Fails, Runs, "RKSV Anlage Z 4"
        says "The chain breaks between receipt no. {previous} and this one: the chain value is {found}, expected {expected}."
            "Die Kette bricht zwischen Beleg Nr. {previous} und diesem: Der Verkettungswert ist {found}, erwartet wird {expected}."
        advises "Export again, whole and in the order of signing: an export by date drops receipts made under a wrong clock. If the break stays, the owner must explain it."
            "Exportieren Sie erneut, vollständig und in der Reihenfolge des Signierens: Ein Export nach Datum verliert Belege mit falscher Uhrzeit. Bleibt der Bruch, muss der Unternehmer ihn erklären.";
    HIDDEN_GAP = "chain.hidden_gap", Warning, Blind, Each, "RKSV Anlage Z 4"
        says "The link from receipt no. {previous} to this one cannot be checked, because one of them is faulty. Receipts may be missing here as well."
            "Die Verkettung von Beleg Nr. {previous} zu diesem lässt sich nicht prüfen, weil einer der beiden fehlerhaft ist. Hier können zusätzlich Belege fehlen."
        advises "Compare the receipt numbers on both sides with the register's own record."
            "Vergleichen Sie die Belegnummern auf beiden Seiten mit den Aufzeichnungen der Kasse.";
    INPUT = "chain.input", Error, Fails, Habit, "RKSV Anlage Z 4"
        says "The chain value is {found}; it must be {expected}, the first 8 bytes of the SHA-256 digest of the previous JWS."
            "Der Verkettungswert ist {found}; er muss {expected} sein, die ersten 8 Bytes des SHA-256-Hashwerts der vorigen JWS."
        advises "Have the register hash the whole previous JWS, in base64url without padding. Signed receipts cannot be repaired."
            "Die Kasse muss die ganze vorige JWS hashen, in Base64url ohne Padding. Signierte Belege lassen sich nicht reparieren.";
    DUPLICATE = "chain.duplicate", Error, Fails, Runs, "RKSV Anlage Z 3"
        says "The same receipt is exported twice: it also stands {earlier}{position}."
            "Derselbe Beleg ist zweimal exportiert: Er steht auch {earlier}{position}."
        advises "Export each receipt once; the parts of an export must not overlap. The totals count it once."
            "Exportieren Sie jeden Beleg einmal; Teile eines Exports dürfen sich nicht überschneiden. In den Summen zählt er einmal.";
    RESTART = "chain.restart", Error, Fails, Each, "RKSV Anlage Z 4"
        says "A second start receipt begins a new chain for the register {register}: its chain value is {found}, expected {expected}."
            "Ein zweiter Startbeleg beginnt eine neue Kette für die Kasse {register}: Sein Verkettungswert ist {found}, erwartet wird {expected}."
        advises "A register has one start receipt, and an export one register. Find out why it was reset, or check each register's export alone."
            "Eine Kasse hat einen Startbeleg und ein Export eine Kasse. Klären Sie, warum sie zurückgesetzt wurde, oder prüfen Sie den Export jeder Kasse einzeln.";
    PRINTED_MISSING = "chain.printed_missing", Error, Blind, Listed, "RKSV Anlage Z 3"
        says "The printed receipt no. {number} of {time}, for {amount}, is not in the export."
            "Der gedruckte Beleg Nr. {number} vom {time} über {amount} ist nicht im Export."
        advises "Ask for an export that covers its date. If it is missing there too, a sale was left out."
            "Verlangen Sie einen Export, der sein Datum umfasst. Fehlt er auch dort, wurde ein Umsatz weggelassen.";
    PRINTED_UNCHECKED = "chain.printed_unchecked", Unchecked, Blind, Listed, "RKSV Anlage Z 3"
        says "The printed receipt no. {number} of {time}, for {amount}, is not in the export, but proves nothing against it."
            "Der gedruckte Beleg Nr. {number} vom {time} über {amount} ist nicht im Export, beweist aber nichts gegen ihn."
        advises "Scan it again, and check it against the export of its own register and date."
            "Scannen Sie ihn erneut und prüfen Sie ihn gegen den Export seiner Kasse und seines Datums.";

    COUNTER_LENGTH = "counter.length", Error, Fails, Habit, "RKSV Anlage Z 9"
        says "The counter has {length} bytes; it must have 5 to 16." "Der Umsatzzähler hat {length} Bytes; er muss 5 bis 16 haben."
        advises "Have the register write a counter of a fixed length, such as 8 bytes."
            "Die Kasse muss einen Umsatzzähler fester Länge schreiben, etwa mit 8 Bytes.";
    MARKER = "counter.marker", Error, Fails, Habit, "RKSV Anlage Z 4"
        says "The counter field is {found}, a marker that was encoded twice. The field should read {expected}."
            "Das Feld Umsatzzähler ist {found}, eine doppelt kodierte Kennzeichnung. Das Feld sollte {expected} lauten."
        advises "U1RP (cancellation) and VFJB (training) are base64 already; write them as they are."
            "U1RP (Storno) und VFJB (Training) sind bereits Base64; schreiben Sie sie unverändert.";
    OVERFLOW = "counter.overflow", Error, Fails, Habit, "RKSV Anlage Z 9"
        says "The total of {expected} does not fit a counter of {length} bytes."
            "Die Summe von {expected} passt nicht in einen Umsatzzähler mit {length} Bytes."
        advises "Use a longer counter; its length may change from one receipt to the next."
            "Verwenden Sie einen längeren Umsatzzähler; seine Länge darf sich von einem Beleg zum nächsten ändern.";
    MISMATCH = "counter.mismatch", Error, Fails, Each, "RKSV § 8, Anlage Z 9"
        says "The counter decrypts to {found}, but the amounts add up to {expected}: a difference of {difference}."
            "Der Umsatzzähler ergibt entschlüsselt {found}, die Beträge aber zusammen {expected}: eine Differenz von {difference}."
        advises "The counter must be the sum of all five amounts of all receipts so far, with cancellations and without training. Find out what the register added here."
            "Der Umsatzzähler muss die Summe aller fünf Beträge aller bisherigen Belege sein, mit Stornos und ohne Training. Klären Sie, was die Kasse hier addiert hat.";
    COUNTER_ENCODING = "counter.encoding", Error, Fails, Habit, "RKSV Anlage Z 9"
        says "The counter of {length} bytes decrypts to {found}, but the amounts add up to {expected}."
            "Der Umsatzzähler mit {length} Bytes ergibt entschlüsselt {found}, die Beträge aber zusammen {expected}."
        advises "Have the register encrypt the total in cents, as a big-endian two's complement number."
            "Die Kasse muss die Summe in Cent verschlüsseln, als Big-Endian-Zahl im Zweierkomplement.";
    COUNTER_START = "counter.start", Error, Fails, Each, "RKSV Anlage Z 9"
        says "The start receipt's counter decrypts to {found} instead of zero."
            "Der Umsatzzähler des Startbelegs ergibt entschlüsselt {found} statt null."
        advises "Compare the AES key's check value with FinanzOnline. A new register's counter starts at zero."
            "Vergleichen Sie den Prüfwert des AES-Schlüssels mit FinanzOnline. Der Umsatzzähler einer neuen Kasse beginnt bei null.";
    AES_WRONG = "counter.wrong_key", Error, Fails, Habit, "RKSV Anlage Z 8, 9"
        says "The AES key (check value {checksum}) is wrong, or else the register makes its IV wrongly: the counters decrypt to noise."
            "Der AES-Schlüssel (Prüfwert {checksum}) ist falsch, oder die Kasse bildet den IV falsch: Die Umsatzzähler ergeben entschlüsselt Zufallswerte."
        advises "Compare the check value with the key in the register and the one in FinanzOnline."
            "Vergleichen Sie den Prüfwert mit dem Schlüssel in der Kasse und dem in FinanzOnline.";
    NOT_READ = "counter.not_read", Note, Passes, Habit, "RKSV Anlage Z 10"
        says "The turnover counter was not read, because there is no AES key."
            "Der Umsatzzähler wurde nicht gelesen, weil kein AES-Schlüssel vorliegt."
        advises "The register's owner can supply the AES key, alone or in a key file. Command line: --aes-key-file, --keys."
            "Der Inhaber der Kasse kann den AES-Schlüssel angeben, allein oder in einer Schlüsseldatei. Kommandozeile: --aes-key-file, --keys.";
}

phrases! {
    HAS_AMOUNTS "This one is a sale of {amount}." "Dieser ist ein Umsatz über {amount}.";
    IS_TRAINING "This one is marked as training." "Dieser ist als Training gekennzeichnet.";
    IS_CANCELLATION "This one is marked as a cancellation." "Dieser ist als Storno gekennzeichnet.";
    OR_EXCERPT "Either the register hashes something else, or earlier receipts are missing."
        "Entweder hasht die Kasse etwas anderes, oder frühere Belege fehlen.";
    NO_TOTAL "The state holds no total, so the first counter here is tied to nothing."
        "Der Stand enthält keine Summe; der erste Umsatzzähler hier ist daher an nichts gebunden.";
    ID_UNHASHED "The value found is the start of the register id, not hashed."
        "Der gefundene Wert ist der Anfang der Kassen-ID, nicht gehasht.";
    ID_ENCODED "The value found is the hash of the id in {encoding}." "Der gefundene Wert ist der Hashwert der ID in {encoding}.";
    ID_VARIANT "The value found is the hash of {variant}." "Der gefundene Wert ist der Hashwert von {variant}.";
    HEX_DIGITS "The value found holds the first 8 hexadecimal digits of the digest instead of its bytes."
        "Der gefundene Wert enthält die ersten 8 Hexadezimalziffern des Hashwerts statt seiner Bytes.";
    LAST_BYTES "The value found holds the last 8 bytes of the digest." "Der gefundene Wert enthält die letzten 8 Bytes des Hashwerts.";

    GAP "Receipts may be missing here, or out of order." "Hier fehlen womöglich Belege, oder sie stehen in falscher Reihenfolge.";
    GAP_TURNOVER "The counter shows {amount} of turnover that the export lacks."
        "Der Umsatzzähler zeigt {amount} Umsatz, der im Export fehlt.";
    GAP_WITHOUT_TURNOVER "The counter shows no missing turnover, as with null or training receipts."
        "Der Umsatzzähler zeigt keinen fehlenden Umsatz, wie bei Null- oder Trainingsbelegen.";
    MAYBE_CHANGED "The receipt before has no checked signature, so it may also have been changed."
        "Der Beleg davor hat keine geprüfte Signatur und kann daher auch verändert worden sein.";
    ORDER "The receipts are out of order: the predecessor of the one at position {here} stands at position {position}."
        "Die Belege stehen in falscher Reihenfolge: Der Vorgänger des Belegs an Position {here} steht an Position {position}.";
    INSERTED "This receipt does not belong here: the chain goes on without it at position {position}."
        "Dieser Beleg gehört nicht hierher: Die Kette geht ohne ihn an Position {position} weiter.";
    FORK "The chain forks: this receipt follows the one at position {position}, as another does already. Two sales were signed at once, or a backup was restored."
        "Die Kette verzweigt sich: Dieser Beleg folgt dem an Position {position}, wie schon ein anderer. Zwei Umsätze wurden gleichzeitig signiert, oder eine Sicherung wurde eingespielt.";
    OTHER_REGISTER "The register id changes here too, from {previous_register} to {register}."
        "Hier wechselt auch die Kassen-ID, von {previous_register} zu {register}.";
    AT_POSITION "at position " "an Position ";
    IN_EARLIER_PART "in the parts checked earlier, at position " "in den früher geprüften Teilen, an Position ";

    OVER_QR "The value found is the hash of the previous QR text." "Der gefundene Wert ist der Hashwert des vorigen QR-Texts.";
    OVER_OCR "The value found is the hash of the previous OCR text." "Der gefundene Wert ist der Hashwert des vorigen OCR-Texts.";
    OVER_SIGNATURE "The value found is the hash of the previous signature alone."
        "Der gefundene Wert ist der Hashwert allein der vorigen Signatur.";
    OVER_PADDED "The value found is the hash of the previous JWS padded, or in the standard base64 alphabet."
        "Der gefundene Wert ist der Hashwert der vorigen JWS mit Padding oder im Standard-Base64-Alphabet.";
    OVER_PAYLOAD "The value found is the hash of the previous receipt without its signature."
        "Der gefundene Wert ist der Hashwert des vorigen Belegs ohne seine Signatur.";
    OVER_LINE "The value found is the hash of the previous JWS with a line end."
        "Der gefundene Wert ist der Hashwert der vorigen JWS mit einem Zeilenende.";
    OVER_REGISTER_ID "The value found is the hash of the register id, which only the start receipt carries."
        "Der gefundene Wert ist der Hashwert der Kassen-ID, den nur der Startbeleg trägt.";
    EVERY_LINK "Every link from here on breaks, so the register probably hashes some other text. Gaps cannot be told from the chain."
        "Von hier an bricht jede Verkettung; vermutlich hasht die Kasse einen anderen Text. Lücken sind an der Kette nicht erkennbar.";
    NOT_HASHED "The value found is the start of the previous JWS, not hashed."
        "Der gefundene Wert ist der Anfang der vorigen JWS, nicht gehasht.";

    LEFT_OUT "Its date lies within the export, so it was left out." "Sein Datum liegt innerhalb des Exports; er wurde also weggelassen.";
    CUT_OFF "It is no older than the export's last receipt, of {end}: the export ends too early, or its end was cut off."
        "Er ist nicht älter als der letzte Beleg des Exports vom {end}: Der Export endet zu früh, oder sein Ende wurde abgeschnitten.";
    REPLACED "Another receipt with its number stands {earlier}{position}." "Ein anderer Beleg mit seiner Nummer steht {earlier}{position}.";
    PRINTED_UNVERIFIED "There is no key for its serial, which may have been misread."
        "Zu seiner Seriennummer liegt kein Schlüssel vor; vielleicht wurde sie falsch gelesen.";
    PRINTED_UNSIGNED "It was made during an outage and is unsigned, so only the paper shows that it is genuine."
        "Er wurde während eines Ausfalls erstellt und ist unsigniert; dass er echt ist, zeigt nur das Papier.";
    PRINTED_FALSE "Its own signature is false: it was misread, changed or never properly signed."
        "Seine eigene Signatur ist falsch: Er wurde falsch gelesen, verändert oder nie richtig signiert.";
    PRINTED_ELSEWHERE "It comes from another register, {register}." "Er stammt von einer anderen Kasse, {register}.";
    PRINTED_EARLIER "It is older than the first receipt of this excerpt." "Er ist älter als der erste Beleg dieses Auszugs.";

    READS_AS "It decrypts to {found}, and the amounts add up to {expected}."
        "Er ergibt entschlüsselt {found}, und die Beträge ergeben zusammen {expected}.";
    DRIFT "The counters that follow are wrong too, and the difference comes to {drift}."
        "Auch die folgenden Umsatzzähler sind falsch; die Differenz beträgt am Ende {drift}.";
    MAYBE_ALTERED "The receipt has no checked signature, so it may have been changed."
        "Der Beleg hat keine geprüfte Signatur und kann daher verändert worden sein.";
    COUNTS_TRAINING "The register adds training receipts to the counter." "Die Kasse addiert Trainingsbelege zum Umsatzzähler.";
    SKIPS_CANCELLATIONS "The register leaves cancellations out of the counter." "Die Kasse lässt Stornos im Umsatzzähler aus.";
    INVERTS_CANCELLATIONS "The register counts cancellations with the wrong sign." "Die Kasse zählt Stornos mit falschem Vorzeichen.";
    SKIPS_RATE "The register leaves the amount {field} out of the counter." "Die Kasse lässt den Betrag {field} im Umsatzzähler aus.";
    LITTLE_ENDIAN "It is stored in the wrong byte order, little-endian." "Er ist in falscher Bytereihenfolge gespeichert, Little-Endian.";
    AS_TEXT "It is written as text: {text}." "Er ist als Text geschrieben: {text}.";
    UNENCRYPTED "It is not encrypted." "Er ist nicht verschlüsselt.";
    WHOLE_EUROS "It counts whole euros instead of cents." "Er zählt ganze Euro statt Cent.";
    CARRIED_OVER "Probably a balance was carried over." "Vermutlich wurde ein Saldo übernommen.";
    KEY_OR_IV "Probably the AES key (check value {checksum}) is wrong, or the IV, which comes from the register id {register} and the number {number}."
        "Vermutlich ist der AES-Schlüssel (Prüfwert {checksum}) falsch oder der IV, der aus der Kassen-ID {register} und der Nummer {number} gebildet wird.";
    FIRST_NOISE "The first gives {found}, with the IV from the register id {register} and the number {number}."
        "Der erste ergibt {found}, mit dem IV aus der Kassen-ID {register} und der Nummer {number}.";
    KEY_CHANGED "Other counters fit, so the register probably changed its key."
        "Andere Umsatzzähler stimmen; vermutlich hat die Kasse ihren Schlüssel gewechselt.";
}
