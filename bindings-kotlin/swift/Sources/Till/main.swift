// A till with four checkouts and one signer, which is down for a while. Run it with a new folder.

import Foundation
import Tillseal

/// Stands for a signing service whose network fails from the 10th to the 19th request.
final class FlakySigner: Signer, @unchecked Sendable {
    private let card: CardSigner
    // A journal makes one call at a time.
    private var requests = 0

    init(folder: URL) throws {
        let emulated = try EmulatedCard(kind: .acosId, pin: Pin(digits: "123456"))
        card = try CardSigner(card: emulated, pin: .asking { _ in "123456" }, pinFolder: folder.appendingPathComponent("pins"))
    }

    func identity() throws -> SignerIdentity { try card.identity() }

    func sign(payload: Payload) throws -> Data {
        requests += 1
        if (10...19).contains(requests) { throw URLError(.notConnectedToInternet) }
        return try card.sign(payload: payload).signature ?? Data()
    }
}

/// One booking can have several receipts, since a null receipt that is due comes first.
func printAll(_ booked: Booked) {
    for receipt in booked.receipts {
        let line = "Receipt \(receipt.fields.receiptId): \(receipt.fields.amounts.total() / 100) EUR"
        print(([line] + receipt.printWords).joined(separator: " "))
    }
}

func checkout(_ journal: Journal, number: Int64) throws {
    for basket: Int64 in 1...10 {
        let amounts = Amounts(normal: 350 * basket, reduced1: 120 * number)
        printAll(try journal.sale(amounts: amounts, requestId: "checkout \(number), basket \(basket)"))
    }
}

func runTill(in folder: URL) async throws -> Verdict {
    try FileManager.default.createDirectory(at: folder, withIntermediateDirectories: true)
    let device = NewDevice(source: .own(signer: try FlakySigner(folder: folder)))
    let journal = try Journal.create(file: folder.appendingPathComponent("till.journal"), registerId: "KASSE-1", device: device)
    printAll(try journal.receipt())
    try await withThrowingTaskGroup(of: Void.self) { checkouts in
        for number: Int64 in 1...4 {
            checkouts.addTask { try checkout(journal, number: number) }
        }
        try await checkouts.waitForAll()
    }
    try journal.receipt().receipt.qrPng().write(to: folder.appendingPathComponent("last-receipt.png"))

    let exported = try journal.export(folder: folder)
    let audited = try verify(file: exported.exportFile, keys: Keys(container: Data(contentsOf: exported.keyFile)))
    print(audited.text(language: .english))
    return audited.report().verdict
}

guard CommandLine.arguments.count == 2 else {
    print("Usage: Till FOLDER")
    exit(2)
}
exit(try await runTill(in: URL(fileURLWithPath: CommandLine.arguments[1])) == .valid ? 0 : 1)
