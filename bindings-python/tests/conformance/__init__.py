"""The conformance runner. Each kind is a function of a case's `input` and its `expect`."""
