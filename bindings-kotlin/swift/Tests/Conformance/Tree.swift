import Tillseal

func tree(_ kind: String, _ input: Json, _: Json) throws -> Members {
    switch kind {
    case "tree.round_trip":
        let found = Json(try decodeFields(layout: input.layout.string, bytes: input.bytes.hex).map(spell))
        let again = try? encodeFields(layout: input.layout.string, fields: found.elements.map(field))
        guard again == input.bytes.hex else { throw Broken(reason: "encoding gives \(again?.hex ?? "an error")") }
        return ["fields": found]
    case "tree.encode": return ["bytes": try encodeFields(layout: input.layout.string, fields: input.fields.elements.map(field)).hex]
    default: throw Broken(reason: "unknown kind \(kind)")
    }
}

private func spell(_ field: Field) -> Members {
    var members: Members = ["name": field.name]
    if let tag = field.tag { members["tag"] = tag }
    switch field.value {
    case .flag: members["flag"] = true
    case .integer(let number): members["integer"] = number.description
    case .text(let text): members["text"] = text
    case .bytes(let bytes): members["bytes"] = bytes.hex
    case .group(let fields): members["group"] = fields.map(spell)
    }
    return members
}

private func field(_ input: Json) -> Field {
    let value: FieldValue =
        if input.flag.isTrue {
            .flag
        } else if let number = input.member("integer") {
            .integer(number: number.decimal)
        } else if let text = input.member("text") {
            .text(text: text.string)
        } else if let bytes = input.member("bytes") {
            .bytes(bytes: bytes.hex)
        } else {
            .group(fields: input.group.elements.map(field))
        }
    return Field(name: input.name.string, value: value, tag: input.tag.given?.int64)
}
