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

/// Swift cannot list a module's types, so the members come from the API's record.
private func suspects(in record: [String]) throws -> Set<String> {
    let member = try Regex<(Substring, Substring, Substring)>(#"(\w+): \[?(Data|String)\b"#).wordBoundaryKind(.simple)
    let soundsSecret = try Regex("secret|pin|password|token|key|identity").ignoresCase()
    return Set(
        record.filter { $0.contains(": var ") || $0.contains(": let ") || $0.contains(": case ") }.flatMap { line in
            line.matches(of: member).filter { $0.output.2 == "Data" || $0.output.1.contains(soundsSecret) }
                .map { "\(line.prefix { $0 != "." }).\($0.output.1)" }
        })
}

func printingShowsNoSecret(checkout: URL) throws {
    func lines(_ path: String) throws -> [String] {
        try String(contentsOf: checkout.appendingPathComponent(path), encoding: .utf8).components(separatedBy: "\n")
    }
    let holders: [String: Any] = [
        "Keys.container": Keys(container: bytes),
        "Keys.certificates": Keys(certificates: [bytes]),
        "Keys.files": Keys(files: [bytes]),
        "SicctOptions.identity": SicctOptions(identity: bytes),
        "TerminalAnswer.data": TerminalAnswer(isSuccess: true, status: 0x9000, meaning: Wording(english: "", german: ""), data: bytes, fields: []),
    ]
    expect(try suspects(in: lines("api/swift.txt")).subtracting(lines("bindings-kotlin/tools/public-members.txt")), Set(holders.keys))
    expect(shows(TimOrder.data(data: bytes)), true)

    let (pin, field) = (try Pin(digits: secret), Field(name: "pin", value: .text(text: secret), secret: true))
    let others: [Any] = [
        pin, field, FieldValue.group(fields: [field]), TimOrder.activate(pin: pin), Personalisation(pin: pin),
        LaterReceipts.files(files: [], keys: Keys(container: bytes)), JournalOptions(secret: .asking { _ in secret }),
        try EmulatedCard(kind: .acosId, pin: pin), refusal { try Pin(digits: secret + "x") }!,
    ]
    expect((others + holders.values).filter(shows).map { "\(type(of: $0))" }, [])
}
