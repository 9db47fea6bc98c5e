import Foundation
import Tillseal

private let secret = "654321"
private let bytes = Data(secret.utf8)

/// Whether a mirror, as `dump` and the debugger use it, leads to the secret.
private func reflects(_ value: Any) -> Bool {
    value as? Data == bytes || value as? String == secret || Mirror(reflecting: value).children.contains { reflects($0.value) }
}

private func shows(_ value: Any) -> Bool {
    var printed = "\(value) \(String(reflecting: value))"
    dump(value, to: &printed)
    return reflects(value) || printed.contains(secret) || printed.contains(bytes.map(String.init).joined(separator: ", "))
}

/// Swift cannot list a module's types. SecretTests.kt proves that `holders` are all, for the same records.
func printingShowsNoSecret() throws {
    let holders: [String: Any] = [
        "Keys.container": Keys(container: bytes),
        "Keys.certificates": Keys(certificates: [bytes]),
        "Keys.files": Keys(files: [bytes]),
        "SicctOptions.identity": SicctOptions(identity: bytes),
        "TerminalAnswer.data": TerminalAnswer(isSuccess: true, status: 0x9000, meaning: Wording(english: "", german: ""), data: bytes, fields: []),
    ]
    expect(shows(TimOrder.data(data: bytes)), true)

    let (pin, field) = (try Pin(digits: secret), Field(name: "pin", value: .text(text: secret), secret: true))
    let others: [Any] = [
        pin, field, FieldValue.group(fields: [field]), TimOrder.activate(pin: pin), Personalisation(pin: pin),
        LaterReceipts.files(files: [], keys: Keys(container: bytes)), JournalOptions(secret: .asking { _ in secret }),
        try EmulatedCard(kind: .acosId, pin: pin), refusal { try Pin(digits: secret + "x") }!,
    ]
    expect((others + holders.values).filter(shows).map { "\(type(of: $0))" }, [])
}
