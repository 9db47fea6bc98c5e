package conformance

import com.google.gson.JsonElement
import tillseal.Card
import tillseal.CardException

/** A card that answers from a script. */
class Script private constructor(script: JsonElement) : Card {
    private val atr = script["atr"].hex
    private val steps = ArrayDeque(script.list("steps"))
    private val answers = answersOf(script).toMutableMap()

    // Kept, since the library turns whatever a card throws into a card error.
    private var unanswered: String? = null

    private fun answersOf(holder: JsonElement) = holder.list("answers").associate { it.text("command") to it["response"].hex }

    override fun begin() = atr

    override fun transmit(command: ByteArray): ByteArray {
        val hex = command.toHexString()
        if (steps.firstOrNull()?.text("command") == hex) {
            val step = steps.removeFirst()
            answers += answersOf(step)
            return step.optional("response")?.hex ?: throw CardException.OutcomeUnknown("lost")
        }
        return answers[hex] ?: throw CardException.Unusable("not in the script").also { unanswered = hex }
    }

    override fun end() = Unit

    companion object {
        /** Fails unless [dialogue] takes every step and sends nothing else that has no answer. */
        fun play(script: JsonElement, dialogue: (Card) -> Any): Any {
            val card = Script(script)
            val outcome = runCatching { dialogue(card) }
            check(card.unanswered == null) { "no answer to ${card.unanswered}" }
            check(card.steps.isEmpty()) { "a step was not taken" }
            return outcome.getOrThrow()
        }
    }
}
