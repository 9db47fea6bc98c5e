// `dump` and the debugger pass over a description and list the members, so these types show none.

extension Keys: CustomReflectable {
    public var customMirror: Mirror { Mirror(self, children: [:]) }
}

extension SicctOptions: CustomReflectable {
    public var customMirror: Mirror { Mirror(self, children: [:]) }
}

extension Field: CustomReflectable {
    public var customMirror: Mirror { Mirror(self, children: [:]) }
}

extension TerminalAnswer: CustomReflectable {
    public var customMirror: Mirror { Mirror(self, children: [:]) }
}
