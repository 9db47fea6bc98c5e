// scripts/test-swift makes main.swift of api/swift.md. It calls this, and goes on with the sample.

import Foundation
import Tillseal

func callTheReleasedGuide() async throws {
    let folder = URL(fileURLWithPath: CommandLine.arguments[1] + "-guide")
    try FileManager.default.createDirectory(at: folder, withIntermediateDirectories: true)
    let qr = try firstSale(in: folder)
    let sold = try await sell(Amounts(normal: 1), basket: "1", in: .open(file: folder.appendingPathComponent("till.journal")))
    let verdict = try bookCoffee(in: folder, on: EmulatedTim(personalisation: Personalisation(lifeCycle: .activated)))
    precondition(qr.contains("_12,50_3,20_") && sold.kind == .standard && verdict == .valid)
}
