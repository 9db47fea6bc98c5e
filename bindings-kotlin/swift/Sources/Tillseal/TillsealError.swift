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

    /// Only what is wrong.
    public var reason: Wording { problem.reason }

    /// Only what to do.
    public var advice: Wording { problem.advice }

    /// The file, and the place in it, as far as they are known.
    public var position: ErrorPosition { problem.position }

    /// Whether the receipt may be stored in spite of this failure. Do not book it anew then: look
    /// up its request id, or repeat the order with that id.
    public var mayBeStored: Bool { problem.mayBeStored }

    public var description: String { "\(code): \(wording.english)" }

    public var errorDescription: String? { wording.localized }
}

extension Wording {
    /// The German text if that is the user's first language, and otherwise the English one.
    public var localized: String { Locale.preferredLanguages.first?.hasPrefix("de") == true ? german : english }
}

/// What the app's own code threw, as `thrown` in callback.rs reads it.
func describeThrown(_ error: Error) -> String {
    switch error {
    case let ours as TillsealError: "\(ours.code)\n\(ours.wording.english)"
    case CardError.Unusable: "card.unusable\n\(error)"
    case is URLError, is POSIXError, is CancellationError, is CardError: "io\n\(error)"
    case let cocoa as CocoaError where cocoa.isFileError: "io\n\(error)"
    default: "bug\n\(error)"
    }
}
