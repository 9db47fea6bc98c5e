// An app's own signer, and the register on the store in docs/swift.md.

import Foundation
import Tillseal

/// Answers in DER, or throws.
private final class OwnSigner: Signer, @unchecked Sendable {
    private let card: CardSigner
    var failure: Error?

    init(in folder: URL) throws {
        let emulated = try EmulatedCard(kind: .acosId, pin: Pin(digits: "123456"))
        card = try CardSigner(card: emulated, pin: .asking { _ in "123456" }, pinFolder: folder.appendingPathComponent("pins"))
    }

    func identity() throws -> SignerIdentity { try card.identity() }

    func sign(payload: Payload) throws -> Data {
        if let failure { throw failure }
        let raw = [UInt8](try card.sign(payload: payload).signature!)
        let integers = [raw.prefix(32), raw.suffix(32)].flatMap { half -> [UInt8] in
            let digits = [UInt8](half.drop { $0 == 0 })
            let value: [UInt8] = digits[0] > 0x7f ? [0] + digits : digits
            return [2, UInt8(value.count)] + value
        }
        return Data([0x30, UInt8(integers.count)] + integers)
    }
}

private struct Bug: Error {}

func aSignersErrorIsAFaultUnlessItIsOneOfIO(_ folder: URL) throws {
    let signer = try OwnSigner(in: folder)
    let journal = try Journal.create(file: folder.appendingPathComponent("own.journal"), registerId: "K", device: NewDevice(source: .own(signer: signer)))
    let mishaps: [(Error, Bool)] = [(URLError(.timedOut), false), (POSIXError(.ECONNRESET), false), (CocoaError(.fileNoSuchFile), false), (Bug(), true)]
    for (error, isFault) in mishaps {
        signer.failure = error
        let booked = try journal.sale(amounts: Amounts(normal: 1))
        expect(booked.receipt.signature, nil)
        expect(booked.failures.map(\.isFault), [isFault])
    }
}

func aRegisterRunsOnSqlite(_ folder: URL) throws {
    let (file, key, source) = (folder.appendingPathComponent("shop.sqlite"), try AesKey.generate(), SignerSource.own(signer: try OwnSigner(in: folder)))
    let (store, other) = (try SqlStore(file: file), try SqlStore(file: file))
    var starts = 0
    let register = try openStoredRegister(in: folder, store: store, aesKey: key, source: source) { _ in starts += 1 }
    let second = try openStoredRegister(in: folder, store: other, aesKey: key, source: source) { _ in starts += 1 }
    expect(starts, 1)

    let euro = Amounts(normal: 100)
    try store.run("CREATE TRIGGER trap AFTER INSERT ON receipts BEGIN SELECT RAISE(ABORT, 'disk full'); END")
    expect(refusal { try register.sale(amounts: euro, requestId: "a") }?.mayBeStored, true)
    expect(try register.lookUp(requestId: "a"), nil)
    try store.run("DROP TRIGGER trap")
    let first = try register.sale(amounts: euro, requestId: "a")
    expect(try second.sale(amounts: euro, requestId: "a").receipt, first.receipt)
    DispatchQueue.concurrentPerform(iterations: 8) { basket in
        expect(refusal { try [register, second][basket % 2].sale(amounts: euro, requestId: "basket \(basket)") }, nil)
    }

    let export = folder.appendingPathComponent("stored.json")
    try writeExport(of: register, from: store, to: export)
    let report = try verify(file: export, keys: Keys(container: Data(register.keyContainer().toJson().utf8))).report()
    expect(report.verdict, .valid)
    expect(report.turnoverCents, 900)
}
