import Foundation

/// A fault of a case or of the runner, as opposed to an error of the library.
struct Broken: Error {
    let reason: String
}

/// A JSON value. Texts are UTF-8, since equal Swift strings may differ in their code points.
@dynamicMemberLookup
enum Json: Equatable, Decodable {
    case null, truth(Bool), number(Int64), utf8([UInt8]), list([Json]), object([String: Json])

    init(from decoder: Decoder) throws {
        let value = try decoder.singleValueContainer()
        if value.decodeNil() {
            self = .null
        } else if let text = try? value.decode(String.self) {
            self = .utf8(Array(text.utf8))
        } else if let members = try? value.decode([String: Json].self) {
            self = .object(members)
        } else if let items = try? value.decode([Json].self) {
            self = .list(items)
        } else if let truth = try? value.decode(Bool.self) {
            self = .truth(truth)
        } else {
            self = .number(try value.decode(Int64.self))
        }
    }

    init(parsing data: Data) throws {
        self = try JSONDecoder().decode(Json.self, from: data)
    }

    /// From strings, numbers, truth values, optionals, arrays and dictionaries.
    init(_ value: Any?) {
        guard let value else {
            self = .null
            return
        }
        switch value {
        case let json as Json: self = json
        case let text as String: self = .utf8(Array(text.utf8))
        case let number as Int64: self = .number(number)
        case let truth as Bool: self = .truth(truth)
        case let items as [Any?]: self = .list(items.map(Json.init))
        case let members as [String: Any?]: self = .object(members.mapValues(Json.init))
        default: fatalError("no JSON for \(value)")
        }
    }

    subscript(dynamicMember name: String) -> Json { member(name) ?? .null }

    func member(_ name: String) -> Json? { if case .object(let members) = self { members[name] } else { nil } }

    var given: Json? { self == .null ? nil : self }
    var isTrue: Bool { self == .truth(true) }
    var elements: [Json] { if case .list(let items) = self { items } else { [] } }
    var int64: Int64 { if case .number(let number) = self { number } else { fatalError("\(self) is no number") } }
    var int32: Int32 { Int32(int64) }
    var content: Data { if case .utf8(let bytes) = self { Data(bytes) } else { fatalError("\(self) is no text") } }
    var string: String { String(decoding: content, as: UTF8.self) }
    var base64: Data { Data(base64Encoded: content)! }
    var decimal: Decimal { Decimal(string: string)! }

    var hex: Data {
        let digits = content.map { UInt8(Character(UnicodeScalar($0)).hexDigitValue!) }
        return Data(stride(from: 0, to: digits.count, by: 2).map { digits[$0] << 4 | digits[$0 + 1] })
    }

    func constant<T: CaseIterable>() -> T { T.allCases.first { spelled($0) == string }! }

    var shown: String {
        switch self {
        case .null: "null"
        case .truth(let truth): "\(truth)"
        case .number(let number): "\(number)"
        case .utf8: string.debugDescription
        case .list(let items): "[\(items.map(\.shown).joined(separator: ", "))]"
        case .object(let members): "{\(members.map { "\($0): \($1.shown)" }.sorted().joined(separator: ", "))}"
        }
    }
}

typealias Members = [String: Any?]

/// The vectors' name of a case: `reduced1` is `reduced_1`, and `p256` is `p256`.
func spelled(_ constant: Any) -> String {
    let name = "\(constant)"
    return name.count > 4 && name.last!.isNumber ? "\(name.dropLast())_\(name.last!)" : name
}

extension Data {
    var hex: String { map { String($0 >> 4, radix: 16) + String($0 & 15, radix: 16) }.joined() }
}
