// The kinds that are scripts: `rksv.register`, which runs on a journal here, and both journals.

import Foundation
import Tillseal

/// A signer and a clock that a script sets between two bookings.
private final class Shop: Signer, TillClock, @unchecked Sendable {
    private let card: CardSigner
    var (signs, seconds) = (true, Int64(0))
    var device: NewDevice { NewDevice(source: .own(signer: self), keyId: "U:ATU12345678-K1") }

    init(in folder: URL) throws {
        let emulated = try EmulatedCard(kind: .acosId, pin: Pin(digits: "123456"))
        card = try CardSigner(card: emulated, pin: .asking { _ in "123456" }, pinFolder: folder.appendingPathComponent("pins"))
    }

    func now() -> Int64 { seconds }
    func identity() throws -> SignerIdentity { SignerIdentity(publicKey: try card.identity().publicKey) }

    func sign(payload: Payload) throws -> Data {
        guard signs else { throw SignerError.Unreachable(reason: "unplugged") }
        return try card.sign(payload: payload).signature ?? Data()
    }
}

private func inNewFolder(_ work: (URL) throws -> Members) throws -> Members {
    let folder = FileManager.default.temporaryDirectory.appendingPathComponent(UUID().uuidString)
    try FileManager.default.createDirectory(at: folder, withIntermediateDirectories: false)
    defer { try? FileManager.default.removeItem(at: folder) }
    return try work(folder)
}

func register(_ steps: [Json]) throws -> Members {
    try inNewFolder { folder in
        let shop = try Shop(in: folder)
        shop.seconds = steps[0].now.int64
        let file = folder.appendingPathComponent("till")
        let journal = try Journal.create(file: file, registerId: "KASSE-1", device: shop.device, options: JournalOptions(clock: shop))
        let results = try steps.map { step -> Json in
            (shop.signs, shop.seconds) = (step.signs.isTrue, step.now.int64)
            do {
                let booked = try step.request.string == "start" ? journal.receipt() : journal.book(order: booking(step))
                return .list(booked.receipts.map { Json(["number": $0.fields.receiptId, "time": $0.fields.time.description, "signed": $0.signature != nil] as Members) })
            } catch let refusal as TillsealError {
                return Json(refusal.code)
            }
        }
        return ["results": results, "total_cents": try journal.status().totalCents.description]
    }
}

private func booking(_ step: Json) throws -> Order {
    let cents = step.amounts.elements.map { Int64($0.string)! }
    let amounts = Amounts(normal: cents[0], reduced1: cents[1], reduced2: cents[2], zero: cents[3], special: cents[4])
    let requests: [String: Request] = [
        "sale": .sale(amounts: amounts), "cancellation": .cancellation(amounts: amounts), "training": .training(amounts: amounts),
        "null": .null, "monthly": .monthly, "closing": .closing,
    ]
    guard let request = requests[step.request.string] else { throw Broken(reason: "unknown request \(step.shown)") }
    return Order(
        request: request, receiptId: step.receipt_id.given?.string, clock: step.clock.constant() as ClockJump,
        cancelsPayout: step.cancels_payout.isTrue, clockLimitDays: step.clock_limit_days.given?.int32)
}

/// A step of a script, in the folder of its case.
private struct Act {
    let members: Json
    let folder: URL
    var verb: String { members.do.string }
    var id: String { members.id.string }
    var at: URL { folder.appendingPathComponent(members.at.string) }
    var to: URL { folder.appendingPathComponent((members.to.given ?? members.at).string) }
    var later: URL? { members.later.given.map { folder.appendingPathComponent($0.string) } }
    var unknown: Broken { Broken(reason: "unknown step \(verb)") }
}

/// A till of one standard. A step that gives no text gives "ok".
private protocol Till {
    associatedtype Opened
    func create(_ file: URL) throws -> Opened
    func open(_ file: URL) throws -> Opened
    func bringIn(_ step: Act) throws
    func act(_ step: Act, on journal: Opened) throws -> String?
}

extension Till {
    func audit(export: () throws -> Any, verify: () throws -> Audited) throws -> String {
        var lack: String?
        do {
            _ = try export()
        } catch let refusal as TillsealError where refusal.code == "journal.export_incomplete" {
            lack = refusal.code
        }
        let report = try verify().report()
        return "\(lack ?? spelled(report.verdict)) \(report.receipts)"
    }

    func play(_ steps: [Json], in folder: URL) throws -> Members {
        var (journals, series) = ([String: Opened](), [String]())
        let results = try steps.map { members -> String in
            let result: String
            do {
                result = try take(Act(members: members, folder: folder), &journals) ?? "ok"
            } catch let refusal as TillsealError {
                return refusal.code
            }
            let parts = result.components(separatedBy: "-")
            guard parts.count == 2 else { return result }
            if !series.contains(parts[0]) { series.append(parts[0]) }
            return "S\(series.firstIndex(of: parts[0])! + 1)-\(parts[1])"
        }
        return ["results": results]
    }

    private func take(_ step: Act, _ journals: inout [String: Opened]) throws -> String? {
        let (files, name) = (FileManager.default, step.members.at.string)
        try files.createDirectory(at: step.to.deletingLastPathComponent(), withIntermediateDirectories: true)
        switch step.verb {
        case "create": journals[name] = try create(step.at)
        case "close": journals[name] = nil
        case "restore", "import": try bringIn(step)
        case "copy" where files.fileExists(atPath: step.to.path): try Data(contentsOf: step.at).write(to: step.to)
        case "copy": try files.copyItem(at: step.at, to: step.to)
        case "rename": try files.moveItem(at: step.at, to: step.to)
        case "link": try files.linkItem(at: step.at, to: step.to)
        case "delete": try files.removeItem(at: step.at)
        case "damage":
            var content = try Data(contentsOf: step.at)
            let places = content.ranges(of: step.members.find.hex)
            guard !places.isEmpty else { throw Broken(reason: "the journal does not hold the bytes to damage") }
            places.forEach { content[$0.upperBound - 1] ^= 1 }
            try content.write(to: step.at)
        default:
            let journal = try journals[name] ?? open(step.at)
            journals[name] = journal
            return try act(step, on: journal)
        }
        return nil
    }
}

private struct RksvTill: Till {
    let device: NewDevice

    func export(in folder: URL) -> URL { folder.appendingPathComponent("dep-export.json") }
    func keys(in folder: URL) throws -> Keys { Keys(container: try Data(contentsOf: folder.appendingPathComponent("cryptographicMaterialContainer.json"))) }
    func create(_ file: URL) throws -> Journal { try Journal.create(file: file, registerId: "KASSE-1", device: device) }
    func open(_ file: URL) throws -> Journal { try Journal.open(file: file, signer: device.source) }

    func bringIn(_ step: Act) throws {
        if step.verb == "import" {
            _ = try importJournal(file: step.to, parts: [export(in: step.at)], keys: keys(in: step.at), device: device)
        } else {
            _ = try restoreJournal(backup: step.at, file: step.to, later: step.later.map { .files(files: [export(in: $0)], keys: nil) } ?? .acknowledged)
        }
    }

    func act(_ step: Act, on journal: Journal) throws -> String? {
        switch step.verb {
        case "sell": return try journal.sale(amounts: Amounts(normal: 100), requestId: step.id).receipt.fields.receiptId
        case "closing": return try journal.book(order: Order(request: .closing)).receipt.fields.receiptId
        case "look_up": return try journal.lookUp(requestId: step.id)?.receipt.fields.receiptId ?? "none"
        case "export":
            return try audit(export: { try journal.export(folder: step.to) }, verify: { try verify(file: export(in: step.to), keys: keys(in: step.to)) })
        case "adopt": try journal.adopt()
        case "hand_over": try journal.handOver()
        case "backup": try journal.backup(file: step.to)
        case "add_software_key": _ = try journal.addDevice(device: NewDevice(source: .software, keyId: "U:ATU12345678-K2"))
        default: throw step.unknown
        }
        return nil
    }
}

private struct InsikaTill: Till {
    let card: EmulatedTim

    func create(_ file: URL) throws -> TimJournal { try TimJournal.create(file: file, card: card) }
    func open(_ file: URL) throws -> TimJournal { try TimJournal.open(file: file, card: card) }
    func bringIn(_ step: Act) throws { _ = try TimJournal.restore(backup: step.at, file: step.to, card: card) }

    func act(_ step: Act, on journal: TimJournal) throws -> String? {
        switch step.verb {
        case "sell":
            let item = Item(name: step.id, prices: [Price(cents: 100, vatClass: .standard, rate: 1900)])
            return try journal.sale(sale: TimSale(operatorName: "Anna", items: [item]), requestId: step.id).record.sequence.description
        case "look_up": return try journal.lookUp(requestId: step.id)?.sequence.description ?? "none"
        case "export":
            return try audit(export: { try journal.export(file: step.to) }, verify: { try verify(file: step.to, keys: Keys(certificates: [card.certificate().der])) })
        case "adopt": try journal.adopt()
        case "hand_over": try journal.handOver()
        case "backup": try journal.backup(file: step.to)
        default: throw step.unknown
        }
        return nil
    }
}

func rksvJournal(_ steps: [Json]) throws -> Members {
    try inNewFolder { try RksvTill(device: Shop(in: $0).device).play(steps, in: $0) }
}

func insikaJournal(_ steps: [Json]) throws -> Members {
    try inNewFolder { try InsikaTill(card: EmulatedTim(personalisation: Personalisation(lifeCycle: .activated))).play(steps, in: $0) }
}
