// Runs every case in the folder that is given, or else in the one that TILLSEAL_VECTORS names.

import Foundation
import Tillseal

func cases(in folder: URL) throws -> [Json] {
    try ["rksv", "insika", "sicct"].flatMap { standard in
        let files = try FileManager.default.contentsOfDirectory(at: folder.appendingPathComponent(standard), includingPropertiesForKeys: nil)
        let suites = try files.map { try Json(parsing: Data(contentsOf: $0)) }
        let cases = suites.flatMap(\.cases.elements)
        guard !cases.isEmpty, suites.allSatisfy({ $0.version == .number(1) }) else { throw Broken(reason: "\(standard) has no cases of version 1") }
        return cases
    }
}

func failure(of test: Json) -> String? {
    let (kind, expected) = (test.kind.string, test.expect.given ?? test.error)
    let run = kind.hasPrefix("rksv.") ? rksv : kind.hasPrefix("insika.") ? insika : tree
    let found: Json
    do {
        found = Json(try run(kind, test.input, expected))
    } catch {
        found = Json((error as? TillsealError)?.code ?? "\(error)")
    }
    return found == expected ? nil : "\(test.id.string)\n  found    \(found.shown)\n  expected \(expected.shown)"
}

let folder = CommandLine.arguments.dropFirst().first ?? ProcessInfo.processInfo.environment["TILLSEAL_VECTORS"] ?? "."
let all = try cases(in: URL(fileURLWithPath: folder))
let failures = all.compactMap(failure)
print(failures.isEmpty ? "conformance: swift \(all.count)" : failures.joined(separator: "\n"))
exit(failures.isEmpty ? 0 : 1)
