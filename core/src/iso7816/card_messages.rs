//! Why a card gave no response.

crate::errors! {
    NOT_SENT = "card.not_sent"
        says "The command did not reach the card: {reason}." "Das Kommando hat die Karte nicht erreicht: {reason}."
        advises "Check the card and its reader, and try again." "Prüfen Sie die Karte und ihren Leser, und versuchen Sie es erneut.";
    OUTCOME_UNKNOWN = "card.outcome_unknown"
        says "The card's answer was lost: {reason}." "Die Antwort der Karte ging verloren: {reason}."
        advises "The card may have run the command, so ask it before you repeat one that counts."
            "Die Karte kann das Kommando ausgeführt haben; fragen Sie sie daher, bevor Sie eines wiederholen, das zählt.";
    RESET_OR_REMOVED = "card.reset_or_removed"
        says "The card was reset or removed, perhaps after it ran the command."
            "Die Karte wurde zurückgesetzt oder entfernt, vielleicht nachdem sie das Kommando ausgeführt hat."
        advises "Begin the sequence of commands anew." "Beginnen Sie die Folge der Kommandos von vorn.";
    UNUSABLE = "card.unusable"
        says "The card cannot be used: {reason}." "Die Karte ist nicht verwendbar: {reason}."
        advises "Correct the settings of its reader or terminal." "Berichtigen Sie die Einstellungen ihres Lesers oder Terminals.";
}
