//! Faults in a register's course over time: numbers, clock, outages and periodic duties.

use crate::report::{catalogue, phrases};

catalogue! {
    NUMBER = "sequence.number", Error, Fails, Runs, "RKSV Anlage Z 9"
        says "The receipt number {number} at position {here} is already used {earlier}{position}."
            "Die Belegnummer {number} an Position {here} ist bereits {earlier}{position} vergeben."
        advises "A repeated number repeats the counter's IV. Have the register give every receipt a new number, cancellations too."
            "Eine wiederholte Nummer wiederholt den IV des Umsatzzählers. Die Kasse muss jedem Beleg eine neue Nummer geben, auch Stornos.";
    REGISTER = "sequence.register", Error, Fails, Habit, "RKSV Anlage Z 3, 4"
        says "The register id changes from {expected} to {found}." "Die Kassen-ID wechselt von {expected} zu {found}."
        advises "A register keeps its id for life. A new id needs a new registration, start receipt and export."
            "Eine Kasse behält ihre ID. Eine neue ID braucht eine neue Registrierung, einen neuen Startbeleg und einen eigenen Export.";
    SYSTEM = "sequence.system", Error, Fails, Habit, "RKSV Anlage Z 2"
        says "The register changes between an open and a closed system (AT0): this receipt has {found}."
            "Die Kasse wechselt zwischen offenem und geschlossenem System (AT0): Dieser Beleg hat {found}."
        advises "Register it anew for the other kind of system." "Registrieren Sie sie für die andere Art von System neu.";
    COMPANY = "sequence.company", Warning, Passes, Habit, "RKSV Anlage Z 4"
        says "The company in the key id changes from {expected} to {found}."
            "Das Unternehmen in der Schlüssel-ID wechselt von {expected} zu {found}."
        advises "Check that both ids belong to the register's owner." "Prüfen Sie, ob beide Kennungen dem Inhaber der Kasse gehören.";
    TIME = "sequence.time", Error, Fails, Runs, "RKSV Anlage Z 4"
        says "The time goes back by {gap}, from {previous} to {found}."
            "Die Zeit springt um {gap} zurück, von {previous} auf {found}."
        advises "Have the register date receipts from one clock, and never earlier than the receipt before."
            "Die Kasse muss Belege nach einer einzigen Uhr datieren und nie früher als den Beleg davor.";
    REPEATED_HOUR = "sequence.repeated_hour", Warning, Fails, Each, "RKSV Anlage Z 4"
        says "The time goes back by {gap}, from {previous} to {found}, in the hour that repeats when summer time ends. That is lawful."
            "Die Zeit springt um {gap} zurück, von {previous} auf {found}, in der Stunde, die sich am Ende der Sommerzeit wiederholt. Das ist zulässig."
        advises "Be ready to explain it to an inspector. A register avoids it by holding the last receipt's time."
            "Seien Sie bereit, das bei einer Prüfung zu erklären. Eine Kasse vermeidet es, indem sie die Zeit des letzten Belegs beibehält.";
    SKIPPED_HOUR = "sequence.skipped_hour", Warning, Fails, Habit, "RKSV Anlage Z 4"
        says "The time {found} lies in the hour that is skipped when summer time begins."
            "Die Zeit {found} liegt in der Stunde, die am Beginn der Sommerzeit ausfällt."
        advises "Set the register to the time zone Europe/Vienna." "Stellen Sie die Kasse auf die Zeitzone Europe/Vienna.";
    FUTURE = "sequence.future", Warning, Fails, Habit, "RKSV Anlage Z 4"
        says "The receipt is dated in the future: {found}." "Der Beleg ist in der Zukunft datiert: {found}."
        advises "Check the register's clock, and this computer's." "Prüfen Sie die Uhr der Kasse und die dieses Rechners.";
    TOO_EARLY = "sequence.too_early", Warning, Fails, Habit, "RKSV Anlage Z 4"
        says "The receipt is dated {found}, before September 2015 and so before the RKSV."
            "Der Beleg ist mit {found} datiert, vor September 2015 und damit vor der RKSV."
        advises "Check the register's clock and its battery." "Prüfen Sie die Uhr der Kasse und ihre Batterie.";

    NO_NULL = "outage.no_null", Error, Fails, Each, "RKSV § 17"
        says "The outage ended with receipt no. {number} of {time}. The first or second signed receipt after it must be a null receipt (Sammelbeleg), and neither is."
            "Der Ausfall endete mit Beleg Nr. {number} vom {time}. Der erste oder zweite signierte Beleg danach muss ein Nullbeleg (Sammelbeleg) sein; keiner der beiden ist es."
        advises "Have the register make a signed null receipt as soon as its signing device works again."
            "Die Kasse muss einen signierten Nullbeleg erstellen, sobald ihre Signaturerstellungseinheit wieder funktioniert.";
    UNSIGNED_NULL = "outage.unsigned_null", Warning, Fails, Habit, "RKSV § 17"
        says "A null receipt was made unsigned, during an outage. That is allowed for monthly, closing and voluntary ones, but not for start, annual or end-of-outage ones."
            "Ein Nullbeleg wurde während eines Ausfalls unsigniert erstellt. Das ist bei Monats-, Schluss- und freiwilligen Belegen erlaubt, nicht aber bei Start-, Jahres- und Sammelbelegen."
        advises "Have the register hold null receipts back until its signing device works again."
            "Die Kasse sollte Nullbelege zurückhalten, bis ihre Signaturerstellungseinheit wieder funktioniert.";
    AGAIN = "outage.again", Warning, Fails, Each, "RKSV § 17"
        says "The signing device fails again after one signed receipt, before the null receipt that ends the last outage."
            "Die Signaturerstellungseinheit fällt nach einem signierten Beleg erneut aus, noch vor dem Sammelbeleg zum letzten Ausfall."
        advises "Have the register make the null receipt first when the device is back."
            "Die Kasse sollte nach einem Ausfall zuerst den Sammelbeleg erstellen.";
    UNSIGNED_TAIL = "outage.unsigned_tail", Unchecked, Passes, Habit, "RKSV Anlage Z 6"
        says "The export ends during an outage. No signature protects the unsigned receipts at its end: {count}, for {amount}."
            "Der Export endet während eines Ausfalls. Keine Signatur schützt die unsignierten Belege an seinem Ende: {count}, über {amount}."
        advises "Ask for an export that reaches the next signed receipt." "Verlangen Sie einen Export, der bis zum nächsten signierten Beleg reicht.";
    UNSIGNED = "outage.unsigned", Unchecked, Passes, Habit, "RKSV Anlage Z 6"
        says "The receipt was made during an outage and has no signature, so it cannot be checked alone."
            "Der Beleg wurde während eines Ausfalls erstellt und hat keine Signatur; er lässt sich daher nicht einzeln prüfen."
        advises "Look for it in the register's export."
            "Suchen Sie ihn im Export der Kasse.";

    MONTHLY = "period.monthly", Warning, Passes, Each, "RKSV § 8 Abs. 2"
        says "The monthly receipt for {month} is missing: no null receipt lies between the sale of {previous} and this one of {found}."
            "Der Monatsbeleg für {month} fehlt: Zwischen dem Umsatz vom {previous} und diesem vom {found} liegt kein Nullbeleg."
        advises "Make a null receipt after the last sale of each month." "Erstellen Sie nach dem letzten Umsatz jedes Monats einen Nullbeleg.";
    YEARLY = "period.yearly", Warning, Passes, Each, "RKSV § 8 Abs. 3"
        says "The yearly receipt for {year} is missing: no signed null receipt lies between the sale of {previous} and this one of {found}."
            "Der Jahresbeleg für {year} fehlt: Zwischen dem Umsatz vom {previous} und diesem vom {found} liegt kein signierter Nullbeleg."
        advises "Make a signed null receipt after the last sale of each year, and check it with the tax office by 15 February."
            "Erstellen Sie nach dem letzten Umsatz jedes Jahres einen signierten Nullbeleg und prüfen Sie ihn bis 15. Februar über FinanzOnline.";
    YEARLY_LATE = "period.yearly_late", Warning, Passes, Each, "RKSV § 8 Abs. 3"
        says "The yearly receipt for {year} is late: the first signed null receipt after the sale of {previous} is dated {found}, after 15 February."
            "Der Jahresbeleg für {year} ist verspätet: Der erste signierte Nullbeleg nach dem Umsatz vom {previous} ist mit {found} datiert, nach dem 15. Februar."
        advises "Make it at the end of the year or of the season, and check it with the tax office by 15 February."
            "Erstellen Sie ihn am Ende des Jahres oder der Saison und prüfen Sie ihn bis 15. Februar über FinanzOnline.";
    YEARLY_IDLE = "period.yearly_idle", Warning, Passes, Each, "RKSV § 8 Abs. 3"
        says "The yearly receipt for {years} is missing: the export has no receipt at all between {previous} and {found}."
            "Der Jahresbeleg für {years} fehlt: Der Export enthält zwischen {previous} und {found} überhaupt keinen Beleg."
        advises "A register that stays registered makes a yearly receipt in a year without sales too. The export cannot show whether it was taken out of service."
            "Eine Kasse, die angemeldet bleibt, erstellt auch in einem Jahr ohne Umsatz einen Jahresbeleg. Ob sie außer Betrieb genommen war, zeigt der Export nicht.";
    YEARLY_OPEN = "period.yearly_open", Warning, Passes, Each, "RKSV § 8 Abs. 3"
        says "The yearly receipt for {year} is not in the export: no signed null receipt follows the sale of {previous}."
            "Der Jahresbeleg für {year} ist nicht im Export: Auf den Umsatz vom {previous} folgt kein signierter Nullbeleg."
        advises "It may be in the next part. Ask for an export that reaches into the new year."
            "Er kann im nächsten Teil stehen. Verlangen Sie einen Export, der bis ins neue Jahr reicht.";
    CLOSED = "period.closed", Warning, Passes, Runs, "RKSV § 8"
        says "A sale is dated {found}, into the closed {period} {name}: it was made after the null receipt of {closing}."
            "Ein Umsatz ist mit {found} datiert, in {period} {name}: Er wurde nach dem Nullbeleg vom {closing} erstellt."
        advises "The totals count it where it is dated, but the closing receipt's counter does not include it. The owner must explain it."
            "In den Summen zählt er zu seinem Datum, im Umsatzzähler des abschließenden Belegs fehlt er aber. Der Unternehmer muss das erklären.";
    POSTPONED = "period.postponed", Warning, Passes, Each, "RKSV § 8"
        says "The {receipt} for {month} could not be signed between the sale of {previous} and this one of {found}, because of an outage."
            "Der {receipt} für {month} konnte wegen eines Ausfalls nicht zwischen dem Umsatz vom {previous} und diesem vom {found} signiert werden."
        advises "The null receipt that ends the outage takes its place. Check a yearly one with the tax office."
            "Der Sammelbeleg am Ende des Ausfalls tritt an seine Stelle. Prüfen Sie einen Jahresbeleg über FinanzOnline.";
    LONG_OUTAGE = "period.outage", Warning, Passes, Each, "RKSV § 17"
        says "An outage lasted {gap}, from {from} to {until}: longer than 48 hours."
            "Ein Ausfall dauerte {gap}, von {from} bis {until}: länger als 48 Stunden."
        advises "The owner must report it in FinanzOnline. The export cannot show whether they did."
            "Der Unternehmer muss ihn in FinanzOnline melden. Ob das geschehen ist, zeigt der Export nicht.";
}

phrases! {
    BLANKS_DIFFER "The two differ in blanks, so they are lawful." "Die beiden unterscheiden sich in Leerzeichen und sind daher zulässig.";
    ONLY_UNSIGNED "The null receipt there is unsigned." "Der Nullbeleg dort ist unsigniert.";
    MONTHLY_RECEIPT "monthly receipt" "Monatsbeleg";
    YEARLY_RECEIPT "yearly receipt" "Jahresbeleg";
    MONTH "month" "den abgeschlossenen Monat";
    YEAR "year" "das abgeschlossene Jahr";
    NOT_OVER "It had not ended by the export's last receipt." "Beim letzten Beleg des Exports war er noch nicht beendet.";
}
