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
        .executableTarget(name: "Checks", dependencies: ["Tillseal"], path: "Tests/Checks"),
    ]
)
