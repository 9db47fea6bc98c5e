//! What each indicator says, and how it may have come about innocently.

use crate::report::{catalogue, phrases};

catalogue! {
    CANCELLATIONS_SHARE = "cancellations.share", Note, Blind, Each, ""
        says "From {from} to {to}, {count} cancellations took back {amount}, which is {share} of the sales."
            "Von {from} bis {to} nahmen {count} Stornos {amount} zurück, das sind {share} der Verkäufe."
        advises "New staff, or a till that cancels a bill in order to split it or to change how it is paid, can explain this."
            "Neues Personal kann das erklären, oder eine Kasse, die eine Rechnung storniert, um sie zu teilen oder die Zahlungsart zu ändern.";
    CANCELLATIONS_CLOSING = "cancellations.closing", Note, Blind, Each, ""
        says "From {from} to {to}, {count} cancellations of {amount} were made at closing time, round the day's last sale or after it. That time has {share} of all that was cancelled, but {usual} of the sales."
            "Von {from} bis {to} wurden {count} Stornos über {amount} bei Geschäftsschluss gebucht, um den letzten Verkauf des Tages oder danach. Auf diese Zeit entfallen {share} der stornierten Beträge, aber {usual} der Verkäufe."
        advises "The day's mistakes may be collected, and cancelled by a manager when the cash is counted."
            "Möglicherweise werden die Fehlbuchungen des Tages gesammelt und beim Kassensturz von der Leitung storniert.";
    CANCELLATIONS_HOUR = "cancellations.hour", Note, Blind, Each, ""
        says "From {from} to {to}, {count} cancellations of {amount} were made in the hour {hours}. It has {share} of all that was cancelled, but {usual} of the sales."
            "Von {from} bis {to} wurden {count} Stornos über {amount} in der Stunde {hours} gebucht. Auf sie entfallen {share} der stornierten Beträge, aber {usual} der Verkäufe."
        advises "A shift may end then, and have its mistakes cancelled together."
            "Möglicherweise endet dann eine Schicht, deren Fehlbuchungen gesammelt storniert werden.";
    CANCELLATIONS_UNMATCHED = "cancellations.unmatched", Note, Blind, Each, ""
        says "From {from} to {to}, cancellations of {amount} have no receipt with the same amounts in the five weeks before them. There are {count}, of {size} on average, against {usual} for a sale."
            "Von {from} bis {to} haben Stornos über {amount} keinen Beleg mit denselben Beträgen in den fünf Wochen davor. Ihre Anzahl ist {count}, ihr Durchschnitt {size}, gegenüber {usual} bei einem Verkauf."
        advises "They may cancel part of a receipt, several receipts at once, or one of another register."
            "Sie können einen Teil eines Belegs, mehrere Belege auf einmal oder den Beleg einer anderen Kasse stornieren.";
    NEGATIVE_SHARE = "negative.share", Note, Blind, Each, ""
        says "From {from} to {to}, {count} negative receipts that are not marked as cancellations took back {amount}, which is {share} of the sales."
            "Von {from} bis {to} nahmen {count} Minusbelege, die nicht als Storno gekennzeichnet sind, {amount} zurück, das sind {share} der Verkäufe."
        advises "Returned goods, redeemed vouchers, or suppliers who are paid from the till can explain this."
            "Retouren, eingelöste Gutscheine oder aus der Kasse bezahlte Lieferanten können das erklären.";
    NEGATIVE_CLOSING = "negative.closing", Note, Blind, Each, ""
        says "From {from} to {to}, {count} negative receipts of {amount} were made at closing time, round the day's last sale or after it. That time has {share} of all negative amounts, but {usual} of the sales."
            "Von {from} bis {to} wurden {count} Minusbelege über {amount} bei Geschäftsschluss gebucht, um den letzten Verkauf des Tages oder danach. Auf diese Zeit entfallen {share} der Minusbeträge, aber {usual} der Verkäufe."
        advises "Tips, the day's expenses or the cash for the bank may be booked out then."
            "Möglicherweise werden dann Trinkgeld, die Ausgaben des Tages oder das Geld für die Bank ausgebucht.";
    TRAINING_SHARE = "training.share", Note, Blind, Each, ""
        says "From {from} to {to}, {count} training receipts of {amount} were made on {days} days. They count as no turnover, and equal {share} of the sales."
            "Von {from} bis {to} wurden an {days} Tagen {count} Trainingsbelege über {amount} erstellt. Sie zählen nicht als Umsatz und entsprechen {share} der Verkäufe."
        advises "Apprentices may practise on this register, or its maker may test it."
            "Möglicherweise üben Lehrlinge an dieser Kasse, oder ihr Hersteller testet sie.";
    UNSIGNED_SHARE = "unsigned.share", Note, Blind, Each, ""
        says "From {from} to {to}, {count} receipts of {amount} were made without a signature on {days} days. They equal {share} of the sales."
            "Von {from} bis {to} wurden an {days} Tagen {count} Belege über {amount} ohne Signatur erstellt. Sie entsprechen {share} der Verkäufe."
        advises "A loose card reader, or a poor line to the signing service, can explain this."
            "Ein Wackelkontakt am Kartenleser oder eine schlechte Verbindung zum Signaturdienst kann das erklären.";
    NUMBERS_GAPS = "numbers.gaps", Note, Blind, Each, ""
        says "From {from} to {to}, {count} receipt numbers are skipped. At the average sale of {usual}, they would stand for about {amount}."
            "Von {from} bis {to} sind {count} Belegnummern übersprungen. Beim durchschnittlichen Verkauf von {usual} stünden sie für etwa {amount}."
        advises "The till may also number aborted sales, invoices or delivery notes, or share its series with a register that is not here."
            "Möglicherweise nummeriert die Kasse auch abgebrochene Verkäufe, Rechnungen oder Lieferscheine, oder sie teilt den Nummernkreis mit einer Kasse, die hier fehlt.";
    DAYS_SILENT = "days.silent", Note, Blind, Each, ""
        says "From {from} to {to}, {weekday} has no sale in {count} weeks in which the register traded. As before, those days would have brought about {amount}."
            "Von {from} bis {to} hat der {weekday} in {count} Wochen, in denen die Kasse in Betrieb war, keinen Verkauf. Wie zuvor hätten diese Tage etwa {amount} gebracht."
        advises "The business may have a new closing day, or use another register on that day."
            "Möglicherweise hat der Betrieb einen neuen Ruhetag, oder er verwendet an diesem Tag eine andere Kasse.";
    DAYS_SINGLE = "days.single", Note, Blind, Each, ""
        says "From {from} to {to}, {count} single days between days of trade have no sale. That is {share} of the usual opening days, against {usual} before. As average days they would have brought about {amount}."
            "Von {from} bis {to} haben {count} einzelne Tage zwischen Geschäftstagen keinen Verkauf. Das sind {share} der üblichen Öffnungstage, gegenüber {usual} zuvor. Als durchschnittliche Tage hätten sie etwa {amount} gebracht."
        advises "Illness, a lack of staff or the weather can explain this."
            "Krankheit, Personalmangel oder das Wetter können das erklären.";
    HOURS_SILENT = "hours.silent", Note, Blind, Each, ""
        says "From {from} to {to}, the time {hours} has no sale on {count} days on which the register traded. As before, it would have brought about {amount}."
            "Von {from} bis {to} hat die Zeit {hours} an {count} Tagen, an denen die Kasse in Betrieb war, keinen Verkauf. Wie zuvor hätte sie etwa {amount} gebracht."
        advises "The opening hours may have changed, or another register may serve at that time."
            "Möglicherweise wurden die Öffnungszeiten geändert, oder zu dieser Zeit ist eine andere Kasse in Betrieb.";
    DIGITS_ROUND = "digits.round", Note, Blind, Each, ""
        says "From {from} to {to}, {count} sales of {amount} have a total in whole euros. That is {share} of the sales."
            "Von {from} bis {to} lauten {count} Verkäufe über {amount} auf ganze Euro. Das sind {share} der Verkäufe."
        advises "Vouchers, flat prices, or tips that round a bill up can explain this."
            "Gutscheine, Pauschalpreise oder Trinkgeld, das eine Rechnung aufrundet, können das erklären.";
    DIGITS_ENDINGS = "digits.endings", Note, Blind, Each, ""
        says "From {from} to {to}, {count} sales of {amount} end in cents that are otherwise rarer. That is {share} of the sales."
            "Von {from} bis {to} enden {count} Verkäufe über {amount} auf Centbeträge, die sonst seltener sind. Das sind {share} der Verkäufe."
        advises "Goods that are sold by weight, or a discount in percent, can explain this."
            "Ware, die nach Gewicht verkauft wird, oder ein Rabatt in Prozent kann das erklären.";
    DIGITS_FIRST = "digits.first", Note, Blind, Each, ""
        says "From {from} to {to}, the {count} sales of {amount} have other first digits. A total begins with {digit} in {share} of them."
            "Von {from} bis {to} haben die {count} Verkäufe über {amount} andere Anfangsziffern. Mit {digit} beginnen {share} der Beträge."
        advises "Other customers or another range of goods can explain this."
            "Eine andere Kundschaft oder ein anderes Sortiment kann das erklären.";
    BOOKS_LOWER = "books.lower", Note, Blind, Each, ""
        says "From {from} to {to}, the books show {amount} less than the receipts: {booked} against {signed}."
            "Von {from} bis {to} zeigt die Buchhaltung um {amount} weniger als die Belege: {booked} gegenüber {signed}."
        advises "Vouchers, items in transit or paid invoices may be booked on other accounts, or the books may be net."
            "Gutscheine, durchlaufende Posten oder bezahlte Rechnungen können auf anderen Konten gebucht sein, oder die Buchhaltung zeigt Nettobeträge.";
    BOOKS_HIGHER = "books.higher", Note, Blind, Each, ""
        says "From {from} to {to}, the books show {amount} more than the receipts: {booked} against {signed}."
            "Von {from} bis {to} zeigt die Buchhaltung um {amount} mehr als die Belege: {booked} gegenüber {signed}."
        advises "The books may include invoices that were paid by transfer, or a register that is not here."
            "Die Buchhaltung kann überwiesene Rechnungen enthalten oder eine Kasse, die hier fehlt.";
    BOOKS_RATES = "books.rates", Note, Blind, Each, ""
        says "From {from} to {to}, the books have {amount} under other VAT rates than the receipts. The totals agree: {booked} against {signed}."
            "Von {from} bis {to} führt die Buchhaltung {amount} unter anderen Steuersätzen als die Belege. Die Summen stimmen überein: {booked} gegenüber {signed}."
        advises "An article may have had the wrong rate in the till, which the bookkeeper has put right."
            "Möglicherweise hatte ein Artikel in der Kasse den falschen Steuersatz, und die Buchhaltung hat das berichtigt.";
    BOOKS_REGISTER = "books.register", Note, Blind, Each, ""
        says "From {from} to {to}, the books show {amount} for {register}, and no export has that id."
            "Von {from} bis {to} zeigt die Buchhaltung {amount} für {register}, und kein Export hat diese Kennung."
        advises "The books may call a register by another name than its id."
            "Möglicherweise führt die Buchhaltung eine Kasse unter einem anderen Namen als ihrer Kassen-ID.";
    DISTANCE_FARE = "distance.fare", Note, Blind, Each, ""
        says "From {from} to {to}, {count} trips of {amount} earned {fare} for each kilometre with a passenger."
            "Von {from} bis {to} brachten {count} Fahrten über {amount} je Besetztkilometer {fare}."
        advises "Longer trips, or trips at an agreed price such as for patients, can explain this."
            "Längere Fahrten oder Fahrten zum vereinbarten Preis, etwa Krankenfahrten, können das erklären.";
    DISTANCE_CHEAP = "distance.cheap", Note, Blind, Each, ""
        says "From {from} to {to}, {count} trips of {amount} cost less than two fifths of this taxi's usual {usual} for a kilometre. They are {share} of the trips."
            "Von {from} bis {to} kosteten {count} Fahrten über {amount} weniger als zwei Fünftel der bei diesem Taxi üblichen {usual} je Kilometer. Das sind {share} der Fahrten."
        advises "Trips that are invoiced later may be booked without their price."
            "Fahrten, die später abgerechnet werden, können ohne ihren Preis gebucht sein.";
    DISTANCE_EMPTY = "distance.empty", Note, Blind, Each, ""
        says "From {from} to {to}, in {count} shifts with {kilometres} km, {share} of the way was driven without a passenger. With one, the excess would have brought about {amount}."
            "Von {from} bis {to} wurden in {count} Schichten mit {kilometres} km {share} der Strecke ohne Fahrgast gefahren. Mit Fahrgast hätte der Überhang etwa {amount} gebracht."
        advises "Private use, a long way to the rank, or a rural area can explain this."
            "Privatfahrten, eine lange Anfahrt zum Standplatz oder ein ländliches Gebiet können das erklären.";
    DISTANCE_METER = "distance.meter", Note, Blind, Each, ""
        says "From {from} to {to}, the meter's totals grew by more than the signed trips add up to. Shifts concerned: {count}. Trips: {trips} more. Distance with a passenger: {kilometres} km more. Fares: {amount} more."
            "Von {from} bis {to} wuchsen die Summenzähler des Taxameters stärker, als die signierten Fahrten ergeben. Betroffene Schichten: {count}. Fahrten: {trips} mehr. Besetztstrecke: {kilometres} km mehr. Fahrpreise: {amount} mehr."
        advises "The meter may have run with another card or with none, as in a workshop."
            "Möglicherweise lief das Taxameter mit einer anderen Karte oder ohne Karte, etwa in der Werkstatt.";
}

phrases! {
    OWN_PAST "At other times this register has {usual}." "Zu anderen Zeiten hat diese Kasse {usual}.";
    SISTERS "The client's other registers typically have {usual}." "Die anderen Kassen des Klienten haben typischerweise {usual}.";
    ANY_TRADE "More than {usual} counts as high in any trade." "Mehr als {usual} gilt in jeder Branche als hoch.";
    LARGE "They are {size} on average, against {usual} for a sale." "Ihr Durchschnitt ist {size}, gegenüber {usual} bei einem Verkauf.";
    RARE "A register usually has them on a few days, and stays below {usual}."
        "Eine Kasse hat sie gewöhnlich an wenigen Tagen und bleibt unter {usual}.";
    MOSTLY_AT "The time {hours} has {at_hours} of the amount." "Auf die Zeit {hours} entfallen {at_hours} des Betrags.";
    MOSTLY_ON "{weekday} has {on_weekday} of the amount." "Auf den {weekday} entfallen {on_weekday} des Betrags.";
    RUNNING "Otherwise the series runs: {share} of the receipts follow without a gap."
        "Sonst ist die Reihe fortlaufend: {share} der Belege folgen ohne Lücke.";
    SHARED_SERIES "The series is shared by {registers} registers, and none of them has these numbers."
        "Den Nummernkreis teilen sich {registers} Kassen, und keine von ihnen hat diese Nummern.";
    ON_WEEKDAY "That concerns {weekday} only." "Das betrifft nur den {weekday}.";
    YEAR_BEFORE "A year earlier, {share} of the same {weeks} weeks had sales then, of {usual} a day on average."
        "Ein Jahr zuvor hatten {share} derselben {weeks} Wochen zu dieser Zeit Verkäufe, im Durchschnitt {usual} je Tag.";
    WEEKS_BEFORE "Of the {weeks} weeks before, {share} had sales then, of {usual} a day on average. There is no earlier year that would show a season."
        "Von den {weeks} Wochen davor hatten {share} zu dieser Zeit Verkäufe, im Durchschnitt {usual} je Tag. Ein Vorjahr, das eine Saison zeigen würde, fehlt.";
    DIGITS_OWN "From {since} to {until} it was {usual}, and no new price list shows in the totals."
        "Von {since} bis {until} waren es {usual}, und eine neue Preisliste zeigt sich in den Beträgen nicht.";
    DIGITS_SISTERS "The client's other registers with the same prices ({registers}) have {usual}."
        "Die anderen Kassen des Klienten mit denselben Preisen ({registers}) haben {usual}.";
    BY_RATE "Books minus receipts, by rate: {rates}." "Buchhaltung minus Belege, nach Steuersatz: {rates}.";
    TAXI_PAST "Before, it was {usual}." "Zuvor waren es {usual}.";
    TAXI_SISTERS "The client's other taxis typically have {usual}." "Die anderen Taxis des Klienten haben typischerweise {usual}.";
    TAXI_ANY "The limit for any taxi is set at {usual}." "Die Grenze für jedes Taxi ist mit {usual} angesetzt.";
}
