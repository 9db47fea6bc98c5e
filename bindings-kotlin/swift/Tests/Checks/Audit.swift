import Foundation
import Tillseal

/// An audit makes one call at a time to each listener.
private final class Listener: RowListener, ProgressListener, TillClock, @unchecked Sendable {
    var rows: [AuditRow] = []
    var bytes: Int64 = 0

    func row(row: AuditRow) { rows.append(row) }
    func progress(bytes: Int64) { self.bytes = bytes }
    func now() -> Int64 { 1_500_000_000 }
}

func anAuditTellsItsListeners(_ checkout: URL) throws {
    let (export, listener) = (checkout.appendingPathComponent("examples/cafe/dep-export.json"), Listener())
    let keys = Keys(container: try Data(contentsOf: checkout.appendingPathComponent("examples/cafe/keys.json")))
    let audited = try verify(file: export, keys: keys, options: AuditOptions(clock: listener, threads: 2, onRow: listener, onProgress: listener))
    expect(listener.rows.count, 378)
    expect(listener.bytes, Int64(try Data(contentsOf: export).count))
    expect(audited.report().findings.contains { $0.positions == [NumberSpan(first: 1, last: 378)] }, true)
    expect(audited.json(language: .german).contains("\"receipts\":378"), true)
}

func anErrorHasItsKindPositionAndAdvice(_ folder: URL) throws {
    let error = refusal { try Audit(keys: Keys(container: Data("{\n  \"base64AESKey\": ]".utf8))) }
    expect(error?.kind, .input)
    expect(error?.position.line, 2)
    expect(error?.advice.german.contains("JSON-Objekt"), true)
}

func aTimClientAcceptsAGapAndExports(_ folder: URL) throws {
    let tim = try EmulatedTim(personalisation: Personalisation(lifeCycle: .activated))
    let client = TimClient(card: tim)
    let (own, stranger) = (try client.connect(), try client.connect())
    func sign(_ state: TimState) throws -> TimRecord {
        try client.acceptGap(state: state)
        try state.prepare(order: .taxPayer(data: Data([1])), time: WallTime(Date(), in: .current))
        return try client.sign(state: state)
    }
    let (writer, export) = (try TimExportWriter(state: own), folder.appendingPathComponent("gap.xml"))
    let records = try [own, stranger, own].map(sign)
    try Data((writer.add(record: records[0]) + writer.add(record: records[2]) + writer.finish()).utf8).write(to: export)
    expect(try verify(file: export, keys: Keys(certificates: [tim.certificate().der])).report().summary.gaps.map(\.first), [2])
}
