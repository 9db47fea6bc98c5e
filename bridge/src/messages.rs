//! Why a call from another language fails.

tillseal_core::errors! {
    VALUE = "argument.value"
        says "{value} is not a possible value for `{name}`." "{value} ist kein möglicher Wert für `{name}`."
        advises "Correct the program that makes this call." "Berichtigen Sie das Programm, das diesen Aufruf macht.";
    CHOICE = "argument.value"
        says "`{name}` must be one of {choices}, not {value}." "`{name}` muss eines von {choices} sein, nicht {value}."
        advises "Correct the program that makes this call." "Berichtigen Sie das Programm, das diesen Aufruf macht.";
    MISUSE = "argument.value"
        says "{rule}" "Der Aufruf ist fehlerhaft: {rule}"
        advises "Correct the program that makes this call." "Berichtigen Sie das Programm, das diesen Aufruf macht.";
    NO_LOOKUP = "argument.value"
        says "The request brings its own receipt number, but there is no way to ask whether that is used."
            "Die Anfrage bringt eine eigene Belegnummer mit, aber es lässt sich nicht fragen, ob diese vergeben ist."
        advises "Give the register a function that looks numbers up, since one must never repeat."
            "Geben Sie der Kasse eine Funktion, die Nummern nachschlägt, denn keine darf sich wiederholen.";
    NOT_RKSV = "argument.value"
        says "This report is not that of an RKSV export." "Dieser Bericht gehört zu keinem RKSV-Export."
        advises "Audit the register's export first." "Prüfen Sie zuerst den Export der Kasse.";
    NO_OWN_DEVICE = "argument.value"
        says "This journal has no device that was registered with a signer or a card of your own."
            "Dieses Journal hat keine Einheit, die mit einem eigenen Signer oder einer eigenen Karte angemeldet wurde."
        advises "Name the serial of the device, or attach none." "Geben Sie die Seriennummer der Einheit an, oder übergeben Sie keinen Signer.";
    BUSY = "argument.busy"
        says "A callback has called the object that is waiting for it." "Ein Callback hat das Objekt aufgerufen, das auf ihn wartet."
        advises "Let it return first." "Lassen Sie ihn zuerst zurückkehren.";
    FINISHED = "argument.finished"
        says "This audit has finished." "Diese Prüfung ist beendet."
        advises "Begin another." "Beginnen Sie eine neue.";
    PANIC = "internal.panic"
        says "tillseal has a fault: {reason}." "tillseal hat einen Fehler: {reason}."
        advises "Free the objects of that call, and report it." "Geben Sie die Objekte dieses Aufrufs frei, und melden Sie ihn.";
    UNWRITTEN = "output.write"
        says "The program could not write a piece of the export, which is incomplete." "Das Programm konnte ein Stück des Exports nicht schreiben; er ist unvollständig."
        advises "Mend the cause, and write it anew." "Beheben Sie die Ursache und schreiben Sie ihn neu.";
    LOOKUP = "register.lookup"
        says "The till could not look up a receipt number, so no receipt was made: {reason}."
            "Die Kasse konnte eine Belegnummer nicht nachschlagen; es wurde kein Beleg erstellt: {reason}."
        advises "Try again once its database works." "Versuchen Sie es erneut, sobald ihre Datenbank funktioniert.";
    STORE_READ = "register.store"
        says "The till's database cannot be read, so no receipt was made: {reason}."
            "Die Datenbank der Kasse ist nicht lesbar; es wurde kein Beleg erstellt: {reason}."
        advises "Try again once it works." "Versuchen Sie es erneut, sobald sie funktioniert.";
    STORE_WRITE = "register.maybe_stored"
        says "The till's database did not confirm the writing, so the request may or may not be stored: {reason}."
            "Die Datenbank der Kasse hat das Schreiben nicht bestätigt; die Anfrage kann gespeichert sein oder nicht: {reason}."
        advises "Do not book it anew. Once the database works, repeat it with the same request id."
            "Buchen Sie sie nicht neu. Wiederholen Sie sie mit derselben Anfrage-ID, sobald die Datenbank funktioniert.";
    STORE_CONTENDED = "register.busy"
        says "The stored state changed {count} times while this request was booked, so nothing was stored."
            "Der gespeicherte Zustand hat sich {count}-mal geändert, während diese Anfrage gebucht wurde; es wurde nichts gespeichert."
        advises "Let the programs that share this register take turns, and check that the store compares states as it should."
            "Lassen Sie die Programme, die sich diese Kasse teilen, nacheinander buchen, und prüfen Sie, ob der Speicher die Zustände richtig vergleicht.";
    STORE_EMPTY = "register.missing"
        says "The till's database holds no register." "Die Datenbank der Kasse enthält keine Kasse."
        advises "Start one first, or check that this is the right database." "Starten Sie zuerst eine, oder prüfen Sie, ob das die richtige Datenbank ist.";
    STORE_TAKEN = "register.exists"
        says "The till's database holds a register already, which is never replaced." "Die Datenbank der Kasse enthält bereits eine Kasse; sie wird nie ersetzt."
        advises "Go on with that one, or use another database." "Fahren Sie mit dieser fort, oder verwenden Sie eine andere Datenbank.";
    REQUEST_ID = "register.request_id"
        says "The request id is empty." "Die Anfrage-ID ist leer."
        advises "Use the number of the basket, for instance." "Verwenden Sie zum Beispiel die Nummer des Warenkorbs.";
    REQUEST_CONFLICT = "register.request_conflict"
        says "The request id {id} is stored with receipt no. {number}, which is not what is asked for now."
            "Die Anfrage-ID {id} ist mit Beleg Nr. {number} gespeichert, der nicht das ist, was jetzt verlangt wird."
        advises "Give each sale a request id of its own." "Geben Sie jedem Umsatz eine eigene Anfrage-ID.";
}
