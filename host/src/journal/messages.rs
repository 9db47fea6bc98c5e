//! Why a journal cannot do what it is asked.

tillseal_core::errors! {
    MISSING = "journal.missing"
        says "There is no such journal." "Dieses Journal gibt es nicht."
        advises "Create one first." "Legen Sie zuerst eines an.";
    EXISTS = "journal.exists"
        says "{path} exists already, and is never replaced." "{path} gibt es bereits; die Datei wird nie ersetzt."
        advises "Choose another name." "Wählen Sie einen anderen Namen.";
    NOT_COVERED = "journal.exists"
        says "{path} holds something that the new export lacks, so nothing was written."
            "{path} enthält etwas, das dem neuen Export fehlt; daher wurde nichts geschrieben."
        advises "Export to another place." "Exportieren Sie an einen anderen Ort.";
    NOT_A_JOURNAL = "journal.format"
        says "This is not a tillseal journal." "Das ist kein Journal von tillseal."
        advises "Check the path." "Prüfen Sie den Pfad.";
    OTHER_STANDARD = "journal.format"
        says "This journal belongs to the other standard." "Dieses Journal gehört zum anderen Standard."
        advises "Open an Austrian journal as an RKSV register, and a German one as an INSIKA till."
            "Öffnen Sie ein österreichisches Journal als RKSV-Kasse und ein deutsches als INSIKA-Kasse.";
    NEWER = "journal.format"
        says "The journal has the format version {version}, which only a newer tillseal reads."
            "Das Journal hat die Formatversion {version}, die erst ein neueres tillseal liest."
        advises "Install the newer release." "Installieren Sie die neuere Version.";
    NOT_YET_STORED = "journal.not_yet_stored"
        says "{cause} The TIM has signed all the same, and keeps its answer until the journal can store it."
            "{cause} Das TIM hat dennoch signiert und bewahrt seine Antwort auf, bis das Journal sie speichern kann."
        advises "Do not book it again, unless with the same request id." "Buchen Sie nicht erneut, außer mit derselben Anfrage-ID.";
    NO_CARD = "journal.no_card"
        says "The journal does not know where its TIM is." "Das Journal weiß nicht, wo sein TIM steckt."
        advises "Name the card." "Geben Sie die Karte an.";
    BACKUP = "journal.backup"
        says "This is a backup, and selling from it would fork the chain." "Das ist eine Sicherung; ein Verkauf daraus würde die Kette verzweigen."
        advises "It can be exported, or restored to a journal." "Sie lässt sich exportieren oder als Journal einspielen.";
    IS_COPY = "journal.copy"
        says "This file is a copy of the journal, or came from another disk, and signs nothing: two files that sell would fork the chain."
            "Diese Datei ist eine Kopie des Journals oder stammt von einem anderen Datenträger und signiert nichts: Zwei Dateien, die verkaufen, würden die Kette verzweigen."
        advises "Sell from the original. If this file is to take its place for good, adopt it."
            "Verkaufen Sie aus dem Original. Soll diese Datei endgültig an seine Stelle treten, übernehmen Sie sie.";
    OUTDATED = "journal.outdated"
        says "This file is outdated and signs nothing: the journal has gone on since, or was restored or adopted in another file."
            "Diese Datei ist veraltet und signiert nichts: Das Journal wurde seither weitergeführt oder in einer anderen Datei eingespielt oder übernommen."
        advises "Sell from the newest file. If that is lost, adopt this one, and the receipts that it lacks stay missing."
            "Verkaufen Sie aus der neuesten Datei. Ist sie verloren, übernehmen Sie diese; Belege, die ihr fehlen, fehlen dann weiter.";
    HANDED_OVER = "journal.handed_over"
        says "The journal was handed over, and signs nothing." "Das Journal wurde übergeben und signiert nichts."
        advises "If it is to go on in this file and in no other, adopt it." "Soll es in dieser und keiner anderen Datei weitergehen, übernehmen Sie es.";
    MOVED = "journal.moved"
        says "The journal's file was deleted, replaced or moved to another disk while it was open, so nothing was stored."
            "Die Datei des Journals wurde gelöscht, ersetzt oder auf einen anderen Datenträger verschoben, während sie offen war; es wurde nichts gespeichert."
        advises "Open the journal where it is now. If it was deleted, make a backup before you close it."
            "Öffnen Sie das Journal dort, wo es jetzt liegt. Wurde es gelöscht, sichern Sie es, bevor Sie es schließen.";
    LOCKS = "journal.locks"
        says "The journal lies on a file system whose locks would not keep a second till out, so it signs nothing."
            "Das Journal liegt auf einem Dateisystem, dessen Sperren eine zweite Kasse nicht fernhalten würden, und signiert daher nichts."
        advises "Keep it on a local disk." "Legen Sie es auf einen lokalen Datenträger.";
    BUSY = "journal.busy"
        says "Another program has kept the journal locked for two minutes, so nothing was stored."
            "Ein anderes Programm sperrt das Journal seit zwei Minuten; es wurde nichts gespeichert."
        advises "End it and try again." "Beenden Sie es und versuchen Sie es erneut.";
    IN_OLDER_RELEASE = "journal.busy"
        says "A program with an earlier tillseal has the journal open, so nothing was stored."
            "Ein Programm mit einem älteren tillseal hat das Journal offen; es wurde nichts gespeichert."
        advises "End it and try again." "Beenden Sie es und versuchen Sie es erneut.";
    MAYBE_STORED = "journal.maybe_stored"
        says "The disk did not confirm the writing, so the request may or may not be stored."
            "Der Datenträger hat das Schreiben nicht bestätigt; die Anfrage kann gespeichert sein oder nicht."
        advises "Do not book it anew. Once the disk works, look up its request id, or repeat it with that id; without one, look at the last receipt."
            "Buchen Sie sie nicht neu. Sobald der Datenträger funktioniert, schlagen Sie ihre Anfrage-ID nach oder wiederholen Sie sie mit dieser ID; ohne ID sehen Sie sich den letzten Beleg an.";
    DAMAGED = "journal.damaged"
        says "The journal is damaged, and signs nothing because a receipt could come out wrong."
            "Das Journal ist beschädigt und signiert nichts, weil ein Beleg falsch werden könnte."
        advises "Export it and keep the file. Then restore a backup, or begin a new journal that takes over from this one."
            "Exportieren Sie es und bewahren Sie die Datei auf. Spielen Sie dann eine Sicherung ein, oder beginnen Sie ein neues Journal, das dieses fortführt.";
    NOT_COPIED = "journal.damaged"
        says "The file is damaged, so no copy of it was made. {damage}" "Die Datei ist beschädigt; daher wurde keine Kopie erstellt. {damage}"
        advises "Export it to save what is readable, and restore an earlier backup."
            "Exportieren Sie sie, um das Lesbare zu retten, und spielen Sie eine frühere Sicherung ein.";
    EXPORT_INCOMPLETE = "journal.export_incomplete"
        says "The journal is damaged. The export was written with all that is readable (entries: {written}). {damage}"
            "Das Journal ist beschädigt. Der Export wurde mit allem Lesbaren geschrieben (Einträge: {written}). {damage}"
        advises "Keep the journal and this export, and restore a backup." "Bewahren Sie das Journal und diesen Export auf und spielen Sie eine Sicherung ein.";
    TAMPERED = "journal.tampered"
        says "Another program has removed or changed receipts in the journal." "Ein anderes Programm hat Belege im Journal entfernt oder verändert."
        advises "An export writes what is left. Restore a backup with the later receipts."
            "Ein Export schreibt, was übrig ist. Spielen Sie eine Sicherung mit den späteren Belegen ein.";
    READ_ONLY = "journal.read_only"
        says "The journal or its disk is read-only, so nothing was stored." "Das Journal oder sein Datenträger ist schreibgeschützt; es wurde nichts gespeichert."
        advises "Make it writable and open it again." "Erlauben Sie das Schreiben und öffnen Sie es erneut.";
    DISK_FULL = "journal.disk_full"
        says "The disk is full, so nothing was stored." "Der Datenträger ist voll; es wurde nichts gespeichert."
        advises "Free some space and try again; earlier receipts are safe." "Schaffen Sie Platz und versuchen Sie es erneut; frühere Belege sind sicher.";
    STORAGE = "journal.storage"
        says "The journal cannot be read or written: {reason}." "Das Journal lässt sich nicht lesen oder schreiben: {reason}."
        advises "Check that the disk works and is not full, then repeat the request with the same request id."
            "Prüfen Sie, ob der Datenträger funktioniert und nicht voll ist, und wiederholen Sie die Anfrage mit derselben Anfrage-ID.";
    TIME_ZONE = "journal.time_zone"
        says "There is no time zone {name}." "Die Zeitzone {name} gibt es nicht."
        advises "Give a name such as Europe/Berlin." "Geben Sie einen Namen wie Europe/Berlin an.";
    CLOCK = "journal.clock"
        says "The clock says {now}, but the last record was made at {last}, so nothing was signed."
            "Die Uhr zeigt {now}, der letzte Datensatz entstand aber {last}; es wurde nichts signiert."
        advises "Correct the clock, or confirm that it is right, or have the last record's time held."
            "Stellen Sie die Uhr richtig, bestätigen Sie sie, oder lassen Sie die Zeit des letzten Datensatzes beibehalten.";
    SOFTWARE_KEY = "journal.software_key"
        says "The register signs with a card, token or service ({serial}), and a software key cannot stand in for that: an outage would pass for a signed receipt."
            "Die Kasse signiert mit einer Karte, einem Token oder einem Dienst ({serial}); ein Software-Schlüssel kann das nicht ersetzen, denn ein Ausfall sähe wie ein signierter Beleg aus."
        advises "Use another card, token or service. Sales go on without one, as outage receipts."
            "Verwenden Sie eine andere Karte, ein Token oder einen Dienst. Bis dahin entstehen Ausfallbelege.";
    NO_AES_KEY = "journal.aes_key"
        says "The register's AES key is kept outside the journal, and was not supplied." "Der AES-Schlüssel der Kasse liegt außerhalb des Journals und wurde nicht angegeben."
        advises "Supply it whenever the journal is made or opened." "Geben Sie ihn an, wann immer das Journal angelegt oder geöffnet wird.";
    AES_KEY_INSIDE = "journal.aes_key"
        says "The journal holds its AES key itself, and needs no key file." "Das Journal enthält seinen AES-Schlüssel selbst und braucht keine Schlüsseldatei."
        advises "Leave the key file out." "Lassen Sie die Schlüsseldatei weg.";
    REQUEST_ID = "journal.request_id"
        says "A request id must have 1 to {limit} bytes." "Eine Anfrage-ID muss 1 bis {limit} Bytes haben."
        advises "Use the number of the basket, for instance." "Verwenden Sie zum Beispiel die Nummer des Warenkorbs.";
    REQUEST_GIVEN_UP = "journal.request_given_up"
        says "The request {id} was given up when a gap was accepted, and the card may have counted it."
            "Die Anfrage {id} wurde mit einer hingenommenen Lücke aufgegeben; die Karte kann sie gezählt haben."
        advises "To book it again all the same, give it a new request id." "Um sie dennoch erneut zu buchen, geben Sie ihr eine neue Anfrage-ID.";
    REQUEST_CONFLICT = "journal.request_conflict"
        says "The request id {id} belongs to receipt no. {number}, which has other amounts, another kind or another number."
            "Die Anfrage-ID {id} gehört zu Beleg Nr. {number}, der andere Beträge, eine andere Art oder eine andere Nummer hat."
        advises "Give each sale a request id of its own." "Geben Sie jedem Umsatz eine eigene Anfrage-ID.";
    TIM_REQUEST_CONFLICT = "journal.request_conflict"
        says "The request id {id} belongs to no. {number}, which has another content." "Die Anfrage-ID {id} gehört zu Nr. {number} mit einem anderen Inhalt."
        advises "Give each request an id of its own." "Geben Sie jeder Anfrage eine eigene ID.";
    RECORD_TOO_LONG = "journal.record"
        says "The record passes the limit of {limit} MiB." "Der Datensatz überschreitet die Grenze von {limit} MiB."
        advises "Keep only the items of this sale in it." "Führen Sie darin nur die Positionen dieses Umsatzes.";
    RECORD_NOT_JSON = "journal.record"
        says "The record is not JSON, at line {line}, column {column}." "Der Datensatz ist in Zeile {line}, Spalte {column} kein JSON."
        advises "Correct it there." "Berichtigen Sie ihn dort.";
    RECORDS_FILE = "journal.record"
        says "Line {line} is not a receipt's record." "Zeile {line} ist kein Datensatz eines Belegs."
        advises "Supply the file as the export wrote it." "Geben Sie die Datei so an, wie der Export sie geschrieben hat.";
    NO_RECEIPT = "journal.no_receipt"
        says "The journal has no receipt no. {number}." "Das Journal hat keinen Beleg Nr. {number}."
        advises "Give the number as the receipt shows it." "Geben Sie die Nummer so an, wie der Beleg sie zeigt.";
    ENTRY_DAMAGED = "journal.damaged"
        says "The journal's entry at position {entry} is missing or has changed, so a list or a sum with it would be wrong."
            "Der Eintrag des Journals an Position {entry} fehlt oder hat sich verändert; eine Liste oder Summe damit wäre falsch."
        advises "Export the journal, which rescues all that is readable and names the damage."
            "Exportieren Sie das Journal; dabei wird alles Lesbare gerettet und der Schaden benannt.";
    REVERSED = "journal.selection"
        says "The selection ends before it begins." "Die Auswahl endet, bevor sie beginnt."
        advises "Give the earlier day or number first." "Geben Sie den früheren Tag oder die frühere Nummer zuerst an.";
    NOTHING_TO_EXPORT = "journal.no_receipt"
        says "No receipt lies in that period." "In diesem Zeitraum liegt kein Beleg."
        advises "Choose another period." "Wählen Sie einen anderen Zeitraum.";
    NO_DEVICE = "journal.device"
        says "No signing device of the register has the serial {serial}." "Keine Signaturerstellungseinheit der Kasse hat die Seriennummer {serial}."
        advises "Its status lists them." "Ihr Status listet sie auf.";
    SERIAL_TAKEN = "journal.device"
        says "The journal knows another key as {serial}." "Das Journal kennt unter {serial} einen anderen Schlüssel."
        advises "A new key needs a key id of its own." "Ein neuer Schlüssel braucht eine eigene Schlüssel-ID.";
    UNREADABLE = "journal.receipts"
        says "The entry at position {entry} is not a readable receipt." "Der Eintrag an Position {entry} ist kein lesbarer Beleg."
        advises "Verify the file to see why." "Eine Prüfung der Datei zeigt, warum.";
    LATER_INCOMPLETE = "journal.receipts"
        says "The files with the later receipts are damaged, or end before the backup does, so they do not show where the register stopped."
            "Die Dateien mit den späteren Belegen sind beschädigt oder enden vor der Sicherung; sie zeigen daher nicht, wo die Kasse stehen blieb."
        advises "Supply a whole export that reaches the last receipt." "Geben Sie einen ganzen Export an, der bis zum letzten Beleg reicht.";
    FORKED = "journal.receipts"
        says "The later receipts fork: no. {number} has the same predecessor as another."
            "Die späteren Belege verzweigen sich: Nr. {number} hat denselben Vorgänger wie ein anderer."
        advises "Supply one branch only." "Geben Sie nur einen Zweig an.";
    GOES_ON_ELSEWHERE = "journal.goes_on_elsewhere"
        says "The register's journal {path} has later receipts, which would be left behind, so the chain would fork. Nothing was changed."
            "Das Journal der Kasse, {path}, enthält spätere Belege, die zurückblieben; die Kette würde sich verzweigen. Es wurde nichts geändert."
        advises "Go on with that journal, or with a new backup or export of it. To give its later receipts up, rename it first."
            "Arbeiten Sie mit jenem Journal weiter oder mit einer neuen Sicherung oder einem neuen Export davon. Um seine späteren Belege aufzugeben, benennen Sie es zuvor um.";
    NOT_READ_WHOLE = "journal.receipts"
        says "{files}: {cause} The register's last receipt may be in what is damaged or was not used, so no journal was made."
            "{files}: {cause} Der letzte Beleg der Kasse kann im beschädigten oder nicht verwendeten Teil liegen; daher wurde kein Journal angelegt."
        advises "Supply only this register's receipts, in files that can be read whole." "Geben Sie nur Belege dieser Kasse an, in Dateien, die sich ganz lesen lassen.";
    RECORDS_GO_ON = "journal.receipts"
        says "{path} names a later receipt than the last one supplied." "{path} nennt einen späteren Beleg als den letzten angegebenen."
        advises "Supply the export that it was written with." "Geben Sie den Export an, mit dem die Datei geschrieben wurde.";
}
