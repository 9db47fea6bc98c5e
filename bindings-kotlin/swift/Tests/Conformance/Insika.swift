import Foundation
import Tillseal

func insika(_ kind: String, _ input: Json, _ expected: Json) throws -> Members {
    switch kind {
    case "insika.sale":
        let sale = try sale(input.sale)
        let command = try sale.toApdu(time: wallTime(input.time), mode: input.mode.constant(), currency: input.currency.int32)
        return ["items": try sale.encodeItems().hex, "command": command.hex]
    case "insika.record": return try judge(input)
    case "insika.audit": return try audit(input, expected)
    case "insika.emulator": return try emulate(input, expected)
    case "insika.client": return try Script.play(input.script) { try sign(input, with: $0) }
    case "insika.journal": return try insikaJournal(input.steps.elements)
    default: throw Broken(reason: "unknown kind \(kind)")
    }
}

func wallTime(_ input: Json) throws -> WallTime {
    guard let time = WallTime(input.string) else { throw Broken(reason: "\(input.shown) is not written as a time") }
    return time
}

private func sale(_ input: Json) throws -> TimSale {
    TimSale(
        operatorName: input.operator.string, items: try input.items.elements.map(item),
        net: input.net.isTrue, training: input.training.isTrue, deliveryNote: input.delivery_note.isTrue)
}

private func item(_ input: Json) throws -> Item {
    let prices = input.prices.elements.map { Price(cents: Int64($0.cents.string)!, vatClass: $0.class.constant(), rate: $0.rate.int32) }
    return Item(
        name: input.name.given?.string, prices: prices, quantity: input.quantity.given?.string, unit: input.unit.given?.string,
        discount: input.discount.isTrue, thirdParty: input.third_party.isTrue, distance: input.distance.given?.int64,
        start: try input.start.given.map(wallTime), objects: input.objects.given?.hex)
}

private func judge(_ input: Json) throws -> Members {
    let read = input.type.string == "report" ? readTimReport : readTimTransaction
    let record = try read(input.request.hex, input.response.hex, input.items.given?.hex, nil)
    let booked = record.booking?.turnovers.map { ["class": spelled($0.vatClass), "cents": $0.turnover.description] }
    let reported = record.report?.classes.map { ["class": spelled($0.vatClass), "cents": $0.turnover.description] }
    let turnovers = booked ?? reported ?? []
    let valid = try record.isSignedBy(certificate: readCertificate(der: input.certificate.base64))
    return ["sequence": record.sequence, "turnovers": turnovers, "signed": record.signedBytes.hex, "valid": valid]
}

/// A response that fits its expected pattern is given as that pattern.
private func emulate(_ input: Json, _ expected: Json) throws -> Members {
    let given = input.card
    let card = try EmulatedTim(
        personalisation: Personalisation(
            lifeCycle: given.life_cycle.constant() as LifeCycle, mode: given.mode.constant() as TimMode,
            tim: TimId(taxpayer: given.taxpayer.string, number: given.number.int64), currency: given.currency.int32,
            country: given.country.given?.int32, pin: Pin(digits: given.pin.string), date: CalendarDay(given.date.string), months: given.months.int32))
    _ = try card.begin()
    let responses = try zip(input.commands.elements, expected.responses.elements).map { command, pattern in
        let (found, ends) = (try card.transmit(command: command.hex).hex, pattern.string.components(separatedBy: "*"))
        return ends.count == 2 && found.hasPrefix(ends[0]) && found.dropFirst(ends[0].count).hasSuffix(ends[1]) ? pattern.string : found
    }
    return ["responses": responses]
}

private func sign(_ input: Json, with card: Card) throws -> Members {
    let client = TimClient(card: card)
    let state = try client.connect()
    let records = try input.orders.elements.map { given in
        try state.prepare(order: order(given), time: wallTime(given.time))
        let record = try client.sign(state: state)
        return ["request": record.request.hex, "response": record.response.hex]
    }
    return ["certificate": try state.certificate().der.base64EncodedString(), "records": records]
}

private func order(_ input: Json) throws -> TimOrder {
    switch input.type.string {
    case "sale": .sale(sale: try sale(input.sale))
    case "data": .data(data: input.data.hex)
    case "tax_payer": .taxPayer(data: input.data.hex)
    case "time_stamp": .timeStamp(data: input.data.hex)
    case "report": input.data == .null ? .report : .reportWith(items: input.data.hex, profile: nil)
    case "activate": .activate(pin: try Pin(digits: input.pin.string))
    case "deactivate": .deactivate
    default: throw Broken(reason: "unknown order \(input.shown)")
    }
}
