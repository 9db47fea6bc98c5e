//! Why a dialogue with a TIM fails.

use crate::errors;
use crate::report::phrases;

errors! {
    UNREACHABLE = "tim.unreachable"
        says "The TIM cannot be reached: {reason}." "Das TIM ist nicht erreichbar: {reason}."
        advises "Check the card and its reader or terminal." "Prüfen Sie die Karte und ihren Leser oder ihr Terminal.";
    REFUSED = "tim.status"
        says "The TIM answers {word}. {meaning}" "Das TIM antwortet {word}. {meaning}"
        advises "If the cause does not lie in the request, ask the card's issuer."
            "Liegt die Ursache nicht in der Anfrage, fragen Sie die ausgebende Stelle.";
    NOT_A_TIM = "tim.not_a_tim"
        says "The card is not a TIM." "Die Karte ist kein TIM."
        advises "Insert the TIM, or name its reader." "Stecken Sie das TIM ein oder geben Sie seinen Leser an.";
    CERTIFICATE = "tim.certificate"
        says "The TIM's certificate does not hold the key that it signs with." "Das Zertifikat des TIM enthält nicht den Schlüssel, mit dem es signiert."
        advises "Ask its issuer for another card." "Bitten Sie die ausgebende Stelle um eine andere Karte.";
    OTHER_CARD = "tim.other_card"
        says "The journal belongs to the TIM {own}, but another card is inserted, which calls itself {found}."
            "Das Journal gehört zum TIM {own}, es steckt aber eine andere Karte, die sich {found} nennt."
        advises "Each TIM has a journal of its own." "Jedes TIM hat ein eigenes Journal.";
    FOREIGN_NUMBER = "tim.foreign_number"
        says "The TIM has signed {sequence} no. {numbers}, which this journal does not hold: another program or a copy of the journal used the card."
            "Das TIM hat {sequence} Nr. {numbers} signiert, was in diesem Journal fehlt: Ein anderes Programm oder eine Kopie des Journals hat die Karte benutzt."
        advises "Go on with the journal that is complete, or accept the gap." "Fahren Sie mit dem vollständigen Journal fort oder nehmen Sie die Lücke hin.";
    CARD_BEHIND = "tim.card_behind"
        says "The TIM's last {sequence} is no. {card}, but the journal holds no. {seen}. It is an older copy of an emulated card, or it is faulty."
            "Das TIM steht bei {sequence} Nr. {card}, das Journal enthält aber Nr. {seen}. Es ist die ältere Kopie einer emulierten Karte oder defekt."
        advises "Use the card that signed the journal's last record." "Verwenden Sie die Karte, die den letzten Datensatz des Journals signiert hat.";
    ANSWER_GONE = "tim.answer_gone"
        says "The TIM has counted {sequence} no. {number}, but its signature is lost for good."
            "Das TIM hat {sequence} Nr. {number} gezählt, die Signatur ist aber endgültig verloren."
        advises "Do not repeat it; accept the gap." "Wiederholen Sie den Vorgang nicht; nehmen Sie die Lücke hin.";
    UNDECIDED = "tim.undecided"
        says "{cause} It is not known whether the card signed." "{cause} Ob die Karte signiert hat, ist unbekannt."
        advises "Once it answers again, repeat the request with the same request id; it is signed only once."
            "Wiederholen Sie die Anfrage mit derselben Anfrage-ID, sobald sie wieder antwortet; sie wird nur einmal signiert.";
    UNSETTLED = "tim.order"
        says "The outcome of an earlier order is still open." "Der Ausgang eines früheren Auftrags ist noch offen."
        advises "Recover it first." "Klären Sie ihn zuerst.";
    NOTHING_PREPARED = "tim.order"
        says "The state holds no order." "Der Zustand enthält keinen Auftrag."
        advises "Prepare one first." "Bereiten Sie zuerst einen vor.";
}

phrases! {
    TRANSACTION "transaction" "Buchung";
    REPORT "report" "Tagesabschluss";
}
