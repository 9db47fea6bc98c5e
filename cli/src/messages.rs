//! Why the command itself refuses.

tillseal_core::errors! {
    ARGUMENTS = "usage"
        says "The arguments are wrong: {cause}." "Die Argumente sind fehlerhaft: {cause}."
        advises "--help lists them." "--help zählt sie auf.";
    NOT_SHOWN = "output.not_shown"
        says "{cause} Receipt no. {number} is stored, and tillseal {show} prints it." "{cause} Beleg Nr. {number} ist gespeichert; tillseal {show} gibt ihn aus."
        advises "Do not book it again." "Buchen Sie ihn nicht erneut.";
    UNKNOWN_REQUEST = "journal.no_receipt"
        says "Nothing is stored under this request id." "Unter dieser Anfrage-ID ist nichts gespeichert."
        advises "So that request can be made again." "Diese Anfrage lässt sich also erneut stellen.";
    IN_USE = "usage"
        says "This is in use as an input or as another output." "Das wird schon als Eingabe oder für eine andere Ausgabe verwendet."
        advises "Choose a file of its own." "Wählen Sie eine eigene Datei.";
    REVERSED = "usage"
        says "--from lies after --{end}." "--from liegt nach --{end}."
        advises "Swap them." "Vertauschen Sie die beiden.";
    NO_SECRET = "usage"
        says "No PIN or password was given in --secret-file or {variable}." "Weder --secret-file noch {variable} nennt eine PIN oder ein Passwort."
        advises "Use one of them, or run the command in a terminal, where it asks." "Verwenden Sie eines davon, oder starten Sie den Befehl in einem Terminal, wo er danach fragt.";
    UNCONFIRMED = "usage"
        says "Nothing was changed, since this step is final." "Nichts wurde geändert, da dieser Schritt endgültig ist."
        advises "--yes confirms it." "--yes bestätigt ihn.";
    NOT_HEX = "usage"
        says "The hexadecimal text is faulty at line {line}, column {column}." "Der Hexadezimaltext ist in Zeile {line}, Spalte {column} fehlerhaft."
        advises "That character is no hexadecimal digit." "Dieses Zeichen ist keine Hexadezimalziffer.";
    ODD_HEX = "usage"
        says "The hexadecimal text is faulty at line {line}, column {column}." "Der Hexadezimaltext ist in Zeile {line}, Spalte {column} fehlerhaft."
        advises "An odd number of digits begins there, but each byte has two." "Dort beginnt eine ungerade Zahl von Ziffern; jedes Byte hat aber zwei.";
    FORMAT = "usage"
        says "{finding}" "{finding}"
        advises "tillseal verify checks the whole file." "tillseal verify prüft die ganze Datei.";

    // verify
    ONE_EXPORT = "usage"
        says "--state, --save-state and --printed are for one export." "--state, --save-state und --printed gelten für einen Export."
        advises "Name one file, or add --series if the files are its parts." "Geben Sie eine Datei an, oder --series, wenn die Dateien seine Teile sind.";
    STDIN_TWICE = "usage"
        says "Standard input (-) can be read only once." "Die Standardeingabe (-) kann nur einmal gelesen werden."
        advises "Name files for the other inputs." "Geben Sie für die anderen Eingaben Dateien an.";
    NOT_A_FILE = "usage"
        says "verify reads files." "verify liest Dateien."
        advises "Pass a receipt's text on standard input: echo '_R1-…' | tillseal verify -" "Übergeben Sie den Text eines Belegs über die Standardeingabe: echo '_R1-…' | tillseal verify -";
    NO_COUNTER = "usage"
        says "This is INSIKA's XML, which has no encrypted counter." "Das ist INSIKA-XML, das keinen verschlüsselten Zähler hat."
        advises "Leave --aes-key-file out." "Lassen Sie --aes-key-file weg.";
    NO_STATE = "usage"
        says "--save-state needs an export; loose receipts have no state." "--save-state braucht einen Export; lose Belege haben keinen Stand."
        advises "Leave it out." "Lassen Sie es weg.";

    // rksv
    NO_AMOUNT = "usage"
        says "A sale needs an amount, such as --normal 12,30." "Ein Umsatz braucht einen Betrag wie --normal 12,30."
        advises "tillseal rksv null makes a null receipt." "tillseal rksv null erstellt einen Nullbeleg.";
    NO_AES_KEY = "usage"
        says "import needs the register's AES key." "import braucht den AES-Schlüssel der Kasse."
        advises "Pass --aes-key-file or --keys." "Geben Sie --aes-key-file oder --keys an.";
    NO_SIGNER = "usage"
        says "No device was named that signs from now on." "Es wurde keine Einheit genannt, die ab jetzt signiert."
        advises "Pass --signer or --closed. To try an import out, pass --trial." "Geben Sie --signer oder --closed an. Um einen Import zu erproben, geben Sie --trial an.";
    NO_LATER = "usage"
        says "Selling from an old backup forks the chain." "Ein Verkauf aus einer alten Sicherung verzweigt die Kette."
        advises "Pass the receipts made since with --later, or state with --no-later-receipts that there are none or that they are lost."
            "Übergeben Sie die seither erstellten Belege mit --later, oder erklären Sie mit --no-later-receipts, dass es keine gibt oder sie verloren sind.";

    // insika
    SIGNED_BEFORE = "usage"
        says "This TIM has signed before, so it has a journal already." "Dieses TIM hat schon signiert, hat also bereits ein Journal."
        advises "Use that one. If it is lost or retired, --take-over begins a new one." "Verwenden Sie dieses. Ist es verloren oder stillgelegt, beginnt --take-over ein neues.";
    NO_NUMBER = "usage"
        says "{flag} cannot be {found}." "{flag} kann nicht {found} sein."
        advises "Give the number of a booking or a report, in digits." "Geben Sie die Nummer einer Buchung oder eines Tagesabschlusses in Ziffern an.";
    NO_RECORD = "usage"
        says "The journal holds no such record." "Das Journal enthält keinen solchen Datensatz."
        advises "tillseal insika list shows which it holds." "tillseal insika list zeigt, welche es enthält.";
    TRANSPORT_PIN = "usage"
        says "This is not a transport PIN." "Das ist keine Transport-PIN."
        advises "It has exactly six digits, and no blanks." "Sie hat genau sechs Ziffern und keine Leerzeichen.";
    STATUS_WORD = "usage"
        says "A card cannot refuse with that." "Damit kann eine Karte nicht ablehnen."
        advises "Give a status word other than 9000, as four hexadecimal digits." "Geben Sie ein anderes Statuswort als 9000 mit vier Hexadezimalziffern an.";
    NOT_ITEMS = "usage"
        says "This is not a JSON array of items: {reason}." "Das ist kein JSON-Array von Positionen: {reason}."
        advises "tillseal help insika book has an example." "tillseal help insika book zeigt ein Beispiel.";
    NO_ITEMS = "usage"
        says "There is no item in it, so nothing was booked." "Es steht keine Position darin; daher wurde nichts gebucht."
        advises "Give at least one." "Geben Sie mindestens eine an.";
    EMPTY_ITEM = "usage"
        says "It is empty." "Sie ist leer."
        advises "Give it a name and a price, or leave it out." "Geben Sie ihr einen Namen und einen Preis, oder lassen Sie sie weg.";
    HALF_PRICE = "usage"
        says "price and vat must be given together." "price und vat müssen zusammen angegeben werden."
        advises "Add the one that is missing." "Ergänzen Sie, was fehlt.";
    DISTANCE = "usage"
        says "The distance {found} is not a whole number from 0 to 4294967295." "Die Strecke {found} ist keine ganze Zahl von 0 bis 4294967295."
        advises "Write it in digits alone." "Schreiben Sie sie nur mit Ziffern.";
    OBJECTS = "usage"
        says "The objects must be bytes in hexadecimal." "Die Objekte müssen Bytes in Hexadezimalschreibweise sein."
        advises "Write them as in A1 02 31 32." "Schreiben Sie sie wie A1 02 31 32.";
    VAT = "usage"
        says "{found} is not a VAT rate of a known class." "{found} ist kein Steuersatz einer bekannten Klasse."
        advises "Give 19, 7 or 0, or a class from 1 to 6 with its percentage, such as 5:7.8." "Geben Sie 19, 7 oder 0 an oder eine Klasse von 1 bis 6 mit ihrem Prozentsatz, etwa 5:7,8.";

    // sicct
    FINGERPRINT = "usage"
        says "This is not a fingerprint." "Das ist kein Fingerabdruck."
        advises "Give the SHA-256 digest of the certificate: 64 hexadecimal digits." "Geben Sie den SHA-256-Wert des Zertifikats an: 64 Hexadezimalziffern.";
    SLOT = "usage"
        says "A slot is malformed, or named twice." "Ein Slot ist fehlerhaft oder doppelt angegeben."
        advises "Write --slot N=SPEC, with each N from 1 to 255 only once, as in --slot 1=tim:card.tim." "Schreiben Sie --slot N=SPEC, jedes N von 1 bis 255 nur einmal, wie in --slot 1=tim:card.tim.";
    NO_PIN_ENTRY = "usage"
        says "No command is asking for a PIN." "Kein Kommando fragt nach einer PIN."
        advises "Wait until the display asks for one." "Warten Sie, bis die Anzeige danach fragt.";
    NOT_KEYS = "usage"
        says "That line is neither a command nor keys." "Diese Zeile ist weder ein Befehl noch eine Tastenfolge."
        advises "\"help\" lists them." "\"help\" zählt sie auf.";
    PAIRING_SECRET = "usage"
        says "The file does not hold a pairing secret of 32 hexadecimal digits." "Die Datei enthält kein Pairing-Geheimnis aus 32 Hexadezimalziffern."
        advises "Name the file that the pairing wrote." "Geben Sie die Datei an, die das Pairing geschrieben hat.";
    STEP = "usage"
        says "Step {entry} is not an APDU of at least four bytes in hexadecimal." "Schritt {entry} ist keine hexadezimale APDU mit mindestens vier Bytes."
        advises "Put quotes round one that has blanks." "Setzen Sie eine mit Leerzeichen in Anführungszeichen.";
    SECRET_STEP = "usage"
        says "Step {entry} holds a PIN or a password, which other users and the shell's history can see in an argument. Nothing was sent."
            "Schritt {entry} enthält eine PIN oder ein Passwort; in einem Argument können andere Benutzer und der Verlauf der Shell das sehen. Es wurde nichts gesendet."
        advises "Pass the steps on standard input, one a line." "Übergeben Sie die Schritte über die Standardeingabe, einen je Zeile.";
    NO_SLOT = "usage"
        says "A PIN entry needs a slot." "Eine PIN-Eingabe braucht einen Slot."
        advises "Name it as in HOST/1." "Geben Sie ihn an wie in HOST/1.";
}
