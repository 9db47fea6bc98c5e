import Foundation
import Tillseal

func rksv(_ kind: String, _ input: Json, _ expected: Json) throws -> Members {
    func written(_ json: String) throws -> Members { ["json": try Json(parsing: Data(json.utf8))] }
    func key() throws -> AesKey { try .fromBase64(text: input.key.string) }
    switch kind {
    case "rksv.algorithm_id":
        let id = try parseAlgorithmId(text: input.text.string)
        return ["country": id.country, "provider": id.provider, "closed": id.isClosed]
    case "rksv.payload.encode": return ["payload": try fields(input).toPayload().text]
    case "rksv.payload.decode": return spell(try parsePayload(text: input.payload.string).fields)
    case "rksv.receipt_json.encode": return try written(fields(input).toJson())
    case "rksv.receipt_json.decode": return spell(try receiptFieldsFromJson(algorithm: input.algorithm.string, content: input.json.content))
    case "rksv.receipt.encode":
        let payload = try parsePayload(text: input.payload.string)
        let receipt = try input.signature.given.map { try payload.signed(signature: $0.hex) } ?? payload.outage()
        return ["jws": receipt.jws, "qr": receipt.qr, "ocr": receipt.ocr]
    case "rksv.receipt.decode":
        let (receipt, form) = try (parseReceipt(text: input.text.string), receiptForm(text: input.text.string))
        return ["form": spelled(form), "payload": receipt.payload, "signature": receipt.signature?.hex, "kind": spelled(receipt.kind)]
    case "rksv.signature": return ["valid": try parseReceipt(text: input.text.string).isSignedBy(publicKey: input.public_key.base64)]
    case "rksv.chain_value":
        let after = try input.previous.given.map { try parseReceipt(text: $0.string).nextChainValue() }
        return ["chain": try after ?? startChainValue(registerId: input.register_id.string)]
    case "rksv.counter.encrypt":
        let (register, receipt) = (input.register_id.string, input.receipt_id.string)
        return ["counter": try key().encrypt(registerId: register, receiptId: receipt, cents: input.cents.decimal, counterBytes: input.bytes.int32)]
    case "rksv.counter.decrypt":
        let (register, receipt) = (input.register_id.string, input.receipt_id.string)
        return ["cents": try key().decrypt(registerId: register, receiptId: receipt, counter: input.counter.string)?.description]
    case "rksv.aes_key_checksum": return ["checksum": try key().checksum()]
    case "rksv.link_hash": return ["hash": try parseReceipt(text: input.qr.string).linkHash]
    case "rksv.handover.encode":
        return try written(Handover(receipt: parseReceipt(text: input.jws.string), certificate: certificate(input), issuers: issuers(input)).toJson())
    case "rksv.handover.decode":
        let handover = try handoverFromJson(content: input.json.content)
        return spell(handover.certificate, handover.issuers, with: "jws", handover.receipt.jws)
    case "rksv.export.encode": return try written(Export(groups: input.groups.elements.map(group)).toJson())
    case "rksv.export.decode":
        let groups = try exportFromJson(content: input.json.content).groups
        return ["groups": groups.map { spell($0.certificate, $0.issuers, with: "receipts", $0.receipts.map(\.jws)) }]
    case "rksv.key_container.encode": return try written(container(input).toJson())
    case "rksv.key_container.decode": return spell(try keyContainerFromJson(content: input.json.content))
    case "rksv.audit": return try audit(input, expected)
    case "rksv.card": return try Script.play(input.script) { try sign(input, with: $0) }
    case "rksv.register": return try register(input.steps.elements)
    case "rksv.journal": return try rksvJournal(input.steps.elements)
    default: throw Broken(reason: "unknown kind \(kind)")
    }
}

private func fields(_ input: Json) throws -> ReceiptFields {
    let cents = input.amounts.elements.map { Int64($0.string)! }
    return ReceiptFields(
        algorithm: input.algorithm.string, registerId: input.register_id.string, receiptId: input.receipt_id.string, time: try wallTime(input.time),
        amounts: Amounts(normal: cents[0], reduced1: cents[1], reduced2: cents[2], zero: cents[3], special: cents[4]),
        counter: input.counter.string, serial: input.serial.string, chain: input.chain.string)
}

private func spell(_ fields: ReceiptFields) -> Members {
    let amounts = fields.amounts
    return [
        "algorithm": fields.algorithm, "register_id": fields.registerId, "receipt_id": fields.receiptId, "time": fields.time.description,
        "amounts": [amounts.normal, amounts.reduced1, amounts.reduced2, amounts.zero, amounts.special].map(\.description),
        "counter": fields.counter, "serial": fields.serial, "chain": fields.chain,
    ]
}

private func certificate(_ input: Json) throws -> Certificate? { try input.certificate.given.map { try readCertificate(der: $0.base64) } }

private func issuers(_ input: Json) throws -> [Certificate] { try input.issuers.elements.map { try readCertificate(der: $0.base64) } }

private func group(_ input: Json) throws -> ExportGroup {
    try ExportGroup(receipts: input.receipts.elements.map { try parseReceipt(text: $0.string) }, certificate: certificate(input), issuers: issuers(input))
}

private func spell(_ own: Certificate?, _ issuers: [Certificate], with name: String, _ value: Any) -> Members {
    ["certificate": own?.der.base64EncodedString(), "issuers": issuers.map { $0.der.base64EncodedString() }, name: value]
}

private func container(_ input: Json) throws -> KeyContainer {
    KeyContainer(
        aesKey: try input.aes_key.given.map { try .fromBase64(text: $0.string) },
        entries: input.entries.elements.map { ContainerEntry(id: $0.id.string, der: $0.der.base64, isCertificate: $0.type.string == "certificate") })
}

private func spell(_ container: KeyContainer) -> Members {
    let entries = container.entries.map { entry -> Members in
        ["id": entry.id, "type": entry.isCertificate ? "certificate" : "public_key", "der": entry.der.base64EncodedString()]
    }
    return ["aes_key": container.aesKey?.toBase64(), "entries": entries]
}

private func sign(_ input: Json, with card: Card) throws -> Members {
    let pins = FileManager.default.temporaryDirectory.appendingPathComponent(UUID().uuidString)
    defer { try? FileManager.default.removeItem(at: pins) }
    let signer = try CardSigner(card: card, pin: .asking { _ in input.pin.string }, pinFolder: pins)
    let signature = try signer.sign(payload: parsePayload(text: input.payload.string)).signature
    return ["certificate": try signer.identity().certificate?.der.base64EncodedString(), "signature": signature?.hex]
}
