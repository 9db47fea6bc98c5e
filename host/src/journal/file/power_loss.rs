//! Simulated power cuts.
pub(super) enum Call {
    Write(u64, Vec<u8>),
    Sync,
}
pub(super) fn observe(_: impl FnOnce() -> Call) -> std::io::Result<()> {
    Ok(())
}
