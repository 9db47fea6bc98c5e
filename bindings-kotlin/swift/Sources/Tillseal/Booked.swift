extension Booked {
    /// The receipt that was asked for.
    public var receipt: Receipt { requested.receipt }
}
