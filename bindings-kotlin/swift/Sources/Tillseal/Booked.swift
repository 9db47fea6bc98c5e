extension Booked {
    /// The receipt that was asked for.
    public var receipt: Receipt { requested.receipt }

    /// All that must be printed, in order: any null receipts that had to come first, then `receipt`.
    public var receipts: [Receipt] { (preceding + [requested]).map(\.receipt) }
}
