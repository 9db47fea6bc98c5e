// swift-tools-version:6.0
// scripts/build-swift copies this folder, and adds the generated source and the native library.

import PackageDescription

#if os(macOS)
let native = Target.binaryTarget(name: "TillsealFFI", path: "TillsealFFI.xcframework")
#else
let native = Target.systemLibrary(name: "TillsealFFI")
#endif

let package = Package(
    name: "Tillseal",
    platforms: [.iOS(.v15), .macOS(.v12)],
    products: [.library(name: "Tillseal", targets: ["Tillseal"])],
    targets: [
        native,
        .target(name: "Tillseal", dependencies: ["TillsealFFI"]),
        .executableTarget(name: "Till", dependencies: ["Tillseal"]),
        .executableTarget(name: "Conformance", dependencies: ["Tillseal"], path: "Tests/Conformance"),
    ]
)

// scripts/test-swift writes the programs of the guides into these folders. One of them uses SQLite.
if Context.environment["TILLSEAL_GUIDES"] != nil {
    package.targets += [
        .systemLibrary(name: "SQLite3", path: "Tests/SQLite3"),
        .executableTarget(name: "Checks", dependencies: ["Tillseal", "SQLite3"], path: "Tests/Checks"),
        .executableTarget(name: "Released", dependencies: ["Tillseal"], path: "Tests/Released"),
    ]
}
