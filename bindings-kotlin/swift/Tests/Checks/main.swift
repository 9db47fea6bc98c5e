// What is particular to Swift: its errors, its callbacks and its own value types. Run it with an
// empty folder, the checkout and the command. scripts/test-swift adds the programs of docs/swift.md.

import Foundation
import Tillseal

func expect<T: Equatable>(_ found: T, _ expected: T, file: String = #fileID, line: Int = #line) {
    if found != expected {
        print("FAILED in \(file), line \(line): found \(found), expected \(expected)")
        exit(1)
    }
}

func refusal<T>(_ call: () throws -> T) -> TillsealError? {
    if case .failure(let error) = Result(catching: call) { error as? TillsealError } else { nil }
}

final class BreakableCard: Card, @unchecked Sendable {
    let card: Card
    var failure: Error?

    init(_ card: Card) { self.card = card }
    func begin() throws -> Data { try card.begin() }
    func end() throws { try card.end() }

    func transmit(command: Data) throws -> Data {
        if let failure { throw failure }
        return try card.transmit(command: command)
    }
}

func whatACardThrowsIsAnOutage(_ folder: URL) throws {
    let card = BreakableCard(try EmulatedCard(kind: .acosId, pin: Pin(digits: "123456")))
    let device = NewDevice(source: .signatureCard(card: card, pin: .asking { _ in "123456" }))
    let journal = try Journal.create(file: folder.appendingPathComponent("card.journal"), registerId: "K", device: device)
    let mishaps: [(Error, String)] = [(CancellationError(), "signer.unreachable"), (CardError.Unusable(reason: "no reader"), "signer.misconfigured")]
    for (error, code) in mishaps {
        card.failure = error
        let booked = try journal.sale(amounts: Amounts(normal: .max))
        expect(booked.receipt.signature, nil)
        expect(booked.failures.map(\.code), [code])
    }
    guard case .notSigned(let failures) = refusal({ try journal.book(order: Order(request: .null)) })?.kind else {
        return expect("another error", "notSigned")
    }
    expect(failures.count, 1)
    card.failure = nil
    expect(try journal.sale(amounts: Amounts(normal: 1)).preceding.map(\.purposes), [[.collective]])
    expect(try journal.status().totalCents.description, "18446744073709551615")
}

func unfitValuesThrow(_ folder: URL) throws {
    expect(refusal { try Journal.open(file: folder.appendingPathComponent("none")) }?.kind, .journal)
    expect(refusal { try AesKey.generate().encrypt(registerId: "K", receiptId: "1", cents: 0.5) }?.code, "argument.value")
    expect(refusal { try EmulatedTim(personalisation: Personalisation(date: CalendarDay(year: 2026, month: 2, day: 30))) }?.code, "input.time")
}

func aDutyIsSettledByName(_ folder: URL) throws -> Journal {
    let device = NewDevice(source: .software, keyId: "U:ATU12345678-K1")
    let journal = try Journal.create(file: folder.appendingPathComponent("duties.journal"), registerId: "K", device: device)
    expect(try journal.receipt().requested.paper().text.hasPrefix("Startbeleg\nKassen-ID"), true)
    try journal.settle(name: "register-device")
    expect(try journal.status().due.map(\.name), ["register-register", "check-start-receipt"])
    return journal
}

/// The command's own emulator, on loopback.
func withFinanzOnline(_ test: (FinanzOnlineLogin) throws -> Void) throws {
    let (emulator, output) = (Process(), Pipe())
    emulator.executableURL = URL(fileURLWithPath: CommandLine.arguments[3])
    emulator.arguments = ["rksv", "finanzonline-emulator", "--production"]
    emulator.standardOutput = output
    try emulator.run()
    defer { kill(emulator.processIdentifier, SIGKILL) }
    let line = String(decoding: output.fileHandleForReading.availableData, as: UTF8.self)
    let url = line.trimmingCharacters(in: .newlines).replacingOccurrences(of: "listening on ", with: "http://")
    try test(FinanzOnlineLogin(mode: .production, tid: "123456789", benid: "webuser", password: .asking { _ in "s3cr3t" }, maker: "ATU87654321", url: url))
}

func aWallTimeConvertsInAZone() {
    let (zone, instant) = (TimeZone(secondsFromGMT: 3600)!, Date(timeIntervalSince1970: 86_399))
    expect(WallTime(instant, in: zone).description, "1970-01-02T00:59:59")
    expect(WallTime("1970-01-02T00:59:59")?.date(in: zone), instant)
    expect(WallTime("1970-01-02"), nil)
}

let folder = URL(fileURLWithPath: CommandLine.arguments[1])
try whatACardThrowsIsAnOutage(folder)
try unfitValuesThrow(folder)
aWallTimeConvertsInAZone()
let owing = try aDutyIsSettledByName(folder)
try printingShowsNoSecret()
try aSignersErrorIsAFaultUnlessItIsOneOfIO(folder)
try anErrorHasItsKindPositionAndAdvice(folder)
try aRegisterRunsOnSqlite(folder)
try anAuditTellsItsListeners(URL(fileURLWithPath: CommandLine.arguments[2]))
try aTimClientAcceptsAGapAndExports(folder)
var sent: [String] = []
try withFinanzOnline { sent = try sendWhatIsDue(of: owing, login: $0) }
// The emulator has not heard of the device that was settled by hand.
expect(sent, ["register-register refused", "check-start-receipt open"])
var paper: [Bool] = []
for _ in 1...2 {
    try firstSale(in: folder) { paper.append(String(decoding: $0, as: UTF8.self).contains("_12,50_3,20_")) }
}
expect(paper, [false, true, true])
let till = try Journal.open(file: folder.appendingPathComponent("till.journal"))
expect(try await sell(Amounts(normal: 1), basket: "1", in: till).map(\.kind), [.standard])
expect(try till.entries(paging: Paging(limit: 1, newestFirst: true)).entries.map(\.requestId), ["1"])
expect(try till.totals().turnover.totalCents, 1571)
let tim = try EmulatedTim(personalisation: Personalisation(lifeCycle: .activated))
expect(try (1...2).map { _ in try bookCoffee(in: folder, on: tim) }, [.valid, .valid])
expect(try TimJournal.open(file: folder.appendingPathComponent("tim.journal")).totals().turnover.totalCents, 640)
print("swift: all checks passed")
