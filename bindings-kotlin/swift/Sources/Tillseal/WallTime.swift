// Receipts carry dates and times without a zone, for which Foundation has no type. These hold any
// numbers; a call that gets an impossible date throws.

import Foundation

/// A month of a year.
public struct CalendarMonth: Hashable, Sendable, LosslessStringConvertible {
    public var year: Int
    public var month: Int

    public init(year: Int, month: Int) {
        (self.year, self.month) = (year, month)
    }

    /// Reads `2026-12`.
    public init?(_ description: String) {
        guard let parts = numbers(in: description, between: "-"), parts.count == 2 else { return nil }
        self.init(year: parts[0], month: parts[1])
    }

    public var description: String { String(format: "%04ld-%02ld", year, month) }
}

/// A day.
public struct CalendarDay: Hashable, Sendable, LosslessStringConvertible {
    public var year: Int
    public var month: Int
    public var day: Int

    public init(year: Int, month: Int, day: Int) {
        (self.year, self.month, self.day) = (year, month, day)
    }

    /// Reads `2026-12-25`.
    public init?(_ description: String) {
        guard let parts = numbers(in: description, between: "-"), parts.count == 3 else { return nil }
        self.init(year: parts[0], month: parts[1], day: parts[2])
    }

    public var description: String { String(format: "%04ld-%02ld-%02ld", year, month, day) }
}

/// A date and a time without a zone: Vienna's under the RKSV, and the till's under INSIKA.
public struct WallTime: Hashable, Sendable, LosslessStringConvertible {
    public var day: CalendarDay
    public var hour: Int
    public var minute: Int
    public var second: Int

    public init(day: CalendarDay, hour: Int, minute: Int, second: Int = 0) {
        (self.day, self.hour, self.minute, self.second) = (day, hour, minute, second)
    }

    /// What the clocks of `zone` show at `date`.
    public init(_ date: Date, in zone: TimeZone) {
        let shown = gregorian(zone).dateComponents([.year, .month, .day, .hour, .minute, .second], from: date)
        let day = CalendarDay(year: shown.year!, month: shown.month!, day: shown.day!)
        self.init(day: day, hour: shown.hour!, minute: shown.minute!, second: shown.second!)
    }

    /// Reads `2026-12-25T09:30:00`, with or without the seconds.
    public init?(_ description: String) {
        let halves = description.components(separatedBy: "T")
        guard halves.count == 2, let day = CalendarDay(halves[0]),
            let parts = numbers(in: halves[1], between: ":"), (2...3).contains(parts.count)
        else { return nil }
        self.init(day: day, hour: parts[0], minute: parts[1], second: parts.count == 3 ? parts[2] : 0)
    }

    /// The instant at which the clocks of `zone` show this.
    public func date(in zone: TimeZone) -> Date? {
        let shown = DateComponents(year: day.year, month: day.month, day: day.day, hour: hour, minute: minute, second: second)
        return gregorian(zone).date(from: shown)
    }

    public var description: String { "\(day)T" + String(format: "%02ld:%02ld:%02ld", hour, minute, second) }
}

private func gregorian(_ zone: TimeZone) -> Calendar {
    var calendar = Calendar(identifier: .gregorian)
    calendar.timeZone = zone
    return calendar
}

private func numbers(in text: String, between separator: String) -> [Int]? {
    let parts = text.components(separatedBy: separator)
    let numbers = parts.compactMap { Int($0) }
    return numbers.count == parts.count ? numbers : nil
}
