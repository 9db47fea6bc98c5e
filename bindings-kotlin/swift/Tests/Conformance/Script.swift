import Foundation
import Tillseal

/// A card that answers from a script. One thread uses it.
final class Script: Card, @unchecked Sendable {
    private let atr: Data
    private var steps: [Json]
    private var answers: [Data: Data] = [:]
    // Kept, since the library turns whatever a card throws into a card error.
    private var unanswered: Data?

    private init(_ script: Json) {
        (atr, steps) = (script.atr.hex, script.steps.elements)
        learn(from: script)
    }

    /// Fails unless `dialogue` takes every step and sends nothing else that has no answer.
    static func play(_ script: Json, dialogue: (Card) throws -> Members) throws -> Members {
        let card = Script(script)
        let outcome = Result { try dialogue(card) }
        if let command = card.unanswered { throw Broken(reason: "no answer to \(command.hex)") }
        guard card.steps.isEmpty else { throw Broken(reason: "a step was not taken") }
        return try outcome.get()
    }

    private func learn(from holder: Json) {
        for pair in holder.answers.elements {
            answers[pair.command.hex] = pair.response.hex
        }
    }

    func begin() -> Data { atr }

    func transmit(command: Data) throws -> Data {
        if steps.first?.command.hex == command {
            let step = steps.removeFirst()
            learn(from: step)
            guard let response = step.response.given else { throw CardError.OutcomeUnknown(reason: "lost") }
            return response.hex
        }
        if let response = answers[command] { return response }
        unanswered = command
        throw CardError.Unusable(reason: "not in the script")
    }

    func end() {}
}
