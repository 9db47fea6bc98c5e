import Tillseal

/// Gives the members that `expected` asks about.
func audit(_ input: Json, _ expected: Json) throws -> Members {
    let keys = Keys(container: input.keys.given?.content, certificates: input.certificates.elements.map(\.base64))
    let audit = try Audit(keys: keys, options: AuditOptions(rules: input.rules.given.map { $0.constant() }, checksFuture: false))
    for (index, part) in input.parts.elements.enumerated() {
        try audit.push(chunk: part.content)
        try audit.endPart(name: "part \(index)")
    }
    let report = try audit.finish().report()
    func places(_ severity: Severity) -> [Json] {
        report.findings.filter { $0.severity == severity }.map { Json(["family": $0.family, "receipt": $0.receipt] as Members) }
    }
    var found: Members = ["verdict": spelled(report.verdict), "receipts": report.receipts, "errors": places(.error)]
    if expected.member("turnover_cents") != nil {
        found["turnover_cents"] = Json(report.turnoverCents?.description)
    }
    if let warnings = expected.member("warnings") {
        found["warnings"] = warnings.elements.filter { wanted in
            places(.warning).contains { wanted.member("receipt") == nil ? $0.family == wanted.family : $0 == wanted }
        }
    }
    return found
}
