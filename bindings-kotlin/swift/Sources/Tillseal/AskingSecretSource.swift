/// A secret source that is a closure. `.asking { _ in pin }` makes one.
public final class AskingSecretSource: SecretSource {
    fileprivate let ask: @Sendable (String?) throws -> String?

    fileprivate init(_ ask: @escaping @Sendable (String?) throws -> String?) {
        self.ask = ask
    }

    public func secret(serial: String?) throws -> String? { try ask(serial) }
}

extension SecretSource where Self == AskingSecretSource {
    /// Asks a closure, which gets the device's serial where that is known.
    public static func asking(_ ask: @escaping @Sendable (_ serial: String?) throws -> String?) -> Self { Self(ask) }
}
