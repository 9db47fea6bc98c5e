import Foundation

/// Why a call failed.
public struct TillsealError: LocalizedError, CustomStringConvertible, Equatable, Sendable {
    let problem: FfiProblem

    init(_ thrown: FfiThrown) {
        switch thrown {
        case .wrapped(let problem): self.problem = problem
        }
    }

    /// What it is about.
    public var kind: ProblemKind { problem.kind }

    /// The stable code, `family.detail`.
    public var code: String { problem.code }

    /// What is wrong, and what to do, in both languages. It never holds a PIN or a key.
    public var wording: Wording { problem.wording }

    /// Whether a journal may hold the receipt in spite of this failure. Do not book it anew then: look
    /// up its request id, or repeat the order with that id.
    public var mayBeStored: Bool { problem.mayBeStored }

    public var description: String { "\(code): \(wording.english)" }

    public var errorDescription: String? { wording.localized }
}

extension Wording {
    /// The German text if that is the user's first language, and otherwise the English one.
    public var localized: String { Locale.preferredLanguages.first?.hasPrefix("de") == true ? german : english }
}
