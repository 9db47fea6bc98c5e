//! Faults in how receipts follow each other: the start, the chain and the counter.

use crate::report::{catalogue, phrases};

catalogue! {
    START_MISSING = "start.missing", Unchecked, Fails, Each, "RKSV Anlage Z 4"
        says "The export is an excerpt: its first receipt is not a start receipt, and is chained to {found}, not to the register id ({expected}). What came before was not checked."
            "Der Export ist ein Auszug: Sein erster Beleg ist kein Startbeleg und ist mit {found} verkettet, nicht mit der Kassen-ID ({expected}). Was davor liegt, wurde nicht geprüft."
        advises "Check it together with the earlier parts, or go on from the state that their check saved."
            "Prüfen Sie ihn gemeinsam mit den früheren Teilen oder setzen Sie beim Stand fort, den deren Prüfung gespeichert hat.";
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
    START_AFTER_SISTER = "start.closed_system", Note, Passes, Each, "RKSV Anlage Z 4"
        says "The start receipt is chained to that of the register {register}, which belongs to the same closed system."
            "Der Startbeleg ist mit dem der Kasse {register} verkettet, die zum selben geschlossenen Gesamtsystem gehört."
        advises "Nothing needs doing. Keep both exports together, since only the other one shows that this is the start."
            "Es ist nichts zu tun. Bewahren Sie beide Exporte gemeinsam auf, denn nur der andere zeigt, dass dies der Anfang ist.";
    START_CHAIN = "start.chain", Error, Fails, Each, "RKSV Anlage Z 4"
        says "The start receipt's chain value is {found}; it must be {expected}, the first 8 bytes of the SHA-256 digest of the register id {register}."
            "Der Verkettungswert des Startbelegs ist {found}; er muss {expected} sein, die ersten 8 Bytes des SHA-256-Hashwerts der Kassen-ID {register}."
        advises "Have the register hash its id exactly as the receipt carries it, in UTF-8."
            "Die Kasse muss ihre ID genau so hashen, wie sie am Beleg steht, in UTF-8.";
    START_DOUBTFUL = "start.doubtful", Warning, Blind, Each, "RKSV Anlage Z 4"
        says "This null receipt looks like a start receipt, but its chain value is {found}. The start receipt of the register {register} must carry {expected}."
            "Dieser Nullbeleg sieht wie ein Startbeleg aus, aber sein Verkettungswert ist {found}. Der Startbeleg der Kasse {register} muss {expected} tragen."
        advises "If it is the register's first receipt, it is wrong: ask the register's maker. For a later null receipt this is as it should be."
            "Ist er der erste Beleg der Kasse, so ist er falsch: Wenden Sie sich an den Kassenhersteller. Bei einem späteren Nullbeleg ist das richtig so.";
    EARLIER_PART = "start.earlier_part", Unchecked, Blind, Each, "RKSV Anlage Z 4"
        says "This export continues a saved state whose receipts were invalid or not fully checked, so what it builds on is not proven."
            "Dieser Export setzt einen gespeicherten Stand fort, dessen Belege ungültig oder nicht vollständig geprüft waren; worauf er aufbaut, ist daher nicht nachgewiesen."
        advises "See the reports on the earlier parts, supply what they ask for, and check all parts together."
            "Beachten Sie die Berichte zu den früheren Teilen, ergänzen Sie, was dort fehlt, und prüfen Sie alle Teile gemeinsam.";

    BROKEN = "chain.broken", Error, Fails, Runs, "RKSV Anlage Z 4"
        says "The chain breaks between receipt no. {previous} and this one: the chain value is {found}, expected {expected}. The two are dated {previous_time} and {next_time}."
            "Die Kette bricht zwischen Beleg Nr. {previous} und diesem: Der Verkettungswert ist {found}, erwartet wird {expected}. Die beiden sind mit {previous_time} und {next_time} datiert."
        advises "Export again, whole and in the order of signing: an export by date drops receipts made under a wrong clock. If the break stays, the owner must explain it."
            "Exportieren Sie erneut, vollständig und in der Reihenfolge des Signierens: Ein Export nach Datum verliert Belege mit falscher Uhrzeit. Bleibt der Bruch, muss der Unternehmer ihn erklären.";
    HIDDEN_GAP = "chain.hidden_gap", Warning, Blind, Each, "RKSV Anlage Z 4"
        says "The link from receipt no. {previous} of {previous_time} to this one of {next_time} cannot be checked, because one of them is faulty. Receipts may be missing here as well."
            "Die Verkettung von Beleg Nr. {previous} vom {previous_time} zu diesem vom {next_time} lässt sich nicht prüfen, weil einer der beiden fehlerhaft ist. Hier können zusätzlich Belege fehlen."
        advises "Compare the receipt numbers on both sides with the register's own record."
            "Vergleichen Sie die Belegnummern auf beiden Seiten mit den Aufzeichnungen der Kasse.";
    INPUT = "chain.input", Error, Fails, Habit, "RKSV Anlage Z 4"
        says "The chain value is {found}; it must be {expected}, the first 8 bytes of the SHA-256 digest of the previous JWS."
            "Der Verkettungswert ist {found}; er muss {expected} sein, die ersten 8 Bytes des SHA-256-Hashwerts der vorigen JWS."
        advises "Have the register hash the whole previous JWS, in base64url without padding. Signed receipts cannot be repaired."
            "Die Kasse muss die ganze vorige JWS hashen, in Base64url ohne Padding. Signierte Belege lassen sich nicht reparieren.";
    FROZEN = "chain.frozen", Error, Fails, Habit, "RKSV Anlage Z 4, 6"
        says "The chain stands still during an outage, and does not run over the unsigned receipts: the chain value is still {found}, where it must be {expected}."
            "Die Kette steht während eines Ausfalls still und läuft nicht über die unsignierten Belege: Der Verkettungswert ist noch {found}, muss aber {expected} sein."
        advises "Have the register chain each receipt to the one before it, signed or not. Nothing protects the unsigned receipts that the chain leaves out."
            "Die Kasse muss jeden Beleg mit dem vorigen verketten, ob signiert oder nicht. Nichts schützt die unsignierten Belege, die die Kette auslässt.";
    DUPLICATE = "chain.duplicate", Error, Fails, Runs, "RKSV Anlage Z 3"
        says "The same receipt is exported twice: it also stands {earlier}{position}."
            "Derselbe Beleg ist zweimal exportiert: Er steht auch {earlier}{position}."
        advises "Export each receipt once; the parts of an export must not overlap. The totals count it once."
            "Exportieren Sie jeden Beleg einmal; Teile eines Exports dürfen sich nicht überschneiden. In den Summen zählt er einmal.";
    RESTART = "chain.restart", Error, Fails, Each, "RKSV Anlage Z 4"
        says "A second start receipt begins a new chain for the register {register}: its chain value is {found}, expected {expected}. The old chain ends on {previous_time}, and the new one begins on {next_time}."
            "Ein zweiter Startbeleg beginnt eine neue Kette für die Kasse {register}: Sein Verkettungswert ist {found}, erwartet wird {expected}. Die alte Kette endet am {previous_time}, die neue beginnt am {next_time}."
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
    PRINTED_DIFFERS = "chain.printed_differs", Unchecked, Blind, Listed, "RKSV Anlage Z 12, 13"
        says "The export has the signature of the printed receipt no. {number} of {time}, for {amount}, but not the same text."
            "Der Export enthält die Signatur des gedruckten Belegs Nr. {number} vom {time} über {amount}, aber nicht denselben Text."
        advises "Scan it again. If the difference stays, the paper does not show what the register signed, and nobody can verify it."
            "Scannen Sie ihn erneut. Bleibt der Unterschied, zeigt das Papier nicht, was die Kasse signiert hat, und niemand kann es prüfen.";
    PRINTED_TRAINING = "chain.printed_training", Warning, Blind, Listed, "RKSV Anlage Z 4, 9"
        says "The printed receipt no. {number} of {time}, for {amount}, was booked as training, so it is in neither the turnover nor the counter."
            "Der gedruckte Beleg Nr. {number} vom {time} über {amount} wurde als Training gebucht und zählt daher weder zum Umsatz noch zum Umsatzzähler."
        advises "If a customer paid for it, a sale was not recorded as one. The owner must explain it."
            "Hat ein Kunde dafür bezahlt, wurde ein Umsatz nicht als solcher erfasst. Der Unternehmer muss das erklären.";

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
        advises "A new register's counter starts at zero. Find out what the register encrypted here."
            "Der Umsatzzähler einer neuen Kasse beginnt bei null. Klären Sie, was die Kasse hier verschlüsselt hat.";
    COUNTER_METHOD = "counter.method", Error, Fails, Habit, "RKSV Anlage Z 8, 9"
        says "The AES key is right, but the register encrypts its counter wrongly."
            "Der AES-Schlüssel stimmt, aber die Kasse verschlüsselt ihren Umsatzzähler falsch."
        advises "Have the register encrypt the big-endian total with the key's 32 bytes. The IV is the first 16 bytes of the SHA-256 digest of the register id and the receipt number, in UTF-8."
            "Die Kasse muss die Summe als Big-Endian-Zahl mit den 32 Bytes des Schlüssels verschlüsseln. Der IV sind die ersten 16 Bytes des SHA-256-Hashwerts von Kassen-ID und Belegnummer, in UTF-8.";
    AES_WRONG = "counter.wrong_key", Unchecked, Fails, Habit, "RKSV Anlage Z 8, 9"
        says "The AES key (check value {checksum}) does not fit: the counters decrypt to noise, and could not be checked."
            "Der AES-Schlüssel (Prüfwert {checksum}) passt nicht: Die Umsatzzähler ergeben entschlüsselt Zufallswerte und konnten nicht geprüft werden."
        advises "Make sure that it is this register's key: compare the check value with the key in the register and the one in FinanzOnline."
            "Vergewissern Sie sich, dass es der Schlüssel dieser Kasse ist: Vergleichen Sie den Prüfwert mit dem Schlüssel in der Kasse und dem in FinanzOnline.";
    UNCONFIRMED = "counter.unconfirmed", Note, Passes, Habit, "RKSV Anlage Z 10"
        says "The turnover counter is not shown, because nothing confirms that the AES key is this register's."
            "Der Umsatzzähler wird nicht angezeigt, weil nichts bestätigt, dass der AES-Schlüssel zu dieser Kasse gehört."
        advises "Check it together with the register's start receipt or its export."
            "Prüfen Sie ihn gemeinsam mit dem Startbeleg oder dem Export der Kasse.";
    NOT_READ = "counter.not_read", Note, Passes, Habit, "RKSV Anlage Z 10"
        says "The turnover counter was not read, because there is no AES key."
            "Der Umsatzzähler wurde nicht gelesen, weil kein AES-Schlüssel vorliegt."
        advises "The register's owner can supply the AES key, alone or in a key file."
            "Der Inhaber der Kasse kann den AES-Schlüssel angeben, allein oder in einer Schlüsseldatei.";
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
    ORDER "The receipts are out of order: the predecessor of {here} is {other}, which comes later."
        "Die Belege stehen in falscher Reihenfolge: Der Vorgänger von {here} ist {other} und kommt erst später.";
    INSERTED "This receipt does not belong here: the chain goes on without it, with {other}."
        "Dieser Beleg gehört nicht hierher: Die Kette geht ohne ihn weiter, mit {other}.";
    FORK "The chain forks: this receipt follows {other}, as another does already."
        "Die Kette verzweigt sich: Dieser Beleg folgt auf {other}, wie schon ein anderer.";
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
    EVERY_LINK "Every link from here on breaks, so gaps cannot be told from the chain."
        "Von hier an bricht jede Verkettung; Lücken sind an der Kette daher nicht erkennbar.";
    NOT_HASHED "The value found is the start of the previous JWS, not hashed."
        "Der gefundene Wert ist der Anfang der vorigen JWS, nicht gehasht.";

    LEFT_OUT "Its date lies within the export, so it was left out." "Sein Datum liegt innerhalb des Exports; er wurde also weggelassen.";
    CUT_OFF "It is no older than the export's last receipt, of {end}: the export ends too early, or its end was cut off."
        "Er ist nicht älter als der letzte Beleg des Exports vom {end}: Der Export endet zu früh, oder sein Ende wurde abgeschnitten.";
    REPLACED "Another receipt with its number stands {earlier}{position}." "Ein anderer Beleg mit seiner Nummer steht {earlier}{position}.";
    FIELD_DIFFERS "The {field} differs: it is {printed} on paper and {exported} in the export."
        "{field} weicht ab: Am Papier steht {printed}, im Export {exported}.";
    MORE_DIFFER "In all, {fields} fields differ." "Insgesamt weichen {fields} Felder ab.";
    PRINTED_UNVERIFIED "There is no key for its serial, which may have been misread."
        "Zu seiner Seriennummer liegt kein Schlüssel vor; vielleicht wurde sie falsch gelesen.";
    PRINTED_UNSIGNED "It was made during an outage and is unsigned, so only the paper shows that it is genuine."
        "Er wurde während eines Ausfalls erstellt und ist unsigniert; dass er echt ist, zeigt nur das Papier.";
    PRINTED_FALSE "Its own signature is false: it was misread, changed or never properly signed."
        "Seine eigene Signatur ist falsch: Er wurde falsch gelesen, verändert oder nie richtig signiert.";
    PRINTED_ELSEWHERE "It comes from another register, {register}." "Er stammt von einer anderen Kasse, {register}.";
    PRINTED_IN_MISSING_PART "It is from the time of a part that is missing." "Er stammt aus der Zeit eines Teils, der fehlt.";
    PRINTED_IN_UNREAD_PART "It is newer than the last receipt, and may be in a file that was not read."
        "Er ist jünger als der letzte Beleg und kann in einer Datei stehen, die nicht gelesen wurde.";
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
    LAGS "The register writes the counter before it adds the receipt's own amounts."
        "Die Kasse schreibt den Umsatzzähler, bevor sie die Beträge des Belegs addiert.";
    DROPS_AMOUNT_SIGN "The register adds a negative amount as a positive one." "Die Kasse addiert einen negativen Betrag als positiven.";
    DROPS_TOTAL_SIGN "The register writes a negative total without its sign, as its absolute value."
        "Die Kasse schreibt eine negative Summe ohne Vorzeichen, als Absolutbetrag.";
    STOPS_AT_ZERO "The register writes zero where the total is negative." "Die Kasse schreibt null, wo die Summe negativ ist.";
    AS_UNSIGNED "The register writes a negative total as an unsigned {bits}-bit number; its sign must fill the whole counter."
        "Die Kasse schreibt eine negative Summe als vorzeichenlose {bits}-Bit-Zahl; das Vorzeichen muss den ganzen Umsatzzähler füllen.";
    SIGN_BIT "The register writes a negative total as a sign bit and its absolute value, not in two's complement."
        "Die Kasse schreibt eine negative Summe als Vorzeichenbit und Absolutbetrag statt im Zweierkomplement.";
    WRAPS "The register keeps only 32 bits of the total, which have overflowed." "Die Kasse behält nur 32 Bit der Summe, und die sind übergelaufen.";
    LITTLE_ENDIAN "The counter is stored in the wrong byte order, little-endian." "Der Umsatzzähler ist in falscher Bytereihenfolge gespeichert, Little-Endian.";
    AS_TEXT "It is written as text: {text}." "Er ist als Text geschrieben: {text}.";
    UNENCRYPTED "It is not encrypted." "Er ist nicht verschlüsselt.";
    WHOLE_EUROS "It counts whole euros instead of cents." "Er zählt ganze Euro statt Cent.";
    CARRIED_OVER "The later counters go on from this balance." "Die späteren Umsatzzähler setzen bei diesem Saldo fort.";
    NOISE "noise" "einen Zufallswert";

    FIRST_IV "The first was decrypted with the IV from the register id {register} and the number {number}."
        "Der erste wurde mit dem IV aus der Kassen-ID {register} und der Nummer {number} entschlüsselt.";
    OTHERS_FIT "Other counters do fit it, so the register made these with another key or IV."
        "Andere Umsatzzähler passen zu ihm; diese hat die Kasse also mit einem anderen Schlüssel oder IV erstellt.";
    NO_OTHER_FITS "Nor does any other of the {given} keys that were given." "Auch kein anderer der {given} angegebenen Schlüssel passt.";
    OTHER_REGISTERS_FILE "It comes from the key file of another register: none of that file's certificates and keys has signed these receipts."
        "Er stammt aus der Schlüsseldatei einer anderen Kasse: Keines ihrer Zertifikate und keiner ihrer Schlüssel hat diese Belege signiert.";
    SHORT_KEY_FITS "It fits the counters, so the register does encrypt with it." "Er passt zu den Umsatzzählern; die Kasse verschlüsselt also tatsächlich damit.";
    KEY_AS_TEXT "It uses the first 32 characters of the key's base64 text instead of the key's bytes."
        "Sie verwendet die ersten 32 Zeichen des Base64-Texts des Schlüssels statt seiner Bytes.";
    IV_SWAPPED "Its IV has the receipt number before the register id." "In ihrem IV steht die Belegnummer vor der Kassen-ID.";
    IV_SEPARATOR "Its IV has a _ between the register id and the receipt number." "In ihrem IV steht ein _ zwischen Kassen-ID und Belegnummer.";
    IV_ONLY_ID "Its IV comes from the register id alone." "Ihr IV wird allein aus der Kassen-ID gebildet.";
    IV_ONLY_NUMBER "Its IV comes from the receipt number alone." "Ihr IV wird allein aus der Belegnummer gebildet.";
    IV_LAST_BYTES "Its IV is the last 16 bytes of the digest." "Ihr IV sind die letzten 16 Bytes des Hashwerts.";
    IV_HEX "Its IV is the first 16 hexadecimal digits of the digest." "Ihr IV sind die ersten 16 Hexadezimalziffern des Hashwerts.";
    IV_UNHASHED "Its IV is the register id and the receipt number, not hashed." "Ihr IV sind Kassen-ID und Belegnummer, nicht gehasht.";
    IV_ZERO "Its IV is all zeros." "Ihr IV besteht aus Nullen.";
    IV_LATIN_1 "Its IV is hashed from text in Latin-1." "Ihr IV wird aus Text in Latin-1 gehasht.";
    IV_UTF_16 "Its IV is hashed from text in UTF-16." "Ihr IV wird aus Text in UTF-16 gehasht.";
}
